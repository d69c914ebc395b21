"""The meshes of the soil and the water on which a section is first solved."""

import math
from functools import partial

import numpy as np

from mudline.fem.core.estimate import order_for
from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.section.water import WaterSolver
from mudline.meshes.grading import Resolution
from mudline.meshes.pipe.section import is_tangled, pipe_section
from mudline.meshes.triangles import Chain
from mudline.meshes.water import water_mesh
from mudline.model.bed.ground import Ground
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench

# How far the mesh reaches. Too little costs only a second round, since the estimate covers the domain's size.
# A free pipe's field fades as 1/r, so the sides reflect (R/r)² of it. The estimate puts them a cell nearer, at about a
# quarter of the distance, and at 3.5 R / sqrt(tolerance) they reflect a twelfth of the tolerance.
_RADII_AT_UNIT_TOLERANCE = 4 * 3.5
_INVERT_DEPTHS = 12  # the pipe's image above the bed acts like a dipole of that size
_TRENCH_SIZES = 100
_ON_ROCK = 8  # thicknesses of the bed, within which a trench's field dies away
_SHEAR_LAG_LENGTHS = 20
_BED_THICKNESSES = 40  # a fixed pipe puts a net force on the whole bed

HIGHEST_OUTLINE = 0.9  # of the water's depth
BOUNDARY_LAYERS_IN_FIRST_CELL = 2  # boundary layers in the first cell against a face
_UNDRAINED_TOLERANCE_DIVISOR = (
    10  # such soil leaves forces that are small differences of large pressures, which takes more digits
)


def first_resolution(
    ground: Ground, pipe: BuriedPipe, trench: Trench | None, frequency: float, view: float, tolerance: float
) -> Resolution:
    """Choose a first resolution for waves of about this frequency, reaching at least `view` from the pipe."""
    bed = ground.bed
    reaches = [view, _RADII_AT_UNIT_TOLERANCE * pipe.radius / math.sqrt(tolerance), _INVERT_DEPTHS * pipe.invert_depth]
    if trench:
        reaches += [trench_reach(bed, trench), _SHEAR_LAG_LENGTHS * shear_lag_length(bed)]
    if bed.deforms and not pipe.free:
        reaches.append(_BED_THICKNESSES * bed.thickness)

    boundary_layer_thicknesses = boundary_layer_thicknesses_of(ground, frequency)
    boundary_layer_at_pipe = (
        boundary_layer_thicknesses[-1] if trench else boundary_layer_thicknesses[int(bed.layer_at(pipe.centre))]
    )
    undrained = bed.deforms and boundary_layer_at_pipe < pipe.radius
    order = order_for(tolerance / _UNDRAINED_TOLERANCE_DIVISOR if undrained else tolerance)
    return Resolution(
        boundary_layer_thicknesses=boundary_layer_thicknesses, extent=max(reaches), tolerance=tolerance, order=order
    )


def trench_reach(bed: Bed, trench: Trench) -> float:
    size = max(trench.half_width(0), trench.depth)
    return min(_TRENCH_SIZES * size, _ON_ROCK * max(bed.thickness, size))


def shear_lag_length(bed: Bed) -> float:
    """Return the length over which the upper layers pass a horizontal load on to those under them."""
    if not bed.deforms or bed.is_infinite:
        return 0.0
    layers = [(soil.at(0.5), thickness) for soil, thickness in zip(bed.soils, bed.thicknesses, strict=True)]
    stretching = np.cumsum([soil.constrained_modulus * thickness for soil, thickness in layers])
    shearing = np.cumsum([thickness / soil.shear_modulus for soil, thickness in layers[::-1]])[::-1]
    return math.sqrt((stretching[:-1] * shearing[1:]).max(initial=0))


def boundary_layer_thicknesses_of(ground: Ground, frequency: float) -> list[float]:
    return [BOUNDARY_LAYERS_IN_FIRST_CELL * soil.boundary_layer(frequency) for soil in ground.regions.soils]


def first_section(ground: Ground, pipe: BuriedPipe, trench: Trench | None, resolution: Resolution) -> Section:
    build = partial(pipe_section, pipe, ground.bed.levels, trench)
    section = Section.first(build, resolution, field_count(ground.bed))
    if trench and is_tangled(section.patches):
        raise InputError(
            f"trench.base_width = {trench.base_width:g} m: the pipe lies so tight between the trench's walls and "
            "an interface that the section cannot be meshed. Widen the trench, or draw the section "
            "and give it as [mesh]."
        )
    return section


def water_over(outline: Chain, mirrored: bool, depth: float, wavelength: float, tolerance: float) -> WaterSolver:
    if outline.places.imag.max() > HIGHEST_OUTLINE * depth:
        raise InputError(
            f"water.depth = {depth:g} m hardly covers the section, which rises {outline.places.imag.max():.3g} m above "
            "the bed. Waves would break on it. Check the depth, and pipe.cover."
        )
    build = partial(water_mesh, outline, mirrored, depth, largest_in_water(depth, wavelength))
    return WaterSolver(build=build, depth=depth, tolerance=tolerance, order=order_for(tolerance))


def largest_in_water(depth: float, wavelength: float) -> float:
    """Return the size of the water's largest cells."""
    return min(depth, max(wavelength / 4, depth / 8))
