"""The figures, ParaView scene and mesh of a buried pipe."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.sea import TimedSea
from mudline.fem.pipe import POLES, PipeSolver
from mudline.fem.pipe_fields import SolvedField, wall_pressure
from mudline.fem.sections import Section
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.sample_points import SamplePoints, View, points_at, view_of_cells
from mudline.meshes.whole_section import cell_outlines, second_order_grid, section_view
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Picture, Scene
from mudline.studies.exhibits.wave_charts import response_charts
from mudline.studies.exhibits.wave_field import WaveField, interfaces
from mudline.studies.steps.frequencies import Response
from mudline.studies.steps.pipe_loads import multipole_loads, undisturbed_loads
from mudline.studies.steps.wave_on_bed import WaveOnBed, largest

_ANGLES = np.linspace(0, 360, 145)


class PipeExhibits(Exhibits):
    def __init__(self, setting: WaveOnBed, response: Response[PipeSolver], with_multipoles: bool = False) -> None:
        self._setting, self._response, self._with_multipoles = setting, response, with_multipoles
        self._sea, self._solver, self._pipe = setting.sea, response.solver, response.solver.pipe
        depth = min(self._pipe.invert_depth + 3 * self._pipe.radius, setting.bed.thickness)
        top = 0.0 if self._pipe.cover < 12 * self._pipe.radius else -self._pipe.cover + 3 * self._pipe.radius
        half_width = max(0.7 * (depth + top), 3 * self._pipe.radius)
        if trench := setting.case.trench:
            half_width, depth, top = (
                max(half_width, 1.15 * trench.half_width(0)),
                max(depth, min(1.2 * trench.depth, setting.bed.thickness)),
                0.0,
            )
        if not self._solver.halved:
            x, z = self._solver.mesh.points()
            half_width, depth, top = min(1.5 * half_width, np.abs(x).max()), min(depth, -z.min()), top or z.max()
        self._close_up = (-half_width, half_width, -depth, top)

    def figures(self) -> list[Chart | Drawing]:
        charts = [self._wall_chart(), *self._history_charts(), self._profile_chart()]
        return [self.pressure_drawing(), *charts, self._mesh_drawing()]

    def pressure_drawing(self) -> Drawing:
        pictures = self._field.pictures(
            self._view, self._uplift_time, "At the greatest uplift", self._close_up, self._outline
        )
        caption = "The pipe lies under an antinode." if self._setting.standing else "Waves travel to the right."
        return Drawing("pressure_field", "Pore pressure near the pipe", caption, pictures)

    def scenes(self) -> list[Scene]:
        return [self._field.scene(self._view, self._uplift_time)]

    def sample(self, x: Array, z: Array) -> dict[str, Array]:
        return self._field_at(self._points(x, z)).summary(self._uplift_time)

    def mesh(self) -> Grid:
        if not isinstance(section := self._solver.section, Section):
            raise InputError(
                "[mesh] is given, so the case's mesh is that file already. Remove [mesh] to export mudline's own."
            )
        # Other programs use second-order cells, which need to be smaller than ours.
        return second_order_grid(section.mesh.subdivided(section.order), self._setting.ground.names)

    @cached_property
    def _uplift_time(self) -> float:
        return float(self._sea.peak(self._response.transfer[0])[1]) if isinstance(self._sea, TimedSea) else 0.0

    @cached_property
    def _view(self) -> View:
        section, length = self._solver.section, self._sea.typical_length
        if not isinstance(section, Section):
            return view_of_cells(section.mesh)
        reach = max(length / 2, 1.5 * self._close_up[1], 1.2 * -self._close_up[2])
        return section_view(
            section.build(replace(section.resolution, every_skin=True)), section.mesh, reach, reach, length / 48
        )

    @cached_property
    def _field(self) -> WaveField:
        return self._field_at(self._view.points)

    def _points(self, x: Array, z: Array) -> SamplePoints:
        # A drawn wall is only near the circle that the user has in mind.
        return points_at(self._solver.mesh, x, z, self._pipe.radius * (1e-6 if self._solver.halved else 2e-3))

    def _field_at(self, points: SamplePoints) -> WaveField:
        setting, solver, solved = self._setting, self._solver, SolvedField(self._solver, points)
        return WaveField(
            setting,
            points,
            self._response.sampling,
            lambda *harmonic: solved.profile(UndisturbedField(setting.bed, *harmonic), setting.displacement_datum),
            lambda *harmonic: solved.rest(solver.solve(*harmonic), setting.standing),
        )

    @property
    def _outline(self) -> list[Array]:
        radius, centre, trench = self._pipe.radius, self._pipe.centre, self._setting.case.trench
        lines = [self._solver.on_wall(_ANGLES)[2].T]
        if not self._solver.halved:
            return lines

        def gap(z: float) -> float:
            return (
                trench.half_width(z)
                if trench and -trench.depth < z < 0
                else math.sqrt(max(radius**2 - (z - centre) ** 2, 0))
            )

        if trench:
            corners = [(-1, 0), (-1, -trench.depth), (1, -trench.depth), (1, 0)]
            lines.append(np.array([(side * trench.half_width(z), z) for side, z in corners]))
        return lines + interfaces(self._setting.bed.levels, self._close_up[1], gap)

    def _wall_chart(self) -> Chart:
        setting, pipe, sampling = self._setting, self._pipe, self._response.sampling
        solutions = [self._solver.solve(*harmonic) for harmonic in sampling.harmonics]
        x, z = pipe.radius * np.cos(np.radians(_ANGLES)), pipe.centre + pipe.radius * np.sin(np.radians(_ANGLES))
        solved = sampling.spread(
            np.array([wall_pressure(self._solver, each, _ANGLES, setting.standing) for each in solutions]).T
        )
        level = sampling.spread(np.array([each.undisturbed.pressure(x, np.minimum(z, 0)) for each in solutions]).T)
        if setting.standing:
            level = level * np.cos(self._sea.wavenumber * x[:, None]) * np.exp(-1j * self._sea.wavenumber * x[:, None])
        curves = [Curve("pressure", "Pa", solved, "Finite elements")]
        if self._with_multipoles:
            curves.append(
                Curve("multipole_pressure", "Pa", multipole_loads(setting, pipe, _ANGLES)[2:], "Multipoles", "dashed")
            )
        curves.append(Curve("undisturbed_pressure", "Pa", level, "Undisturbed", "dotted"))
        panels = [
            Panel(
                "Largest pressure",
                [replace(c, key=f"{c.key}_max", values=largest(self._sea, c.values)) for c in curves],
            )
        ]
        if isinstance(self._sea, TimedSea):
            sea, time = self._sea, np.array([self._uplift_time])
            instant = [replace(c, key=f"{c.key}_at_uplift_max", values=sea.at(c.values, time)[:, 0]) for c in curves]
            panels.append(Panel("Pressure at the greatest uplift", instant))
        axis = Curve("angle", "deg", _ANGLES, "Angle from the down-wave side")
        marks = [(90.0, "crown"), (270.0, "invert")]
        caption = "The undisturbed pressure is what the same points would carry with no pipe."
        return Chart(
            "wall_pressure", "Pressure on the wall", caption, axis, panels, ticks=range(0, 361, 90), marks=marks
        )

    def _history_charts(self) -> list[Chart]:
        uplift, horizontal, crown, invert = self._response.transfer
        if self._setting.standing:
            horizontal = horizontal / 1j  # under the node a quarter of a wavelength up-wave
        forces = [
            Curve("uplift", "N/m", uplift, "Uplift"),
            Curve("horizontal_force", "N/m", horizontal, "Horizontal"),
            Curve(
                "undisturbed_uplift",
                "N/m",
                undisturbed_loads(self._setting, self._pipe)[0],
                "Undisturbed uplift",
                "dotted",
            ),
        ]
        pressures = [Curve("crown_pressure", "Pa", crown, "Crown"), Curve("invert_pressure", "Pa", invert, "Invert")]
        panels = [Panel("Force", forces), Panel("Pressure", pressures)]
        return response_charts(
            self._sea, "uplift", "Uplift and wall pressure", "The bed's pressure is that over the pipe.", panels, 1
        )

    def _profile_chart(self) -> Chart:
        pipe, (crown, invert) = self._pipe, self._solver.on_wall(POLES)[2][1]
        seabed = self._solver.space.trace("seabed").position.reshape(2, -1)
        top = 0.0 if self._setting.ground.level else np.interp(0, *seabed[:, np.argsort(seabed[0])])
        bottom = max(-3 * pipe.invert_depth, float(self._solver.mesh.points()[1].min()))
        clustered = (1 - np.cos(np.linspace(0, np.pi, 80))) / 2
        above, below = top + (crown - top) * clustered, invert + (bottom - invert) * clustered
        inside, split = np.linspace(crown, invert, 21)[1:-1], len(above)
        z, points = np.concatenate([above, inside, below]), self._points(np.zeros(2 * split), np.append(above, below))
        sampling = self._response.sampling
        level = np.array(
            [self._solver.solve(*each).undisturbed.pressure(0, np.minimum(z, 0)) for each in sampling.harmonics]
        ).T
        solved = largest(self._sea, self._field_at(points).pressure_transfer())
        curves = [
            Curve("pore_pressure_max", "Pa", np.insert(solved, split, np.nan * inside), "Finite elements"),
            Curve(
                "undisturbed_pressure_max", "Pa", largest(self._sea, sampling.spread(level)), "Undisturbed", "dotted"
            ),
        ]
        axis = Curve("depth", "m", -z, "Depth below the bed")
        marks = [(-crown, "crown"), (-invert, "invert")]
        caption = "The largest magnitude as the wave passes, on the vertical through the pipe's centre."
        return Chart(
            "depth_profiles", "Depth profiles", caption, axis, [Panel("Pore pressure", curves)], True, marks=marks
        )

    def _mesh_drawing(self) -> Drawing:
        mesh = self._solver.mesh
        view, lines = (
            section_view(mesh, mesh, np.inf, np.inf, np.inf) if isinstance(mesh, PatchMesh) else self._view,
            cell_outlines(mesh),
        )
        points, triangles = np.array([view.points.x, view.points.z]), view.triangles
        windows = {
            "Near the pipe": self._close_up,
            "Whole": (view.points.x.min(), view.points.x.max(), view.points.z.min(), view.points.z.max()),
        }
        pictures = [
            Picture(
                title, points, triangles, view.points.region[triangles[:, 0]] + 1, "Soil", "", window, lines, "regions"
            )
            for title, window in windows.items()
        ]
        caption = (
            f"{mesh.cell_count} cells of order {self._solver.space.order} in the right half, which is the one solved. "
            "They carry only the pipe's disturbance, so they can grow far beyond a wavelength."
        )
        if not self._solver.halved:
            caption = f"The {mesh.cell_count} cells of the case's mesh, solved at order {self._solver.space.order}."
        return Drawing("mesh", "The mesh", caption, pictures)
