"""Read more from a section's solved harmonics, such as the soil's state at some points. The mesh is not refined for it.

Each error is the difference from the solution an order lower on a smaller domain.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mudline.analytic.waves.irregular import SpectralSea
from mudline.fem.bed.column import level_field
from mudline.fem.section.fields import SolvedField
from mudline.fem.section.solver import SectionSolution
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.state import SoilState, StateRow
from mudline.model.outcome.exhibits import Curve
from mudline.studies.bed.field import PlaneField
from mudline.studies.bed.setting import WaveOnBed, along_bed
from mudline.studies.bed.strength import STRESS_ROWS
from mudline.studies.sea.response import Response
from mudline.studies.sea.sampling import Sampling

_ESTIMATED, _IN_A_SPECTRUM = 4, 2  # harmonics at which the error is solved


class PointReadings:
    """Quantities [row, point] that `read` takes from each harmonic, at points with these x."""

    def __init__(self, response: Response[Any], x: Array, read: Callable[[SectionSolution], Array]) -> None:
        self._solver, self._sampling, self._x, self._read = response.solver, response.sampling, x, read
        self._values = self._in_each(self._sampling, self._solver.solve)

    def transfer(self, points: slice | Array = slice(None)) -> Array:
        """Return the transfers [row, point, harmonic] of some of the points."""
        return self._spread(self._sampling.spread, self._values, points) * along_bed(
            self._sampling.sea, self._x[points]
        )

    def transfers(self, points: slice | Array = slice(None)) -> tuple[Array, Array]:
        """Return those with their errors."""
        of_mesh = self._spread(self._few.spread_magnitudes, self._differences, points)
        return self.transfer(points), of_mesh + self._spread(self._sampling.error, self._values, points)

    @cached_property
    def _few(self) -> Sampling:
        sea = self._sampling.sea
        return Sampling(
            sea, min(len(self._sampling.chosen), _IN_A_SPECTRUM if isinstance(sea, SpectralSea) else _ESTIMATED)
        )

    @cached_property
    def _differences(self) -> Array:
        fine, rough = (self._in_each(self._few, solve) for solve in (self._solver.solve, self._solver.solve_roughly))
        return np.asarray(np.abs(fine - rough))

    def _in_each(self, sampling: Sampling, solve: Callable[[float, float], SectionSolution]) -> Array:
        """Read each harmonic over exp(ikx), which leaves it smooth in the frequency."""
        by_harmonic = [
            self._read(solve(k, frequency)) * np.exp(-1j * k * self._x) for k, frequency in sampling.harmonics
        ]
        return np.stack(by_harmonic, axis=-1)

    @staticmethod
    def _spread(spread: Callable[[Array], Array], values: Array, points: slice | Array) -> Array:
        chosen = values[:, points]
        return np.asarray(spread(chosen.reshape(-1, chosen.shape[-1])).reshape(*chosen.shape[:-1], -1))


def state_at(setting: WaveOnBed, response: Response[Any], points: SamplePoints, rows: list[StateRow]) -> PointReadings:
    field = SolvedField(response.solver, points)

    def read(solution: SectionSolution) -> Array:
        delay = np.exp(1j * solution.undisturbed.wavenumber * points.x)
        profile = field.profile(solution.undisturbed, None)
        level = profile.scaled(delay.real, 1j * delay.imag).rows if setting.standing else profile.rows * delay
        return np.asarray((level + field.rest(solution, setting.standing).rows)[rows])

    return PointReadings(response, points.x, read)


def on_wall(setting: WaveOnBed, response: Response[Any], points: SamplePoints, normal: Array) -> Sequence[Curve]:
    """Return the transfers of the pore pressure and of any effective stresses on a wall, whose `normal` is x + iz."""
    pressure, xx, zz, xz = state_at(setting, response, points, [StateRow.PRESSURE, *STRESS_ROWS]).transfer()
    cosine, sine = (each[:, None] for each in ((normal**2).real, (normal**2).imag))
    stresses = [
        Curve("effective_normal_stress", "Pa", (xx + zz) / 2 + (xx - zz) / 2 * cosine + xz * sine, "Normal"),
        Curve("shear_stress", "Pa", (zz - xx) / 2 * sine + xz * cosine, "Shear", "dashed"),
    ]
    return [Curve("pressure", "Pa", pressure), *(stresses if setting.bed.deforms else [])]


def solved_field(setting: WaveOnBed, response: Response[Any], points: SamplePoints) -> PlaneField:
    solver, at_points = response.solver, SolvedField(response.solver, points)

    def profile(wavenumber: float, frequency: float) -> SoilState:
        return at_points.profile(level_field(setting.bed, wavenumber, frequency), setting.displacement_datum)

    def scattered(wavenumber: float, frequency: float) -> SoilState:
        return at_points.rest(solver.solve(wavenumber, frequency), setting.standing)

    return PlaneField(setting, points, response.sampling, profile, scattered, solver.mesh)
