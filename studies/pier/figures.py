"""The figures, ParaView scenes and meshes of the `pier` analysis."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.fem.pier.state import DISPLACEMENT, PORE_PRESSURE
from mudline.meshes.pier.section import for_export
from mudline.meshes.views.revolved import as_triangles, ring_quads
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.catalogue import applies, entry
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Listing, Panel, Picture, Scene, Style
from mudline.model.outcome.sketch import Sketch, Window
from mudline.studies.bed.exhibits import gauge_charts, gauge_listings, interfaces
from mudline.studies.bed.soil_charts import soil_charts
from mudline.studies.bed.wave_field import complex_parts
from mudline.studies.pier.liquefaction import RoundPier, liquefaction_fields
from mudline.studies.pier.scenes import pier_scene, soil_scene, water_scene
from mudline.studies.pier.sketch import pier_sketch
from mudline.studies.pier.solve import PierSolution, half_section
from mudline.studies.pier.view import PierView, in_soil, named_fields, require_soil, state_at_points

_ROUND = np.linspace(0, 2 * np.pi, 97)
_PLAN_AXES = ("x (m)", "y (m)")


class PierExhibits(Exhibits):
    axes = "xyz"

    def __init__(self, solution: PierSolution) -> None:
        self._setting, self._solved, self._liquefied = solution.setting, solution.solved, solution.round_pier
        self._pier, self._wave, self._gauges = solution.pier, solution.wave, solution.gauges

    def figures(self) -> list[Chart | Drawing]:
        found, liquefaction = self._liquefied, list[Chart | Drawing]()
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
        return pier_sketch(self._setting, self._pier, self._wave, self._liquefied)

    def listings(self) -> list[Listing]:
        return gauge_listings(self._gauges)

    def scenes(self) -> list[Scene]:
        view, solved = self._view, self._solved
        return [
            soil_scene(self._setting.case, view, solved, self._liquefied),
            water_scene(view, solved.water),
            pier_scene(view, solved),
        ]

    def mesh(self) -> Grid:
        return second_order_grid(for_export(self._solved.solver.section.mesh).subdivided(2))

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return in_soil(self._pier, self._setting.bed, np.hypot(x, y), z)

    def sample(self, x: Array, y: Array, z: Array) -> dict[str, Array]:
        require_soil(self._pier, self._setting.bed, x, y, z)
        state, found = state_at_points(self._solved, x, y, z), self._liquefied
        places = np.hypot(x, y), z, np.arctan2(y, x)[:, None]
        ratios, flags = liquefaction_fields(self._solved, found, *places, state[..., None]) if found else ({}, {})
        return complex_parts(named_fields(self._setting.case, state) | ratios) | flags

    def pressure_waves(self, x: Array, y: Array, z: Array) -> tuple[Array, float]:
        return state_at_points(self._solved, x, y, z)[PORE_PRESSURE], abs(self._solved.water.vertical.bed_pressure)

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

    @cached_property
    def _view(self) -> PierView:
        return PierView(self._solved)

    @property
    def _rim(self) -> Array:
        return np.column_stack(self._pier.outer_radius * np.array([np.cos(_ROUND), np.sin(_ROUND)]))

    def _load_chart(self) -> Chart:
        times = np.linspace(0, 2 * np.pi / self._wave.frequency, 145)
        phase = np.exp(-1j * self._wave.frequency * times)
        forces, moments = list[Curve](), list[Curve]()
        for (name, is_moment), value in zip(LOADS.items(), self._solved.loads, strict=True):
            label, unit, _ = entry(name, "pier")
            shown = applies(name, self._setting.case)
            style: Style = "hidden" if not shown else "dashed" if name.startswith("net") else "line"
            (moments if is_moment else forces).append(Curve(name, unit, (value * phase).real, label, style))
        caption = "The incident crest is at the pier's centre at time 0. Forces are positive down-wave and up."
        panels = [Panel("Force", forces), Panel("Moment", moments)]
        return Chart("load_history", "Loads over a period", caption, Curve("time", "s", times, "Time"), panels)

    def _plan(self) -> Drawing:
        view = self._view
        on_bed = view.z == 0
        points, triangles = _rings(view.r[on_bed], view.angle)
        pictures = _amplitude_and_instant(points, triangles, view.state[PORE_PRESSURE, on_bed], [self._rim], _PLAN_AXES)
        title = "Pressure on the bed" + ("" if self._pier.embedment else " and under the base")
        return Drawing("pressure_plan", title, "The circle is the pier's outline. Waves travel to the right.", pictures)

    def _section(self) -> Drawing:
        view, a, tip = self._view, self._pier.outer_radius, -self._pier.embedment
        down_wave_and_up_wave = view.state[PORE_PRESSURE][:, [0, len(view.angle) // 2]].T
        points = np.array([[view.r, -view.r], [view.z, view.z]])
        triangles = as_triangles(np.vstack([view.quads, len(view.r) + view.quads]))
        lines = interfaces(self._setting.bed.levels, view.rings[-1], lambda z: a if z > tip else 0)
        lines.append(np.array([[-a, 0], [-a, tip], [a, tip], [a, 0]]))
        lines += [] if tip else [np.array([[rim, 0], [rim, -view.depth / 12]]) for rim in (-a, a)]
        pictures = _amplitude_and_instant(points, triangles, down_wave_and_up_wave, lines, ("x (m)", "z (m)"))
        caption = "Along the waves, through the pier's centre." + ("" if tip else " Ticks mark the base's rim.")
        return Drawing("pressure_section", "Pore pressure in a vertical section", caption, pictures)

    def _liquefaction_plan(self, found: RoundPier) -> Drawing:
        points, triangles = _rings(found.radii, np.append(found.angles, -found.angles[-2:0:-1]))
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


def _rings(radii: Array, angles: Array) -> tuple[Array, Array]:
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
