"""The figures, ParaView scene and mesh of the `seabed` analysis."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mudline.analytic.bed.graded import exact_field
from mudline.fem.bed.column import Column
from mudline.meshes.bed.strip import layer_cuts, strip
from mudline.meshes.grading import subdivided
from mudline.meshes.views.sample_points import SamplePoints
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField, SoilState
from mudline.model.outcome.catalogue import entry
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Grid, Panel, Sketch, Window
from mudline.studies.bed.charts import gauge_charts, soil_charts
from mudline.studies.bed.exhibits import SectionExhibits
from mudline.studies.bed.field import PlaneField
from mudline.studies.bed.sketch import level_bed_sketch, liquefied_depths
from mudline.studies.bed.view import LevelView
from mudline.studies.sea.charts import bed_pressure_curve, response_charts
from mudline.studies.seabed.columns import QUANTITIES, Profiles, state_at
from mudline.studies.seabed.solve import SeabedSolution, level_section

_MOST_HISTORIES = 7
_POINTS_IN_A_CELL = 8


class SeabedExhibits(SectionExhibits):
    def __init__(self, solution: SeabedSolution) -> None:
        setting, response = solution.setting, solution.response
        bed, self._half_width = setting.bed, setting.sea.typical_length / 2
        self._depth = min(bed.thickness, max(self._half_width, *solution.depths))
        self._cuts = layer_cuts(bed.levels, bed.shortest_lengths(*setting.sea.typical_harmonic), self._depth)
        shown = LevelView(bed, self._cuts, self._half_width, self._depth, spacing=self._half_width / 24)
        super().__init__(shown, setting, solution.gauges, leading=setting.sea.on_bed)
        self._solution, self._sampling = solution, response.sampling

    def sketch(self) -> Sketch:
        return level_bed_sketch(self._setting, liquefied_depths(self._solution.liquefaction))

    def figures(self) -> list[Chart | Drawing]:
        window = Window(left=-self._half_width, right=self._half_width, bottom=-self._depth, top=0.0)
        *_, picture = self._pictures("Under the crest", window, self._shown.outlines())
        caption = "By finite elements." + ("" if self._setting.standing else " Waves travel to the right.")
        drawing = Drawing("pressure_field", "Pore pressure in the bed", caption, [picture])
        return [
            self._profile_chart(),
            drawing,
            *self._history_charts(),
            *gauge_charts(self._gauges),
            *soil_charts(self._setting),
        ]

    def mesh(self) -> Grid:
        cuts = self._column(*self._sea.typical_harmonic).cuts
        return second_order_grid(strip(cuts, self._half_width, not self._setting.bed.is_infinite))

    def _column(self, wavenumber: float, frequency: float) -> Column:
        return self._solution.response.solver.solve(wavenumber, frequency).column

    def _skfem_mesh(self) -> Any:
        return level_section(self._setting)

    def _field_in(self, points: SamplePoints) -> PlaneField:
        def profile(wavenumber: float, frequency: float) -> SoilState:
            return state_at(self._setting, self._column(wavenumber, frequency), points.z, points.region)

        return PlaneField(self._setting, points, self._sampling, profile)

    def _transfers(self, profiles: Profiles, field: Callable[[float, float], LevelField]) -> Array:
        values = self._sampling.values(lambda *harmonic: profiles.of(field(*harmonic)))
        return profiles.by_quantity(self._sampling.spread(values))

    def _exact(self, wavenumber: float, frequency: float) -> LevelField:
        return exact_field(self._setting.bed, wavenumber, frequency)

    def _profile_chart(self) -> Chart:
        levels = [0.0]
        for cuts in self._cuts:
            under_top = cuts[0] + 1e-6 * (cuts[1] - cuts[0])  # so that a stress that jumps there shows both its values
            levels += [under_top, *subdivided(cuts, _POINTS_IN_A_CELL)[1:]]
        profiles, sea = Profiles(self._setting, -np.array(levels)), self._sea
        solved, exact = (sea.largest(self._transfers(profiles, field)) for field in (self._column, self._exact))
        panels = []
        for row, ours, theirs in zip(profiles.rows, solved, exact, strict=True):
            stem = QUANTITIES[row]
            name, unit, *_ = entry(stem, "seabed")
            by_elements = Curve(f"{stem}_max", unit, ours, "Finite elements")
            panels.append(Panel(name, [by_elements, Curve(f"exact_{stem}_max", unit, theirs, "Exact", "dashed")]))
        axis = Curve("depth", "m", profiles.depths, "Depth below the bed")
        marks = [(-z, "") for z in self._setting.bed.levels[1:-1] if -z < self._depth]
        caption = "The largest magnitude as the wave passes. Stresses are the wave's change to the effective stress."
        return Chart("depth_profiles", "Depth profiles", caption, axis, panels, downward=True, marks=marks)

    def _history_charts(self) -> list[Chart]:
        sea, depths = self._sea, np.unique(self._solution.depths)
        profiles = Profiles(self._setting, depths[:: 1 + len(depths) // _MOST_HISTORIES])
        pressures, *_ = self._transfers(profiles, self._column)
        curves = [
            Curve(f"pore_pressure_at_{depth:g}_m", "Pa", pressure, f"{depth:g} m down")
            for depth, pressure in zip(profiles.depths, pressures, strict=True)
        ]
        panel = Panel("Pore pressure", [*curves, bed_pressure_curve(sea)])
        return response_charts(sea, "pressure", "Pore pressure", "At x = 0.", [panel])
