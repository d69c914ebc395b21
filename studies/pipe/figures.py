"""The figures, ParaView scene and mesh of a buried pipe."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves.sea import TimedSea
from mudline.fem.section.bodies import FORCES, Load
from mudline.fem.section.fields import wall_pressure
from mudline.fem.section.solver import SectionSolver
from mudline.meshes.cells import vertex_positions
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Panel, Sketch
from mudline.studies.bed.charts import gauge_charts, soil_charts
from mudline.studies.bed.exhibits import MeshedExhibits
from mudline.studies.bed.gauges import Gauges, on_wall
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import Zones
from mudline.studies.pipe.at_points import pole_levels, seabed_over_pipe
from mudline.studies.pipe.section import pipe_in
from mudline.studies.pipe.solve import multipole_loads, undisturbed_loads
from mudline.studies.pipe.view import WALL_ANGLES, pipe_sketch, pipe_view
from mudline.studies.sea.charts import bed_pressure_curve, response_charts
from mudline.studies.sea.response import Response


class PipeExhibits(MeshedExhibits):
    def __init__(
        self, setting: WaveOnBed, response: Response[SectionSolver], gauges: Gauges, zones: Zones, with_multipoles: bool
    ) -> None:
        self._solver, self._pipe = response.solver, pipe_in(response.solver)
        setting = replace(setting, ground=self._solver.ground)
        shown = pipe_view(setting, self._solver, width=setting.sea.typical_length)
        super().__init__(shown, setting, response, gauges, leading=response.transfer[Load.UPLIFT])
        self._sampling, self._zones, self._with_multipoles = response.sampling, zones, with_multipoles

    def figures(self) -> list[Chart | Drawing]:
        charts = [self._wall_chart(), *self._history_charts(), *gauge_charts(self._gauges), self._profile_chart()]
        return [self.pressure_drawing(), *charts, *soil_charts(self._setting), self._shown.mesh_drawing()]

    def sketch(self) -> Sketch:
        return pipe_sketch(self._shown, self._zones)

    def pressure_drawing(self) -> Drawing:
        caption = "The pipe lies under an antinode." if self._setting.standing else "Waves travel to the right."
        return Drawing(
            "pressure_field", "Pore pressure near the pipe", caption, self._close_ups("At the greatest uplift")
        )

    def _undisturbed_pressure(self, x: Array, z: Array) -> Array:
        def on_axis(wavenumber: float, frequency: float) -> Array:
            field = self._solver.solve(wavenumber, frequency).undisturbed
            along_bed = np.cos(wavenumber * x) if self._setting.standing else np.exp(1j * wavenumber * x)
            return np.asarray(field.pressure(0, np.minimum(z, 0)) * along_bed)

        return self._sampling.spread(self._sampling.values(on_axis))

    def _wall_chart(self) -> Chart:
        sea, transfers = self._sea, self._wall_transfers()
        largest = [replace(each, key=f"{each.key}_max", values=sea.largest(each.values)) for each in transfers]
        panels = [Panel("Largest pressure", largest)]
        if isinstance(sea, TimedSea):
            time = np.array([self._time])
            at_instant = [
                replace(each, key=f"{each.key}_at_uplift_max", values=sea.at(each.values, time)[:, 0])
                for each in transfers
            ]
            panels.append(Panel("Pressure at the greatest uplift", at_instant))
        if self._setting.bed.deforms:
            panels.append(Panel("Largest effective stress", self._wall_stresses()))
        return Chart(
            name="wall_pressure",
            title="Pressure on the wall",
            caption="The undisturbed pressure is what the same points would carry with no pipe.",
            axis=Curve("angle", "deg", WALL_ANGLES, "Angle from the down-wave side"),
            panels=panels,
            ticks=range(0, 361, 90),
            marks=[(90.0, "crown"), (270.0, "invert")],
        )

    def _wall_stresses(self) -> list[Curve]:
        (points, normal, is_wet), curves = self._solver.walls[0].at(WALL_ANGLES), []
        for stress in on_wall(self._setting, self._response, points, normal)[1:]:
            largest = np.where(is_wet, np.nan, self._sea.largest(stress.values))
            curves.append(replace(stress, key=f"{stress.key}_max", values=largest))
        return curves

    def _wall_transfers(self) -> list[Curve]:
        setting, solver, pipe = self._setting, self._solver, self._pipe

        def pressure(wavenumber: float, frequency: float) -> Array:
            return wall_pressure(solver, solver.solve(wavenumber, frequency), WALL_ANGLES)

        curves = [Curve("pressure", "Pa", self._sampling.spread(self._sampling.values(pressure)), "Finite elements")]
        if self._with_multipoles:
            after_forces = multipole_loads(setting, pipe, WALL_ANGLES)[FORCES.stop :]
            curves.append(Curve("multipole_pressure", "Pa", after_forces, "Multipoles", "dashed"))
        if pipe.stands_above(0):
            return curves
        angle = np.radians(WALL_ANGLES)
        level = self._undisturbed_pressure(pipe.radius * np.cos(angle), pipe.centre + pipe.radius * np.sin(angle))
        return [*curves, Curve("undisturbed_pressure", "Pa", level, "Undisturbed", "dotted")]

    def _history_charts(self) -> list[Chart]:
        uplift, horizontal, crown, invert = self._response.transfer[: len(Load)]
        if self._setting.standing:
            horizontal = horizontal / 1j  # under the node a quarter of a wavelength up-wave
        forces = [
            Curve("uplift", "N/m", uplift, "Uplift"),
            Curve("horizontal_force", "N/m", horizontal, "Horizontal"),
        ]
        if not self._pipe.stands_above(0):
            undisturbed_uplift, _ = undisturbed_loads(self._setting, self._pipe)
            forces.append(Curve("undisturbed_uplift", "N/m", undisturbed_uplift, "Undisturbed uplift", "dotted"))
        pressures = [
            Curve("crown_pressure", "Pa", crown, "Crown"),
            Curve("invert_pressure", "Pa", invert, "Invert"),
            bed_pressure_curve(self._sea),
        ]
        panels = [Panel("Force", forces), Panel("Pressure", pressures)]
        caption = "The bed's pressure is that over the pipe."
        return response_charts(self._sea, "uplift", "Uplift and wall pressure", caption, panels)

    def _profile_chart(self) -> Chart:
        (crown, invert), crown_is_wet = pole_levels(self._solver), self._solver.walls[0].poles.is_off[0]
        _, mesh_levels = vertex_positions(self._solver.mesh)
        top, bottom = (
            seabed_over_pipe(self._setting, self._solver),
            max(-3 * self._pipe.invert_depth, float(mesh_levels.min())),
        )
        closest_at_ends = (1 - np.cos(np.linspace(0, np.pi, 80))) / 2
        above = top + (crown - top) * closest_at_ends[: 0 if crown_is_wet else None]
        inside = np.linspace(crown, invert, 21)[1:-1]
        below = invert + (bottom - invert) * closest_at_ends
        z, in_soil = np.concatenate([above, inside, below]), np.append(above, below)

        on_axis = self._shown.points(0 * in_soil, 0 * in_soil, in_soil)
        solved = self._sea.largest(self._field_in(on_axis).pressure_transfer())
        with_hole = np.insert(solved, len(above), np.full_like(inside, np.nan))
        undisturbed = np.where(z > 0, np.nan, self._sea.largest(self._undisturbed_pressure(0 * z, z)))
        curves = [
            Curve("pore_pressure_max", "Pa", with_hole, "Finite elements"),
            Curve("undisturbed_pressure_max", "Pa", undisturbed, "Undisturbed", "dotted"),
        ]
        return Chart(
            name="depth_profiles",
            title="Depth profiles",
            caption="The largest magnitude as the wave passes, on the vertical through the pipe's centre.",
            axis=Curve("depth", "m", -z, "Depth below the bed"),
            panels=[Panel("Pore pressure", curves)],
            downward=True,
            marks=[(-crown, "crown"), (-invert, "invert")],
        )
