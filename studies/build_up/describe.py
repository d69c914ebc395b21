"""The results and sentences of the `build-up` analysis."""

from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.case import Case
from mudline.model.outcome.outcome import (
    Assumption,
    Caution,
    ClosedForm,
    Danger,
    Description,
    Fact,
    FilledIn,
    Finding,
    Headline,
    Notes,
)
from mudline.studies.bed.describe import discretisation, gas_notes, model_warnings, soil_assumptions, soil_keys_used
from mudline.studies.build_up.figures import BuildUpExhibits
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.build_up.round_pipe import PipeBuildUp
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.build_up.solve import BuildUpSolution
from mudline.studies.pipe.describe import drawn_mesh_notes, pipe_keys_used, scattering_notes, thick_cell_warnings
from mudline.studies.reporting import (
    DISCRETISATION,
    force,
    ignored_keys,
    listed,
    percentage,
    refined_results,
    results_of,
    time_in_words,
)
from mudline.studies.sea.describe import sea_notes, wave_keys_used
from mudline.studies.section.describe import bodies_keys_used, bodies_notes
from mudline.studies.section.placement import PlacedBodies

_FEW_WAVES = 3

CYCLIC_KEYS = {
    f"layer.{key}"
    for key in (
        "submerged_unit_weight",
        "friction_angle",
        "cohesion",
        "undrained_strength",
        "earth_pressure_coefficient",
        "relative_density",
        "cyclic_strength",
        "cyclic_strength_fit",
        "cyclic_exponent",
    )
}
BUILD_UP_MODEL = Assumption(
    "Build-up follows Seed and Rahman (1978) and Sumer (2014). Biot's shear stress generates it, and is not altered "
    "by it. The soil is liquefied where it reaches the mean effective stress at rest. Compaction, and the front's "
    "further advance once liquefied soil carries no shear, are left out. The model is checked against theory only."
)

_SINGLE_CYCLE = Caution("A solitary wave is a single cycle, so it builds up nothing. Give a train of waves.")


def describe(case: Case, solution: BuildUpSolution) -> Description:
    setting, level, on_bed = solution.setting, solution.level, solution.setting.on_bed
    notes = [
        *gas_notes(on_bed.case),
        FilledIn("output.depths", solution.depths),
        *_of_level_bed(setting, level),
        *refined_results(case, level.refined),
        *([] if solution.series is None else [ClosedForm("residual_pressure_max", solution.series)]),
        Fact("cells", "", len(level.column.depths) - 1),
        Fact("unknowns", "", len(level.column.depths)),
        Fact("time_steps", "", len(level.history.times) - 1),
        *(_round_pipe(case, solution, solution.round_pipe) if solution.round_pipe else []),
        *fit_to_density(case),
        *sea_notes(case, on_bed.incident),
        *([_SINGLE_CYCLE] if isinstance(setting.sea, SolitarySea) else []),
        *model_warnings(on_bed.bed, solution.limits),
        *ignored_keys(case, _keys_used(setting) | (bodies_keys_used(solution.bodies) if solution.bodies else set())),
        BUILD_UP_MODEL,
        *soil_assumptions(on_bed.bed, with_build_up=True),
    ]
    return Description(notes, BuildUpExhibits(solution))


def fit_to_density(case: Case) -> Notes:
    keys = listed(f"{key}.relative_density" for key, soil in case.soils.items() if soil.relative_density is not None)
    fit = Assumption(
        f"The cyclic strength is estimated from {keys}, by the fit of Sumer et al. (2012). That comes from tests of "
        "tens of cycles and has no threshold, so in loose soil it errs on the safe side, often by far."
    )
    return [fit] if keys else []


def _round_pipe(case: Case, solution: BuildUpSolution, found: PipeBuildUp) -> Notes:
    on_bed, solver = solution.setting.on_bed, found.solver
    if solution.bodies:
        return _round_bodies(case, solution.bodies, found)
    return [
        *drawn_mesh_notes(on_bed, solution.drawn, solver),
        *scattering_notes(on_bed.sea, solver, solution.keulegan_carpenter_number),
        *thick_cell_warnings(solution.thick_cells),
        *refined_results(case, found.refined),
        *results_of(found),
        *_of_pipe(found),
        *discretisation(solver.mesh.cell_count, solver.space.order, len(found.section.bed.cap), found.sampling),
        Fact("time_steps", "", len(found.history.times) - 1),
        Assumption(
            "The pipe is rigid, impermeable and bonded to the soil, and changes the shear round it. Its own weight is "
            "left out of the stress at rest. The level bed's results are those without it, on the vertical through "
            "its axis in a trench, with depths from the soil's surface there, and of the layers alone beside a drawn "
            "mesh."
        ),
    ]


