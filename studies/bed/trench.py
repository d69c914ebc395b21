"""The field down the axis of a case's trench, without its pipe."""

from collections.abc import Callable
from functools import partial

from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.first_mesh import boundary_layer_thicknesses_of, trench_reach, water_over
from mudline.fem.pipe.trench_line import TrenchLine, TrenchSolver
from mudline.meshes.pipe.empty_trench import empty_trench
from mudline.meshes.resolution import Resolution
from mudline.meshes.water.outline import half_outline
from mudline.model.pipe.section import Trench
from mudline.studies.bed.wave_on_bed import WaveOnBed

FIRST_IN_TRENCH = 5  # the order. One lower, the gradient that sets the depth is seldom good enough
Lines = Callable[[float, float], TrenchLine]


def trench_lines(setting: WaveOnBed, trench: Trench, order: int) -> tuple[Lines, Lines]:
    """For each harmonic; and the same an order lower, on a smaller domain."""
    ground, sea = setting.ground, setting.sea
    _, frequency = sea.typical_harmonic
    extent = trench_reach(ground.bed, trench) * 2.0 ** (order - FIRST_IN_TRENCH - 1)
    resolution = Resolution(
        boundary_layer_thicknesses=boundary_layer_thicknesses_of(ground, frequency),
        extent=extent,
        tolerance=setting.tolerance,
        order=order,
    )
    section = Section.first(partial(empty_trench, ground.bed.levels, trench), resolution, field_count(ground.bed))
    water, depth = None, setting.case.water.depth_under_wave
    if trench.surface < 0:
        water = water_over(half_outline(trench, None), True, depth, sea.typical_length, setting.tolerance)
    solver = TrenchSolver(ground, section, trench, water=water)
    return partial(TrenchLine, solver, setting.centre_line, False), partial(
        TrenchLine, solver, setting.centre_line, True
    )
