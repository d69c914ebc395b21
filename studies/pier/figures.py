"""The figures, ParaView scenes and meshes of the `pier` analysis."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.fem.pier.state import DISPLACEMENT, PORE_PRESSURE
from mudline.meshes.views.revolved import as_triangles, ring_quads
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.catalogue import applies, entry
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Panel, Picture, Scene, Sketch, Style, Window
from mudline.studies.bed.charts import gauge_charts, soil_charts
from mudline.studies.bed.exhibits import WaveExhibits
from mudline.studies.bed.field import Fields, WaveField
from mudline.studies.pier.scenes import pier_height, pier_scene, pier_sketch, water_scene
from mudline.studies.pier.solve import PierSolution, half_section
from mudline.studies.pier.verticals import RoundPier
from mudline.studies.pier.view import FieldRoundPier, PierView

_ROUND = np.linspace(0, 2 * np.pi, 97)
_ANIMATED = ("pore_pressure", "displacement")  # all the fields would fill a disk
_PLAN_AXES = ("x (m)", "y (m)")


class PierExhibits(WaveExhibits):
    axes, scene_name = "xyz", "bed"

    def __init__(self, solution: PierSolution) -> None:
        self._rings = PierView(solution.solved)
        super().__init__(self._rings, solution.setting, solution.gauges, leading=solution.setting.sea.on_bed)
        self._solved, self._zones = solution.solved, solution.round_pier
        self._pier, self._wave = solution.pier, solution.wave

    def figures(self) -> list[Chart | Drawing]:
        found, liquefaction = self._zones, list[Chart | Drawing]()
        if found and found.depths.any():
            liquefaction = [self._liquefaction_plan(found), self._liquefaction_section(found)]
        return [
            *liquefaction,
            self._load_chart(),
            self._plan(),
            self._section(),
            *gauge_charts(self._gauges),
            *soil_charts(self._setting),
        ]

    def sketch(self) -> Sketch:
        return pier_sketch(self._setting, self._pier, self._wave, self._zones)

    def scenes(self) -> list[Scene]:
        (soil,), rings, solved = super().scenes(), self._rings, self._solved
        reach, top = rings.outer[-1], max(pier_height(solved.water), self._pier.outer_radius / 2)
        focus = np.array([[-reach, 0, -rings.depth], [reach, reach, top]])
        return [replace(soil, focus=focus, instant=0.0), water_scene(rings, solved.water), pier_scene(rings, solved)]

    def for_skfem(self, term: int | None) -> tuple[Any, Callable[[Array, Array], dict[str, Array]]]:
        solved, n = self._solved, term or 0
        if n not in range(solved.order_count):
            raise InputError(
                f"term = {term}: this pier has the orders 0 to {solved.order_count - 1}. Give one of them."
            )

        def fields(r: Array, z: Array) -> dict[str, Array]:
            state = solved.field().order(n, r, z)
            names = [f"{way}_displacement" for way in ("radial", "circumferential", "vertical")]
            moving = dict(zip(names, state[DISPLACEMENT], strict=True)) if self._setting.bed.deforms else {}
            return {"pore_pressure": state[PORE_PRESSURE], **moving}

        return half_section(self._setting, self._pier), fields

    def _field_in(self, points: SamplePoints) -> WaveField:
        return FieldRoundPier.at(self._setting, self._solved.field(), points.x, np.asarray(points.y), points.z)

    @cached_property
    def _field(self) -> WaveField:
        """The field on the rings, where each point of the net serves every angle."""
        return FieldRoundPier(self._setting, self._solved.field(), self._rings.r, self._rings.z, self._rings.angle)

    def _frames(self, times: Array) -> Iterator[Fields]:
        return ({name: frame[name] for name in _ANIMATED if name in frame} for frame in self._field.frames(times))

    def _in_zones(self, points: SamplePoints, on_view: Fields) -> tuple[Array, Array]:
        """The corners are singular, so no soil counts under the pier, or below the greatest depth that was found."""
        assert self._zones
        is_outside = np.hypot(points.x, points.y) >= (1 - 1e-9) * self._pier.outer_radius
        by_seepage, by_overburden = (is_outside & (-points.z < each.depth) for each in self._zones.deepest)
        return by_seepage, by_overburden

    @property
    def _pressure(self) -> Array:
        """The complex pore pressure on the rings, as [point, angle]."""
        return self._field.harmonic(0).state.pressure.reshape(len(self._rings.r), -1)

    @property
    def _rim(self) -> Array:
        return np.column_stack(self._pier.outer_radius * np.array([np.cos(_ROUND), np.sin(_ROUND)]))

    def _load_chart(self) -> Chart:
        times = np.linspace(0, 2 * np.pi / self._wave.frequency, 145)
        phase = np.exp(-1j * self._wave.frequency * times)
        forces, moments = list[Curve](), list[Curve]()
        for (name, is_moment), value in zip(LOADS.items(), self._solved.loads, strict=True):
            label, unit, *_ = entry(name, "pier")
            shown = applies(name, self._setting.case)
            style: Style = "hidden" if not shown else "dashed" if name.startswith("net") else "line"
            (moments if is_moment else forces).append(Curve(name, unit, (value * phase).real, label, style))
        caption = "The incident crest is at the pier's centre at time 0. Forces are positive down-wave and up."
        panels = [Panel("Force", forces), Panel("Moment", moments)]
        return Chart("load_history", "Loads over a period", caption, Curve("time", "s", times, "Time"), panels)

    def _plan(self) -> Drawing:
        view = self._rings
        on_bed = view.z == 0
        points, triangles = _in_plan(view.r[on_bed], view.angle)
        pictures = _amplitude_and_instant(points, triangles, self._pressure[on_bed], [self._rim], _PLAN_AXES)
        title = "Pressure on the bed" + ("" if self._pier.embedment else " and under the base")
        return Drawing("pressure_plan", title, "The circle is the pier's outline. Waves travel to the right.", pictures)

    def _section(self) -> Drawing:
        view, a, tip = self._rings, self._pier.outer_radius, -self._pier.embedment
        down_wave_and_up_wave = self._pressure[:, [0, len(view.angle) // 2]].T
        points = np.array([[view.r, -view.r], [view.z, view.z]])
        triangles = as_triangles(np.vstack([view.quads, len(view.r) + view.quads]))
        lines = self._rings.outlines()
        lines += [] if tip else [np.array([[rim, 0], [rim, -view.depth / 12]]) for rim in (-a, a)]
        pictures = _amplitude_and_instant(points, triangles, down_wave_and_up_wave, lines, ("x (m)", "z (m)"))
        caption = "Along the waves, through the pier's centre." + ("" if tip else " Ticks mark the base's rim.")
        return Drawing("pressure_section", "Pore pressure in a vertical section", caption, pictures)

    def _liquefaction_plan(self, found: RoundPier) -> Drawing:
        points, triangles = _in_plan(found.radii, np.append(found.angles, -found.angles[-2:0:-1]))
        both_sides = np.concatenate([found.depths, found.depths[..., -2:0:-1]], axis=-1)
        pictures = [
            Picture(
                title=title,
                points=points.reshape(2, -1),
                triangles=triangles,
                values=depths.ravel(),
                label="Liquefied depth",
                unit="m",
                window=Window.round(*points),
                lines=[self._rim],
                axes=_PLAN_AXES,
            )
            for title, depths in zip(("By seepage", "By overburden"), both_sides, strict=True)
            if depths.any()
        ]
        caption = "The greatest depth as the wave passes. Waves travel to the right."
        return Drawing("liquefaction_plan", "Liquefaction in plan", caption, pictures)

    def _liquefaction_section(self, found: RoundPier) -> Chart:
        x, (seepage, overburden) = found.along_waves()
        curves = [
            Curve("bottom_by_seepage", "m", -seepage, "By seepage"),
            Curve("bottom_by_overburden", "m", -overburden, "By overburden", "dashed"),
        ]
        return Chart(
            name="liquefaction_section",
            title="Liquefaction along the waves",
            caption="Through the pier's centre. The vertical scale is stretched.",
            axis=Curve("x", "m", x, "From the pier's axis, down-wave"),
            panels=[Panel("Level of the liquefied zone's bottom", curves)],
            marks=[(side * self._pier.outer_radius, "wall") for side in (-1, 1)],
        )


def _in_plan(radii: Array, angles: Array) -> tuple[Array, Array]:
    """Return points [(x, y), ring, angle], and triangles."""
    points = np.array([np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))])
    return points, as_triangles(ring_quads(len(radii), len(angles)))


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