def _round_bodies(case: Case, bodies: PlacedBodies, found: PipeBuildUp) -> Notes:
    depth, time, solver = found.liquefied_depth, found.history.time_to_liquefaction, found.solver
    at_wall = f" It first liquefies at a wall after {time_in_words(time)}." if time is not None else ""
    liquefies = f"liquefies to {depth.value:.3g} m below its own surface" if depth.value else "does not liquefy"
    notes: Notes = [
        Headline(f"Round the bodies and regions the soil {liquefies}.{at_wall}"),
        *results_of(found),
        *discretisation(solver.mesh.cell_count, solver.space.order, len(found.section.bed.cap), found.sampling),
        *bodies_notes(bodies),
        Assumption("A body weighs as the soil that it displaces. The level bed's results are of the layers alone."),
    ]
    of_one_pipe = ("residual_crown_pressure_max", "residual_invert_pressure_max")
    return [*notes, *refined_results(case, found.refined, leaving_out=of_one_pipe)] if bodies.shapes else notes


def _of_level_bed(setting: BuildUpSetting, level: LevelBuildUp) -> Notes:
    history, bed = level.history, setting.on_bed.centre_line.bed
    time = history.time_to_liquefaction
    if not history.largest.any():
        return [Headline("No pore pressure builds up in the level bed.")]
    if time is None:
        worst = history.worst_ratio.argmax()
        return [
            Headline(
                f"The level bed does not liquefy: the pore pressure reaches {percentage(history.worst_ratio[worst])} "
                f"of the mean effective stress, after {time_in_words(history.times[worst])}."
            )
        ]
    to_rock = ", which is down to the rock" if level.depth >= bed.thickness else ""
    notes: Notes = [
        Headline(
            f"The level bed liquefies after {time_in_words(time)}, and to a depth of {level.depth:.3g} m{to_rock}."
        )
    ]
    if time < _FEW_WAVES * setting.typical_period:
        notes.append(
            Finding(
                "The bed liquefies within its first few waves. The model averages over many, so that time is rough."
            )
        )
    return notes


def _of_pipe(found: PipeBuildUp) -> Notes:
    time, uplift = found.history.time_to_liquefaction, found.refined.values.residual_uplift_max
    if not found.history.largest.any():
        return []
    lift = f"It lifts the pipe by up to {force(uplift)}/m." if uplift > 0 else "It presses the pipe down throughout."
    depth = found.liquefied_depth.value
    nearby = (
        [Headline(f"Within two diameters of the pipe's axis the soil liquefies to {depth:.3g} m.")] if depth else []
    )
    if time is None:
        reached = percentage(found.history.worst_ratio.max())
        at_wall = Headline(
            f"At the pipe's wall the pore pressure reaches {reached} of the mean effective stress. {lift}"
        )
        return [*nearby, at_wall]
    return [
        *nearby,
        Headline(f"The pore pressure liquefies the soil at the pipe's wall after {time_in_words(time)}. {lift}"),
        Danger(
            "Liquefied soil bears on the pipe with its whole weight, which the cap on the pore pressure understates. "
            'To learn whether the pipe floats, use analysis = "burial".'
        ),
    ]


def _keys_used(setting: BuildUpSetting) -> set[str]:
    case = setting.on_bed.case
    assert case.wave
    keys = {"water.depth", "water.density", "output.depths", "wave.duration", "wave.direction", "trench"}
    keys |= {"water.current"} if setting.sea.current else set()
    keys |= wave_keys_used(case.wave) | soil_keys_used(case) | CYCLIC_KEYS
    keys |= pipe_keys_used(setting.on_bed) | DISCRETISATION if case.pipe or case.mesh else set()
    return keys - {"solver.model"} - ({"wave.duration"} if setting.storm else set())
