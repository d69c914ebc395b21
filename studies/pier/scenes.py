"""The ParaView scenes of a pier: its bed, the water's surfaces, and its own shape."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mudline.meshes.views.revolved import revolved, ring_hexahedra, ring_quads
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid, Scene
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.pier.field import PierField
from mudline.studies.pier.loads import SolvedWater

_FRAMES = 24
_PIER_HEIGHT = 1.15  # water depths


class _Sheet(NamedTuple):
    """A line in (r, z), turned once round the axis."""

    number: int
    r: Array
    z: Array | float


def bed_scene(field: PierField, wave: LayeredWave) -> Scene:
    levels, rings, around = field.pressure.shape
    grid = Grid(revolved(field.r, field.z[:, None], field.angle), {"hexahedron": ring_hexahedra(levels, rings, around)})
    layer_of_row = np.concatenate([np.full(len(z) - 1, number) for number, z in enumerate(field.cuts, 1)])
    regions = {"soil_region": [np.repeat(layer_of_row, (rings - 1) * around)]}
    return _animated("bed", grid, regions, {"pore_pressure": field.pressure.ravel()}, wave.frequency)


def water_scene(field: PierField, pier: Pier, wave: LayeredWave, water: SolvedWater) -> Scene:
    rings = [(field.outer, water.solver.pattern_outside(field.outer, field.angle, field.orders))]
    if pier.flooded:
        r = np.linspace(pier.core_radius, pier.outer_radius, 8 + int(2 * wave.wavenumber * pier.outer_radius))
        rings.append((r, water.solver.pattern_in_chamber(r, field.angle, field.orders)))
    surfaces = [(wave.depth, water.vertical.surface)]
    if len(wave.thicknesses) == 2:
        surfaces.append((wave.thicknesses[0], water.vertical.interface))

    sheets, elevations = [], []
    for number, (level, amplitude) in enumerate(surfaces, 1):
        for r, pattern in rings:
            sheets.append(_Sheet(number, r, level))
            elevations.append(amplitude * pattern.ravel())
    grid, numbers = _joined(sheets, field.angle)
    elevation = np.concatenate(elevations)
    fields = {"elevation": elevation, "displacement": np.outer(elevation, [0, 0, 1])}
    return _animated("water", grid, {"surface": [numbers]}, fields, wave.frequency)


def pier_scene(field: PierField, pier: Pier, wave: LayeredWave) -> Scene:
    """Only the shape, to set the fields in place."""
    a, b, top = pier.outer_radius, pier.core_radius, _PIER_HEIGHT * wave.depth
    base = _Sheet(1, r=np.array([0, a]), z=0.0)
    wall = _Sheet(2, r=np.array([a, a]), z=np.array([0, top]))
    core = _Sheet(3, r=np.array([b, b, 0]), z=np.array([0, top, top]))
    grid, numbers = _joined([base, wall, core], field.angle)
    return Scene(name="pier", grid=grid, cell_fields={"part": [numbers]}, still={})


def _animated(
    name: str, grid: Grid, cell_fields: dict[str, list[Array]], fields: dict[str, Array], frequency: float
) -> Scene:
    times = np.arange(_FRAMES) / _FRAMES * 2 * np.pi / frequency
    still: dict[str, Array] = {}
    for key, values in fields.items():
        still |= {f"{key}_amplitude": np.abs(values), f"{key}_phase": np.angle(values, deg=True)}

    def frames() -> Iterator[dict[str, Array]]:
        for phase in np.exp(-1j * frequency * times):
            yield {key: (values * phase).real for key, values in fields.items()}

    return Scene(name=name, grid=grid, cell_fields=cell_fields, still=still, times=times.tolist(), frames=frames)


def _joined(sheets: list[_Sheet], angle: Array) -> tuple[Grid, Array]:
    """One grid of them all, and each cell's sheet."""
    points: list[Array] = []
    quads, numbers = [], []
    for sheet in sheets:
        quads.append(sum(map(len, points)) + ring_quads(len(sheet.r), len(angle)))
        numbers.append(np.full(len(quads[-1]), sheet.number))
        points.append(revolved(sheet.r, sheet.z, angle))
    return Grid(np.vstack(points), {"quad": np.vstack(quads)}), np.concatenate(numbers)
