"""The results and sentences of the `pier` analysis."""

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.analytic.waves.two_layers import elevations
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.outcome.catalogue import DEPTH_KEYS
from mudline.model.outcome.outcome import (
    Assumption,
    Caution,
    ClosedForm,
    Description,
    Fact,
    FilledIn,
    Finding,
    Headline,
    Notes,
    Remark,
)
from mudline.model.pier.pier import LayeredWave, Pier
from mudline.studies.bed.describe import gas_notes, model_warnings, soil_assumptions, soil_keys_used, stress_results
from mudline.studies.bed.liquefaction import Depths, Liquefaction
from mudline.studies.pier.figures import PierExhibits
from mudline.studies.pier.results import MOTIONS, PierResults
from mudline.studies.pier.solve import Amplitudes, PierSolution
from mudline.studies.pier.verticals import STAND_OFF, RoundPier
from mudline.studies.reporting import DISCRETISATION, force, ignored_keys, results_of, tolerance_missed
from mudline.studies.sea.describe import breaking_notes

_OF_WAVE_LOAD = {"water.current", "pier.drag_coefficient"}
_RESTRAINT_GOVERNS = 1.5  # the ratio, either way, of the uplifts when fixed and when free
_LARGE_PART = 0.2  # of a layer's thickness, for the interface's amplitude


def describe(case: Case, solution: PierSolution) -> Description:
    pier, bed, solver = solution.pier, solution.setting.bed, solution.solved.solver
    notes = [
        *gas_notes(case),
        *_wave_notes(case, pier, solution.wave),
        *ignored_keys(
            case, _keys_used(pier, bed) | (_OF_WAVE_LOAD if solution.wave_load else set()) | soil_keys_used(case)
        ),
        *model_warnings(bed, solution.limits),
        *results_of(PierResults(solution)),
        *results_of(solution),
        *_wave_load_notes(solution),
        *_liquefaction_notes(case, solution),
        *_load_notes(case, solution),
        *_motion_notes(case, solution.motions),
        *_effect_of_restraint(solution),
        *tolerance_missed(case, ["point_pressure"], [solution.at_gauges.excess.max(initial=0)]),
        *stress_results(solution.gauges),
        Fact("cells", "", solver.section.mesh.cell_count),
        Fact("element_order", "", solver.space.order),
        Fact("unknowns", "", solver.unknowns.count),
        Fact("water_element_order", "", solution.solved.water.order),
        *_assumptions(pier, bed),
    ]
    return Description(notes, PierExhibits(solution))


def _wave_notes(case: Case, pier: Pier, wave: LayeredWave) -> Notes:
    assert case.wave and case.wave.height
    at_surface, at_interface = map(abs, elevations(wave))
    notes = [
        FilledIn("wave.measured_on", "interface" if wave.on_interface else "free_surface"),
        *breaking_notes(case.wave.height, 2 * wave.amplitude),
        Fact("wave_length", "m", 2 * np.pi / wave.wavenumber),
        Fact("wave_period", "s", 2 * np.pi / wave.frequency),
        Fact("surface_amplitude", "m", at_surface),
        *([Fact("interface_amplitude", "m", at_interface)] if len(wave.thicknesses) == 2 else []),
        Fact("ka", "", wave.wavenumber * pier.outer_radius),
    ]
    share = at_interface / min(wave.thicknesses)
    if len(wave.thicknesses) == 2 and share > (_LARGE_PART if wave.internal else 1):
        hint = "" if wave.on_interface else " The height is that of the free surface: see wave.measured_on."
        text = f"The interface moves by ±{at_interface:.3g} m, which is {share:.0%} of the thinner layer"
        notes.append(Caution(f"{text}, so linear theory is doubtful.{hint}"))
    if pier.core_radius < pier.outer_radius and not pier.flooded:
        notes.append(Remark("pier.porous_parameter is 0, so no wave passes the wall and the pier acts as a solid one."))
    return notes


def _wave_load_notes(solution: PierSolution) -> Notes:
    if solution.wave_load is None:
        return []
    (push, moment), _, solved_height = solution.wave_load
    linear = abs(solution.loads.values[list(LOADS).index("horizontal_moment")])
    notes: Notes = [
        Headline(
            f"With its crest and its drag, the wave pushes the pier with up to {force(push)}, and its moment about "
            f"the bed reaches {force(moment)} m. Linear theory gives {force(linear)} m."
        ),
        Assumption(
            "The wave force and moment are not by finite elements. They are Morison's, from the bed to the surface of "
            "a stream-function wave, with the inertia of MacCamy and Fuchs (1954). A breaker's slam is left out."
        ),
    ]
    if solved_height is None:
        text = "No stream function converges for so long a wave, so the wave force and moment are a cnoidal wave's."
        return [*notes, Finding(text)]
    if solved_height < 2 * solution.wave.amplitude:
        text = f"The stream function converges only up to a height of {solved_height:.3g} m"
        return [*notes, Finding(f"{text}. The wave force and moment are that wave's, scaled up by the height squared.")]
    return notes


def _load_notes(case: Case, solution: PierSolution) -> Notes:
    loads, series = dict(zip(LOADS, solution.loads.values, strict=True)), solution.series
    lifts = f"pore pressure lifts its base by up to {force(abs(loads['seepage_uplift']))}."
    pushes = f"By linear theory the wave pushes the pier with up to {force(abs(loads['horizontal_force']))}"
    headline = Headline(f"The {lifts}" if solution.wave_load else f"{pushes}, and the {lifts}")
    exact = PierResults(solution).sizes_of_loads(series, series.values(), np.zeros(len(series)))
    return [
        headline,
        *tolerance_missed(case, LOADS, solution.loads.excess),
        *(ClosedForm(key, each.value if each else None) for key, each in exact.items()),
        *(ClosedForm(f"diffusion_{name}_max", abs(value)) for name, value in solution.diffusion_series.items()),
    ]


