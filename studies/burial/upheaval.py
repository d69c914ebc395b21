"""A buried pipe's upheaval: the download that it needs, and the soil as it resists a slow rise."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service
from mudline.analytic.pipe.flotation import PipeInSoil, covers_to_try, critical_cover, still_water_forces
from mudline.analytic.pipe.hump import PipeOnHump
from mudline.fem.beam.limit_point import LiftedPipe, limit_point
from mudline.model.beam.span import OnSeabed
from mudline.model.bed.ground import CentreLine
from mudline.model.bed.soil import Material
from mudline.model.case import Case
from mudline.model.pipe.pipe import Burial, Pipe
from mudline.studies.levels import Estimate

ASSUMED_HEIGHT = 0.5  # of the hump [m]
_MOBILISATION, _MOBILISATION_IN_CLAY = 0.02, 0.2  # in metres, and in diameters
_CELLS = 24
_SEARCH_ERROR = 1e-4  # of the download: the least over the lifts is found only so closely


@dataclass(frozen=True, kw_only=True)
class Upheaval:
    hump: PipeOnHump
    soils: list[PipeInSoil]  # undrained, and drained too if there is clay. The lesser resistance counts
    clays: dict[str, float]  # the depth to the top of each, by its key
    undrained_only: list[str]  # the clays whose drained strength is unknown
    service: Service
    stress_per_moment: float

    @classmethod
    def of(cls, case: Case, pipe: Pipe, in_soil: PipeInSoil, rules: Burial, cover: float | None) -> Self:
        """The case must be one in which `why_unchecked` finds nothing."""
        service, section = _service(case, pipe, rules), BeamSection.of(pipe, case.water, 1.0)
        soils = CentreLine.of(case).soils
        tops = zip(soils.items(), in_soil.overburden.faces.tolist(), strict=False)
        clays = {key: top for (key, soil), top in tops if soil.is_clay}
        unknown = [key for key in clays if soils[key].friction_angle is None and rules.uplift_factor is None]
        found = cls(
            hump=PipeOnHump(
                stiffness=section.stiffness,
                compression=-service.restrained_force,
                weight=section.weight,
                laid_weight=service.laid_weight,
                height=rules.imperfection_height or ASSUMED_HEIGHT,
                mobilisation=rules.mobilisation or _MOBILISATION,
            ),
            soils=_resisting_soils(in_soil, soils, unknown, rules.uplift_factor),
            clays=clays,
            undrained_only=unknown,
            service=service,
            stress_per_moment=section.stress_per_moment,
        )
        if rules.mobilisation or not clays:
            return found
        if cover is None:
            cover = found.still_water_cover(found.download.value, rules.safety_factor, found.outweighing_cover())
        if cover is not None and not found.clays_over(cover):
            return found
        return replace(found, hump=replace(found.hump, mobilisation=_MOBILISATION_IN_CLAY * pipe.outer_diameter))

    @property
    def at_limit(self) -> LiftedPipe:
        return limit_point(self.hump, _CELLS)

    @cached_property
    def download(self) -> Estimate:
        fine, coarse = self.at_limit.download, limit_point(self.hump, _CELLS // 2).download
        return Estimate(fine, abs(fine - coarse) + _SEARCH_ERROR * abs(fine))

    def download_over(self, height: float) -> float:
        return limit_point(replace(self.hump, height=height), _CELLS // 2).download

    @property
    def stress(self) -> float:
        """The equivalent stress at the apex, at the limit point."""
        bending = self.at_limit.apex_moment * self.stress_per_moment
        return float(self.service.equivalent_stress(self.hump.compression, bending))

    def clays_over(self, cover: float) -> list[str]:
        return [key for key, top in self.clays.items() if top < cover + self.soils[0].radius]

    def outweighing_cover(self, safety_factor: float = 1.0) -> float:
        """Return a cover whose weight alone gives twice the download, which leaves room for higher humps."""
        soil = self.soils[0]
        return float(safety_factor * self.download.value / (soil.radius * soil.overburden.lightest))

    def still_water_cover(self, download: float, safety_factor: float, deepest: float) -> float | None:
        return still_water_cover(self.soils, download, safety_factor, deepest)


def still_water_cover(soils: list[PipeInSoil], download: float, safety_factor: float, deepest: float) -> float | None:
    """Return the least cover from which on the weakest of these soils holds the pipe, or None if none does."""

    def margin(cover: float) -> float:
        return min(still_water_forces(soil, cover, download).factored_margin(safety_factor) for soil in soils)

    return critical_cover(margin, covers_to_try(soils[0], 0.0, deepest))


def in_compression(case: Case, pipe: Pipe, rules: Burial) -> bool:
    """Say whether `[operation]` pushes the pipe lengthwise. Without its section, any pressure or heat is taken to."""
    if case.operation is None:
        return False
    if pipe.wall_thickness and pipe.youngs_modulus and not pipe.inner:
        return _service(case, pipe, rules).restrained_force < 0
    return case.operation.pressure > 0 or case.operation.temperature_rise > 0


def why_unchecked(case: Case, pipe: Pipe, rules: Burial) -> str | None:
    """Say what keeps the upheaval of a pipe in compression from being computed, if anything does."""
    if pipe.inner:
        return "the force in pipe.inner is not modelled. Give one pipe of the same stiffness, weight and compression"
    if missing := [f"pipe.{key}" for key in ("wall_thickness", "youngs_modulus") if not getattr(pipe, key)]:
        return f"[operation] puts the pipe in compression, and its upheaval needs {' and '.join(missing)}"
    if _service(case, pipe, rules).laid_weight <= 0:
        return (
            "the pipe floats as it is laid, so it has no shape on a hump. Give operation.laid_contents_density, or "
            "more weight"
        )
    return None


def _service(case: Case, pipe: Pipe, rules: Burial) -> Service:
    return Service.of(pipe, case.water, OnSeabed(tension=rules.tension), case.operation)


def _resisting_soils(
    in_soil: PipeInSoil, soils: Mapping[str, Material], unknown: list[str], uplift_factor: float | None
) -> list[PipeInSoil]:
    """Return the soil with its clay undrained, and then drained, since the compression lasts for years."""
    is_clay = np.array([soil.is_clay for soil in soils.values()])
    drains = is_clay & np.array([key not in unknown for key in soils])
    factor = math.nan if uplift_factor is None else uplift_factor
    undrained = replace(in_soil, uplift_factors=np.where(is_clay, np.nan, factor), flows_round=is_clay)
    if not drains.any():
        return [undrained]
    angles = [
        [soil.at("friction_angle", share) if soil.friction_angle else 0 for share in (0, 1)] for soil in soils.values()
    ]
    drained = replace(
        in_soil,
        cohesions=np.where(drains[:, None], 0, in_soil.cohesions),
        friction_angles=np.where(drains[:, None], angles, in_soil.friction_angles),
        uplift_factors=np.full(len(soils), factor),
    )
    return [undrained, drained]
