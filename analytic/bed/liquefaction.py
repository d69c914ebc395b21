"""How deep a wave liquefies a level bed for a moment, by two criteria (Qi et al. 2016, section 3).

The pore pressure down the bed under a whole sea is tabulated first, so that it is cheap to integrate.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import scipy

from mudline.analytic.pipe.multipoles import wall_quadrature
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import VerticalField

_GROWTH = 0.04  # of the spacing, for each unit of distance from a layer's face
USUAL_ERROR = 1e-5  # of the pressure, with room to spare, at that spacing; it falls at least as the cube
Pick = Callable[[Array], Array]  # from a transfer to its value at the instant of interest, or at its own peak
_STRIDE = 4  # knots between the depths that are tried
_MOST_VALUES = 500_000  # of a transfer, at a time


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


def seepage_depth(profile: PressureProfile, overburden: Overburden, pick: Pick) -> float:
    """Return the bottom of the zone outside clay, starting at the bed, in which dp/dy ≥ γ' (Qi et al. 2016, eq. 11)."""
    for layer, (depths, excess) in enumerate(_gradient_excess(profile, overburden, pick)):
        if layer in overburden.clay_layers:
            return float(depths[0])
        holds = np.flatnonzero(excess(depths) < 0)
        if not len(holds):
            continue
        if not holds[0]:
            return float(depths[0])
        top, bottom = depths[holds[0] - 1], depths[holds[0]]
        # Far below the boundary layer the table's gradient is too rough. Newton's steps on the fields mend the depth.
        y, step = np.array([_crossing(excess, top, bottom)]), 1e-4 * (bottom - top)
        slope = (excess(y + step) - excess(y - step)) / (2 * step)
        for _ in range(2):
            _, of_waves = profile.untabulated(y, layer)
            miss = _picked(profile, pick, of_waves) + profile.steady(y, 1) - overburden.unit_weight(layer, y)
            y = np.clip(y - miss / slope, top, bottom) if slope < 0 else y
        return float(y[0])
    return profile.depth


def steep_depths(profile: PressureProfile, overburden: Overburden, pick: Pick) -> Array:
    """Return the tried depths outside clay at which dp/dy ≥ γ', whether or not they join the zone at the bed."""
    by_layer = enumerate(_gradient_excess(profile, overburden, pick))
    steep = [depths[excess(depths) >= 0] for layer, (depths, excess) in by_layer if layer not in overburden.clay_layers]
    return np.concatenate([np.zeros(0), *steep])


def overburden_depth(profile: PressureProfile, overburden: Overburden, pick: Pick) -> float:
    """Return the greatest depth outside clay at which p(y) − p(0) exceeds the soil's weight: the older criterion."""

    def excess(y: Array) -> Array:
        lift: Array = _picked(profile, pick, profile.pressure(y) - profile.pressure(0)) + profile.steady(y)
        return lift / overburden.stress(y) - 1

    for layer in reversed(range(len(profile.knots))):
        if layer in overburden.clay_layers:
            continue
        depths = _tried(profile.knots[layer])
        depths[0] = depths[0] or 1e-6 * depths[1]
        lifted = np.flatnonzero(excess(depths) > 0)
        if len(lifted):
            last = lifted[-1]
            return float(depths[-1]) if last == len(depths) - 1 else _crossing(excess, depths[last], depths[last + 1])
    return 0.0


def _gradient_excess(profile: PressureProfile, overburden: Overburden, pick: Pick) -> Iterator[tuple[Array, Pick]]:
    """Yield for each layer the depths to try, and dp/dy − γ' as a function of depth."""
    for layer, knots in enumerate(profile.knots):

        def excess(y: Array, layer: int = layer) -> Array:
            gradient: Array = _picked(profile, pick, profile.layers[layer](y, 1)) + profile.steady(y, 1)
            return np.asarray(gradient - overburden.unit_weight(layer, y))

        yield _tried(knots), excess


def _tried(knots: Array) -> Array:
    return np.append(knots[:-1:_STRIDE], knots[-1])


def _picked(profile: PressureProfile, pick: Pick, values: Array) -> Array:
    harmonics = profile.weights.shape[1]
    parts = np.array_split(values, min(len(values), 1 + len(values) * harmonics // _MOST_VALUES))
    return np.concatenate([pick(part @ profile.weights) for part in parts])


def _crossing(excess: Pick, top: float, bottom: float) -> float:
    return float(scipy.optimize.brentq(lambda y: excess(np.array([y]))[0], top, bottom, xtol=1e-9 * bottom))
