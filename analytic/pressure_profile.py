"""The pore pressure down a level bed under a whole sea, tabulated so that it is cheap to integrate."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import scipy

from mudline.analytic.wall_loads import wall_quadrature
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.state import LevelField

_GROWTH = 0.04  # of the spacing, for each unit of distance from a layer's face
TABLE_ERROR = 1e-5  # relative; a cubic's error in the gradient at that spacing


class PressureProfile:
    """Values are for some of the sea's harmonics, on the last axis. `weights` spreads them to all, as a transfer."""

    def __init__(
        self, bed: Bed, fields: Sequence[LevelField], weights: Array, skins: Sequence[float], depth: float
    ) -> None:
        """`skins` is the shortest length over which the pressure changes in each layer."""
        self.bed, self.weights, self.depth = bed, weights, depth
        self._wavenumbers = np.array([field.wavenumber for field in fields])
        faces = np.minimum(-bed.levels, depth)
        self.knots = [
            _knots(top, bottom, skin)
            for (top, bottom), skin in zip(pairwise(faces), skins, strict=True)
            if top < bottom
        ]
        self.layers = []
        for layer, y in enumerate(self.knots):
            states = [field.at(0, -y, np.full(len(y), layer)) for field in fields]
            slopes = np.array([state.seepage[1] for state in states]).T / bed.soils[layer].mobility
            self.layers.append(
                scipy.interpolate.CubicHermiteSpline(y, np.array([state.pressure for state in states]).T, slopes)
            )
        breaks = np.concatenate([*(y[:-1] for y in self.knots), [depth]])
        self.pressure = scipy.interpolate.PPoly(np.hstack([spline.c for spline in self.layers]), breaks)
        self.integral = self.pressure.antiderivative()

    def uplift(self, radius: float, cover: float) -> Array:
        """The undisturbed uplift (Qi et al. 2016, eq. 5)."""
        angle, arc = wall_quadrature(self.bed.levels, radius, cover)
        pressure = self.pressure(cover + radius * (1 - np.cos(angle)))
        uplift: Array = (
            -2 * (arc * np.cos(angle)) @ (pressure * np.cos(radius * np.outer(np.sin(angle), self._wavenumbers)))
        )
        return uplift


def _knots(top: float, bottom: float, skin: float) -> Array:
    reach = np.log1p((bottom - top) / 2 / skin)
    half = skin * np.expm1(np.linspace(0, reach, 3 + int(reach / _GROWTH)))
    return np.concatenate([top + half[:-1], bottom - half[::-1]])
