"""The `pier` analysis: loads on a pile, a caisson or a porous pier (Huang et al. 2013), and the bed round it."""

from typing import Any

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.waves.sea import PeriodicSea
from mudline.fem.pier.bed import Probe
from mudline.fem.pier.state import PORE_PRESSURE
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, Caution, Fact, Finding, Notes, Outcome, Remark
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.bed.liquefaction import liquefaction
from mudline.studies.bed.soil_remarks import (
    far_from_biot,
    soil_assumptions,
    soil_defaults,
    soil_inertia,
    soil_keys_used,
)
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.pier.figures import PierExhibits, half_section
from mudline.studies.pier.liquefaction import liquefaction_probes, liquefaction_results, round_pier
from mudline.studies.pier.results import (
    effect_of_holding,
    gauge_results,
    load_results,
    loads_in_words,
    motion_results,
    series_results,
)
from mudline.studies.pier.solution import Wanted, solve_pier
from mudline.studies.pier.view import require_soil, state_at_points
from mudline.studies.pier.water import CheckedWater, solve_water
from mudline.studies.pier.wave import layered_wave
from mudline.studies.reporting import DISCRETISATION, ignored_keys

_LEAST_KA, _MOST_KA = 1e-3, 60
_LEAST_SOIL = 1e-3  # under the tip, as a share of the bed
_FAINTEST = 1e-200
_NOT_WEIGHED = Finding("Liquefaction is not checked: it needs each layer's submerged_unit_weight.")


def run(case: Case, measurements: Measurements) -> Outcome:
    pier, water, setting, of_setting = _set_up(case)
    bed, wave, overburden = setting.bed, water.fine.wave, setting.centre_line.overburden
    x, y, z = case.output.points_with("xyz")
    require_soil(pier, bed, x, y, z, name="output.points: the point")

    open_bed = liquefaction(setting, overburden, reach=0) if overburden else None
    gauges = [Probe(*each) for each in zip(np.hypot(x, y), z, strict=True)]
    wanted = Wanted(gauges, np.full(len(gauges), setting.tolerance * max(setting.sea.pressure_scale, _FAINTEST)))
    wanted += liquefaction_probes(pier, setting, open_bed) if open_bed else Wanted([], np.zeros(0))
    solved = solve_pier(water, UndisturbedField(bed, *setting.sea.typical_harmonic), case.solver, wanted)
    at_gauges = state_at_points(solved, x, y, z)[PORE_PRESSURE] if gauges else np.zeros(0)
    liquefied = round_pier(solved, overburden) if overburden else None

    notes = [
        *of_setting,
        *ignored_keys(case, _keys_used(pier, bed) | soil_keys_used(case)),
        *far_from_biot(case, bed, wave.wavenumber, wave.frequency),
        *soil_inertia(case, setting.ground, wave.wavenumber, wave.frequency),
        *(liquefaction_results(setting, pier, liquefied, open_bed) if liquefied and open_bed else [_NOT_WEIGHED]),
        loads_in_words(solved),
        *load_results(case, solved),
        *motion_results(case, solved),
        *effect_of_holding(solved),
        *_held_on_infinite_bed(pier, bed),
        *gauge_results(case, solved, at_gauges),
        *series_results(pier, wave, bed),
        Fact("cells", "", solved.solver.section.mesh.cell_count),
        Fact("element_order", "", solved.solver.space.order),
        Fact("unknowns", "", solved.solver.unknowns.count),
        Fact("water_element_order", "", water.fine.order),
        *_assumptions(pier, bed),
    ]
    return Outcome.of(case, notes, PierExhibits(setting, solved, at_gauges, liquefied))


def section(case: Case, measurements: Measurements) -> Any:
    pier, _, setting, _ = _set_up(case)
    return half_section(setting, pier)


def _set_up(case: Case) -> tuple[Pier, CheckedWater, WaveOnBed, Notes]:
    """The water is solved here, since the bed's setting is its pressure."""
    pier, bed = required(case.pier, "[pier]", "the pier analysis needs a pier"), Bed.from_case(case)
    if pier.embedment >= (1 - _LEAST_SOIL) * bed.thickness:
        raise InputError(
            f"pier.embedment = {pier.embedment:g} m puts the tip on or in the rock, which is {bed.thickness:g} m down. "
            "Shorten it, or add the rock as a stiff, tight layer."
        )
    wave, of_wave = layered_wave(case)
    of_size = _checked_size(pier, wave)
    water = solve_water(pier, wave, case.solver.tolerance)
    vertical = water.fine.vertical
    sea = PeriodicSea(
        np.array([vertical.wavenumber]), np.array([wave.frequency]), np.array([vertical.bed_pressure], complex)
    )
    return pier, water, WaveOnBed.of(case, sea), [*soil_defaults(case), *of_wave, *of_size]


def _checked_size(pier: Pier, wave: LayeredWave) -> Notes:
    ka = wave.wavenumber * pier.outer_radius
    if not _LEAST_KA <= ka <= _MOST_KA:
        raise InputError(
            f"pier.outer_radius = {pier.outer_radius:g} m and a wave {2 * np.pi / wave.wavenumber:.4g} m long give "
            f"ka = {ka:.3g}, outside {_LEAST_KA:g} to {_MOST_KA:g}. Check the radius, and the wave's period or length."
        )
    notes: Notes = [Fact("ka", "", ka)]
    if pier.core_radius < pier.outer_radius and not pier.flooded:
        notes.append(Remark("pier.porous_parameter is 0, so no wave passes the wall and the pier acts as a solid one."))
    return notes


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


def _held_on_infinite_bed(pier: Pier, bed: Bed) -> Notes:
    if not (bed.deforms and bed.is_infinite and pier.restraint == "fixed"):
        return []
    return [
        Caution(
            "The pier is held still while the wave moves an infinite elastic bed, the more the longer the wave. "
            "That strains the soil under the base and can inflate the seepage loads: give the bed its real thickness."
        )
    ]


def _assumptions(pier: Pier, bed: Bed) -> Notes:
    of_water = [
        "The wave is linear, the water inviscid, and the pier pierces the surface. Drag is left out, which matters "
        "once the wave's height nears the pier's diameter.",
        "The bed does not affect the wave.",
    ]
    if pier.flooded:
        of_water.append("The wall is thin, and the flow through it is proportional to the pressure across it.")
    held = {
        "fixed": " It is rigid, bonded to the soil, and held still.",
        "free": " It is rigid, bonded to the soil, and carried by the soil alone, with no inertia and no load but the "
        "water's. A real pile bends, and opens a gap behind it, so it moves more and pumps the soil otherwise.",
    }
    of_loads = [
        "The pier is impermeable." + (held[pier.restraint] if bed.deforms else ""),
        "The seepage loads are those of the pore pressure alone. Forces are positive down-wave and up; moments are "
        "about the axis at the bed's level, and positive where they tip the pier down-wave.",
        "A load is its _max times cos(ωt − its _phase), with the incident crest at the pier's centre when t = 0. "
        "Dimensionless forces are over ρ1 g A π a², and moments over ρ1 g A π a³, where A is the "
        "free surface's amplitude.",
    ]
    return [*map(Assumption, of_water), *soil_assumptions(bed), *map(Assumption, of_loads)]
