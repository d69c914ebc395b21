"""A pier's own shape and the water's surfaces round it, as a labelled sketch and as ParaView scenes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mudline.meshes.views.revolved import revolved, ring_quads
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import (
    Area,
    Dimension,
    Fill,
    Grid,
    Scene,
    Sketch,
    SketchView,
    Window,
    between,
    rectangle,
)
from mudline.model.pier.pier import LayeredWave, Pier
from mudline.studies.bed.field import complex_parts
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, zone_label
from mudline.studies.pier.refinement import SolvedPier, SolvedWater
from mudline.studies.pier.verticals import RoundPier
from mudline.studies.pier.view import PierView

_ZONES: tuple[Fill, ...] = ("seepage", "overburden")
_THIN = 0.02  # of the radius: how thick the base and a porous wall are drawn
_FRAMES = 24
_RUN_UP, _FREEBOARD = 2.2, 0.1  # of the wave's amplitude, and of the depth


def pier_sketch(setting: WaveOnBed, pier: Pier, wave: LayeredWave, liquefied: RoundPier | None) -> Sketch:
    a, tip = pier.outer_radius, -pier.embedment
    on_interface = wave.internal and wave.on_interface
    backdrop = Backdrop(setting, None if on_interface else 2 * wave.amplitude, reach=a - 1.2 * tip)
    whole = backdrop.view()
    zones = _zones(liquefied, whole.window.right) if liquefied else []
    half_width = max(whole.window.right, 2 * a)
    views = [replace(whole, dimensions=[*whole.dimensions, *_embedment(pier)])]
    if liquefied and zones:
        deepest = float(liquefied.depths.max())
        reach = min(a + max(2 * a, 3 * deepest), half_width)
        views.append(SketchView("Near the bed", Window(-reach, reach, -1.4 * deepest, max(deepest, reach / 4) / 2)))
    areas = [backdrop.water(), *_lower_water(backdrop, wave), *backdrop.layers(), *zones, _body(pier, whole.window.top)]
    caption = f"Along the waves, through the pier's axis. {backdrop.remark}"
    if liquefied and zones:
        caption += (
            f" {DEEPEST_AT_ANY_TIME} Beyond {liquefied.radii[-1]:.3g} m from the axis it is only drawn on, level."
        )
    return Sketch(caption.strip(), areas, views)


def _lower_water(backdrop: Backdrop, wave: LayeredWave) -> list[Area]:
    if len(wave.thicknesses) == 1:
        return []
    x = np.linspace(backdrop.window.left, backdrop.window.right, 401)
    interface = wave.thicknesses[0] + wave.on_interface * wave.amplitude * np.cos(wave.wavenumber * x)
    return [Area("lower water", f"Denser water, {wave.thicknesses[0]:g} m deep", [between(x, 0, interface)])]


def _body(pier: Pier, top: float) -> Area:
    a, b, tip = pier.outer_radius, pier.core_radius, -pier.embedment
    if not pier.flooded:
        return Area("body", f"Pier, {2 * a:g} m across", [rectangle(-a, a, tip, top)])
    walls = [rectangle(side * a, side * a * (1 - _THIN), 0, top) for side in (-1, 1)]
    parts = [rectangle(-b, b, 0, top), rectangle(-a, a, 0, _THIN * a), *walls]
    return Area("body", f"Pier: a porous wall {2 * a:g} m across, round a core of {2 * b:g} m", parts)


def _embedment(pier: Pier) -> list[Dimension]:
    x = 1.5 * pier.outer_radius
    return [Dimension(f"Embedment {pier.embedment:g} m", x, x - 1j * pier.embedment)] if pier.embedment else []


def _zones(liquefied: RoundPier, reach: float) -> list[Area]:
    x, depths = liquefied.along_waves()
    x, depths = np.concatenate([[-reach + x[0]], x, [x[-1] + reach]]), np.pad(depths, [(0, 0), (1, 1)], "edge")
    areas = []
    for fill, along, deepest in zip(_ZONES, depths, liquefied.deepest, strict=True):
        if deepest.depth:
            sides = [between(x[side], -along[side], 0) for side in (x < 0, x > 0)]
            areas.append(Area(fill, f"{zone_label(fill, deepest.depth)} at most", sides))
    return areas[::-1]


class _Sheet(NamedTuple):
    """A line in (r, z), turned once round the axis."""

    number: int
    r: Array
    z: Array | float


def pier_height(water: SolvedWater) -> float:
    """Return a height to draw the pier to, which no crest passes."""
    return (1 + _FREEBOARD) * water.wave.depth + _RUN_UP * abs(water.vertical.surface)


def water_scene(view: PierView, water: SolvedWater) -> Scene:
    pier, wave, orders = water.pier, water.wave, len(water.modes)
    rings = [(view.outer, water.solver.pattern_outside(view.outer, view.angle, orders))]
    if pier.flooded:
        r = np.linspace(pier.core_radius, pier.outer_radius, 8 + int(2 * wave.wavenumber * pier.outer_radius))
        rings.append((r, water.solver.pattern_in_chamber(r, view.angle, orders)))
    surfaces = [(wave.depth, water.vertical.surface)]
    if len(wave.thicknesses) == 2:
        surfaces.append((wave.thicknesses[0], water.vertical.interface))

    sheets, elevations = [], []
    for number, (level, amplitude) in enumerate(surfaces, 1):
        for r, pattern in rings:
            sheets.append(_Sheet(number, r, level))
            elevations.append(amplitude * pattern.ravel())
    grid, numbers = _joined(sheets, view.angle)
    elevation = np.concatenate(elevations)
    fields = {"elevation": elevation, "displacement": np.outer(elevation, [0, 0, 1])}
    return replace(_animated("water", grid, {"surface": [numbers]}, fields, wave.frequency), shown_as="water")


def pier_scene(view: PierView, solved: SolvedPier) -> Scene:
    """Return the body, with its displacement if it is free."""
    pier, wave = solved.water.pier, solved.water.wave
    a, b, top, tip = pier.outer_radius, pier.core_radius, pier_height(solved.water), -pier.embedment
    base = _Sheet(1, r=np.array([0, a]), z=tip)
    wall = _Sheet(2, r=np.array([a, a]), z=np.array([tip, top]))
    core = _Sheet(3, r=np.array([b, b, 0]), z=np.array([0, top, top]))
    grid, numbers = _joined([base, wall, core], view.angle)
    if not len(solved.motions):
        return Scene(name="pier", grid=grid, cell_fields={"part": [numbers]}, shown_as="body")
    (heave, sway, rotation), (x, _, z) = solved.motions, grid.points.T
    displacement = np.column_stack([sway + rotation * z, 0 * x, heave - rotation * x])
    return replace(
        _animated("pier", grid, {"part": [numbers]}, {"displacement": displacement}, wave.frequency), shown_as="body"
    )


def _animated(
    name: str, grid: Grid, cell_fields: dict[str, list[Array]], fields: dict[str, Array], frequency: float
) -> Scene:
    times, still = np.arange(_FRAMES) / _FRAMES * 2 * np.pi / frequency, complex_parts(fields)

    def frames() -> Iterator[dict[str, Array]]:
        for phase in np.exp(-1j * frequency * times):
            yield {key: (values * phase).real for key, values in fields.items()}

    return Scene(name=name, grid=grid, cell_fields=cell_fields, still=still, times=times.tolist(), frames=frames)


def _joined(sheets: list[_Sheet], angle: Array) -> tuple[Grid, Array]:
    """Join sheets into one grid, and return each cell's sheet too."""
    points: list[Array] = []
    quads, numbers = [], []
    for sheet in sheets:
        quads.append(sum(map(len, points)) + ring_quads(len(sheet.r), len(angle)))
        numbers.append(np.full(len(quads[-1]), sheet.number))
        points.append(revolved(sheet.r, sheet.z, angle))
    return Grid(np.vstack(points), {"quad": np.vstack(quads)}), np.concatenate(numbers)
