"""Meshes of a level bed with nothing in it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mudline.meshes.grading import graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Patch
from mudline.model.arrays import Array

_GROWTH = 2.5
_COLUMNS = 6


def layer_cuts(levels: Array, boundary_layer_thicknesses: Sequence[float], depth: float) -> list[Array]:
    """Return the z of the cuts in each layer down to `depth`, graded to the layer's boundary layer at each face."""
    cuts = []
    for (top, bottom), boundary_layer in zip(pairwise(levels), boundary_layer_thicknesses, strict=True):
        if top > -depth:
            end = max(bottom, -depth)
            fractions = graded(top - end, boundary_layer, boundary_layer if end == bottom else np.inf, _GROWTH)
            cuts.append(top * (1 - fractions) + end * fractions)
    return cuts


def strip(cuts: Sequence[Array], half_width: float, on_rock: bool) -> PatchMesh:
    """Return the half section 0 ≤ x ≤ `half_width`, with the rows of `layer_cuts`."""
    axes, patches = [np.linspace(0, 1, _COLUMNS + 1)], []
    floor = "base" if on_rock else "sides"
    for layer, z in enumerate(cuts):
        top, bottom = float(z[0]), float(z[-1])
        axes.append((top - z) / (top - bottom))
        above = "seabed" if layer == 0 else ""
        below = floor if layer == len(cuts) - 1 else ""
        patches.append(
            Patch(
                corners=((0.0, top), (half_width, top), (half_width, bottom), (0.0, bottom)),
                axes=(0, len(axes) - 1),
                region=layer,
                boundaries=(above, "sides", below, "axis"),
            )
        )
    return PatchMesh(patches, axes)
