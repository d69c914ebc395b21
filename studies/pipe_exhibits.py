"""The figures, ParaView scene and mesh of a buried pipe."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.sea import TimedSea
from mudline.fem.pipe import PipeSolver
from mudline.fem.pipe_fields import ScatteredField, wall_pressure
from mudline.meshes.pipe_section import pipe_section
from mudline.meshes.whole_section import SectionView, cell_outlines, second_order_grid
from mudline.model.arrays import Array
from mudline.model.exhibits import Chart, Curve, Drawing, Grid, Panel, Picture, Scene
from mudline.studies.frequencies import Response
from mudline.studies.pipe_loads import multipole_loads, undisturbed_loads
from mudline.studies.profiles import state_at
from mudline.studies.wave_charts import response_charts
from mudline.studies.wave_field import WaveField, interfaces
from mudline.studies.wave_on_bed import WaveOnBed, largest

_ANGLES = np.linspace(0, 360, 145)


class PipeExhibits:
    def __init__(self, setting: WaveOnBed, response: Response[PipeSolver], with_multipoles: bool = False) -> None:
        self._setting, self._response, self._with_multipoles = setting, response, with_multipoles
        self._sea, self._solver, self._pipe = setting.sea, response.solver, response.solver.pipe
        depth = min(self._pipe.invert_depth + 3 * self._pipe.radius, setting.bed.thickness)
        top = 0.0 if self._pipe.cover < 12 * self._pipe.radius else -self._pipe.cover + 3 * self._pipe.radius
        half_width = max(0.7 * (depth + top), 3 * self._pipe.radius)
        self._close_up = (-half_width, half_width, -depth, top)

    def figures(self) -> list[Chart | Drawing]:
        charts = [self._wall_chart(), *self._history_charts(), self._profile_chart()]
        return [self.pressure_drawing(), *charts, self._mesh_drawing()]

    def pressure_drawing(self) -> Drawing:
        pictures = self._field.pictures(self._uplift_time, "At the greatest uplift", self._close_up, self._outline)
        caption = "The pipe lies under an antinode." if self._setting.standing else "Waves travel to the right."
        return Drawing("pressure_field", "Pore pressure near the pipe", caption, pictures)

    def scenes(self) -> list[Scene]:
        return [self._field.scene(self._uplift_time)]

    def mesh(self) -> Grid:
        # Other programs use second-order cells, which need to be smaller than ours.
        return second_order_grid(self._solver.mesh.subdivided(self._solver.space.order))

    @cached_property
    def _uplift_time(self) -> float:
        return float(self._sea.peak(self._response.transfer[0])[1]) if isinstance(self._sea, TimedSea) else 0.0

    @cached_property
    def _view(self) -> SectionView:
        solver, length = self._solver, self._sea.typical_length
        reach = max(length / 2, 1.5 * self._close_up[1], 1.2 * -self._close_up[2])
        mesh = pipe_section(self._pipe, solver.bed.levels, replace(solver.resolution, every_skin=True))
        return SectionView(mesh, reach, reach, length / 48)

    @cached_property
    def _field(self) -> WaveField:
        setting, view, scattered = self._setting, self._view, ScatteredField(self._solver, self._view)
        return WaveField(
            setting,
            view,
            self._response.sampling,
            lambda *harmonic: state_at(setting, UndisturbedField(setting.bed, *harmonic), view.z, view.layer),
            lambda *harmonic: scattered.of(self._solver.solve(*harmonic), setting.standing),
        )

    @property
    def _outline(self) -> list[Array]:
        radius, centre, angle = self._pipe.radius, self._pipe.centre, np.radians(_ANGLES)
        wall = np.column_stack([radius * np.cos(angle), centre + radius * np.sin(angle)])
        return [
            wall,
            *interfaces(self._setting, self._close_up[1], lambda z: math.sqrt(max(radius**2 - (z - centre) ** 2, 0))),
        ]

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
        view, pipe = self._view, self._pipe
        on_axis = np.flatnonzero((view.x == 0) & (view.z > -3 * pipe.invert_depth))
        on_axis = on_axis[np.argsort(-view.z[on_axis])]
        inside = pipe.centre + pipe.radius * np.linspace(1, -1, 21)[1:-1]
        split = int(np.sum(view.z[on_axis] > pipe.centre))
        z = np.insert(view.z[on_axis], split, inside)
        sampling = self._response.sampling
        level = np.array([self._solver.solve(*each).undisturbed.pressure(0, z) for each in sampling.harmonics]).T
        solved = largest(self._sea, self._field.pressure_transfer(on_axis))
        curves = [
            Curve("pore_pressure_max", "Pa", np.insert(solved, split, np.nan * inside), "Finite elements"),
            Curve(
                "undisturbed_pressure_max", "Pa", largest(self._sea, sampling.spread(level)), "Undisturbed", "dotted"
            ),
        ]
        axis = Curve("depth", "m", -z, "Depth below the bed")
        marks = [(pipe.cover, "crown"), (pipe.invert_depth, "invert")]
        caption = "The largest magnitude as the wave passes, on the vertical through the pipe's centre."
        return Chart(
            "depth_profiles", "Depth profiles", caption, axis, [Panel("Pore pressure", curves)], True, marks=marks
        )

    def _mesh_drawing(self) -> Drawing:
        mesh = self._solver.mesh
        view, lines = SectionView(mesh, np.inf, np.inf, np.inf), cell_outlines(mesh)
        points, triangles = np.array([view.x, view.z]), view.triangles
        windows = {"Near the pipe": self._close_up, "Whole": (view.x.min(), view.x.max(), view.z.min(), 0.0)}
        pictures = [
            Picture(title, points, triangles, view.layer[triangles[:, 0]] + 1, "Layer", window, lines, "regions")
            for title, window in windows.items()
        ]
        caption = (
            f"{mesh.cell_count} cells of order {self._solver.space.order} in the right half, which is the one solved. "
            "They carry only the pipe's disturbance, so they can grow far beyond a wavelength."
        )
        return Drawing("mesh", "The mesh", caption, pictures)
