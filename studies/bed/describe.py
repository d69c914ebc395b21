"""What every analysis of a bed says of its soil, its sea and its momentary liquefaction."""

from dataclasses import replace

from mudline.analytic.bed.liquefaction import steep_depths
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.constants import ATMOSPHERIC_PRESSURE
from mudline.model.outcome.catalogue import DEPTH_KEYS
from mudline.model.outcome.outcome import Assumption, Caution, ClosedForm, Danger, Fact, FilledIn, Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.gauges import Gauges
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.bed.setting import ModelLimits, WaveOnBed
from mudline.studies.bed.strength import BedShear
from mudline.studies.reporting import DISCRETISATION, results_of, tolerance_missed
from mudline.studies.sea.describe import sea_notes, wave_keys_used
from mudline.studies.sea.sampling import Sampling

ELASTIC_KEYS = {
    f"layer.{key}"
    for key in ("youngs_modulus", "shear_modulus", "poisson_ratio", "porosity", "saturation", "fluid_bulk_modulus")
}
_WITH_INERTIA = "The soil is linear and poro-elastic, with inertia in the u-p form and no damping but the seepage's."
_MODELS = {
    "biot": "The soil is linear and poro-elastic (Biot), with an isotropic skeleton, rigid grains and no inertia.",
    "diffusion": "The pore pressure diffuses. The load that the wave puts on the soil's skeleton is left out.",
    "potential": "The pore water seeps through a rigid soil and is incompressible (potential flow).",
}
_INERTIA_TELLS = 0.05  # relative change, in the shear, the heave or the pore pressure
_MODELS_DIFFER, _ROUGH_STRESS = 0.1, 0.02  # of the bed pressure


def setting_notes(setting: WaveOnBed, limits: ModelLimits, with_build_up: bool = False) -> Notes:
    """Describe the soil and the sea of a plane section."""
    case, datum = setting.case, setting.displacement_datum
    notes = [
        *gas_notes(case),
        *sea_notes(case, setting.incident),
        *soil_assumptions(setting.bed, with_build_up),
        Assumption("The section is in plane strain, the bed is level far away, and the wave's crests run along y."),
        *results_of(setting),
        *model_warnings(setting.bed, limits),
        *(_shear_notes(setting.shear) if setting.shear else []),
    ]
    if datum is not None:
        relative = Assumption(
            f"Displacements are relative to the soil {datum:g} m below the bed on the same vertical, since the "
            "longest waves move an infinite bed without limit."
        )
        notes += [Fact("displacement_datum", "m", datum), relative]
    return notes


def _shear_notes(shear: BedShear) -> Notes:
    notes = results_of(shear)
    if shear.failure_depth:
        notes.append(
            Assumption(
                "shear_failure_depth is how deep the level bed's elastic stresses reach Mohr and Coulomb's line for an "
                "instant. Most storms do that near the bed. It is no check, but above it the elastic solution is in "
                "doubt."
            )
        )
    for key in shear.failing_at_rest:
        notes.append(
            Caution(
                f"With its K0, {key} is at its failure line with no wave, or nearly. Check "
                f"{key}.earth_pressure_coefficient."
            )
        )
    if shear.clay_ratio and shear.clay_depth:
        left_out = "A slope adds to the shear and cycles lower the strength, and neither is counted."
        fails = Danger(
            f"The wave's shear is {shear.clay_ratio.value:.3g} times the clay's strength, "
            f"{shear.clay_depth.value:.3g} m down, so the bed may slide. {left_out}"
        )
        if shear.is_outrun:
            outrun = "The wave outruns the clay's shear waves, so the bed may resonate."
            notes.append(Caution(f"{outrun} clay_shear_ratio then depends on a damping that mudline does not have."))
        notes.append(
            fails if shear.clay_ratio.value >= 1 else Assumption(f"The clay's shear is that of a level bed. {left_out}")
        )
    return notes


def setting_keys_used(setting: WaveOnBed) -> set[str]:
    assert setting.case.wave
    own = {"water.depth", "water.density", "layer.submerged_unit_weight", "layer.undrained_strength"}
    own |= {"wave.direction", *DISCRETISATION, *(["water.current"] if setting.sea.current else [])}
    if setting.bed.deforms:
        own |= {f"layer.{key}" for key in ("friction_angle", "cohesion", "earth_pressure_coefficient")}
    return own | wave_keys_used(setting.case.wave) | soil_keys_used(setting.case)


def discretisation(cells: int, order: int, unknowns: int, sampling: Sampling) -> Notes:
    notes: Notes = [Fact("cells", "", cells), Fact("element_order", "", order), Fact("unknowns", "", unknowns)]
    harmonics = len(sampling.sea.pressure)
    if harmonics > 1:
        notes += [Fact("harmonics", "", harmonics), Fact("harmonics_solved", "", len(sampling.chosen))]
    return notes


