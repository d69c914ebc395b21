"""The `pier` analysis: wave and seepage loads on a porous annular pier (Huang et al. 2013)."""

import numpy as np

from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Assumption, Caution, Fact, Notes
from mudline.model.outcome.outcome import Outcome
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.bed.soil_remarks import far_from_biot, soil_assumptions, soil_defaults, soil_keys_used
from mudline.studies.pier.figures import PierExhibits
from mudline.studies.pier.loads import solve_pier
from mudline.studies.pier.results import load_results, series_results
from mudline.studies.pier.wave import layered_wave
from mudline.studies.reporting import ignored_keys

_LEAST_KA, _MOST_KA = 1e-3, 60


def run(case: Case, measurements: Measurements) -> Outcome:
    pier = required(case.pier, "[pier]", "the pier analysis needs a pier")
    bed = Bed.from_case(case)
    wave, of_wave = layered_wave(case)
    of_size = _checked_size(pier, wave)
    solved = solve_pier(pier, wave, bed, case.solver.tolerance)

    notes = [
        *soil_defaults(case),
        *of_wave,
        *of_size,
        *ignored_keys(case, _keys_used(pier) | soil_keys_used(case)),
        *far_from_biot(case, bed, wave.wavenumber, wave.frequency),
        *_held_on_endless_bed(bed),
        *load_results(case, pier, wave, solved),
        *series_results(pier, wave, bed),
        Fact("cells", "", solved.bed.section.mesh.cell_count),
        Fact("element_order", "", solved.bed.space.order),
        *_assumptions(bed),
    ]
    return Outcome.of(case, notes, PierExhibits(pier, wave, solved))


def _checked_size(pier: Pier, wave: LayeredWave) -> Notes:
    ka = wave.wavenumber * pier.outer_radius
    if not _LEAST_KA <= ka <= _MOST_KA:
        raise InputError(
            f"pier.outer_radius = {pier.outer_radius:g} m and a wave {2 * np.pi / wave.wavenumber:.4g} m long give "
            f"ka = {ka:.3g}, outside {_LEAST_KA:g} to {_MOST_KA:g}. Check the radius, and the wave's period or length."
        )
    notes: Notes = [Fact("ka", "", ka)]
    if pier.core_radius < pier.outer_radius and not pier.flooded:
        notes.append(
            Caution("pier.porous_parameter is 0, so no wave passes the wall and the pier acts as a solid one.")
        )
    return notes


def _keys_used(pier: Pier) -> set[str]:
    keys = {"water.depth", "water.density", "water.upper_layer", "pier.outer_radius", "pier.inner_radius"}
    keys |= {f"wave.{key}" for key in ("theory", "height", "period", "length", "breaking", "mode", "measured_on")}
    return keys | {"pier.porous_parameter"} if pier.core_radius < pier.outer_radius else keys


def _held_on_endless_bed(bed: Bed) -> Notes:
    if not (bed.deforms and bed.endless):
        return []
    return [
        Caution(
            "The pier is held still while the wave moves an endless elastic bed, the more the longer the wave. "
            "That strains the soil under the base and can inflate the seepage loads: give the bed its real thickness."
        )
    ]


def _assumptions(bed: Bed) -> Notes:
    of_water = [
        "The wave is linear, the water inviscid, and the pier pierces the surface. Drag is left out, which matters "
        "once the wave's height nears the pier's diameter.",
        "The wall is thin, and the flow through it is proportional to the pressure across it. The "
        "bed does not affect the wave.",
    ]
    of_loads = [
        "The base is impermeable and level with the bed" + (", rough, and held still." if bed.deforms else "."),
        "The seepage loads are those of the pore pressure alone. Forces are positive down-wave and up; moments are "
        "about the centre of the base, and positive where they tip the pier down-wave.",
        "A load is its _max times cos(ωt − its _phase), with the incident crest at the pier's centre when t = 0. "
        "Dimensionless forces are over ρ1 g A π a², and moments over ρ1 g A π a³, where A is the "
        "free surface's amplitude.",
    ]
    return [*map(Assumption, of_water), *soil_assumptions(bed), *map(Assumption, of_loads)]
