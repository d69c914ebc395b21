"""Set a user's own mesh into the case's bed, and warn of its faults."""

from dataclasses import replace

import numpy as np

from mudline.fem.core.sections import DrawnSection
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.first_mesh import boundary_layer_thicknesses_of
from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.drawn.outline import Outline, boundary_points, outline
from mudline.meshes.drawn.section import drawn_mesh
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.keys.conversion import conversion_factor
from mudline.model.measurements import MeshFile
from mudline.model.outcome.outcome import Assumption, Caution, Fact, FilledIn, Finding, Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Mesh
from mudline.studies.bed.wave_on_bed import WaveOnBed

_UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "ft": 0.3048, "in": 0.0254}
_UNIT_MATCHES = 0.005  # how closely a size in the mesh must agree with the case's to tell its unit
_WIDEST_IN_METRES = 12  # a pipe drawn wider than this is taken to be in millimetres
_ON_ROCK = 1e-3  # of the bed's thickness
_STEP = 0.01  # of the water's depth, between the seabed's two ends
_SECTORS = 8  # round the pipe, whose errors are added in magnitude so that they cannot cancel
_LAYERS_FOR_EACH_ORDER = 1.5  # boundary layers that a cell can hold
_SIZES_TO_SIDES = 4  # of whatever disturbs the field


def on_drawn_mesh(setting: WaveOnBed, table: Mesh, drawing: MeshFile) -> tuple[WaveOnBed, PipeSolver, Notes]:
    """The mesh is put in metres, with the pipe at x = 0 and the far bed at z = 0."""
    mesh, regions = drawn_mesh(drawing, table)
    drawn = outline(mesh, drawing.name)
    metres, of_unit = _unit(setting, table, drawn)
    mesh.nodes = metres * (mesh.nodes - np.reshape([drawn.centre_x, drawn.bed], (2, 1, 1, 1)))
    radius = metres * drawn.radius
    free = not setting.case.pipe or setting.case.pipe.restraint == "free"
    pipe = BuriedPipe(radius, cover=metres * (drawn.bed - drawn.centre_z) - radius, free=free)

    depth = metres * (drawn.bed - drawn.bottom)
    _fit_to_rock(mesh, drawing, depth, setting.bed)
    _assign_soils(mesh, regions, setting.bed, pipe)
    ground = replace(setting.ground, level=drawn.is_level)
    _, frequency = setting.sea.typical_harmonic
    section = DrawnSection.first(mesh, boundary_layer_thicknesses_of(ground, frequency), field_count(ground.bed)).fixed(
        setting.case.solver
    )

    notes = [
        *of_unit,
        _taken(drawing, table, mesh, regions, metres),
        *_doubtful_boundaries(mesh, drawing, depth, setting.bed),
        *_ends_apart(mesh, setting.case.water.depth_under_wave),
        Fact("pipe_diameter", "m", 2 * radius),
        Fact("pipe_cover", "m", pipe.cover),
        Assumption(
            "The pipe's shape and the domain are those of the mesh as drawn, and the error estimate does not cover "
            "them. The mesh's sides take the undisturbed field. Closed forms are for a circle of the same area."
        ),
        *_narrow_sides(setting, mesh, pipe),
    ]
    return replace(setting, ground=ground), PipeSolver(ground, section, pipe, standing=setting.standing), notes


def coarse_cells(setting: WaveOnBed, solver: PipeSolver) -> Notes:
    """Warnings where a user's cells are too thick for the soil's boundary layer."""
    if solver.halved:
        return []
    space, pipe, (_, frequency) = solver.space, solver.pipe, setting.sea.typical_harmonic
    layers = np.array([soil.boundary_layer(frequency) for soil in setting.ground.regions.soils])
    notes: Notes = []
    for name, place in (("pipe", "on the pipe's wall"), ("seabed", "on the seabed over the pipe")):
        edges = space.trace(name)
        area, length = space.basis.dx[edges.cell].sum(axis=1), edges.weight.sum(axis=1)
        is_triangle = solver.mesh.collapsed[:, edges.cell].any(axis=0)
        thickness, layer = np.where(is_triangle, 2, 1) * area / length, layers[edges.region]
        near_pipe = np.abs(edges.position[0]).min(axis=1) < pipe.invert_depth
        layers_held = np.where(near_pipe, thickness / layer, 0)
        worst = layers_held.argmax()
        if layers_held[worst] > _LAYERS_FOR_EACH_ORDER * space.order:
            notes.append(
                Caution(
                    f"The mesh is too coarse for the boundary layer {place}: cells there are {thickness[worst]:.2g} m "
                    f"thick, and the layer {layer[worst]:.2g} m. Refine them to about twice the layer."
                )
            )
    return notes


