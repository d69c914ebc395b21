"""The figures, ParaView scene and mesh of the `seabed` analysis."""

from collections.abc import Callable, Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.waves.sea import TimedSea
from mudline.fem.bed.column import Column
from mudline.meshes.bed.strip import layer_cuts, strip
from mudline.meshes.grading import subdivided
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.meshes.views.whole_section import second_order_grid, section_view
from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField, SoilState
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Listing, Panel, Scene
from mudline.model.outcome.sketch import Sketch, Window
from mudline.studies.bed.for_skfem import complex_fields, fine_skfem_mesh, harmonic_index
from mudline.studies.bed.gauges import gauge_charts, gauge_listing
from mudline.studies.bed.section_field import SectionField, interfaces
from mudline.studies.bed.sketch import level_bed_sketch
from mudline.studies.bed.wave_field import WaveField
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.sea.charts import bed_pressure_curve, response_charts
from mudline.studies.sea.sampling import Sampling
from mudline.studies.seabed.profiles import Profiles, state_at

_MOST_HISTORIES = 7
_POINTS_IN_A_CELL = 8


def level_section(setting: WaveOnBed) -> Any:
    """The scikit-fem mesh of one wavelength of the bed, down to the rock or to a wavelength into an infinite layer."""
    bed, sea = setting.bed, setting.sea
    depth = bed.depth_of_last_layer + sea.typical_length if bed.is_infinite else bed.thickness
    cuts = layer_cuts(bed.levels, bed.shortest_lengths(*sea.typical_harmonic), depth)
    return fine_skfem_mesh(setting, strip(cuts, sea.typical_length / 2, not bed.is_infinite))


class SeabedExhibits(Exhibits):
    def __init__(
        self,
        setting: WaveOnBed,
        depths: list[float],
        column: Callable[[float, float], Column],
        sampling: Sampling,
        gauges: Array,
        at_gauges: Array,
    ) -> None:
        self._gauges = setting.sea, gauges, at_gauges
        self._setting, self._depths, self._column, self._sampling = setting, depths, cache(column), sampling
        self._half_width = setting.sea.typical_length / 2
        self._depth = min(setting.bed.thickness, max(self._half_width, *depths))

    def sketch(self, found: Mapping[str, Any]) -> Sketch:
        return level_bed_sketch(self._setting, found)

    def figures(self) -> list[Chart | Drawing]:
        window = Window(left=-self._half_width, right=self._half_width, bottom=-self._depth, top=0.0)
        lines = interfaces(self._setting.bed.levels, self._half_width)
        *_, picture = self._section.pictures(self._crest_time, "Under the crest", window, lines)
        caption = "By finite elements." + ("" if self._setting.standing else " Waves travel to the right.")
        drawing = Drawing("pressure_field", "Pore pressure in the bed", caption, [picture])
        return [self._profile_chart(), drawing, *self._history_charts(), *gauge_charts(*self._gauges)]

    def listings(self) -> list[Listing]:
        return gauge_listing(*self._gauges)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return (z <= 0) & (z >= -self._setting.bed.thickness)

    def for_skfem(self, term: int | None) -> tuple[Any, Callable[[Array, Array], dict[str, Array]]]:
        index, bed = harmonic_index(self._setting, term), self._setting.bed

        def fields(x: Array, z: Array) -> dict[str, Array]:
            points = SamplePoints.in_level_bed(bed, x, np.minimum(z, 0))
            return complex_fields(bed, self._field_at(points).harmonic(index).state)

        return level_section(self._setting), fields

    def scenes(self) -> list[Scene]:
        return [self._section.scene(self._crest_time)]

    def sample(self, x: Array, z: Array) -> dict[str, Array]:
        at_points = self._field_at(SamplePoints.in_level_bed(self._setting.bed, x, z))
        return self._section.sample(at_points, self._crest_time)

    def mesh(self) -> Grid:
        cuts = self._column(*self._setting.sea.typical_harmonic).cuts
        return second_order_grid(strip(cuts, self._half_width, not self._setting.bed.is_infinite))

    @cached_property
    def _crest_time(self) -> float:
        sea = self._setting.sea
        return float(sea.peak(sea.on_bed)[1]) if isinstance(sea, TimedSea) else 0.0

    @cached_property
    def _cuts(self) -> list[Array]:
        bed = self._setting.bed
        return layer_cuts(bed.levels, bed.shortest_lengths(*self._setting.sea.typical_harmonic), self._depth)

    @cached_property
    def _section(self) -> SectionField:
        return SectionField(self._setting, self._view, self._field_at)

    def _view(self) -> View:
        mesh = strip(self._cuts, self._half_width, on_rock=False)
        return section_view(mesh, mesh, self._half_width, self._depth, self._half_width / 24)

    def _field_at(self, points: SamplePoints) -> WaveField:
        def profile(wavenumber: float, frequency: float) -> SoilState:
            return state_at(self._setting, self._column(wavenumber, frequency), points.z, points.region)

        return WaveField(self._setting, points, self._sampling, profile)

    def _transfers(self, profiles: Profiles, field: Callable[[float, float], LevelField]) -> Array:
        values = self._sampling.values(lambda *harmonic: profiles.of(field(*harmonic)))
        return profiles.by_quantity(self._sampling.spread(values))

    def _exact(self, wavenumber: float, frequency: float) -> UndisturbedField:
        return UndisturbedField(self._setting.bed, wavenumber, frequency)

    def _profile_chart(self) -> Chart:
        levels = [0.0]
        for cuts in self._cuts:
            under_top = cuts[0] + 1e-6 * (cuts[1] - cuts[0])  # so that a stress that jumps there shows both its values
            levels += [under_top, *subdivided(cuts, _POINTS_IN_A_CELL)[1:]]
        profiles, sea = Profiles(self._setting, -np.array(levels)), self._setting.sea
        solved, exact = (sea.largest(self._transfers(profiles, field)) for field in (self._column, self._exact))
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
        return Chart("depth_profiles", "Depth profiles", caption, axis, panels, downward=True, marks=marks)

    def _history_charts(self) -> list[Chart]:
        sea, depths = self._setting.sea, np.unique(self._depths)
        profiles = Profiles(self._setting, depths[:: 1 + len(depths) // _MOST_HISTORIES])
        pressures, *_ = self._transfers(profiles, self._column)
        curves = [
            Curve(f"pore_pressure_at_{depth:g}_m", "Pa", pressure, f"{depth:g} m down")
            for depth, pressure in zip(profiles.depths, pressures, strict=True)
        ]
        panel = Panel("Pore pressure", [*curves, bed_pressure_curve(sea)])
        return response_charts(sea, "pressure", "Pore pressure", "At x = 0.", [panel])
