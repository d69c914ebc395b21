"""Place the case's pipe in its section, where it must fit, on a first mesh of our own or on the user's."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.section.bodies import Solid
from mudline.fem.section.first_mesh import boundary_layer_thicknesses_of, first_resolution, first_section, water_over
from mudline.fem.section.solver import SectionSolver
from mudline.fem.section.water import WaterSolver
from mudline.meshes.cells import walls_of
from mudline.meshes.triangles import Chain
from mudline.meshes.views.files import skfem_mesh
from mudline.meshes.water import drawn_outline, half_outline
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench
from mudline.model.section.shapes import nearest_on
from mudline.studies.bed.setting import WaveOnBed, fine_skfem_mesh
from mudline.studies.pipe.drawn import FittedMesh, fitted_mesh

# A fixed discretisation is to converge as it is refined, so nothing else may limit it.
_WIDER_IF_FIXED, _WATER_IF_FIXED = 100, 1e-6
_RADII_ASIDE = 20  # that a section for scikit-fem reaches at least
_FROM_TRENCH_WALL = 1e-3  # the least clearance, in radii
LEAST_EMBEDMENT = 0.02  # in diameters
_FROM_ROCK = 1e-4  # in diameters
_ROUNDING = 1e-7  # in radii, so that a pipe may rest on the trench's floor


class PlacedPipe(NamedTuple):
    setting: WaveOnBed  # whose ground now says whether the bed is level
    solver: SectionSolver
    drawn: FittedMesh | None


def place_pipe(setting: WaveOnBed, measurements: Measurements) -> PlacedPipe:
    case, drawn = setting.case, None
    if case.mesh and measurements.mesh:
        drawn = fitted_mesh(setting, case.mesh, measurements.mesh)
        solver = _on_drawn_mesh(setting, drawn)
    else:
        pipe = BuriedPipe.from_table(case.pipe)
        check_placement(setting, pipe)
        solver = on_own_mesh(setting, pipe)
    return PlacedPipe(replace(setting, ground=solver.ground), solver, drawn)


def pipe_in(solver: SectionSolver) -> BuriedPipe:
    """Return the circle of a section's one body."""
    (solid,) = solver.solids
    return BuriedPipe(solid.half_width, -solid.centroid.imag - solid.half_width, solid.is_free)


def keulegan_carpenter_number(setting: WaveOnBed, solver: SectionSolver, radius: float) -> float | None:
    """Return U T / D for a pipe that the water touches, and None for a buried one."""
    if solver.water is None or not walls_of(solver.water.space.mesh):
        return None
    sea, (_, frequency) = setting.sea, setting.sea.typical_harmonic
    speed = float(sea.largest(sea.wavenumber / (setting.case.water.density * sea.frequency)))
    return speed * (2 * np.pi / frequency) / (2 * radius)


def on_own_mesh(setting: WaveOnBed, pipe: BuriedPipe) -> SectionSolver:
    case, (_, frequency) = setting.case, setting.sea.typical_harmonic
    wet_outline = half_outline(case.trench, pipe)
    water = _water(setting, wet_outline, mirrored=True) if len(wet_outline.names) else None
    ground = replace(setting.ground, level=water is None)
    resolution = first_resolution(
        ground, pipe, case.trench, frequency, setting.sea.typical_length / 2, setting.tolerance
    )
    if case.solver.is_fixed:
        resolution = replace(resolution, extent=_WIDER_IF_FIXED * resolution.extent)
    section = first_section(ground, pipe, case.trench, resolution).fixed(case.solver)
    return SectionSolver(ground, section, (Solid.of_pipe(pipe),), water=water, standing=setting.standing)


def whole_section(setting: WaveOnBed, solver: SectionSolver) -> Any:
    """Return the scikit-fem mesh.

    A pipe's own ends at a whole number of half wavelengths, where a standing wave has its mirrors.
    """
    section, trench = solver.section, setting.case.trench
    if not section.is_mirrored:
        return skfem_mesh(section.for_second_order(), setting.ground.names, mirrored=False)
    pipe = pipe_in(solver)
    is_fixed = setting.bed.deforms and not pipe.free
    needed = max(
        _RADII_ASIDE * pipe.radius,
        3 * pipe.invert_depth,
        2 * trench.half_width(0) if trench else 0,
        3 * setting.bed.thickness if is_fixed else 0,
    )
    half_wave, (_, frequency) = setting.sea.typical_length / 2, setting.sea.typical_harmonic
    first = first_resolution(setting.ground, pipe, trench, frequency, half_wave, setting.tolerance)
    resolution = replace(first, extent=half_wave * math.ceil(needed / half_wave), every_boundary_layer=True)
    return fine_skfem_mesh(setting, section.build(resolution))