def _motion_notes(case: Case, motions: Amplitudes) -> Notes:
    if not len(motions.values):
        return []
    heave, sway, rotation = np.abs(motions.values)
    text = f"It heaves by {1e3 * heave:.3g} mm, sways by {1e3 * sway:.3g} mm at the mudline"
    return [
        *tolerance_missed(case, MOTIONS, motions.excess),
        Headline(f"{text}, and rocks by {np.degrees(rotation):.2g}°."),
    ]


def _effect_of_restraint(solution: PierSolution) -> Notes:
    if solution.uplift_if_free is None:
        return []
    fixed, free = abs(solution.loads.values[list(LOADS).index("seepage_uplift")]), solution.uplift_if_free.value
    notes: Notes = []
    if max(fixed, free) > _RESTRAINT_GOVERNS * min(fixed, free):
        text = (
            f"How the pier is held governs its seepage uplift: {force(fixed)} when held still, as by piles to the "
            f"rock, and {force(free)} when free. The bed settles under each crest, and a fixed pier cannot follow it. "
            'If the soil alone carries the pier, set pier.restraint = "free".'
        )
        notes.append(Headline(text) if free > fixed else Caution(text))
    if solution.setting.bed.is_infinite:
        text = (
            "The pier is held still while the wave moves an infinite elastic bed, the more the longer the wave. "
            "That strains the soil under the base and can inflate the seepage loads: give the bed its real thickness."
        )
        notes.append(Caution(text))
    return notes


def _liquefaction_notes(case: Case, solution: PierSolution) -> Notes:
    if solution.round_pier is None or solution.open_bed is None:
        return [Finding("Liquefaction is not checked: it needs each layer's submerged_unit_weight.")]
    pier, found, open_bed = solution.pier, solution.round_pier, solution.open_bed
    notes = [_in_words(found, open_bed), *results_of(open_bed, prefix="open_bed_")]
    notes += map(ClosedForm, [f"open_bed_{key}" for key in DEPTH_KEYS], open_bed.exact.depths)
    notes += tolerance_missed(case, DEPTH_KEYS, found.excess(pier, case.solver.tolerance))
    how = Assumption(
        f"Liquefaction is momentary. Its depths are sought from {STAND_OFF * pier.outer_radius:.3g} m off the wall "
        f"({STAND_OFF:g} radii) out to {found.radii[-1]:.3g} m from the axis, since the corner on the bed is singular. "
        "The soil stays elastic, and the pier's own weight, its installation and scour are left out."
    )
    return [*notes, how]


def _in_words(found: RoundPier, open_bed: Liquefaction) -> Headline:
    if not any(each.depth for each in found.deepest):
        return Headline(
            "No single wave liquefies the bed round the pier, by either criterion. Build-up is not checked."
        )
    parts = []
    for name, deepest, far in zip(Depths._fields, found.deepest, open_bed.fine.depths, strict=True):
        side = ("on its down-wave side", "on its flanks", "on its up-wave side")[
            min(int(3 * deepest.place[1] / np.pi), 2)
        ]
        in_open = f"{far:.3g} m" if far else "none"
        where = f"to {deepest.depth:.3g} m by {name}, {side} ({in_open} in the open bed)"
        parts.append(where if deepest.depth else f"not at all by {name}")
    return Headline(f"Round the pier the bed liquefies {parts[0]}, and {parts[1]}.")


def _keys_used(pier: Pier, bed: Bed) -> set[str]:
    keys = {"water.depth", "water.density", "water.upper_layer", "pier.outer_radius", "pier.inner_radius"}
    keys |= {
        "pier.embedment",
        "output.points",
        "layer.submerged_unit_weight",
        "layer.undrained_strength",
        *DISCRETISATION,
    }
    keys |= {"pier.restraint"} if bed.deforms else set()
    keys |= {f"wave.{key}" for key in ("theory", "height", "period", "length", "breaking", "mode", "measured_on")}
    return keys | {"pier.porous_parameter"} if pier.core_radius < pier.outer_radius else keys


def _assumptions(pier: Pier, bed: Bed) -> Notes:
    of_water = [
        "The bed and the linear loads take a linear wave in inviscid water, with no drag or current. The pier pierces "
        "the surface.",
        "The bed does not affect the wave.",
    ]
    if pier.flooded:
        of_water.append("The wall is thin, and the flow through it is proportional to the pressure across it.")
    restraints = {
        "fixed": " It is rigid, bonded to the soil, and held still.",
        "free": " It is rigid, bonded to the soil, and carried by the soil alone, with no inertia and no load but the "
        "water's. A real pile bends, and opens a gap behind it, so it moves more and pumps the soil otherwise.",
    }
    of_loads = [
        "The pier is impermeable." + (restraints[pier.restraint] if bed.deforms else ""),
        "The seepage loads are those of the pore pressure alone. Forces are positive down-wave and up; moments are "
        "about the axis at the bed's level, and positive where they tip the pier down-wave.",
        "A load is its _max times cos(ωt − its _phase), with the incident crest at the pier's centre when t = 0. "
        "Dimensionless forces are over ρ1 g A π a², and moments over ρ1 g A π a³, where A is the "
        "free surface's amplitude.",
    ]
    return [*map(Assumption, of_water), *soil_assumptions(bed), *map(Assumption, of_loads)]
