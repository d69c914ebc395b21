"""What is read from a pipe's solved field afterwards: the stresses at gauges, and the liquefaction over the pipe.

Each error is the difference from the solution an order lower on a smaller domain. The mesh is not refined for them.
"""

from typing import Any

import numpy as np

from mudline.fem.section.solver import SectionSolver
from mudline.meshes.soil_above import SoilAbove
from mudline.meshes.views.sample_points import points_at
from mudline.model.arrays import Array
from mudline.studies.bed.gauges import GaugeStresses, soils_at, state_at, stress_errors
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.strength import STRESS_ROWS
from mudline.studies.bed.zones import on_verticals
from mudline.studies.levels import Estimate
from mudline.studies.sea.response import Response

_LEVELS = 201  # between the soil's surface and the crown


def gauge_stresses(setting: WaveOnBed, response: Response[Any]) -> GaugeStresses | None:
    solver, (x, z) = response.solver, response.solver.gauges
    if not (setting.bed.deforms and len(x) and setting.case.output.points):
        return None
    points, soils = points_at(solver.mesh, x, z, solver.slack), list(setting.case.soils.values())
    transfer, error = state_at(setting, response, points, STRESS_ROWS).transfers()
    return GaugeStresses(
        sea=setting.sea,
        transfer=transfer,
        error=stress_errors(error, setting.tolerance),
        soils=soils_at(soils, setting.bed.levels, points.region, z),
        weight_above=None if solver.ground.unit_weights is None else SoilAbove(solver.mesh, solver.ground).stress(x, z),
    )


def liquefaction_over_pipe(setting: WaveOnBed, response: Response[SectionSolver]) -> Estimate | None:
    """Find how far below its own surface the soil over a buried pipe liquefies by seepage, with the pipe in place."""
    cover = cover_of(setting, response.solver)
    if setting.ground.unit_weights is None or response.solver.walls[0].poles.is_off[0] or cover <= 0:
        return None
    found = on_verticals(setting, response, np.zeros(1), cover * np.linspace(1e-3, 1, _LEVELS) ** 2)
    depth, error = found[:, 0, 0].tolist()
    return Estimate(depth, error)


def pole_levels(solver: SectionSolver) -> Array:
    """Return the levels of the crown and the invert. One that stands in the water is that of the circle."""
    (poles, _, is_wet), (solid,) = solver.walls[0].poles, solver.solids
    return np.where(is_wet, solid.centroid.imag + solid.half_width * np.array([1, -1]), poles.z)


def seabed_over_pipe(setting: WaveOnBed, solver: SectionSolver) -> float:
    """Return the level of the soil's surface on the vertical through the pipe's centre."""
    if solver.subtracts_level_bed:
        return setting.centre_line.surface
    x, z = solver.space.trace("seabed").position.reshape(2, -1)
    left_to_right = np.argsort(x)
    return float(np.interp(0, x[left_to_right], z[left_to_right]))


def cover_of(setting: WaveOnBed, solver: SectionSolver) -> float:
    """Return the height of the soil's own surface over the crown, which is negative if that stands out of it."""
    crown, _ = pole_levels(solver)
    return float(seabed_over_pipe(setting, solver) - crown)
