"""The case's pipe in its section, on a first mesh of our own or on the user's."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.first_mesh import boundary_layer_thicknesses_of, first_resolution, first_section, water_over
from mudline.fem.pipe.solver import PipeSolver
from mudline.fem.pipe.water import WaterSolver
from mudline.meshes.views.for_skfem import skfem_mesh
from mudline.meshes.water.outline import Chain, drawn_outline, half_outline
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.setting import WaveOnBed, fine_skfem_mesh
from mudline.studies.pipe.drawn import FittedMesh, fitted_mesh
from mudline.studies.pipe.placement import check_placement, check_restraint

# A fixed discretisation is to converge as it is refined, so nothing else may limit it.
_WIDER_IF_FIXED, _WATER_IF_FIXED = 100, 1e-6
_RADII_ASIDE = 20  # that a section for scikit-fem reaches at least


class PlacedPipe(NamedTuple):
    setting: WaveOnBed  # whose ground now says whether the bed is level
    solver: PipeSolver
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


def keulegan_carpenter_number(setting: WaveOnBed, solver: PipeSolver) -> float | None:
    """Return U T / D for a pipe that the water touches, and None for a buried one."""
    if solver.water is None or "pipe" not in solver.water.outline.names:
        return None
    sea, (_, frequency) = setting.sea, setting.sea.typical_harmonic
    speed = float(sea.largest(sea.wavenumber / (setting.case.water.density * sea.frequency)))
    return speed * (2 * np.pi / frequency) / (2 * solver.pipe.radius)


def on_own_mesh(setting: WaveOnBed, pipe: BuriedPipe) -> PipeSolver:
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
    return PipeSolver(ground, section, pipe, water=water, standing=setting.standing)


def whole_section(setting: WaveOnBed, solver: PipeSolver) -> Any:
    """Return the scikit-fem mesh.

    Ours ends at a whole number of half wavelengths, where a standing wave has its mirrors.
    """
    section, pipe, trench = solver.section, solver.pipe, setting.case.trench
    if section.is_drawn:
        return skfem_mesh(section.mesh, setting.ground.names, mirrored=False)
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


def _on_drawn_mesh(setting: WaveOnBed, drawn: FittedMesh) -> PipeSolver:
    ground, (_, frequency) = replace(setting.ground, level=drawn.is_level), setting.sea.typical_harmonic
    boundary_layers = boundary_layer_thicknesses_of(ground, frequency)
    section = Section.drawn(drawn.mesh, boundary_layers, field_count(ground.bed)).fixed(setting.case.solver)
    check_restraint(setting, drawn.pipe)
    water = None
    if not drawn.is_level:
        water = _water(setting, drawn_outline(section.mesh, drawn.pipe, drawn.file.name), mirrored=False)
    return PipeSolver(ground, section, drawn.pipe, water=water, standing=setting.standing)
