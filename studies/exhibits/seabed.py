"""The figures, ParaView scene and mesh of the `seabed` analysis."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.sea import TimedSea
from mudline.fem.column import Column
from mudline.meshes.sample_points import SamplePoints, View
from mudline.meshes.strip import layer_cuts, strip
from mudline.meshes.whole_section import second_order_grid, section_view
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Scene
from mudline.model.state import LevelField
from mudline.studies.exhibits.wave_charts import response_charts
from mudline.studies.exhibits.wave_field import WaveField, interfaces
from mudline.studies.steps.frequencies import Sampling
from mudline.studies.steps.profiles import Profiles, state_at
from mudline.studies.steps.wave_on_bed import WaveOnBed, largest


class SeabedExhibits(Exhibits):
    def __init__(self, setting: WaveOnBed, column: Callable[[float, float], Column], sampling: Sampling) -> None:
        self._setting, self._column, self._sampling = setting, cache(column), sampling
        self._half_width = setting.sea.typical_length / 2
        self._depth = min(setting.bed.thickness, max(self._half_width, *(setting.case.output.depths or ())))

    def figures(self) -> list[Chart | Drawing]:
        window = (-self._half_width, self._half_width, -self._depth, 0.0)
        pictures = self._field.pictures(
            self._view, self._crest_time, "Under the crest", window, interfaces(self._setting.bed.levels, window[1])
        )
        caption = (
            "By finite elements. Waves travel to the right." if not self._setting.standing else "By finite elements."
        )
        drawing = Drawing("pressure_field", "Pore pressure in the bed", caption, pictures[-1:])
        return [*self._profile_charts(), drawing, *self._history_charts()]

    def scenes(self) -> list[Scene]:
        return [self._field.scene(self._view, self._crest_time)]

    def sample(self, x: Array, z: Array) -> dict[str, Array]:
        bed = self._setting.bed
        if np.any(outside := (z > 0) | (z < -bed.thickness * (1 + 1e-9))):
            raise InputError(f"z = {z[outside][0]:g} m is not in the soil. z is 0 on the bed and negative below it.")
        no_cells = np.zeros(0, int)  # the bed is solved in depth alone
        return self._field_at(SamplePoints(x, z, bed.layer_at(z), no_cells, no_cells, no_cells)).summary(
            self._crest_time
        )

    def mesh(self) -> Grid:
        cuts = self._column(*self._setting.typical_harmonic).cuts
        return second_order_grid(strip(cuts, self._half_width, not self._setting.bed.endless))

    @cached_property
    def _crest_time(self) -> float:
        sea = self._setting.sea
        return float(sea.peak(np.ones(len(sea.pressure)))[1]) if isinstance(sea, TimedSea) else 0.0

    @cached_property
    def _cuts(self) -> list[Array]:
        bed, (k, frequency) = self._setting.bed, self._setting.typical_harmonic
        return layer_cuts(bed.levels, [min(soil.boundary_layer(frequency), 1 / k) for soil in bed.soils], self._depth)

    @cached_property
    def _view(self) -> View:
        mesh = strip(self._cuts, self._half_width, on_rock=False)
        return section_view(mesh, mesh, self._half_width, self._depth, self._half_width / 24)

    @cached_property
    def _field(self) -> WaveField:
        return self._field_at(self._view.points)

    def _field_at(self, points: SamplePoints) -> WaveField:
        return WaveField(
            self._setting,
            points,
            self._sampling,
            lambda *h: state_at(self._setting, self._column(*h), points.z, points.region),
        )

    def _transfers(self, profiles: Profiles, field: Callable[[float, float], LevelField]) -> Array:
        values = np.array([profiles.of(field(*harmonic)) for harmonic in self._sampling.harmonics]).T
        return profiles.by_quantity(self._sampling.spread(values))

    def _exact(self, wavenumber: float, frequency: float) -> UndisturbedField:
        return UndisturbedField(self._setting.bed, wavenumber, frequency)

    def _profile_charts(self) -> list[Chart]:
        # A hair below each layer's top, so that a stress that jumps there shows both its values.
        cuts = [np.interp([1e-6, *np.arange(1, 8 * len(z) - 7) / 8], np.arange(len(z)), z) for z in self._cuts]
        profiles = Profiles(self._setting, -np.concatenate([[0], *cuts]))
        solved, exact = (
            largest(self._setting.sea, self._transfers(profiles, each)) for each in (self._column, self._exact)
        )
        panels = [
            Panel(
                quantity.name.replace("_", " ").capitalize(),
                [
                    Curve(f"{quantity.name}_max", quantity.unit, ours, "Finite elements"),
                    Curve(f"exact_{quantity.name}_max", quantity.unit, theirs, "Exact", "dashed"),
                ],
            )
            for quantity, ours, theirs in zip(profiles.quantities, solved, exact, strict=True)
        ]
        axis = Curve("depth", "m", profiles.depths, "Depth below the bed")
        marks = [(-z, "") for z in self._setting.bed.levels[1:-1] if -z < self._depth]
        caption = "The largest magnitude as the wave passes. Stresses are the wave's change to the effective stress."
        return [Chart("depth_profiles", "Depth profiles", caption, axis, panels, downward=True, marks=marks)]

    def _history_charts(self) -> list[Chart]:
        depths = np.unique(self._setting.case.output.depths or ())
        profiles = Profiles(self._setting, depths[:: 1 + len(depths) // 7])
        pressures = self._transfers(profiles, self._column)[0]
        curves = [
            Curve(f"pore_pressure_at_{d:g}_m", "Pa", p, f"{d:g} m down")
            for d, p in zip(profiles.depths, pressures, strict=True)
        ]
        return response_charts(
            self._setting.sea, "pressure", "Pore pressure", "At x = 0.", [Panel("Pore pressure", curves)], 0
        )
