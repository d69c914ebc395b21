"""Set a user's own mesh into the case's bed, and warn of its faults."""

from dataclasses import replace

import numpy as np

from mudline.fem.pipe import PipeSolver
from mudline.fem.sections import DrawnSection
from mudline.meshes.cell_mesh import CellMesh
from mudline.meshes.drawn_section import Outline, boundary_points, drawn_mesh, outline
from mudline.model.errors import InputError
from mudline.model.measurements import MeshFile
from mudline.model.pipe import BuriedPipe
from mudline.model.section import Mesh
from mudline.model.units import conversion_factor
from mudline.studies.steps.wave_on_bed import WaveOnBed

_UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "ft": 0.3048, "in": 0.0254}
_WIDEST_IN_METRES = 12  # a pipe drawn wider than this is taken to be in millimetres
_SECTORS = 8  # round the pipe, whose errors are added in magnitude so that they cannot cancel


def solver_on_drawn_mesh(setting: WaveOnBed, table: Mesh, drawing: MeshFile) -> PipeSolver:
    """Its facts and warnings go into the outcome."""
    case, outcome, bed = setting.case, setting.outcome, setting.bed
    if setting.standing:
        raise InputError(
            "wave.standing = true: on a drawn section the answer depends on where the nodes lie, which a case "
            "cannot say. Use a travelling wave, or leave out [mesh]."
        )
    mesh, regions = drawn_mesh(drawing, table)
    drawn = outline(mesh, drawing.name)
    scale = _metres(setting, table, drawn)
    mesh.nodes = scale * (mesh.nodes - np.reshape([drawn.centre[0], drawn.bed], (2, 1, 1, 1)))
    radius, depth = scale * drawn.radius, scale * (drawn.bed - drawn.bottom)
    pipe = BuriedPipe(
        radius, scale * (drawn.bed - drawn.centre[1]) - radius, not case.pipe or case.pipe.restraint == "free"
    )
    if depth > bed.thickness * (1 + 1e-3):
        raise InputError(
            f"mesh.file: {drawing.name} reaches {depth:g} m below the bed, but the layers are {bed.thickness:g} m "
            "thick in all. Make them as thick as the mesh, or set mesh.unit."
        )
    if abs(depth / bed.thickness - 1) < 1e-3:  # so that rounding in the file leaves no slit between base and rock
        mesh.nodes[1] = np.maximum(mesh.nodes[1], -bed.thickness)
    elif drawing.tags_lost:
        mesh.boundary[mesh.boundary == "base"] = "sides"
    if drawing.tags_lost:
        outcome.warnings.append(
            f"{drawing.name} has lost its groups, as Gmsh 2.2 files do when all elements are saved, so its "
            "boundaries were told from its shape. Check the mesh's figure, or save it in format 4.1."
        )
    if np.any(mesh.boundary == "base") and depth < bed.thickness * (1 - 1e-3):
        outcome.warnings.append(
            f"The mesh's base, which is rock, is {depth:g} m down, but the layers, which set the field on its sides, "
            f'are {bed.thickness:g} m thick. Make them agree, or put the base in the group "sides".'
        )
    x, z = mesh.nodes[:, 1, 1]
    mesh.region = bed.layer_at(z)
    for number, cells in enumerate(regions.values(), len(bed.soils)):
        mesh.region[cells] = number
    mesh.strips[:] = (np.arctan2(z - pipe.centre, x) / (2 * np.pi) % 1 * _SECTORS).astype(int)
    if drawn.relief > 1e-6 * drawn.radius:
        setting.ground = replace(setting.ground, level=False)
        outcome.warnings.append(
            f"The mesh's seabed is not level: it departs by up to {scale * drawn.relief:.3g} m from the height of "
            "its ends. It takes the pressure that a level bed would have at the same x, so its "
            "effect on the wave is left out."
        )
    outcome.add_fact("pipe_diameter", "m", 2 * radius)
    outcome.add_fact("pipe_cover", "m", pipe.cover)
    outcome.assumptions.append(
        "The pipe's shape and the domain are those of the mesh as drawn, and the error estimate does not cover them. "
        "The mesh's sides take the undisturbed field. Closed forms are for a circle of the same area."
    )
    _warn_if_narrow(setting, mesh, pipe)
    skins = [2 * soil.boundary_layer(setting.typical_harmonic[1]) for soil in setting.ground.regions.soils]
    return PipeSolver(setting.ground, pipe, DrawnSection.first(mesh, skins, 3 if bed.deforms else 1))


