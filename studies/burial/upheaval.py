"""A buried pipe's upheaval: the download that it needs, and the soil as it resists a slow rise."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service, buried_service, in_compression
from mudline.analytic.pipe.flotation import PipeInSoil
from mudline.analytic.pipe.hump import PipeOnHump
from mudline.fem.beam.limit_point import LiftedPipe, limit_point
from mudline.model.bed.ground import CentreLine
from mudline.model.bed.soil import Material
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.outcome.catalogue import Reported
from mudline.model.pipe.pipe import Pipe
from mudline.studies.levels import Estimate

_MOBILISATION, _MOBILISATION_IN_CLAY = 0.02, 0.2  # in metres, and in diameters
_CELLS = 24
_SEARCH_ERROR = 1e-4  # of the download: the least over the lifts is found only so closely


class PipeAtLimit(NamedTuple):
    """The pipe on its hump, under the least download that holds it."""

    hump: PipeOnHump
    shape: LiftedPipe
    download: Annotated[Estimate, Reported("upheaval_download")]
    stress: float  # the equivalent stress at the apex

    @classmethod
    def of(cls, hump: PipeOnHump, service: Service, section: BeamSection) -> Self:
        fine, coarse = limit_point(hump, _CELLS), limit_point(hump, _CELLS // 2)
        error = abs(fine.download - coarse.download) + _SEARCH_ERROR * abs(fine.download)
        stress = service.equivalent_stress(hump.compression, fine.apex_moment * section.stress_per_moment)
        return cls(hump, fine, Estimate(fine.download, error), float(stress))

    def on_hump_of(self, height: float) -> Self:
        """Return the download on another hump, solved roughly. The rest is left as it is."""
        return self._replace(download=Estimate(limit_point(replace(self.hump, height=height), _CELLS // 2).download, 0))


@dataclass(frozen=True, kw_only=True)
class Upheaval:
    in_sand: PipeAtLimit
    under_clay: PipeAtLimit  # which is slower to resist
    soils: list[PipeInSoil]  # undrained, and drained too if there is clay. The lesser resistance counts
    clays: dict[str, float]  # the depth to the top of each cohesive soil, by its key
    undrained_only: list[str]  # those whose drained strength is unknown

    @classmethod
    def of(cls, case: Case, pipe: Pipe, line: CentreLine, in_soil: PipeInSoil) -> Self | None:
        """Return None if the pipe is not in compression, or if its upheaval cannot be computed."""
        if not in_compression(case) or why_unchecked(case, pipe):
            return None
        rules = required(case.burial, "[burial]", "upheaval needs it")
        service, section = buried_service(case, pipe), BeamSection.of(pipe, case.water, 1.0)
        tops = zip(line.soils.items(), in_soil.overburden.faces.tolist(), strict=False)
        clays = {key: top for (key, soil), top in tops if soil.is_cohesive}
        unknown = [key for key in clays if line.soils[key].friction_angle is None and rules.uplift_factor is None]
        hump = PipeOnHump(
            stiffness=section.stiffness,
            compression=-service.restrained_force,
            weight=section.weight,
            laid_weight=service.laid_weight,
            height=required(rules.imperfection_height, "burial.imperfection_height", "upheaval needs it"),
            mobilisation=rules.mobilisation or _MOBILISATION,
        )
        in_sand = under_clay = PipeAtLimit.of(hump, service, section)
        if clays and rules.mobilisation is None:
            slower = replace(hump, mobilisation=_MOBILISATION_IN_CLAY * pipe.outer_diameter)
            under_clay = PipeAtLimit.of(slower, service, section)
        soils = _resisting_soils(in_soil, line.soils, unknown, rules.uplift_factor)
        return cls(in_sand=in_sand, under_clay=under_clay, soils=soils, clays=clays, undrained_only=unknown)

    def at(self, cover: float) -> PipeAtLimit:
        return self.under_clay if self.clays_over(cover) else self.in_sand

    def clays_over(self, cover: float) -> list[str]:
        """List the cohesive soils above the pipe's centre."""
        return [key for key, top in self.clays.items() if top < cover + self.soils[0].radius]

    @property
    def largest_download(self) -> float:
        return max(self.in_sand.download.value, self.under_clay.download.value)

    def on_hump_of(self, height: float) -> Self:
        in_sand = self.in_sand.on_hump_of(height)
        under_clay = in_sand if self.under_clay is self.in_sand else self.under_clay.on_hump_of(height)
        return replace(self, in_sand=in_sand, under_clay=under_clay)


def why_unchecked(case: Case, pipe: Pipe) -> str | None:
    """Say what keeps the upheaval of a pipe in compression from being computed, if anything does."""
    if pipe.inner:
        return "the force in pipe.inner is not modelled. Give one pipe of the same stiffness, weight and compression"
    if missing := [f"pipe.{key}" for key in ("wall_thickness", "youngs_modulus") if not getattr(pipe, key)]:
        return f"[operation] puts the pipe in compression, and its upheaval needs {' and '.join(missing)}"
    if buried_service(case, pipe).laid_weight <= 0:
        return (
            "the pipe floats as it is laid, so it has no shape on a hump. Give operation.laid_contents_density, or "
            "more weight"
        )
    return None


def _resisting_soils(
    in_soil: PipeInSoil, soils: Mapping[str, Material], unknown: list[str], uplift_factor: float | None
) -> list[PipeInSoil]:
    """Return the soil with its clay undrained, and then drained, since the compression lasts for years."""
    is_clay = np.array([soil.is_cohesive for soil in soils.values()])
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