def _unit(setting: WaveOnBed, table: Mesh, drawn: Outline) -> tuple[float, Notes]:
    """In metres: as given, or else the one in which the mesh matches the layers' thickness or the pipe's diameter."""
    if table.unit is not None:
        try:
            return conversion_factor(table.unit, "m"), []
        except ValueError as error:
            raise InputError(f'mesh.unit = "{table.unit}": {error}') from None
    pipe, diameter = setting.case.pipe, 2 * drawn.radius
    implied = [setting.bed.thickness / (drawn.bed - drawn.bottom)]
    if pipe and pipe.diameter:
        implied.append(pipe.outer_diameter / diameter)
    matching = (name for each in implied for name, metres in _UNITS.items() if abs(metres / each - 1) < _UNIT_MATCHES)
    unit = next(matching, "m" if diameter < _WIDEST_IN_METRES else "mm")
    notes: Notes = [FilledIn("mesh.unit", unit)]
    if unit != "m":
        notes.append(
            Caution(
                f"The mesh is taken to be in {unit}, which makes the pipe {diameter * _UNITS[unit]:.4g} m across. "
                "Set mesh.unit to confirm or change that."
            )
        )
    return _UNITS[unit], notes


def _taken(drawing: MeshFile, table: Mesh, mesh: CellMesh, regions: dict[str, Array], metres: float) -> Finding:
    groups = table.groups.model_dump()
    edges = [f"{np.sum(mesh.boundary == name)} edges of {name} from {' and '.join(groups[name])}" for name in groups]
    soils = [f"{len(cells)} cells of the soil {name}" for name, cells in regions.items()]
    return Finding(
        f"From {drawing.name}, with its second axis up and a unit of {metres:g} m: {len(mesh.region)} cells; "
        f"{'; '.join([*edges, *soils])}."
    )


def _fit_to_rock(mesh: CellMesh, drawing: MeshFile, depth: float, bed: Bed) -> None:
    if depth > bed.thickness * (1 + _ON_ROCK):
        raise InputError(
            f"mesh.file: {drawing.name} reaches {depth:g} m below the bed, but the layers are {bed.thickness:g} m "
            "thick in all. Make them as thick as the mesh, or set mesh.unit."
        )
    if depth > bed.thickness * (1 - _ON_ROCK):  # rounding in the file must not put the base inside the rock
        mesh.nodes[1] = np.maximum(mesh.nodes[1], -bed.thickness)
    elif drawing.tags_lost:
        mesh.boundary[mesh.boundary == "base"] = "sides"


def _assign_soils(mesh: CellMesh, regions: dict[str, Array], bed: Bed, pipe: BuriedPipe) -> None:
    x, z = mesh.centres
    mesh.region = bed.layer_at(z)
    for number, cells in enumerate(regions.values(), len(bed.soils)):
        mesh.region[cells] = number
    turns_round_pipe = np.arctan2(z - pipe.centre, x) / (2 * np.pi) % 1
    mesh.strips[:] = (_SECTORS * turns_round_pipe).astype(int)


def _doubtful_boundaries(mesh: CellMesh, drawing: MeshFile, depth: float, bed: Bed) -> Notes:
    warnings = []
    if drawing.tags_lost:
        warnings.append(
            f"{drawing.name} has lost its groups, as Gmsh 2.2 files do when all elements are saved, so its "
            "boundaries were told from its shape. Check the mesh's figure, or save it in format 4.1."
        )
    if np.any(mesh.boundary == "base") and depth < bed.thickness * (1 - _ON_ROCK):
        warnings.append(
            f"The mesh's base, which is rock, is {depth:g} m down, but the layers, which set the field on its sides, "
            f'are {bed.thickness:g} m thick. Make them agree, or put the base in the group "sides".'
        )
    return [Caution(warning) for warning in warnings]


def _ends_apart(mesh: CellMesh, depth: float) -> Notes:
    x, z = boundary_points(mesh, "seabed").reshape(2, -1)
    step = abs(z[x.argmin()] - z[x.argmax()])
    warning = (
        f"The two ends of the mesh's seabed differ in height by {step:.3g} m. Beyond them the bed is taken to slope "
        "gently to their mean, where water.depth applies."
    )
    return [Caution(warning)] if step > _STEP * depth else []


def _narrow_sides(setting: WaveOnBed, mesh: CellMesh, pipe: BuriedPipe) -> Notes:
    x_of_other_soil = mesh.nodes[0][..., mesh.region >= len(setting.bed.soils)]
    sizes = [pipe.invert_depth, np.abs(x_of_other_soil).max(initial=0)]
    if setting.bed.deforms and not pipe.free:
        sizes.append(setting.bed.thickness)
    for_reflection = pipe.radius * np.sqrt(2 / setting.tolerance)  # the sides reflect about 2 (R/r)² of the field
    needed = max(for_reflection, _SIZES_TO_SIDES * max(sizes))
    x, z = boundary_points(mesh, "sides")
    nearest = np.hypot(x, z - pipe.centre).min()
    if nearest >= needed:
        return []
    return [
        Caution(
            f"The mesh is too narrow: its sides come within {nearest:.3g} m of the pipe, where the disturbance has "
            f"not died away. Move them to {needed:.2g} m or more. The error estimate does not cover this."
        )
    ]