def warn_if_coarse(setting: WaveOnBed, solver: PipeSolver) -> None:
    mesh, pipe, order = solver.mesh, solver.pipe, solver.space.order
    skins = np.array([soil.boundary_layer(setting.typical_harmonic[1]) for soil in setting.ground.regions.soils])
    for name, place in (("pipe", "on the pipe's wall"), ("seabed", "on the seabed over the pipe")):
        edges, cells = solver.space.trace(name), np.nonzero(mesh.boundary == name)[1]
        thickness = (
            solver.space.basis.dx[cells].sum(axis=1)
            / edges.weight.sum(axis=1)
            * (1 + mesh.collapsed[:, cells].any(axis=0))
        )
        excess = (
            thickness / skins[edges.region] * (np.abs(edges.position[0]).min(axis=1) < pipe.cover + 2 * pipe.radius)
        )
        if excess.max() > 1.5 * order:
            worst = excess.argmax()
            setting.outcome.warnings.append(
                f"The mesh is too coarse for the boundary layer {place}: cells there are {thickness[worst]:.2g} m "
                f"thick, and the layer {skins[edges.region[worst]]:.2g} m. Refine them to about twice the layer."
            )


def _warn_if_narrow(setting: WaveOnBed, mesh: CellMesh, pipe: BuriedPipe) -> None:
    x, z = boundary_points(mesh, "sides")
    others = mesh.nodes[0][..., mesh.region >= len(setting.bed.soils)]
    needed = max(
        pipe.radius * np.sqrt(2 / setting.case.solver.tolerance),
        4 * pipe.invert_depth,
        4 * np.abs(others).max(initial=0),
    )
    if setting.bed.deforms and not pipe.free:
        needed = max(needed, 4 * setting.bed.thickness)
    if (nearest := np.hypot(x, z - pipe.centre).min()) < needed:
        setting.outcome.warnings.append(
            f"The mesh is too narrow: its sides come within {nearest:.3g} m of the pipe, where the disturbance has "
            f"not died away. Move them to {needed:.2g} m or more. The error estimate does not cover this."
        )


def _metres(setting: WaveOnBed, table: Mesh, drawn: Outline) -> float:
    """The mesh's unit: as given, or else the one in which it matches the layers' thickness or the pipe's diameter."""
    if table.unit is not None:
        try:
            return conversion_factor(table.unit, "m")
        except ValueError as error:
            raise InputError(f'mesh.unit = "{table.unit}": {error}') from None
    pipe = setting.case.pipe
    known = [
        (drawn.bed - drawn.bottom, setting.bed.thickness),
        (2 * drawn.radius, pipe.outer_diameter if pipe and pipe.diameter else np.inf),
    ]
    matching = [
        name for size, metres in known for name, scale in _UNITS.items() if abs(size * scale / metres - 1) < 0.005
    ]
    unit = matching[0] if matching else "m" if 2 * drawn.radius < _WIDEST_IN_METRES else "mm"
    setting.outcome.case = setting.case.with_values({"mesh.unit": unit})
    if unit != "m":
        setting.outcome.warnings.append(
            f"The mesh is taken to be in {unit}, which makes the pipe {2 * drawn.radius * _UNITS[unit]:.4g} m across. "
            "Set mesh.unit to confirm or change that."
        )
    return _UNITS[unit]
