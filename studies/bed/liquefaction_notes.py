"""What is said of momentary liquefaction."""

from dataclasses import replace

from mudline.analytic.bed.liquefaction import steep_depths
from mudline.model.outcome.outcome import Assumption, ClosedForm, Danger, Notes, Solved
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.gas import if_it_held_gas
from mudline.studies.bed.liquefaction import Liquefaction, liquefaction
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.reporting import tolerance_missed

DEPTH_KEYS = ("liquefaction_depth", "liquefaction_depth_overburden")


def liquefaction_if_weighed(setting: WaveOnBed, pipe: BuriedPipe | None = None) -> Notes:
    overburden = setting.centre_line.overburden
    if overburden is None:
        return []
    found = liquefaction(setting, overburden, reach=pipe.invert_depth + 2 * pipe.radius if pipe else 0)
    return liquefaction_notes(setting, found) + (liquefaction_near_pipe(setting, found, pipe) if pipe else [])


def liquefaction_notes(setting: WaveOnBed, found: Liquefaction) -> Notes:
    notes: Notes = []
    for key, depth, error, exact in zip(DEPTH_KEYS, found.fine.depths, found.errors, found.exact.depths, strict=True):
        notes += [Solved(key, depth, error), ClosedForm(key, exact)]
    notes += tolerance_missed(setting.case, DEPTH_KEYS, found.excess)
    notes += if_it_held_gas(setting, found.fine.depths)
    if setting.case.trench_in_use:
        notes.append(
            Assumption(
                "In the trench, liquefaction and the soil's resistance come from the field on its axis, solved in 2D "
                "without the pipe. Depths count from the soil's surface there. The closed forms beside them take the "
                "backfill as a level layer."
            )
        )
    elif setting.case.mesh and not setting.ground.plain:
        notes.append(
            Assumption("The depths of liquefaction are those of the layers, without the mesh's own soils or shape.")
        )
    criteria = Assumption(
        "Liquefaction is momentary, and its depth is that of the bed without the pipe. liquefaction_depth is where the "
        "upward seepage force exceeds the soil's weight; the older overburden criterion compares the pressure with the "
        "weight of all the soil above."
    )
    return [*notes, criteria]


def liquefaction_near_pipe(
    setting: WaveOnBed, found: Liquefaction, pipe: BuriedPipe, overburden_checked: bool = False
) -> Notes:
    depths, warnings = found.fine.depths, []
    pipe = replace(pipe, cover=pipe.cover + setting.centre_line.surface)
    if pipe.cover < 0:
        if max(depths) > 0:
            warnings.append(
                f"The soil in which this exposed pipe lies liquefies, to {depths.seepage:.3g} m by seepage and "
                f"{depths.overburden:.3g} m by overburden. The pipe may sink or float, and its pressures are doubtful."
            )
    elif depths.seepage > pipe.cover:
        warnings.append(
            f"The bed liquefies to {depths.seepage:.3g} m, below the pipe's crown at {pipe.cover:.3g} m. "
            "Liquefied soil is not elastic, so the pressures on the pipe are doubtful."
        )
    elif depths.overburden > pipe.cover and not overburden_checked:
        warnings.append(
            f"The two criteria of liquefaction disagree here. By seepage the bed liquefies to "
            f"{depths.seepage:.3g} m, no deeper than the pipe's crown at {pipe.cover:.3g} m. By the older overburden "
            f"criterion it liquefies to {depths.overburden:.3g} m: if you design to that one, bury the pipe deeper."
        )
    steep = steep_depths(found.fine.profile, found.overburden, setting.sea.highest)
    buried = steep[(steep > depths.seepage) & (steep < pipe.invert_depth + 2 * pipe.radius)]
    if len(buried):
        warnings.append(
            f"At about {buried[-1]:.3g} m down, near the pipe, the upward seepage also exceeds the soil's weight, as "
            "it can at an interface. That zone does not join the one at the bed, and is no part of "
            "the liquefaction depth."
        )
    return [Danger(warning) for warning in warnings]
