"""The pore pressure down a level bed under a whole sea, tabulated so that it is cheap to integrate."""

import copy
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import scipy

from mudline.analytic.pipe.multipoles import wall_quadrature
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import VerticalField

_GROWTH = 0.04  # of the spacing, for each unit of distance from a layer's face
USUAL_ERROR = 1e-5  # of the pressure, with room to spare, at that spacing; it falls at least as the cube


class PressureProfile:
    """A table of the pore pressure over depth, with some of the sea's harmonics on its last axis.

    `weights` spreads those to all the harmonics, as a transfer.
    """

    def __init__(
        self,
        bed: Bed,
        fields: Sequence[VerticalField],
        weights: Array,
        boundary_layer_thicknesses: Sequence[float],
        depth: float,
        error: float,
    ) -> None:
        """Tabulate the fields down to `depth`, with knots close enough for a relative `error`."""
        self.bed, self.weights, self.depth, self._fields = bed, weights, depth, fields
        self._wavenumbers = np.array([field.wavenumber for field in fields])
        faces = np.minimum(-bed.levels, depth)
        self.knots = [
            _knots(top, bottom, boundary_layer, _GROWTH * (error / USUAL_ERROR) ** (1 / 3))
            for (top, bottom), boundary_layer in zip(pairwise(faces), boundary_layer_thicknesses, strict=True)
            if top < bottom
        ]
        self.layers = [
            scipy.interpolate.CubicHermiteSpline(y, *self.untabulated(y, layer)) for layer, y in enumerate(self.knots)
        ]
        breaks = np.concatenate([*(y[:-1] for y in self.knots), [depth]])
        self.pressure = scipy.interpolate.PPoly(np.hstack([spline.c for spline in self.layers]), breaks)
        self.integral = self.pressure.antiderivative()
        self.steady = self.steady_integral = scipy.interpolate.PPoly([[0.0]], [0, 1])  # none, at any depth

    def with_steady(self, depths: Array, pressure: Array) -> "PressureProfile":
        """Return the same waves over a pore pressure that has built up."""
        profile = copy.copy(self)
        below = 2 * max(self.depth, depths[-1])
        pressure = np.where(np.abs(pressure) < 1e-100, 0, pressure)  # a slope that small would overflow its inverse
        profile.steady = scipy.interpolate.PchipInterpolator(
            np.append(depths, below), np.append(pressure, pressure[-1])
        )
        profile.steady_integral = profile.steady.antiderivative()
        return profile

    def untabulated(self, y: Array, layer: int) -> tuple[Array, Array]:
        """Return the pressure and its gradient at depths in one layer, from the fields themselves."""
        states = [field.at(0, -y, np.full(len(y), layer)) for field in self._fields]
        seepage = np.array([state.seepage[1] for state in states]).T
        return np.array([state.pressure for state in states]).T, seepage / np.reshape(
            self.bed.coefficient("mobility", np.array(layer), -y), (-1, 1)
        )

    def uplift(self, radius: float, cover: float) -> Array:
        """Return the undisturbed uplift (Qi et al. 2016, eq. 5)."""
        angle, arc = wall_quadrature(self.bed.levels, radius, cover)
        pressure = self.pressure(cover + radius * (1 - np.cos(angle)))
        uplift: Array = (
            -2 * (arc * np.cos(angle)) @ (pressure * np.cos(radius * np.outer(np.sin(angle), self._wavenumbers)))
        )
        return uplift


def _knots(top: float, bottom: float, boundary_layer: float, growth: float) -> Array:
    reach = np.log1p((bottom - top) / 2 / boundary_layer)
    half = boundary_layer * np.expm1(np.linspace(0, reach, 3 + int(reach / growth)))
    return np.concatenate([top + half[:-1], bottom - half[::-1]])
