"""The loads on a buried circle in closed form: of the undisturbed field, and with its disturbance by multipoles."""

from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import LevelField
from mudline.model.errors import ConvergenceError, InputError

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_HALVINGS = np.concatenate([[0], 0.5 ** np.arange(14, 0, -1)])
_PANELS = np.concatenate([_HALVINGS, 1 - _HALVINGS[-2::-1]])  # graded to both ends, for the boundary layers
_TERM_COUNTS = (16, 32, 64, 128, 256, 512)
_SETTLED = 1e-9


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


class PipeMultipoles:
    """The problem of Fu et al. (2015), eqs. 3, 4 and 6, for one harmonic of unit bed pressure.

    The pipe scatters K_n(ar) exp(inθ), a² = −iωCs, about its centre. Each term's mirror image above the bed is
    subtracted, so the bed keeps its pressure, and the amounts are fitted so that nothing flows through the wall.
    """

    def __init__(self, field: LevelField, radius: float, cover: float) -> None:
        if not has_multipoles(field.bed):
            raise InputError(
                "The multipole solution needs one infinite, isotropic layer, and the diffusion or potential model."
            )
        self.field, self.radius, self.cover = field, radius, cover
        soil = field.bed.soils[0]
        self._decay = complex(np.sqrt(-1j * field.frequency * soil.storage / soil.mobility))
        for count in _TERM_COUNTS:
            self._cosines, self._sines = self._fit(count)
            size = np.abs(self._cosines) + np.abs(self._sines)
            if size[-3:].max() <= _SETTLED * size.max():
                return
        raise ConvergenceError(f"The multipole series has not settled after {count} terms.")

    def forces(self) -> Array:
        """Return the complex uplift and horizontal force [N/m for each Pa on the bed]."""
        count = len(self._cosines)
        angle = np.pi * (np.arange(2 * count) + 0.5) / count
        pressure = self._scattered(angle) * np.pi * self.radius / count
        scattered = -np.array([np.cos(angle), np.sin(angle)]) @ pressure
        total: Array = undisturbed_forces(self.field, self.radius, self.cover) + scattered
        return total

    def wall_pressure(self, angle: ArrayLike) -> Array:
        """Return the complex pressure at angles [deg] from the down-wave side; 90 is the crown."""
        from_crown = np.pi / 2 - np.radians(np.atleast_1d(angle))
        pressure: Array = self.field.pressure(*self._wall(from_crown)) + self._scattered(from_crown)
        return pressure

    def _wall(self, angle: Array) -> tuple[Array, Array]:
        return self.radius * np.sin(angle), self.radius * (np.cos(angle) - 1) - self.cover

    def _scattered(self, angle: Array) -> Array:
        (even, odd), _ = self._terms(angle, len(self._cosines))
        pressure: Array = even @ self._cosines + odd @ self._sines
        return pressure

    def _fit(self, count: int) -> tuple[Array, Array]:
        angle = np.pi * (np.arange(count + 1) + 0.5) / (count + 1)
        _, (even, odd) = self._terms(angle, count)
        both_sides = np.array([angle, -angle])
        seepage = self.field.at(*self._wall(both_sides)).seepage
        outflow = seepage[0] * np.sin(both_sides) + seepage[1] * np.cos(both_sides)
        right, left = outflow / self.field.bed.soils[0].mobility
        cosines = np.linalg.lstsq(even, (right + left) / 2)[0]
        return cosines, np.concatenate([[0], np.linalg.lstsq(odd[:, 1:], (right - left) / 2)[0]])

    def _terms(self, angle: Array, count: int) -> tuple[Array, Array]:
        """Give the value and radial slope on the wall of each multipole less its image: [(cos, sin), point, order]."""
        order = np.arange(count)
        x, z = self._wall(angle)
        rise = self.cover + self.radius - z  # from the pipe's centre up to the mirrored point
        distance, bearing = np.hypot(x, rise), np.arctan2(x, rise)
        shape, slope = self._radial(np.concatenate([[self.radius], distance]), count)
        own, image = (np.array([np.cos(order * a[:, None]), np.sin(order * a[:, None])]) for a in (angle, bearing))
        turning = order * np.array([-image[1], image[0]]) / distance[:, None]
        tilt = (np.pi - angle - bearing)[:, None]  # of the mirrored normal, from the radius to the mirrored point
        image_slope = slope[1:] * image * np.cos(tilt) + shape[1:] * turning * np.sin(tilt)
        return shape[0] * own - shape[1:] * image, slope[0] * own - image_slope

    def _radial(self, r: Array, count: int) -> tuple[Array, Array]:
        """Return K_n(ar) / K_n(aR) and its slope, [point, order], where r[0] = R. Ratios keep it from overflowing."""
        order, a = np.arange(count), self._decay
        if a == 0:
            shape = (r[0] / r[:, None]) ** order
            slope = -order * shape / r[:, None]
            shape[:, 0], slope[:, 0] = -np.log(r / r[0]), -1 / r
            return shape, slope
        argument = a * r
        first = scipy.special.kve(0, argument)
        steps = np.empty((len(r), count), complex)  # K_(n+1) / K_n
        steps[:, 0] = scipy.special.kve(1, argument) / first
        for n in range(1, count):
            steps[:, n] = 1 / steps[:, n - 1] + 2 * n / argument
        lowest = first / first[0] * np.exp(-a * (r - r[0]))
        shape = np.cumprod(np.column_stack([lowest, steps[:, :-1] / steps[0, :-1]]), axis=1)
        return shape, shape * (order / r[:, None] - a * steps)


def has_multipoles(bed: Bed) -> bool:
    return not bed.deforms and bed.thicknesses == (np.inf,) and bed.soils[0].anisotropy == 1