def _water(setting: WaveOnBed, outline: Chain, mirrored: bool) -> WaterSolver:
    tolerance = min(setting.tolerance, _WATER_IF_FIXED) if setting.case.solver.is_fixed else setting.tolerance
    return water_over(outline, mirrored, setting.case.water.depth_under_wave, setting.sea.typical_length, tolerance)


def _on_drawn_mesh(setting: WaveOnBed, drawn: FittedMesh) -> SectionSolver:
    ground, (_, frequency) = replace(setting.ground, level=drawn.is_level), setting.sea.typical_harmonic
    boundary_layers = boundary_layer_thicknesses_of(ground, frequency)
    section = Section.drawn(drawn.mesh, boundary_layers, field_count(ground.bed)).fixed(setting.case.solver)
    check_restraint(setting, drawn.pipe)
    water = None
    if not drawn.is_level:
        water = _water(setting, drawn_outline(section.mesh, drawn.pipe, drawn.file.name), mirrored=False)
    return SectionSolver(ground, section, (Solid.of_pipe(drawn.pipe),), water=water, standing=setting.standing)


def deepest_in_trench(trench: Trench, radius: float) -> float:
    """Return the cover at which the pipe meets the floor or comes up against the walls."""
    half_width_needed = radius * (1 + _FROM_TRENCH_WALL) * np.hypot(1, trench.side_slope)  # level with its centre
    lacking = half_width_needed - trench.base_width / 2
    centre_over_floor = radius
    if lacking > 0:
        centre_over_floor = max(radius, lacking / trench.side_slope) if trench.side_slope else np.inf
    return float(trench.depth - centre_over_floor - radius)


def _check_trench(setting: WaveOnBed, trench: Trench, pipe: BuriedPipe) -> None:
    if trench.depth > setting.bed.thickness * (1 + 1e-9):
        raise InputError(
            f"trench.depth = {trench.depth:g} m cuts into the rock: the layers are {setting.bed.thickness:g} m thick "
            "in all. Make the trench shallower, or the bed thicker."
        )
    foot, lip = complex(trench.base_width / 2, -trench.depth), complex(trench.half_width(0), 0)
    centre = 1j * pipe.centre
    if abs(nearest_on((foot, lip), centre) - centre) < pipe.radius * (1 + _FROM_TRENCH_WALL - _ROUNDING):
        raise InputError(
            f"pipe.cover = {pipe.cover:g} m puts the pipe, {2 * pipe.radius:g} m across, against the walls of a trench "
            f"with base_width = {trench.base_width:g} m. Reduce the cover, or make the trench wider."
        )


def least_backfill(trench: Trench, pipe: BuriedPipe) -> float:
    """Return the least thickness of backfill with which the pipe is bedded in soil."""
    return max(trench.depth - pipe.invert_depth + 2 * pipe.radius * LEAST_EMBEDMENT, 0)


def _check_embedment(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    diameter, surface = 2 * pipe.radius, setting.centre_line.surface
    least_cover = -surface - (1 - LEAST_EMBEDMENT) * diameter
    if pipe.cover < least_cover - _ROUNDING * pipe.radius:
        or_fill = ", or more trench.backfill_thickness" if surface else ""
        raise InputError(
            f"pipe.cover = {pipe.cover:g} m leaves the pipe, {diameter:g} m across, all but clear of the soil, which "
            f"it must touch over some arc. Give a cover of {least_cover:.4g} m or more{or_fill}. For a pipe above the "
            'bed, use analysis = "span".'
        )


def check_placement(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    _check_embedment(setting, pipe)
    bed = setting.bed
    if bed.thickness - pipe.invert_depth < 2 * pipe.radius * _FROM_ROCK:
        raise InputError(
            f"pipe.cover = {pipe.cover:g} m puts the pipe's underside {pipe.invert_depth:g} m down, where it reaches "
            f"the rock: the layers are {bed.thickness:g} m thick in all. Reduce the cover, or make the bed thicker."
        )
    if setting.case.trench:
        _check_trench(setting, setting.case.trench, pipe)
    check_restraint(setting, pipe)


def check_restraint(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    bed = setting.bed
    if bed.deforms and bed.is_infinite and not pipe.free:
        raise InputError(
            f'pipe.restraint = "fixed" has no answer with layer.{len(bed.soils)}.thickness = inf: an infinite elastic '
            'bed gives way without limit under a net force. Give that layer its thickness, or use "free".'
        )
