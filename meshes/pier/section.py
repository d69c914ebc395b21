"""The bed under and round a pier, in (r, z)."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mudline.meshes.grading import GROWTH, Resolution, floor_level, graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Corners, Patch
from mudline.model.arrays import Array

_UNDER_BASE, _OUTSIDE = 0, 1  # the two axes in r; those in z follow
# The error of a flux that goes as r^(−1/2), at a rim on the bed, goes as the cell. A buried corner is milder.
_RIM_CELL, _POWER_IF_EMBEDDED = 4, 0.75
_SLIVER = 1e-6  # of the embedment: an interface this near the tip is taken to pass through it


def pier_section(radius: float, embedment: float, levels: Array, resolution: Resolution) -> PatchMesh:
    """Mesh the bed in rows of two patches, one outside and one under the base, or only the first beside an embedded
    `wall`.

    The line between the two is `rim`, and the base is `pier`. The cells shrink towards the corners, which are singular.
    """
    floor, tip = floor_level(levels, -embedment, resolution.extent), -embedment
    on_rock = floor == levels[-1]
    interfaces = [float(z) for z in levels[:-1] if z > floor and abs(z - tip) > _SLIVER * embedment]
    faces = sorted({0.0, *interfaces, tip, floor}, reverse=True)
    layers = [int(np.sum(levels[1:] > (top + bottom) / 2)) for top, bottom in pairwise(faces)]

    under_tip = faces.index(tip)
    shortest = min(
        radius,
        tip - faces[under_tip + 1],
        resolution.boundary_layer_thicknesses[0],
        resolution.boundary_layer_thicknesses[layers[under_tip]],
    )
    at_corner = _RIM_CELL * shortest * resolution.tolerance ** (_POWER_IF_EMBEDDED if embedment else 1)
    axes = [graded(radius, radius / 2, at_corner, GROWTH), graded(resolution.extent, at_corner, math.inf, GROWTH)]

    def cell_against(face: float, layer: int) -> float:
        if face in (0, tip):
            return at_corner
        if face == floor and not on_rock:
            return math.inf
        return min(resolution.boundary_layer_thicknesses[layer], (GROWTH - 1) * min(-face, abs(face - tip)))

    patches = []
    for layer, (top, bottom) in zip(layers, pairwise(faces), strict=True):
        axes.append(graded(top - bottom, cell_against(top, layer), cell_against(bottom, layer), GROWTH))
        row, beside_wall = len(axes) - 1, top > tip
        below = ("base" if on_rock else "sides") if bottom == floor else ""
        outside = Patch(
            corners=_rectangle(radius, radius + resolution.extent, top, bottom),
            axes=(_OUTSIDE, row),
            region=layer,
            boundaries=("" if top else "seabed", "sides", below, "wall" if beside_wall else ""),
        )
        under_base = Patch(
            corners=_rectangle(0.0, radius, top, bottom),
            axes=(_UNDER_BASE, row),
            region=layer,
            boundaries=("pier" if top == tip else "", "rim", below, "axis"),
        )
        patches += [outside] if beside_wall else [outside, under_base]
    return PatchMesh(patches, axes)


def cells_outside_rim(mesh: PatchMesh) -> Array:
    return np.array([patch.axes[0] == _OUTSIDE for patch in mesh.patches])[mesh.patch]


def locate(mesh: PatchMesh, r: Array, z: Array) -> tuple[Array, Array]:
    """Return the cell, and the place in it, of points in the soil. One beyond the mesh is put on its edge.

    A point between two patches belongs to the upper, and then to the outer.
    """
    start, _, end, _ = np.array([patch.corners for patch in mesh.patches]).transpose(1, 2, 0)  # [(r, z), patch]
    points = np.array([np.minimum(r, end[0].max()), np.maximum(z, end[1].min())])[..., None]
    shares = (points - start[:, None]) / (end - start)[:, None]
    patch = np.abs(shares - shares.clip(0, 1)).sum(axis=0).argmin(axis=1)
    return mesh.locate(patch, shares[:, np.arange(len(r)), patch].clip(0, 1))


def for_export(mesh: PatchMesh) -> PatchMesh:
    """Return the mesh with the wall and the base as one boundary."""
    patches = [
        replace(patch, boundaries=tuple("pier" if name == "wall" else name for name in patch.boundaries))
        for patch in mesh.patches
    ]
    return PatchMesh(patches, mesh.cuts)


def _rectangle(left: float, right: float, top: float, bottom: float) -> Corners:
    return (left, top), (right, top), (right, bottom), (left, bottom)
