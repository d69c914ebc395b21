"""What is read from a pipe's solved field afterwards: the stresses at gauges, and the liquefaction over the pipe.

Each error is the difference from the solution an order lower on a smaller domain. The mesh is not refined for them.
"""

from typing import Any

import numpy as np

from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.soil_above import SoilAbove
from mudline.meshes.views.sample_points import points_at
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.studies.bed.gauges import GaugeStresses, soils_at, stress_errors
from mudline.studies.bed.readings import state_at
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.strength import STRESS_ROWS
from mudline.studies.bed.zones import bottom_of_zone
from mudline.studies.levels import Estimate
from mudline.studies.sea.response import Response

_LEVELS = 200  # between the soil's surface and the crown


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


def liquefaction_over_pipe(setting: WaveOnBed, response: Response[PipeSolver]) -> Estimate | None:
    """Find how far below its own surface the soil over a buried pipe liquefies by seepage, with the pipe in place."""
    solver, ground, sea = response.solver, response.solver.ground, setting.sea
    surface, (_, (crown, _)) = seabed_over_pipe(setting, solver), solver.wall.poles.position
    if ground.unit_weights is None or solver.wall.poles.exposed[0] or surface <= crown:
        return None
    depths = (surface - crown) * np.linspace(1e-3, 1, _LEVELS) ** 2
    points = points_at(solver.mesh, 0 * depths, surface - depths, solver.slack)
    (flow,), (error,) = state_at(setting, response, points, [StateRow.SEEPAGE_Z]).transfers()
    lifts_soil = ground.regions.coefficient("mobility", points.region, points.z) * ground.unit_weight(
        points.region, points.z
    )
    is_clay = np.array([soil.is_clay for soil in setting.case.soils.values()])[points.region]
    ratio, doubt = (np.where(is_clay, 0, each / lifts_soil) for each in (sea.highest(flow), sea.bounds(error)["max"]))

    def bottom(ratios: Array) -> float:
        return float(bottom_of_zone(depths, ratios[:, None], must_join_bed=True)[0])

    depth = bottom(ratio)
    between_levels = depth / _LEVELS
    return Estimate(depth, max(bottom(ratio + doubt) - depth, depth - bottom(ratio - doubt)) + between_levels)


def seabed_over_pipe(setting: WaveOnBed, solver: PipeSolver) -> float:
    """Return the level of the soil's surface on the vertical through the pipe's centre."""
    if solver.subtracts_level_bed:
        return setting.centre_line.surface
    x, z = solver.space.trace("seabed").position.reshape(2, -1)
    left_to_right = np.argsort(x)
    return float(np.interp(0, x[left_to_right], z[left_to_right]))


def cover_of(setting: WaveOnBed, solver: PipeSolver) -> float:
    """Return the height of the soil's own surface over the crown, which is negative if that stands out of it."""
    _, (crown, _) = solver.wall.poles.position
    return float(seabed_over_pipe(setting, solver) - crown)
