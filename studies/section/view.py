"""The close-up of a section of bodies, and its sketch."""

from collections.abc import Sequence

from mudline.meshes.cells import vertex_positions
from mudline.model.outcome.sketch import Area, Sketch, SketchView, Window
from mudline.studies.bed.section_view import SectionView
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop
from mudline.studies.section.placement import PlacedBodies

_MARGIN, _ASPECT = 0.6, 1.8  # of the section's size; the close-up's least width over its height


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
