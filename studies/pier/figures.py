"""The figures, ParaView scenes and mesh of the `pier` analysis."""

from functools import partial

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.meshes.views.revolved import as_triangles, grid_quads, ring_quads
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Picture, Scene, Window
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.pier.field import PierField
from mudline.studies.pier.loads import SolvedPier
from mudline.studies.pier.scenes import bed_scene, pier_scene, water_scene


class PierExhibits(Exhibits):
    def __init__(self, pier: Pier, wave: LayeredWave, solved: SolvedPier) -> None:
        self._pier, self._wave, self._solved = pier, wave, solved
        self._field = PierField(pier, wave.wavenumber, solved)

    def figures(self) -> list[Chart | Drawing]:
        return [self._load_chart(), self._plan(), self._section()]

    def scenes(self) -> list[Scene]:
        field, pier, wave = self._field, self._pier, self._wave
        return [
            bed_scene(field, wave),
            water_scene(field, pier, wave, self._solved.water),
            pier_scene(field, pier, wave),
        ]

    def mesh(self) -> Grid:
        return second_order_grid(self._solved.bed.section.mesh.subdivided(2))

    def _load_chart(self) -> Chart:
        times = np.linspace(0, 2 * np.pi / self._wave.frequency, 145)
        phase = np.exp(-1j * self._wave.frequency * times)
        forces, moments = list[Curve](), list[Curve]()
        for (name, is_moment), value in zip(LOADS.items(), self._solved.loads, strict=True):
            (moments if is_moment else forces).append(
                Curve(
                    key=name,
                    unit="N m" if is_moment else "N",
                    values=(value * phase).real,
                    label=name.replace("_", " ").capitalize(),
                    style="dashed" if name.startswith("net") else "line",
                )
            )
        caption = "The incident crest is at the pier's centre at time 0. Forces are positive down-wave and up."
        panels = [Panel("Force", forces), Panel("Moment", moments)]
        return Chart("load_history", "Loads over a period", caption, Curve("time", "s", times, "Time"), panels)

    def _plan(self) -> Drawing:
        field, round_rim = self._field, np.linspace(0, 2 * np.pi, 97)
        points = np.array([np.outer(field.r, np.cos(field.angle)), np.outer(field.r, np.sin(field.angle))])
        triangles = as_triangles(ring_quads(len(field.r), len(field.angle)))
        rim = self._pier.outer_radius * np.column_stack([np.cos(round_rim), np.sin(round_rim)])
        pictures = _amplitude_and_instant(points, triangles, field.pressure[0], [rim], axes=("x (m)", "y (m)"))
        caption = "The circle is the base's rim. Waves travel to the right."
        return Drawing("pressure_plan", "Pressure on the bed and under the base", caption, pictures)

    def _section(self) -> Drawing:
        field, a = self._field, self._pier.outer_radius
        down_wave, up_wave = field.pressure[:, :, 0], field.pressure[:, :, len(field.angle) // 2]
        x = np.concatenate([-np.flip(field.r[1:]), field.r])
        pressure = np.hstack([np.fliplr(up_wave[:, 1:]), down_wave])
        interfaces = [np.array([[x[0], cuts[0]], [x[-1], cuts[0]]]) for cuts in field.cuts[1:]]
        ticks = [np.array([[rim, 0], [rim, field.z[-1] / 12]]) for rim in (-a, a)]
        points, triangles = np.array(np.meshgrid(x, field.z)), as_triangles(grid_quads(*pressure.shape))
        pictures = _amplitude_and_instant(points, triangles, pressure, interfaces + ticks, axes=("x (m)", "z (m)"))
        caption = "Along the waves, through the pier's centre. Ticks mark the base's rim."
        return Drawing("pressure_section", "Pore pressure in a vertical section", caption, pictures)


def _amplitude_and_instant(
    points: Array, triangles: Array, pressure: Array, lines: list[Array], axes: tuple[str, str]
) -> list[Picture]:
    picture = partial(
        Picture,
        points=points.reshape(2, -1),
        triangles=triangles,
        label="Pore pressure",
        unit="Pa",
        window=Window.round(*points),
        lines=lines,
        axes=axes,
    )
    return [
        picture(title="Amplitude", values=np.abs(pressure).ravel()),
        picture(title="With the crest at the pier's centre", values=pressure.real.ravel(), colours="signed"),
    ]
