"""Pore pressure that builds up at a buried pipe: solved if the soil's cyclic strength is known, and else screened."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from mudline.fem.build_up.zones import largest_across, ratio_from_wall_to_bed
from mudline.model.arrays import Array
from mudline.model.bed.cyclic import lacks_cyclic_strength
from mudline.model.bed.layers import missing_biot_key
from mudline.model.bed.soil import Material
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.build_up.level_bed import LevelBuildUp, level_build_up
from mudline.studies.build_up.round_pipe import LOOSER, one_level
from mudline.studies.build_up.setting import BuildUpSetting, sea_of_all_states
from mudline.studies.burial.site import BurialSite
from mudline.studies.levels import Estimate
from mudline.studies.pipe.section import on_own_mesh

LOOSE = 0.3  # the relative density that stands in for an unknown cyclic strength
HARMLESS = 0.1  # P/σ0', under which the screening passes
NEAR_THE_BED = 0.1  # diameters
_SCREENING_TOLERANCE = 0.02
_OUT_OF_REACH = 4  # diameters, beyond which the pipe hardly disturbs the shear


class Screening(NamedTuple):
    """The largest P/σ0' down to a depth, if every soil of unknown strength were loose."""

    ratio: Annotated[Estimate, Reported("screening_ratio")]
    depth: float
    is_harmless: bool


@dataclass(frozen=True, kw_only=True)
class BedBuildUp:
    """The build-up in the level bed."""

    setting: BuildUpSetting | None = None  # of `known`, and round the pipe
    known: LevelBuildUp | None = None  # what builds up even if the soils of unknown strength generate nothing
    unknown: list[str] = field(default_factory=list)  # those soils, on the pipe's vertical
    if_loose: LevelBuildUp | None = None
    missing_key: str | None = None  # that Biot's shear stress needs

    @classmethod
    def of(cls, on_bed: WaveOnBed, measurements: Measurements) -> Self:
        case, on_vertical, tolerance = on_bed.case, on_bed.centre_line.soils, on_bed.tolerance
        lacking = [key for key, soil in case.soils.items() if lacks_cyclic_strength(soil)]
        generating = [key for key, soil in case.soils.items() if _generates(soil)]
        if not (lacking or generating):
            return cls()
        if missing_key := missing_biot_key(case):
            return cls(missing_key=missing_key)
        is_own_sea = on_bed.incident.spectrum is None  # and no design wave that stands for it
        sea = on_bed.incident if is_own_sea else sea_of_all_states(case, measurements)
        depths = (min(on_bed.centre_line.bed.thickness, sea.sea.typical_length / 2) * np.geomspace(0.01, 1, 7)).tolist()
        as_loose = BuildUpSetting.of(_with_each(case, lacking, "relative_density", LOOSE), sea)
        unknown = [key for key in lacking if key in on_vertical]
        solve = partial(level_build_up, depths=depths, in_burial=True)
        if not unknown:
            return cls(setting=as_loose, known=solve(as_loose, tolerance=tolerance))
        if_loose = solve(as_loose, tolerance=max(tolerance, _SCREENING_TOLERANCE))
        as_firm = BuildUpSetting.of(_with_each(case, lacking, "cyclic_strength", math.inf), sea)
        known = solve(as_firm, tolerance=tolerance) if generating else None
        return cls(setting=as_firm, known=known, unknown=unknown, if_loose=if_loose)

    @property
    def liquefied_depth(self) -> float:
        return self.known.depth if self.known else 0.0

    @property
    def in_level_bed(self) -> Annotated[dict[str, Estimate], Reported()]:
        if self.known is None:
            return {"residual_liquefaction_depth": Estimate(0.0, 0.0)}
        return {key: self.known.refined.estimate(key) for key in ("residual_liquefaction_depth", "residual_ratio_max")}

    def screened_to(self, depth: float) -> Screening | None:
        if (level := self.if_loose) is None:
            return None
        ratio = Estimate(level.worst_ratio_down_to(depth), level.refined.errors.residual_ratio_max)
        return Screening(ratio, depth, ratio.value * (1 + level.relative_error) < HARMLESS)


