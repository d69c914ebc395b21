"""Set a case's bodies and regions into its bed, on a first mesh of our own or on the user's."""

import math
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mudline.fem.core.estimate import order_for
from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.section.bodies import Ring, Solid
from mudline.fem.section.first_mesh import HIGHEST_OUTLINE, boundary_layer_thicknesses_of, largest_in_water, water_over
from mudline.fem.section.solver import SectionSolver
from mudline.fem.section.water import WaterSolver
from mudline.meshes.bodies.mesh import SectionLayout, soil_mesh, water_mesh_round
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.drawn.section import boundary_points, drawn_mesh, has_level_bed
from mudline.meshes.grading import Resolution
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.meshes.water import drawn_outline
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements, MeshFile
from mudline.model.outcome.exhibits import Window
from mudline.model.pipe.section import Mesh
from mudline.model.section.shapes import GRAZING, Circle, Polygon, Segment, Shape, gap_between, nearest_on
from mudline.model.section.tables import Body
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.pipe.drawn import assign_soils, fit_to_rock, metres_in
from mudline.studies.sea.incident import refuse_near_ends

_ROUND = 0.01  # of the radius, by which a drawn elastic wall may depart from a circle
_CELLS_IN_A_WAVE, _MOST_WAVELENGTHS = 6, 8
_FINER_IF_FIXED = 30  # a fixed discretisation is to converge as it is refined, so nothing else may limit it


class PlacedBodies(NamedTuple):
    setting: WaveOnBed  # whose ground now says whether the bed is level
    solver: SectionSolver
    shapes: list[Shape]  # of the bodies
    bounds: Window  # round those and the regions
    sunk: dict[int, float]  # how far each circle that only grazed a line was moved into it, by the body's index


def body_name(body: Body, index: int) -> str:
    return f'body.{index + 1} ("{body.name}")' if body.name else f"body.{index + 1}"


def place_bodies(setting: WaveOnBed, measurements: Measurements) -> PlacedBodies:
    case = setting.case
    for table in ("pipe", "trench"):
        if getattr(case, table):
            raise InputError(
                f"[{table}] is given, and this section is one of [[body]] and [[region]] tables. Give the pipe as a "
                'body and a trench as a region, or use analysis = "pipe".'
            )
    placed = _drawn(setting, case.mesh, measurements.mesh) if case.mesh and measurements.mesh else _own(setting)
    _check_supports(placed)
    for index, (body, shape) in enumerate(zip(case.body or (), placed.shapes, strict=True)):
        refuse_near_ends(case, setting.sea, f"A side of {body_name(body, index)}", shape.extremes.real)
    return placed


def _own(setting: WaveOnBed) -> PlacedBodies:
    case, bed, wavelength = setting.case, setting.bed, setting.sea.typical_length
    depth, regions = case.water.depth_under_wave, [region.shape for region in case.region or ()]
    lines = [(complex(-1e6, z), complex(1e6, z)) for z in [*bed.levels[np.isfinite(bed.levels)], depth]]
    lines += [edge for region in regions for edge in region.edges]
    given = [_shape_of(body, index) for index, body in enumerate(case.body or ())]
    shapes = [_past_grazing(shape, lines) for shape in given]
    layout = SectionLayout(levels=bed.levels, water_depth=depth, regions=regions, bodies=shapes)
    _check_layout(setting, layout)

    ground = replace(setting.ground, level=layout.is_level)
    tolerance = setting.tolerance / (_FINER_IF_FIXED if case.solver.is_fixed else 1)
    boundary_layers = boundary_layer_thicknesses_of(ground, setting.sea.typical_harmonic[1])
    resolution = Resolution(
        boundary_layers, _reach(setting, layout, tolerance), tolerance, order_for(setting.tolerance)
    )
    build = partial(soil_mesh, layout, math.inf if layout.is_level else wavelength / _CELLS_IN_A_WAVE)
    section, water = Section.first(build, resolution, field_count(bed)).fixed(case.solver), None
    if not layout.is_level:
        build_water = partial(water_mesh_round, layout, largest_in_water(depth, wavelength))
        water = WaterSolver(build=build_water, depth=depth, tolerance=tolerance, order=order_for(tolerance))
    solver = SectionSolver(ground, section, _solids(setting, shapes), water=water, standing=setting.standing)
    moved = {
        n: abs(shape.centroid - before.centroid) for n, (shape, before) in enumerate(zip(shapes, given, strict=True))
    }
    return PlacedBodies(
        replace(setting, ground=ground), solver, shapes, layout.bounds, {n: by for n, by in moved.items() if by}
    )


