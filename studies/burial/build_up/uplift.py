"""The uplift of a built-up pore pressure against the cover, from as few solves round the pipe as will do."""

import math
from typing import NamedTuple

import numpy as np

from mudline.analytic.pipe.wall_loads import wall_quadrature
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.build_up.round_pipe import RESIDUAL_LOADS, pipe_build_up
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.burial.site import BurialSetting
from mudline.studies.pipe.section import on_own_mesh

_USUAL_FACTOR = 2  # over the level bed's pressure on the same circle, as in steady seepage
# P/σ0' in the level bed near the pipe. The pipe may raise it some fifty times, and it would still not matter.
_NEGLIGIBLE = 1e-4


class SolvedResidual(NamedTuple):
    uplift: float
    error: float
    wall_liquefies: bool = False


class ResidualUplifts:
    def __init__(self, burial: BurialSetting, setting: BuildUpSetting, level: LevelBuildUp) -> None:
        self._burial, self._setting, self._level = burial, setting, level
        self._diameter = 2 * burial.site.radius
        self.solved: dict[float, SolvedResidual] = {}  # by cover

    def solve(self, cover: float) -> SolvedResidual:
        if cover not in self.solved:
            negligible = self._level.worst_ratio_down_to(cover + 2 * self._diameter) < _NEGLIGIBLE
            usual = self._usual(cover)
            self.solved[cover] = SolvedResidual(usual, abs(usual)) if negligible else self._round_pipe(cover)
        return self.solved[cover]

    def at(self, cover: float) -> float:
        """Between the solved covers, the usual uplift plus an interpolated correction."""
        covers = sorted(self.solved)
        corrections = [self.solved[each].uplift - self._usual(each) for each in covers]
        return max(self._usual(cover) + (float(np.interp(cover, covers, corrections)) if covers else 0.0), 0.0)

    def bound(self, cover: float) -> float:
        """No build-up lifts more: the whole underside at its cap, and nothing on top."""
        soils, overburden = self._setting.layers, self._burial.site.overburden
        cap = soils.mean_over_vertical.max() * overburden.stress(cover + self._diameter)
        return max(self._diameter * float(cap), self._of_liquefied_soil(cover))

    def _round_pipe(self, cover: float) -> SolvedResidual:
        first = on_own_mesh(self._setting.on_bed, self._burial.pipe_under(cover))
        found = pipe_build_up(self._setting, first, wanted=RESIDUAL_LOADS)
        uplift, error = found.refined.values["residual_uplift_max"], found.refined.errors["residual_uplift_max"]
        if found.history.time_to_liquefaction is None:
            return SolvedResidual(uplift, error)
        return SolvedResidual(max(uplift, self._of_liquefied_soil(cover)), error, wall_liquefies=True)

    def _of_liquefied_soil(self, cover: float) -> float:
        """Its buoyancy, γ'πD²/4, which the cap on the pore pressure understates."""
        at_crown, at_invert = self._burial.site.overburden.stress(np.array([cover, cover + self._diameter]))
        return float(at_invert - at_crown) * math.pi * self._diameter / 4

    def _usual(self, cover: float) -> float:
        radius, level = self._diameter / 2, self._level
        angle, arc = wall_quadrature(self._setting.on_bed.centre_line.bed.levels, radius, cover)
        pressure = np.interp(cover + radius * (1 - np.cos(angle)), level.column.depths, level.history.largest)
        return float(-_USUAL_FACTOR * 2 * (arc * np.cos(angle)) @ pressure)