def gas_notes(case: Case) -> Notes:
    """Fill in a saturation of 1 for any rock that has none, and say which pressure sets the stiffness of any gas."""
    if case.solver.model == "potential":
        return []
    unset = [key for key, soil in case.soils.items() if soil.saturation is None and soil.fluid_bulk_modulus is None]
    notes: Notes = [FilledIn(f"{key}.saturation", 1.0) for key in unset]
    if not (case.has_gas and case.water.depth):
        return notes
    if case.solver.gas_pressure == "absolute":
        return [*notes, Assumption("The gas in the pores is as stiff as its absolute pressure.")]
    softer = 1 + ATMOSPHERIC_PRESSURE / (case.water.unit_weight * case.water.depth)
    as_in_the_papers = Assumption(
        'With solver.gas_pressure = "gauge", as in the papers, the atmosphere is left out of the pressure on the gas '
        f"in the pores. In {case.water.depth:g} m of water that makes the gas {softer:.3g} times too soft."
    )
    return [*notes, as_in_the_papers]


def soil_keys_used(case: Case) -> set[str]:
    keys = {
        "solver.model",
        "solver.inertia",
        "layer.thickness",
        "layer.hydraulic_conductivity",
        "layer.horizontal_conductivity",
    }
    if case.solver.model != "potential":
        keys |= ELASTIC_KEYS
        if any(layer.fluid_bulk_modulus is None for layer in case.soils.values()):
            keys.add("solver.gas_pressure")
    return keys


def soil_assumptions(bed: Bed, with_build_up: bool = False) -> Notes:
    rock = "The rock under the last layer is rigid, rough and impermeable."
    pressures = "Pressures are in excess of hydrostatic."
    if not with_build_up:
        pressures += (
            " Pore pressure that builds up over many waves is left out, and in loose silt or fine sand it may govern: "
            'see analysis = "build-up".'
        )
    return [
        Assumption(_WITH_INERTIA if bed.has_inertia else _MODELS[bed.model]),
        Assumption("The last layer is infinite." if bed.is_infinite else rock),
        Assumption(pressures),
    ]


def model_warnings(bed: Bed, limits: ModelLimits) -> Notes:
    notes: Notes = []
    if limits.from_biot and limits.from_biot.share > _MODELS_DIFFER:
        notes.append(
            Caution(
                f"The {bed.model} model is far from Biot's in this soil: their undisturbed pore pressures differ by "
                f"{limits.from_biot.share:.0%} of the bed pressure, {limits.from_biot.depth:.3g} m down. "
                'Use solver.model = "biot" unless you are comparing models.'
            )
        )
    if change := limits.from_inertia:
        text = (
            "The soil's inertia is left out, except from clay_shear_ratio. In the level bed it would change the "
            f"largest shear by {change.shear:+.0%}, the largest heave by {change.displacement:+.0%}, and the pore "
            f"pressure by {change.pressure:.1%} of that on the bed. The seabed analysis takes solver.inertia."
        )
        notes.append(Caution(text) if max(map(abs, change)) > _INERTIA_TELLS else Assumption(text))
    return notes


def liquefaction_notes(setting: WaveOnBed, liquefied: Liquefaction | None) -> Notes:
    if liquefied is None:
        return []
    notes: Notes = [
        *results_of(liquefied),
        *map(ClosedForm, DEPTH_KEYS, liquefied.exact.depths),
        *tolerance_missed(setting.case, DEPTH_KEYS, liquefied.excess),
    ]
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
        "weight of all the soil above. Neither counts clay as liquefied."
    )
    return [*notes, criteria]


def liquefaction_near_pipe(
    setting: WaveOnBed,
    liquefied: Liquefaction,
    pipe: BuriedPipe,
    overburden_checked: bool = False,
    cover: float | None = None,
) -> Notes:
    """Give the `cover` if it is not that under the level bed or a trench's backfill."""
    depths, warnings = liquefied.depths, []
    pipe = replace(pipe, cover=pipe.cover + setting.centre_line.surface if cover is None else cover)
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
    steep = steep_depths(liquefied.fine.profile, liquefied.overburden, setting.sea.highest)
    buried = steep[(steep > depths.seepage) & (steep < pipe.invert_depth + 2 * pipe.radius)]
    if len(buried):
        warnings.append(
            f"At about {buried[-1]:.3g} m down, near the pipe, the upward seepage also exceeds the soil's weight, as "
            "it can at an interface. That zone does not join the one at the bed, and is no part of "
            "the liquefaction depth."
        )
    return [Danger(warning) for warning in warnings]


def stress_results(gauges: Gauges) -> Notes:
    if gauges.stresses is None:
        return []
    notes = results_of(gauges.stresses)
    if (error := gauges.stresses.relative_error) > _ROUGH_STRESS:
        notes.append(
            Caution(
                f"A stress at the gauges may be out by {error:.1%} of the pressure on the bed, since the mesh is "
                "refined for the pore pressure. Lower solver.tolerance, or move the gauge away from any corner."
            )
        )
    return notes
