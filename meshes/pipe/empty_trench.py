"""The half section of a trench with no pipe in it, graded for the field on its axis."""

import math
from itertools import pairwise

import numpy as np

from mudline.meshes.grading import GROWTH, Resolution, floor_level, graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Patch
from mudline.meshes.pipe.layout import soil_mesh
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.pipe.section import Trench

_INNER, _FAR = 0, 1  # the two axes in x
_GROWTH_AT_SURFACE = 1.5  # the depth of liquefaction hangs on the gradient there
_HARMLESS = 0.04  # of its distance from the axis's top: a boundary layer thinner than this is left unresolved


def empty_trench(levels: Array, trench: Trench, resolution: Resolution) -> PatchMesh:
    floor, boundary_layer_thicknesses = (
        floor_level(levels, -trench.depth, resolution.extent),
        resolution.boundary_layer_thicknesses,
    )
    faces = [float(z) for z in levels if z > floor]
    for z in (-trench.depth, trench.surface):
        faces += [] if np.isclose(z, [*faces, floor], rtol=1e-9, atol=0).any() else [z]
    faces = sorted([*faces, floor], reverse=True)
    width = trench.half_width(0)
    beside_trench = [
        *boundary_layer_thicknesses[: 1 + int(np.sum(levels[1:] > -trench.depth))],
        boundary_layer_thicknesses[-1],
    ]
    at_wall = min(max(min(beside_trench), _HARMLESS * trench.base_width), trench.base_width / 4)
    axes = [graded(width, math.inf, at_wall, GROWTH), graded(resolution.extent - width, at_wall, math.inf, GROWTH)]

    patches = []
    for top, bottom in pairwise(faces):
        middle = (top + bottom) / 2
        layer = int(np.sum(levels[1:] > middle))
        inner_soil = len(boundary_layer_thicknesses) - 1 if -trench.depth < middle < trench.surface else layer
        boundary_layer = min(
            boundary_layer_thicknesses[layer], boundary_layer_thicknesses[inner_soil], 2 * trench.base_width
        )
        at_top, at_bottom = (max(boundary_layer / 2, _HARMLESS * abs(z - trench.surface)) for z in (top, bottom))
        growth = _GROWTH_AT_SURFACE if np.isclose(top, trench.surface) else GROWTH
        axes.append(graded(top - bottom, at_top, math.inf if bottom == floor else at_bottom, growth))

        upper, lower = (trench.half_width(top), top), (trench.half_width(bottom), bottom)
        row, far = len(axes) - 1, (upper, (resolution.extent, top), (resolution.extent, bottom), lower)
        patches.append(Patch(corners=far, axes=(_FAR, row), region=layer))
        if middle < trench.surface:
            patches.append(
                Patch(corners=((0.0, top), upper, lower, (0.0, bottom)), axes=(_INNER, row), region=inner_soil)
            )
    return soil_mesh(patches, axes, resolution.extent, floor, on_rock=floor == levels[-1])


def points_on_axis(mesh: PatchMesh, z: Array) -> SamplePoints:
    inner = np.array([number for number, patch in enumerate(mesh.patches) if patch.corners[0][0] == 0])
    tops, bottoms = (np.array([mesh.patches[number].corners[corner][1] for number in inner]) for corner in (0, 3))
    row = np.minimum(np.searchsorted(-bottoms, -z), len(inner) - 1)
    down_patch = np.clip((tops[row] - z) / (tops - bottoms)[row], 0, 1)
    cell, local = mesh.locate(inner[row], np.array([np.zeros_like(z), down_patch]))
    return SamplePoints(x=0 * z, z=z, region=mesh.region[cell], cell=cell, local=local, mirrored=np.zeros(len(z), bool))