def _shape_of(body: Body, index: int) -> Shape:
    if (shape := body.shape) is None:
        raise InputError(f"{body_name(body, index)} has no shape. Give it a diameter and a centre, or its corners.")
    return shape


def _past_grazing(shape: Shape, lines: list[Segment]) -> Shape:
    """Move a circle that all but touches a line a little into it, as a pipe that rests on the bed sinks in."""
    if isinstance(shape, Circle):
        for line in lines:
            towards = complex(nearest_on(line, shape.centroid)) - shape.centroid
            if abs(clearance := abs(towards) - shape.radius) < GRAZING * shape.radius * (1 - 1e-6):
                shape = replace(
                    shape, centroid=shape.centroid + towards / abs(towards) * (clearance + GRAZING * shape.radius)
                )
    return shape


def _check_layout(setting: WaveOnBed, layout: SectionLayout) -> None:
    names = [body_name(body, index) for index, body in enumerate(setting.case.body or ())]
    for (one, first), (other, second) in combinations(zip(names, layout.bodies, strict=True), 2):
        if gap_between(first, second) < GRAZING * min(np.ptp(each.extremes.real) for each in (first, second)) / 2:
            raise InputError(f"{one} and {other} overlap, or all but touch. Move them apart, or make them one body.")
    depth, rock = layout.water_depth, layout.levels[-1]
    named = [
        *zip(names, layout.bodies, strict=True),
        *((f"region.{n}", each) for n, each in enumerate(layout.regions, 1)),
    ]
    for name, shape in named:
        bottom, top, is_body = shape.extremes.imag.min(), shape.extremes.imag.max(), name in names
        if bottom < rock or (is_body and bottom == rock):
            raise InputError(
                f"{name} reaches down to z = {bottom:g} m, and the rock is at {rock:g} m. Raise it, or add the rock "
                "as a stiff, tight layer."
            )
        if top > HIGHEST_OUTLINE * depth and not (is_body and bottom < depth <= top):
            raise InputError(
                f"{name} rises to z = {top:g} m, where water.depth = {depth:g} m, so waves would break on it or "
                "miss it. z is 0 on the bed, and only a body may pass through the surface."
            )
        if top >= depth and setting.standing:
            raise InputError(f"wave.standing = true, and {name} reflects the wave itself. Remove that key.")


def _reach(setting: WaveOnBed, layout: SectionLayout, tolerance: float) -> float:
    """Return how far past the bodies the mesh must reach."""
    bounds, thickness, wavelength = layout.bounds, setting.bed.thickness, setting.sea.typical_length
    size = max(bounds.right - bounds.left, -bounds.bottom)
    if layout.is_level:  # the cells can grow, and the estimate covers the domain's size
        return max(min(7 * size / math.sqrt(tolerance), 40 * max(thickness, size)), wavelength)
    fades_within = thickness * (1.2 if setting.bed.deforms else 0.7)  # a displacement spreads farther than a pressure
    in_the_open = min(fades_within * math.log(1 / tolerance), wavelength * (0.1 / tolerance) ** 0.25)
    under_cap = min(_leakage_length(setting) * math.log(1 / tolerance) / 2, _MOST_WAVELENGTHS * wavelength)
    return max(in_the_open, under_cap, 0.6 * wavelength, 3 * layout.water_depth, size)


def _leakage_length(setting: WaveOnBed) -> float:
    """Return how far a disturbance spreads along the finite layers, which is far under one that is tight."""
    bed, resistance, square = setting.bed, 0.0, 0.0
    for thickness, soil in zip(bed.thicknesses, bed.soils, strict=True):
        if math.isfinite(thickness):
            of_layer = soil.horizontal_mobility * thickness * (resistance + thickness / soil.mobility / 2)
            stored_within = soil.boundary_layer(setting.sea.typical_harmonic[1])
            square += min(of_layer, soil.anisotropy * stored_within**2)
            resistance += thickness / soil.mobility
    return math.sqrt(square)


