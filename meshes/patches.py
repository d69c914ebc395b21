"""Curved four-sided patches, the building blocks of a section.

A patch maps (s, t) in the unit square to (x, z). Its sides are numbered as in scikit-fem: t = 0, s = 1, t = 1, s = 0.
One side may shrink to a point, which makes a triangle or a cusp.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mudline.model.arrays import Array

Point = tuple[float, float]
SIDE_CORNERS = ((0, 1), (1, 2), (3, 2), (0, 3))  # each side runs the way of s or t

# With this many terms an arc is a circle to rounding, so the wall's shape adds no error.
_TERMS = 12
_POWERS = np.arange(_TERMS)
_NODES = (1 - np.cos(np.pi * (_POWERS + 0.5) / _TERMS)) / 2
_FIT = np.linalg.inv((_NODES * (1 - _NODES))[:, None] * (2 * _NODES[:, None] - 1) ** _POWERS)
STRAIGHT = np.zeros((_TERMS, 2))


@dataclass(frozen=True)
class Patch:
    """`corners` are at (s, t) = (0, 0), (1, 0), (1, 1), (0, 1). Patches that meet must run the same way there."""

    corners: tuple[Point, Point, Point, Point]
    axes: tuple[int, int]  # which lists of cuts divide s and t; neighbours share the list of their common side
    region: int
    boundaries: tuple[str, ...]  # a group name for each side, or ""
    bulge: Array  # how side 0 departs from its chord


def arc(radius: float, start: float, end: float) -> Array:
    """The bulge of a circular arc between two angles from the vertical."""
    angle = np.concatenate([[start, end], start + (end - start) * _NODES])
    points = radius * np.column_stack([np.sin(angle), np.cos(angle)])
    bulge: Array = _FIT @ (points[2:] - points[0] - _NODES[:, None] * (points[1] - points[0]))
    return bulge


def place(patches: Sequence[Patch], which: Array, s: Array, t: Array) -> tuple[Array, Array, Array]:
    """Position and its derivatives by s and t, each [(x, z), row, point]. Row i of s and t lies in patch which[i]."""
    corners = np.array([patch.corners for patch in patches])[which]
    a, b, c, d = corners.transpose(1, 2, 0)[..., None]
    twist = (c - d) - (b - a)
    position, by_s, by_t = a + (b - a) * s + (d - a + twist * s) * t, b - a + twist * t, d - a + twist * s
    curved = np.array([patch.bulge is not STRAIGHT for patch in patches])[which]
    if curved.any():
        terms = np.array([patch.bulge for patch in patches])[which[curved]].transpose(1, 2, 0)[..., None]
        s, fade = s[curved], 1 - t[curved]
        value, slope = np.zeros((2, 2, *s.shape))
        for term in terms[::-1]:  # Horner's rule
            value, slope = value * (2 * s - 1) + term, slope * (2 * s - 1) + 2 * value
        position[:, curved] += fade * s * (1 - s) * value
        by_s[:, curved] += fade * ((1 - 2 * s) * value + s * (1 - s) * slope)
        by_t[:, curved] -= s * (1 - s) * value
    return position, by_s, by_t
