"""The bed under and round a pier, in (r, z)."""

import math
from itertools import pairwise

import numpy as np

from mudline.meshes.grading import graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Corners, Patch
from mudline.meshes.resolution import GROWTH, Resolution, floor_level
from mudline.model.arrays import Array

_UNDER_BASE, _OUTSIDE = 0, 1  # the two axes in r; those in z follow
_RIM_CELL = 4  # times the tolerance and the shortest length there: the error of an r^(−1/2) flux goes as the cell


def pier_section(radius: float, levels: Array, resolution: Resolution) -> PatchMesh:
    """Each layer has a patch under the base, then one outside. The line between them is `rim`, and the base `pier`.

    The flow is singular at the base's rim, so the cells shrink geometrically towards it.
    """
    floor = floor_level(levels, 0, resolution.extent)
    on_rock = floor == levels[-1]
    faces = [*(float(z) for z in levels[:-1] if z > floor), floor]
    at_rim = _RIM_CELL * resolution.tolerance * min(radius, -faces[1], resolution.skins[0])
    axes = [graded(radius, radius / 2, at_rim, GROWTH), graded(resolution.extent, at_rim, math.inf, GROWTH)]

    patches = []
    for layer, (top, bottom) in enumerate(pairwise(faces)):
        first, last, skin = layer == 0, bottom == floor, resolution.skins[layer]
        at_top = at_rim if first else min(skin, -top * (GROWTH - 1))
        at_bottom = math.inf if last and not on_rock else skin
        axes.append(graded(top - bottom, at_top, at_bottom, GROWTH))
        row = len(axes) - 1
        below = ("base" if on_rock else "sides") if last else ""
        under_base = Patch(
            corners=_rectangle(0.0, radius, top, bottom),
            axes=(_UNDER_BASE, row),
            region=layer,
            boundaries=("pier" if first else "", "rim", below, "axis"),
        )
        outside = Patch(
            corners=_rectangle(radius, radius + resolution.extent, top, bottom),
            axes=(_OUTSIDE, row),
            region=layer,
            boundaries=("seabed" if first else "", "sides", below, ""),
        )
        patches += [under_base, outside]
    return PatchMesh(patches, axes)


def patch_number(layer: Array, outside: Array) -> Array:
    number: Array = 2 * layer + outside
    return number


def cells_outside_rim(mesh: PatchMesh) -> Array:
    return np.array([patch.axes[0] == _OUTSIDE for patch in mesh.patches])[mesh.patch]


def _rectangle(left: float, right: float, top: float, bottom: float) -> Corners:
    return (left, top), (right, top), (right, bottom), (left, bottom)
