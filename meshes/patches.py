"""Curved four-sided patches, the building blocks of a section.

A patch maps the unit square to (x, z). Only its side t = 0 can be curved. One side may shrink to a point, which makes a
triangle or a cusp.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mudline.model.arrays import Array

Point = tuple[float, float]
Corners = tuple[Point, Point, Point, Point]

# A curved side is its chord plus s(1 − s) times a polynomial in 2s − 1, fitted at Chebyshev's points.
# With this many terms an arc is a circle to rounding, so the wall's shape adds no error.
_TERMS = 12
_POWERS = np.arange(_TERMS)
_NODES = (1 - np.cos(np.pi * (_POWERS + 0.5) / _TERMS)) / 2
_FIT = np.linalg.inv((_NODES * (1 - _NODES))[:, None] * (2 * _NODES[:, None] - 1) ** _POWERS)


@dataclass(frozen=True, kw_only=True)
class Patch:
    """A curved quadrilateral, with `corners` at (s, t) = (0, 0), (1, 0), (1, 1) and (0, 1).

    Patches that meet must run the same way there.
    """

    corners: Corners
    axes: tuple[int, int]  # which lists of cuts divide s and t; neighbours share the list of their common side
    region: int
    boundaries: tuple[str, ...] = ("", "", "", "")  # a group name for each side, or ""
    bulge: Array | None = field(default=None, compare=False)  # the polynomial's terms, [term, (x, z)]


def arc(radius: float, start: float, end: float) -> Array:
    """Return the bulge of a circular arc between two angles from the vertical."""

    def on_circle(angle: Array | float) -> Array:
        return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)

    first, last = on_circle(start), on_circle(end)
    on_chord = first + _NODES[:, None] * (last - first)
    bulge: Array = _FIT @ (on_circle(start + (end - start) * _NODES) - on_chord)
    return bulge


def place(patches: Sequence[Patch], which: Array, s: Array, t: Array) -> tuple[Array, Array, Array]:
    """Return the position and its derivatives by s and t, each [(x, z), row, point].

    Row i of s and t lies in patch which[i].
    """
    corners = np.array([patch.corners for patch in patches])[which]
    a, b, c, d = corners.transpose(1, 2, 0)[..., None]
    twist = (c - d) - (b - a)
    by_s = b - a + twist * t
    by_t = d - a + twist * s
    position = a + (b - a) * s + by_t * t

    curved = np.array([patch.bulge is not None for patch in patches])[which]
    if curved.any():
        bulges = np.array([np.zeros((_TERMS, 2)) if patch.bulge is None else patch.bulge for patch in patches])
        offset, offset_slope = _off_chord(bulges[which[curved]], s[curved])
        fade = 1 - t[curved]
        position[:, curved] += fade * offset
        by_s[:, curved] += fade * offset_slope
        by_t[:, curved] -= offset
    return position, by_s, by_t


def _off_chord(bulges: Array, s: Array) -> tuple[Array, Array]:
    """Return how far each row's side lies from its chord, and the slope of that with s."""
    powers = np.vander(2 * s.ravel() - 1, _TERMS, increasing=True).reshape(*s.shape, _TERMS)
    value = np.moveaxis(powers @ bulges, -1, 0)
    slope = np.moveaxis(powers[..., :-1] @ (2 * _POWERS[1:, None] * bulges[:, 1:]), -1, 0)
    return s * (1 - s) * value, (1 - 2 * s) * value + s * (1 - s) * slope
