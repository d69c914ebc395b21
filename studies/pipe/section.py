"""The case's pipe in its section, on a first mesh of our own or on the user's."""

import math
from dataclasses import replace
from typing import Any

from mudline.fem.core.sections import Section
from mudline.fem.pipe.first_mesh import first_resolution, first_section, water_over
from mudline.fem.pipe.solver import PipeSolver
from mudline.fem.pipe.water import WaterSolver
from mudline.meshes.views.for_skfem import skfem_mesh
from mudline.meshes.water.outline import Chain, drawn_outline, half_outline
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.for_skfem import fine_skfem_mesh
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.pipe.drawn import on_drawn_mesh
from mudline.studies.pipe.placement import check_placement, check_restraint
from mudline.studies.sea.scattering import scattering_notes

# A fixed discretisation is to converge as it is refined, so nothing else may limit it.
_WIDER_IF_FIXED, _WATER_IF_FIXED = 100, 1e-6
_RADII_ASIDE = 20  # that a section for scikit-fem reaches at least


def place_pipe(setting: WaveOnBed, measurements: Measurements) -> tuple[WaveOnBed, PipeSolver, Notes]:
    """The setting comes back too, since the section may show that the bed is not level."""
    case, notes = setting.case, Notes()
    if case.mesh and measurements.mesh:
        setting, solver, notes = on_drawn_mesh(setting, case.mesh, measurements.mesh)
        check_restraint(setting, solver.pipe)
        if not setting.ground.level:
            solver = replace(
                solver,
                water=_water(setting, drawn_outline(solver.mesh, solver.pipe, measurements.mesh.name), halved=False),
            )
    else:
        pipe = BuriedPipe.from_table(case.pipe)
        check_placement(setting, pipe)
        solver = on_own_mesh(setting, pipe)
    return replace(setting, ground=solver.ground), solver, [*notes, *water_notes(setting, solver)]


def water_notes(setting: WaveOnBed, solver: PipeSolver) -> Notes:
    if solver.water is None:
        return []
    return scattering_notes(setting.sea, setting.case.water, solver.pipe, exposed="pipe" in solver.water.outline.names)


def on_own_mesh(setting: WaveOnBed, pipe: BuriedPipe) -> PipeSolver:
    case, (_, frequency) = setting.case, setting.sea.typical_harmonic
    water = own_water(setting, pipe)
    ground = replace(setting.ground, level=water is None)
    resolution = first_resolution(
        ground, pipe, case.trench, frequency, setting.sea.typical_length / 2, setting.tolerance
    )
    if case.solver.is_fixed:
        resolution = replace(resolution, extent=_WIDER_IF_FIXED * resolution.extent)
    section = first_section(ground, pipe, case.trench, resolution).fixed(case.solver)
    return PipeSolver(ground, section, pipe, water=water, standing=setting.standing)


def own_water(setting: WaveOnBed, pipe: BuriedPipe | None) -> WaterSolver | None:
    """None under a level bed."""
    outline = half_outline(setting.case.trench, pipe)
    return _water(setting, outline, halved=True) if len(outline.names) else None


def whole_section(setting: WaveOnBed, solver: PipeSolver) -> Any:
    """The scikit-fem mesh. Ours ends at a whole number of half wavelengths, where a standing wave has its mirrors."""
    section, pipe, trench = solver.section, solver.pipe, setting.case.trench
    if not isinstance(section, Section):
        return skfem_mesh(section.mesh, setting.ground.names, mirrored=False)
    held = setting.bed.deforms and not pipe.free
    needed = max(
        _RADII_ASIDE * pipe.radius,
        3 * pipe.invert_depth,
        2 * trench.half_width(0) if trench else 0,
        3 * setting.bed.thickness if held else 0,
    )
    half_wave, (_, frequency) = setting.sea.typical_length / 2, setting.sea.typical_harmonic
    first = first_resolution(setting.ground, pipe, trench, frequency, half_wave, setting.tolerance)
    resolution = replace(first, extent=half_wave * math.ceil(needed / half_wave), every_boundary_layer=True)
    return fine_skfem_mesh(setting, section.build(resolution))


def _water(setting: WaveOnBed, outline: Chain, halved: bool) -> WaterSolver:
    tolerance = min(setting.tolerance, _WATER_IF_FIXED) if setting.case.solver.is_fixed else setting.tolerance
    return water_over(outline, halved, setting.case.water.depth_under_wave, setting.sea.typical_length, tolerance)
