"""Set a user's own mesh into the case's bed, and measure what may be wrong with it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.fem.section.solver import SectionSolver
from mudline.meshes.bodies.mesh import with_sectors
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.drawn.section import Outline, boundary_points, drawn_mesh, outline
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.keys.units import conversion_factor
from mudline.model.measurements import MeshFile
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Mesh
from mudline.studies.bed.setting import WaveOnBed

_UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "ft": 0.3048, "in": 0.0254}
_UNIT_MATCHES = 0.005  # how closely a size in the mesh must agree with the case's to tell its unit
_WIDEST_IN_METRES = 12  # a pipe drawn wider than this is taken to be in millimetres
_ON_ROCK = 1e-3  # of the bed's thickness
_LAYERS_FOR_EACH_ORDER = 1.5  # boundary layers that a cell can hold
_SIZES_TO_SIDES = 4  # of whatever disturbs the field


@dataclass(frozen=True, kw_only=True)
class FittedMesh:
    """A user's mesh in metres, with the pipe at x = 0 and the far bed at z = 0."""

    file: MeshFile
    mesh: CellMesh
    regions: dict[str, Array]  # the cells of each named soil
    pipe: BuriedPipe
    is_level: bool
    metres: float  # in one of the file's units
    guessed_unit: str | None  # None if the case gives it
    base_above_rock: float | None  # the depth of a base that is drawn as rock, if the layers go deeper
    step_between_ends: float  # the difference in height of the seabed's two ends
    nearest_side: float  # from the pipe's centre
    side_needed: float  # the distance at which the pipe's disturbance has died away


class ThickCells(NamedTuple):
    """The cells on a boundary that are too thick for the soil's boundary layer."""

    boundary: str
    thickness: float
    boundary_layer: float


def fitted_mesh(setting: WaveOnBed, table: Mesh, file: MeshFile) -> FittedMesh:
    mesh, regions = drawn_mesh(file, table, table.groups.model_dump())
    bed, drawn = setting.bed, outline(mesh, file.name)
    metres, guessed_unit = _unit(setting, table, drawn)
    mesh.nodes = metres * (mesh.nodes - np.reshape([drawn.centre_x, drawn.bed], (2, 1, 1, 1)))
    radius, depth = metres * drawn.radius, metres * (drawn.bed - drawn.bottom)
    free = not setting.case.pipe or setting.case.pipe.restraint == "free"
    pipe = BuriedPipe(radius, cover=metres * (drawn.bed - drawn.centre_z) - radius, free=free)
    fit_to_rock(mesh, file, depth, bed)
    assign_soils(mesh, regions, bed, 1j * pipe.centre)

    seabed_x, seabed_z = boundary_points(mesh, "seabed").reshape(2, -1)
    sides_x, sides_z = boundary_points(mesh, "sides")
    base_is_high = np.any(mesh.boundary == "base") and depth < bed.thickness * (1 - _ON_ROCK)
    return FittedMesh(
        file=file,
        mesh=mesh,
        regions=regions,
        pipe=pipe,
        is_level=drawn.is_level,
        metres=metres,
        guessed_unit=guessed_unit,
        base_above_rock=depth if base_is_high else None,
        step_between_ends=abs(seabed_z[seabed_x.argmin()] - seabed_z[seabed_x.argmax()]),
        nearest_side=np.hypot(sides_x, sides_z - pipe.centre).min(),
        side_needed=_side_needed(setting, mesh, pipe),
    )


def thick_cells(setting: WaveOnBed, solver: SectionSolver) -> list[ThickCells]:
    """Find the worst cells of a user's mesh on the pipe's wall and on the seabed over it, if they are too thick."""
    space, (_, frequency) = solver.space, setting.sea.typical_harmonic
    layers = np.array([soil.boundary_layer(frequency) for soil in setting.ground.regions.soils])
    found, (solid,) = [], solver.solids
    for boundary in ("pipe", "seabed") if solver.section.is_users else ():
        edges = space.trace(boundary)
        area, length = space.basis.dx[edges.cell].sum(axis=1), edges.weight.sum(axis=1)
        is_triangle = solver.mesh.collapsed[:, edges.cell].any(axis=0)
        thickness, layer = np.where(is_triangle, 2, 1) * area / length, layers[edges.region]
        near_pipe = np.abs(edges.position[0]).min(axis=1) < solid.half_width - solid.centroid.imag
        layers_in_cell = np.where(near_pipe, thickness / layer, 0)
        worst = layers_in_cell.argmax()
        if layers_in_cell[worst] > _LAYERS_FOR_EACH_ORDER * space.order:
            found.append(ThickCells(boundary, thickness[worst], layer[worst]))
    return found


def metres_in(unit: str) -> float:
    try:
        return conversion_factor(unit, "m")
    except ValueError as error:
        raise InputError(f'mesh.unit = "{unit}": {error}') from None


def _unit(setting: WaveOnBed, table: Mesh, drawn: Outline) -> tuple[float, str | None]:
    """Return the mesh's unit in metres, and its name if it was guessed from the layers' thickness or the diameter."""
    if table.unit is not None:
        return metres_in(table.unit), None
    pipe, diameter = setting.case.pipe, 2 * drawn.radius
    implied = [setting.bed.thickness / (drawn.bed - drawn.bottom)]
    if pipe and pipe.diameter:
        implied.append(pipe.outer_diameter / diameter)
    matching = (name for each in implied for name, metres in _UNITS.items() if abs(metres / each - 1) < _UNIT_MATCHES)
    unit = next(matching, "m" if diameter < _WIDEST_IN_METRES else "mm")
    return _UNITS[unit], unit


def fit_to_rock(mesh: CellMesh, drawing: MeshFile, depth: float, bed: Bed) -> None:
    if depth > bed.thickness * (1 + _ON_ROCK):
        raise InputError(
            f"mesh.file: {drawing.name} reaches {depth:g} m below the bed, but the layers are {bed.thickness:g} m "
            "thick in all. Make them as thick as the mesh, or set mesh.unit."
        )
    if depth > bed.thickness * (1 - _ON_ROCK):  # rounding in the file must not put the base inside the rock
        mesh.nodes[1] = np.maximum(mesh.nodes[1], -bed.thickness)
    elif drawing.tags_lost:
        mesh.boundary[mesh.boundary == "base"] = "sides"


def assign_soils(mesh: CellMesh, regions: dict[str, Array], bed: Bed, centre: complex) -> None:
    _, z = mesh.centres
    mesh.region = bed.layer_at(z)
    for number, cells in enumerate(regions.values(), len(bed.soils)):
        mesh.region[cells] = number
    with_sectors(mesh, centre)


def _side_needed(setting: WaveOnBed, mesh: CellMesh, pipe: BuriedPipe) -> float:
    x_of_other_soil = mesh.nodes[0][..., mesh.region >= len(setting.bed.soils)]
    sizes = [pipe.invert_depth, np.abs(x_of_other_soil).max(initial=0)]
    if setting.bed.deforms and not pipe.free:
        sizes.append(setting.bed.thickness)
    for_reflection = pipe.radius * np.sqrt(2 / setting.tolerance)  # the sides reflect about 2 (R/r)² of the field
    return float(max(for_reflection, _SIZES_TO_SIDES * max(sizes)))
