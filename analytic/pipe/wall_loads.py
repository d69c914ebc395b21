"""The loads that a known pressure field puts on a circle in the bed."""

from itertools import pairwise

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_HALVINGS = np.concatenate([[0], 0.5 ** np.arange(14, 0, -1)])
_PANELS = np.concatenate([_HALVINGS, 1 - _HALVINGS[-2::-1]])  # graded to both ends, for the boundary layers


def wall_quadrature(levels: Array, radius: float, cover: float) -> tuple[Array, Array]:
    """Return angles from the crown down one side of the wall, and the arc length that each stands for."""
    heights = (levels + cover + radius) / radius
    cuts = np.concatenate([[0], np.arccos(heights[np.abs(heights) < 1]), [np.pi]])
    edges = np.concatenate([start + (end - start) * _PANELS[:-1] for start, end in pairwise(cuts)] + [[np.pi]])
    half_widths = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half_widths * (1 + _POINTS)).ravel(), radius * (half_widths * _WEIGHTS).ravel()


def undisturbed_forces(field: LevelField, radius: float, cover: float) -> Array:
    """Return the complex uplift and horizontal force [N/m for each Pa on the bed] if the pipe left the field as it is.

    The uplift is eq. 5 of Qi et al. (2016).
    """
    angle, arc = wall_quadrature(field.bed.levels, radius, cover)
    pressure = field.pressure(0, radius * (np.cos(angle) - 1) - cover)
    phase = field.wavenumber * radius * np.sin(angle)
    uplift = -2 * arc @ (pressure * np.cos(phase) * np.cos(angle))
    horizontal = -2j * arc @ (pressure * np.sin(phase) * np.sin(angle))
    return np.array([uplift, horizontal])
