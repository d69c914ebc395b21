"""The gauges in a bed, and other readings from a section's solved harmonics: pore pressures and effective stresses.

The mesh is not refined for a reading. Its error is the difference from the solution an order lower on a smaller domain.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np

from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import Sea
from mudline.fem.bed.column import level_field
from mudline.fem.section.fields import SolvedField
from mudline.fem.section.solver import SectionSolution
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.soil import Layer, Material
from mudline.model.bed.state import SoilState, StateRow
from mudline.model.outcome.catalogue import Reported
from mudline.model.outcome.exhibits import Curve
from mudline.studies.bed.field import PlaneField
from mudline.studies.bed.setting import WaveOnBed, along_bed
from mudline.studies.bed.strength import STRESS_ROWS, along_widest
from mudline.studies.sea.response import Response, Statistics
from mudline.studies.sea.sampling import Sampling

STRESS_STEMS = ("point_horizontal_effective_stress", "point_vertical_effective_stress", "point_shear_stress")
_ESTIMATED, _IN_A_SPECTRUM = 4, 2  # harmonics at which the error is solved


@dataclass(frozen=True, kw_only=True)
class GaugeStresses:
    """The transfers of σ'xx, σ'zz and τxz, positive in tension, and their errors, as [stress, gauge, harmonic]."""

    sea: Sea
    transfer: Array
    error: Array
    soils: Sequence[Material]  # at each gauge
    weight_above: Array | None  # σ'v at rest, if the soils have weights

    @cached_property
    def statistics(self) -> Annotated[dict[str, Statistics], Reported()]:
        """The largest magnitude of each stress, and the largest radius of Mohr's circle, by the stems of their keys."""
        each = zip(STRESS_STEMS, self.transfer, self.error, strict=True)
        found = {stem: Statistics.of(self.sea, transfer, error, signed=False) for stem, transfer, error in each}
        horizontal, vertical, shear = self.transfer
        error = (self.error[0] + self.error[1]) / 2 + self.error[2]
        radius = Statistics.of(
            self.sea, along_widest(self.sea, (vertical - horizontal) / 2, shear), error, signed=False
        )
        return found | {"point_deviator_stress": Statistics({"max": radius.values["max"]}, radius.errors)}

    @property
    def relative_error(self) -> float:
        """The largest error of any stress, over the pressure on the bed."""
        return float(self.sea.bounds(self.error)["max"].max() / (self.sea.pressure_scale or 1))

    @property
    def at_rest(self) -> Array | None:
        """The stresses at rest [stress, gauge], positive in compression, or None without weights and a K0."""
        coefficients = [soil.at_rest() for soil in self.soils]
        if self.weight_above is None or None in coefficients:
            return None
        return np.array([np.array(coefficients) * self.weight_above, self.weight_above, 0 * self.weight_above])


def stresses_in_layers(setting: WaveOnBed, z: Array, transfer: Array, error: Array) -> GaugeStresses:
    """Gather the stresses at gauges at these levels, in a bed whose soils are its layers."""
    overburden = setting.centre_line.overburden
    return GaugeStresses(
        sea=setting.sea,
        transfer=transfer,
        error=error,
        soils=soils_at(setting.case.layer, setting.bed.levels, setting.bed.layer_at(z), z),
        weight_above=overburden.stress(-z) if overburden else None,
    )


def soils_at(soils: Sequence[Material], levels: Array, region: Array, z: Array) -> list[Material]:
    """Return the soil at each point. A graded layer is cut there, so that its own keys are those of the point."""
    found = [soils[index] for index in region]
    return [
        soil.lowest(level - levels[index + 1]) if isinstance(soil, Layer) and soil.is_graded else soil
        for soil, index, level in zip(found, region, z, strict=True)
    ]


def stress_errors(differences: Array, tolerance: float) -> Array:
    """Estimate errors [stress, gauge, harmonic] from the differences between two orders of the elements.

    Those can agree by chance in one stress at one point. So each takes the worst of the three, and half the tolerance.
    """
    return np.broadcast_to(differences.max(axis=0) + tolerance / 2, differences.shape)


@dataclass(frozen=True)
class Gauges:
    """The points [axis, gauge] of the soil, and the transfer [gauge, harmonic] of the pore pressure at each."""

    sea: Sea
    points: Array
    transfer: Array
    stresses: GaugeStresses | None = None  # with Biot's model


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
