"""The bed under and round a pier, in (r, z)."""

import math
from itertools import pairwise

from mudline.meshes.grading import graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import STRAIGHT, Patch
from mudline.meshes.resolution import GROWTH, Resolution, floor_level
from mudline.model.arrays import Array


def pier_section(radius: float, levels: Array, resolution: Resolution) -> PatchMesh:
    """Each layer has a patch under the base, then one outside. The line between them is `rim`, and the base `pier`.

    The flow is singular at the base's rim, so the cells shrink geometrically towards it.
    """
    floor, far = floor_level(levels, 0, resolution.extent), radius + resolution.extent
    faces = [*(float(z) for z in levels[:-1] if z > floor), floor]
    smallest = 4 * resolution.tolerance * min(radius, -faces[1], resolution.skins[0])
    cuts = [graded(radius, radius / 2, smallest, GROWTH), graded(resolution.extent, smallest, math.inf, GROWTH)]
    patches = []
    for layer, (top, bottom) in enumerate(pairwise(faces)):
        skin, last = resolution.skins[layer], bottom == floor
        at_bottom = math.inf if last and floor > levels[-1] else skin
        cuts.append(graded(top - bottom, min(skin, -top * (GROWTH - 1)) if layer else smallest, at_bottom, GROWTH))
        below = "" if not last else "base" if floor == levels[-1] else "sides"
        for column, (left, right, above, outward, inward) in enumerate(
            [(0.0, radius, "pier", "rim", "axis"), (radius, far, "seabed", "sides", "")]
        ):
            corners = ((left, top), (right, top), (right, bottom), (left, bottom))
            patches.append(
                Patch(corners, (column, layer + 2), layer, ("" if layer else above, outward, below, inward), STRAIGHT)
            )
    return PatchMesh(patches, cuts)
