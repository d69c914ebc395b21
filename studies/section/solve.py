"""The `section` analysis: a wave's loads on any bodies in and on the bed, and the soil round them."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Annotated, Any

import numpy as np

from mudline.analytic.waves.sea import Sea
from mudline.fem.section.bodies import HIGHEST_MODE, LOADS, MOTIONS, OF_A_BODY, Solid, Wall
from mudline.fem.section.solver import SectionSolution, SectionSolver
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import DEPTH_KEYS, Reported
from mudline.studies.bed.gauges import Gauges, PointReadings
from mudline.studies.bed.liquefaction import Liquefaction, bed_liquefaction
from mudline.studies.bed.setting import ModelLimits, WaveOnBed, along_bed, wave_on_bed, with_shear
from mudline.studies.bed.zones import Zone, liquefied_zones
from mudline.studies.levels import Estimate
from mudline.studies.pipe.at_points import gauge_stresses
from mudline.studies.pipe.section import whole_section
from mudline.studies.sea.response import Response, Statistics, solve_to_tolerance
from mudline.studies.section.placement import PlacedBodies, place_bodies

FILES = ("wave.file", "mesh.file")
_ESTIMATED = 4  # harmonics at which the mesh's error is estimated
_OF_LARGEST = 0.01  # of a body's largest force or motion: the tolerance of a smaller one is relative to this
_FAINTEST = 1e-150
_ROUND_RING = np.linspace(0, 2 * np.pi, 180, endpoint=False)


@dataclass(frozen=True, kw_only=True)
class SectionResults:
    setting: WaveOnBed
    limits: ModelLimits
    placed: PlacedBodies
    response: Response[SectionSolver]
    of_bodies: Array  # the transfers [body, reading, harmonic]
    errors_of_bodies: Array
    hoop_stresses: list[Statistics | None]  # by body, at places round both faces of an elastic wall
    gauges: Gauges
    at_gauges: Annotated[Statistics | None, Reported("point_pressure")]
    zones: list[Zone]  # by each criterion, if the soils have weights
    open_bed: Liquefaction | None

    @cached_property
    def by_body(self) -> Annotated[dict[str, Statistics], Reported()]:
        """Each load of every body, and each motion where that has a datum."""
        setting, found = self.setting, {}
        moves = setting.bed.deforms and setting.displacement_datum is None
        for row, name in enumerate((*LOADS, *(MOTIONS if moves else ())) if len(self.of_bodies) else ()):
            factor = 180 / np.pi if name == "rotation" else 1
            transfer, error = factor * self.of_bodies[:, row], factor * self.errors_of_bodies[:, row]
            found[f"body_{name}"] = Statistics.of(setting.sea, transfer, error)
        return found

    @property
    def largest_hoop_stresses(self) -> Annotated[Statistics | None, Reported("body_hoop_stress")]:
        values = [float(each.values["max"].max()) if each else None for each in self.hoop_stresses]
        errors = [float(each.errors["max"].max()) if each else None for each in self.hoop_stresses]
        return Statistics({"max": np.array(values)}, {"max": np.array(errors)}) if any(self.hoop_stresses) else None

    @property
    def of_zones(self) -> Annotated[dict[str, Estimate | None], Reported()]:
        return dict(
            each for key, zone in zip(DEPTH_KEYS, self.zones, strict=False) for each in zone.results(key).items()
        )


def solve(case: Case, measurements: Measurements) -> SectionResults:
    placed = place_bodies(wave_on_bed(case, measurements), measurements)
    setting, solids, points = placed.setting, placed.solver.solids, case.output.points_with("xz")
    sea, first = setting.sea, replace(placed.solver, gauges=points if points.size or solids else _probe(placed))
    response = solve_to_tolerance(sea, first, partial(_scales, sea, solids), setting.tolerance, _ESTIMATED)
    transfer, count = response.transfer * along_bed(sea, first.places), OF_A_BODY * len(solids)
    at_gauges = slice(count, count + points.shape[1])
    gauges = Gauges(sea, points, transfer[at_gauges], gauge_stresses(setting, response))
    by_body = len(solids), OF_A_BODY, len(sea.pressure)
    return SectionResults(
        setting=with_shear(setting, measurements),
        limits=ModelLimits.of(setting),
        placed=placed._replace(solver=response.solver),
        response=response,
        of_bodies=transfer[:count].reshape(by_body),
        errors_of_bodies=response.error[:count].reshape(by_body),
        hoop_stresses=[_hoop_stress(sea, response, wall) for wall in response.solver.walls],
        gauges=gauges,
        at_gauges=Statistics.of(sea, gauges.transfer, response.error[at_gauges]) if points.size else None,
        zones=liquefied_zones(setting, response, placed.bounds),
        open_bed=bed_liquefaction(setting),
    )


def section(case: Case, measurements: Measurements) -> Any:
    placed = place_bodies(wave_on_bed(case, measurements), measurements)
    return whole_section(placed.setting, placed.solver)


def _probe(placed: PlacedBodies) -> Array:
    """Return a place at which to judge the error, where the case asks for no reading of its own."""
    bounds = placed.bounds
    return np.array([[(bounds.left + bounds.right) / 2], [-min(1, placed.setting.bed.thickness / 2)]])


def _scales(sea: Sea, solids: tuple[Solid, ...], transfer: Array) -> Array:
    """Return what the tolerance is relative to: the bed pressure for a gauge, and for a body's load the load itself."""
    scales, sizes = np.full(len(transfer), sea.pressure_scale), sea.reach(transfer)
    for number, solid in enumerate(solids):
        own, lever = slice(OF_A_BODY * number, OF_A_BODY * (number + 1)), np.array([1, 1, solid.half_width])
        loads, motions = np.split(sizes[own], [len(LOADS)])
        least_loads = _OF_LARGEST * loads[:2].max() * lever
        # Motions are mostly those of the whole bed, so each is judged against the largest.
        scales[own] = np.concatenate([np.maximum(loads, least_loads), (motions * lever).max() / lever])
    return np.asarray(np.maximum(scales, _FAINTEST * sea.pressure_scale))


def _hoop_stress(sea: Sea, response: Response[SectionSolver], wall: Wall) -> Statistics | None:
    """The error counts the ring's highest modes whole, for those that are left out."""
    solid = wall.solid
    if solid.ring is None:
        return None

    def read(solution: SectionSolution) -> Array:
        return response.solver.ring_amplitudes(solution, wall)[:, None]

    of_modes = solid.ring.hoop_stresses(_ROUND_RING).reshape(2 * len(_ROUND_RING), -1)
    with_highest = np.vstack([of_modes, of_modes * (solid.ring.waves == HIGHEST_MODE)])
    readings = PointReadings(response, np.array([solid.centroid.real]), lambda each: with_highest @ read(each))
    (stress, of_highest), (error, _) = (np.split(each[:, 0], 2) for each in readings.transfers())
    return Statistics.of(sea, stress, error + np.abs(of_highest), signed=False)