@dataclass(frozen=True, kw_only=True)
class BuiltUpPressure:
    """The largest pressure P that builds up with the pipe in place."""

    depths: Array
    largest: Array  # across the pipe's width, at those depths
    uplift: float
    ratio_to_bed: float  # the highest P/σ0' that holds all the way from the wall to near the bed

    @classmethod
    def round_pipe(cls, site: BurialSite, bed: BedBuildUp, cover: float, level: int) -> Self:
        """Solve the section on one level of fineness."""
        assert bed.setting and bed.known
        on_bed = bed.setting.on_bed.with_tolerance(LOOSER * bed.setting.on_bed.tolerance)
        section, history = one_level(bed.setting, on_own_mesh(on_bed, site.pipe_under(cover)), level)
        radius, column = site.in_soil.radius, bed.known.column

        uplift = history.readings[:, 0].max()
        if history.time_to_liquefaction is not None:  # the cap on P understates the buoyancy γ'πD²/4 in liquefied soil
            at_crown, at_invert = site.in_soil.overburden.stress(np.array([cover, cover + site.diameter]))
            uplift = max(uplift, (at_invert - at_crown) * math.pi * radius / 2)

        # From a diameter under the pipe, the level bed's pressure serves.
        near_pipe = min(cover + 2 * site.diameter, column.depths[-1]) * np.linspace(0, 1, 80, endpoint=False) ** 1.5
        across = largest_across(section, history.largest, radius, site.line.surface - near_pipe)
        is_deeper = column.depths > near_pipe[-1]
        return cls(
            depths=np.append(near_pipe, column.depths[is_deeper]),
            largest=np.append(across, bed.known.history.largest[is_deeper]),
            uplift=float(uplift),
            ratio_to_bed=ratio_from_wall_to_bed(section, history.largest, NEAR_THE_BED * site.diameter),
        )

    @classmethod
    def far_below_source(cls, site: BurialSite, bed: BedBuildUp, cover: float) -> Self | None:
        """Return the level bed's pressure for a pipe far under all soil that generates any, and else None.

        There the pressure only seeps down to the pipe, and does not lift it.
        """
        assert bed.setting and bed.known
        layers, column, largest = site.case.layer, bed.known.column, bed.known.history.largest
        sources = np.flatnonzero(bed.setting.regions.generates[: len(layers)])
        bottom = max([*-bed.setting.on_bed.bed.levels[sources + 1], site.case.trench.depth if site.case.trench else 0])
        if cover - site.line.surface < bottom + _OUT_OF_REACH * site.diameter:
            return None
        at_crown = float(np.interp(cover, column.depths, column.bed.ratio(largest)))
        return cls(depths=column.depths, largest=largest, uplift=0.0, ratio_to_bed=at_crown)

    def towards(self, other: Self, share: float) -> Self:
        """Interpolate between the pressures at two covers."""

        def between(own: Any, others: Any) -> Any:
            return own + share * (others - own)

        return replace(
            self,
            largest=between(self.largest, np.interp(self.depths, other.depths, other.largest)),
            uplift=between(self.uplift, other.uplift),
            ratio_to_bed=between(self.ratio_to_bed, other.ratio_to_bed),
        )

    def times(self, factor: float) -> Self:
        return replace(
            self, largest=factor * self.largest, uplift=factor * self.uplift, ratio_to_bed=factor * self.ratio_to_bed
        )


def all_can_generate(site: BurialSite, top: float, bottom: float) -> bool:
    """Say whether every soil between two depths can generate pressure."""
    faces = site.in_soil.overburden.faces
    is_between = (faces[1:] > top) & (faces[:-1] <= bottom)
    between = [soil for soil, inside in zip(site.line.soils.values(), is_between, strict=True) if inside]
    return all(_generates(soil) or lacks_cyclic_strength(soil) for soil in between)


def _generates(soil: Material) -> bool:
    return soil.relative_density is not None or soil.cyclic_strength not in (None, math.inf)


def _with_each(case: Case, soils: Iterable[str], key: str, value: float) -> Case:
    return case.with_values({f"{soil}.{key}": value for soil in soils})
