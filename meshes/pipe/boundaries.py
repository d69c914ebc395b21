"""Join the patches of a half section's soil into a mesh, and name its outline."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Patch, Point
from mudline.meshes.unit_square import SIDE_CORNERS, T_IS_0
from mudline.model.arrays import Array


def soil_mesh(patches: Sequence[Patch], axes: Sequence[Array], extent: float, floor: float, on_rock: bool) -> PatchMesh:
    """Join patches into a mesh and name its outline. Any side of it that is not the pipe, the axis or a cut is wet."""
    sides = [[(patch.corners[start], patch.corners[end]) for start, end in SIDE_CORNERS] for patch in patches]
    uses = Counter(side for four in sides for side in four)

    def name(start: Point, end: Point) -> str:
        if start == end or uses[start, end] > 1:
            return ""
        if start[0] == end[0] and start[0] in (0, extent):
            return "sides" if start[0] else "axis"
        if start[1] == end[1] == floor:
            return "base" if on_rock else "sides"
        return "seabed"

    used = sorted({axis for patch in patches for axis in patch.axes})
    named = []
    for patch, four in zip(patches, sides, strict=True):
        names = [name(*side) for side in four]
        if patch.bulge is not None:
            names[T_IS_0] = "pipe"
        along_s, along_t = map(used.index, patch.axes)
        named.append(replace(patch, axes=(along_s, along_t), boundaries=tuple(names)))
    return PatchMesh(named, [axes[axis] for axis in used])