def _solids(setting: WaveOnBed, shapes: list[Shape]) -> tuple[Solid, ...]:
    solids = []
    for index, (body, shape) in enumerate(zip(setting.case.body or (), shapes, strict=True)):
        half_width, ring = float(np.ptp(shape.extremes.real)) / 2, None
        if body.wall_thickness and body.youngs_modulus and body.poisson_ratio is not None and setting.bed.deforms:
            radii = np.abs(shape.extremes - shape.centroid)
            if np.ptp(radii) > _ROUND * radii.mean():
                raise InputError(f"{body_name(body, index)} is not a circle, so it cannot have an elastic wall.")
            ring = Ring(
                outer_radius=float(radii.mean()),
                thickness=body.wall_thickness,
                youngs_modulus=body.youngs_modulus,
                poisson_ratio=body.poisson_ratio,
            )
        is_free = body.restraint == "free"
        solids.append(
            Solid(wall=f"body{index + 1}", centroid=shape.centroid, half_width=half_width, is_free=is_free, ring=ring)
        )
    return tuple(solids)


def _check_supports(placed: PlacedBodies) -> None:
    solver, bed, depth = placed.solver, placed.setting.bed, placed.setting.case.water.depth_under_wave
    for index, (body, solid) in enumerate(zip(placed.setting.case.body or (), solver.solids, strict=True)):
        name, is_wet = body_name(body, index), solver.water and np.any(solver.water.space.mesh.boundary == solid.wall)
        if solid.is_free and solid.wall not in solver.section.bodies:
            raise InputError(f'{name} touches no soil, so nothing carries it. Lower it, or set restraint = "fixed".')
        if solid.ring and is_wet:
            raise InputError(f"{name} stands in the water, and an elastic wall must be buried. Remove its wall's keys.")
        pushes_bed = not solid.is_free or placed.shapes[index].extremes.imag.max() >= depth
        if bed.deforms and bed.is_infinite and pushes_bed and solid.wall in solver.section.bodies:
            raise InputError(
                f"{name} puts a net force on the bed, and with layer.{len(bed.soils)}.thickness = inf an elastic bed "
                "gives way without limit under that. Give that layer its thickness."
            )


def _drawn(setting: WaveOnBed, table: Mesh, file: MeshFile) -> PlacedBodies:
    case, bodies = setting.case, setting.case.body or ()
    if case.region or any(body.shape or not body.name for body in bodies) or file.tags_lost:
        raise InputError(
            "[mesh] is given, so the shapes are those of its groups. Give each [[body]] the name of its wall's group "
            "and no shape, and each region a [mesh.soil.NAME] table. The file must keep its groups, as Gmsh 4.1 does."
        )
    mesh, regions = drawn_mesh(file, table, case.mesh_groups)
    x, z = boundary_points(mesh, "seabed").reshape(2, -1)
    mesh.nodes[1] -= (z[x.argmin()] + z[x.argmax()]) / 2
    mesh.nodes *= metres_in(table.unit or "m")
    fit_to_rock(mesh, file, -float(mesh.nodes[1].min()), setting.bed)

    shapes: list[Shape] = [_outline_of(mesh, f"body{n}", file, body.name) for n, body in enumerate(bodies, 1)]
    other_soil = mesh.nodes[..., np.concatenate([np.zeros(0, int), *regions.values()])].reshape(2, -1)
    places = np.concatenate([other_soil[0] + 1j * other_soil[1], *(shape.extremes for shape in shapes)])
    places = places if len(places) else np.array([x.mean() - 0.5 - 1j, x.mean() + 0.5])
    assign_soils(mesh, regions, setting.bed, complex(places.mean()))

    is_level = has_level_bed(mesh)
    ground, water = replace(setting.ground, level=is_level), None
    boundary_layers = boundary_layer_thicknesses_of(ground, setting.sea.typical_harmonic[1])
    section = Section.drawn(mesh, boundary_layers, field_count(ground.bed)).fixed(case.solver)
    if not is_level:
        outline = drawn_outline(section.mesh, None, file.name)
        water = water_over(outline, False, case.water.depth_under_wave, setting.sea.typical_length, setting.tolerance)
    solver = SectionSolver(ground, section, _solids(setting, shapes), water=water, standing=setting.standing)
    return PlacedBodies(replace(setting, ground=ground), solver, shapes, Window.round(places.real, places.imag), {})


def _outline_of(mesh: CellMesh, wall: str, file: MeshFile, name: str) -> Polygon:
    if np.any(np.bincount(mesh.vertices[SIDE_ENDS][:, mesh.boundary == wall].ravel()) % 2):
        raise InputError(
            f'The group "{name}" of {file.name} is not one closed outline in the soil. A drawn body must be buried: '
            "give one that stands in the water by its shape, with no [mesh]."
        )
    x, z = boundary_points(mesh, wall)[..., ::4]
    places = np.unique(np.round(x + 1j * z, 9))
    return Polygon(places[np.argsort(np.angle(places - places.mean()))])
