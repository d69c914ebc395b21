"""The figures, ParaView scenes and mesh of the `section` analysis."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.fem.section.bodies import LOADS, Wall
from mudline.meshes.cells import vertex_positions
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.outcome.catalogue import entry
from mudline.model.outcome.exhibits import Area, Chart, Curve, Drawing, Fill, Panel, Sketch, SketchView, Window
from mudline.studies.bed.charts import gauge_charts, soil_charts
from mudline.studies.bed.exhibits import MeshedExhibits
from mudline.studies.bed.gauges import on_wall
from mudline.studies.bed.section_view import SectionView
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, zone_label
from mudline.studies.bed.zones import Zone
from mudline.studies.sea.charts import response_charts
from mudline.studies.section.placement import PlacedBodies
from mudline.studies.section.solve import SectionResults

_ALONG_AN_EDGE = np.array([1, 3, 5]) / 6  # clear of its ends, where a corner is singular
_CRITERIA: tuple[Fill, ...] = ("seepage", "overburden")
_MARGIN, _ASPECT = 0.6, 1.8  # of the section's size; the close-up's least width over its height


class BodiesExhibits(MeshedExhibits):
    def __init__(self, solution: SectionResults) -> None:
        self._solution, self._solver = solution, solution.response.solver
        self._names = [body.name or f"body {n}" for n, body in enumerate(solution.setting.case.body or (), 1)]
        leading = solution.of_bodies[0, 0] if self._names else solution.setting.sea.on_bed
        super().__init__(bodies_view(solution.placed), solution.setting, solution.response, solution.gauges, leading)

    def figures(self) -> list[Chart | Drawing]:
        in_soil = [n for n, solid in enumerate(self._solver.solids) if solid.wall in self._solver.section.bodies]
        return [
            self._pressure_drawing(),
            *([self._zone_chart()] if any(zone.depths.any() for zone in self._solution.zones) else []),
            *map(self._wall_chart, in_soil),
            *(self._load_charts() if self._names else []),
            *gauge_charts(self._gauges),
            *soil_charts(self._setting),
            self._shown.mesh_drawing(),
        ]

    def sketch(self) -> Sketch:
        zones = zip(_CRITERIA, self._solution.zones, strict=False)
        return bodies_sketch(self._shown, [_zone_area(fill, zone) for fill, zone in zones if zone.depths.any()][::-1])

    def _pressure_drawing(self) -> Drawing:
        instant = f"At the greatest uplift of {self._names[0]}" if self._names else "With the crest at x = 0"
        caption = "An antinode is at x = 0." if self._setting.standing else "Waves travel to the right."
        return Drawing("pressure_field", "Pore pressure in the section", caption, self._close_ups(instant))

    def _wall_chart(self, index: int) -> Chart:
        angles, points, normal = _round_wall(self._solver.walls[index])
        transfers = on_wall(self._setting, self._response, points, normal)
        pressure, *stresses = (
            replace(each, key=f"{each.key}_max", values=self._sea.largest(each.values)) for each in transfers
        )
        return Chart(
            name=f"wall_{index + 1}",
            title=f"Round the wall of {self._names[index]}",
            caption="The largest magnitudes as the wave passes, where the wall touches soil. Corners are singular.",
            axis=Curve("angle", "deg", angles, "Angle about the centroid, from the down-wave side"),
            panels=[Panel("Pore pressure", [pressure]), *([Panel("Effective stress", stresses)] if stresses else [])],
            ticks=range(0, 361, 90),
        )

    def _load_charts(self) -> list[Chart]:
        panels = []
        for row, load in enumerate(LOADS):
            label, unit, *_ = entry(f"body_{load}", "section")
            transfers = zip(self._names, self._solution.of_bodies[:, row], strict=True)
            panels.append(
                Panel(label, [Curve(f"{load}_{n}", unit, each, name) for n, (name, each) in enumerate(transfers, 1)])
            )
        caption = "Of the water all round each body. A moment is about its centroid, and positive tips it down-wave."
        return response_charts(self._sea, "load", "Loads on the bodies", caption, panels)

    def _zone_chart(self) -> Chart:
        seepage, overburden = self._solution.zones
        curves = [
            Curve("surface", "m", seepage.surface, "The soil's surface", "dotted"),
            Curve("bottom_by_seepage", "m", seepage.surface - seepage.depths, "By seepage"),
            Curve("bottom_by_overburden", "m", seepage.surface - overburden.depths, "By overburden", "dashed"),
        ]
        caption = "The greatest depth as the wave passes. Soil under a body is not judged."
        panel = Panel("Level of the liquefied zone's bottom", curves)
        return Chart(
            "liquefaction_section", "Liquefaction along the section", caption, Curve("x", "m", seepage.x, "x"), [panel]
        )


def _round_wall(wall: Wall) -> tuple[Array, SamplePoints, Array]:
    """Return points of a wall in the order of their angles, with those angles and the normals."""
    edge, along = (each.ravel() for each in np.meshgrid(np.arange(len(wall.trace.cell)), _ALONG_AN_EDGE))
    points, normal, _ = wall.on_edges(edge, along, np.zeros(len(edge), bool))
    angles = np.angle(points.x + 1j * points.z - wall.solid.centroid, deg=True) % 360
    order = np.argsort(angles)
    return angles[order], points.some(order), normal[order]


def _zone_area(fill: Fill, zone: Zone) -> Area:
    is_open = np.isfinite(zone.surface)
    stretches = [
        each for each in np.split(np.arange(len(zone.x)), np.flatnonzero(np.diff(is_open)) + 1) if is_open[each[0]]
    ]
    top = zone.x + 1j * zone.surface
    outlines = [np.append(top[each], (top - 1j * zone.depths)[each][::-1]) for each in stretches]
    return Area(fill, zone_label(fill, zone.deepest.depth), outlines)


def bodies_view(placed: PlacedBodies) -> SectionView:
    bounds, (x, z) = placed.bounds, vertex_positions(placed.solver.mesh)
    margin = _MARGIN * max(min(bounds.right - bounds.left, bounds.top - bounds.bottom), -bounds.bottom / 2)
    bottom, top = max(min(bounds.bottom, 0) - margin, z.min()), max(bounds.top, 0)
    top += margin / 3 if placed.solver.water else 0
    middle = (bounds.left + bounds.right) / 2
    half_width = max(bounds.right - middle + margin, _ASPECT * (top - bottom) / 2)
    window = Window(max(middle - half_width, x.min()), min(middle + half_width, x.max()), bottom, top)
    return SectionView(placed.setting, placed.solver, placed.shapes, window, placed.setting.sea.typical_length)


def bodies_sketch(shown: SectionView, zones: Sequence[Area] = ()) -> Sketch:
    setting, (left, right, bottom, top) = shown.setting, shown.window
    backdrop = Backdrop(setting, setting.incident.height, -bottom, middle=(left + right) / 2, least_width=right - left)
    names = [body.name or f"Body {number}" for number, body in enumerate(setting.case.body or (), 1)]
    bodies = [Area("body", ", ".join(names), shown.walls)] if names else []
    near = SketchView("Near", Window(left, right, bottom, max(top, -0.15 * bottom)))
    caption = f"{backdrop.remark} {DEEPEST_AT_ANY_TIME if zones else ''}".strip()
    areas = [backdrop.water(), *backdrop.layers(), *shown.soils(), *zones, *bodies]
    return Sketch(caption, areas, [backdrop.view(), near])
