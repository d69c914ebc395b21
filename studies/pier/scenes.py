"""The ParaView scenes of the water's surfaces round a pier, and of its own shape."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mudline.meshes.views.revolved import revolved, ring_quads
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid, Scene
from mudline.studies.bed.field import complex_parts
from mudline.studies.pier.refinement import SolvedPier, SolvedWater
from mudline.studies.pier.view import PierView

_FRAMES = 24
_RUN_UP, _FREEBOARD = 2.2, 0.1  # of the wave's amplitude, and of the depth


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
