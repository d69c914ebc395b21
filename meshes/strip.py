"""Meshes of a level bed with nothing in it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mudline.meshes.grading import graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import STRAIGHT, Patch
from mudline.model.arrays import Array

_GROWTH = 2.5


def layer_cuts(levels: Array, skins: Sequence[float], depth: float) -> list[Array]:
    """For each layer down to `depth`, the z of its cuts from the top, graded to its skin at each real face."""
    cuts = []
    for (top, bottom), skin in zip(pairwise(levels), skins, strict=True):
        if top > -depth:
            end = max(bottom, -depth)
            fractions = graded(top - end, skin, skin if end == bottom else np.inf, _GROWTH)
            cuts.append(top * (1 - fractions) + end * fractions)
    return cuts


def strip(cuts: Sequence[Array], half_width: float, on_rock: bool) -> PatchMesh:
    """The half section 0 ≤ x ≤ `half_width`, with the rows of `layer_cuts`."""
    patches = []
    for layer, z in enumerate(cuts):
        top, bottom = float(z[0]), float(z[-1])
        below = "" if layer < len(cuts) - 1 else "base" if on_rock else "sides"
        corners = ((0.0, top), (half_width, top), (half_width, bottom), (0.0, bottom))
        patches.append(
            Patch(corners, (0, layer + 1), layer, ("" if layer else "seabed", "sides", below, "axis"), STRAIGHT)
        )
    return PatchMesh(patches, [np.linspace(0, 1, 7), *((z[0] - z) / (z[0] - z[-1]) for z in cuts)])
