"""The response of a level bed that is graded or has inertia, by integrating its equations down the column.

No closed form exists. This shares no code with the finite elements, and so it checks them as one would.
"""

import math
from itertools import pairwise

import numpy as np
import scipy

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed, Soil
from mudline.model.bed.state import Gradients, LevelField

# The unknowns: both displacements, the shear and the total vertical stress, the pressure, and the flow down.
_ALONG, _UP, _SHEAR, _TOTAL, _PRESSURE, _FLOW = range(6)
_GROWTH = 0.04  # of the steps, from each face of a layer
_DECAY_LENGTHS = 25  # at which an infinite layer is cut off


def exact_field(bed: Bed, wavenumber: float, frequency: float) -> LevelField:
    """Return the level bed's field without finite elements: in closed form, or integrated where there is none."""
    return (GradedField if bed.is_graded or bed.has_inertia else UndisturbedField)(bed, wavenumber, frequency)


class GradedField(LevelField):
    """The solution of dy/dz = A(z) y by the Hermite-Simpson rule, which is of fourth order."""

    def __init__(self, bed: Bed, wavenumber: float, frequency: float) -> None:
        super().__init__(bed, wavenumber, frequency)
        self._unknowns = list(range(6)) if bed.deforms else [_PRESSURE, _FLOW]
        levels = self._levels()
        steps = [self._steps(layer, z) for layer, z in enumerate(levels)]
        nodal = self._solved(*(np.concatenate(each) for each in zip(*steps, strict=True)))
        firsts = np.cumsum([0, *(len(z) - 1 for z in levels)])
        self._splines = [
            scipy.interpolate.CubicSpline(-z, nodal[first : first + len(z)])
            for z, first in zip(levels, firsts, strict=False)
        ]

    def gradients(self, x: Array, z: Array, layer: Array) -> Gradients:
        state = np.zeros((2, *z.shape, len(self._unknowns)), complex)
        for index in np.unique(layer).tolist():
            own, spline = layer == index, self._splines[index]
            values = spline(np.minimum(-z[own], spline.x[-1]))
            state[:, own] = values, (self._rates(index, z[own]) @ values[..., None])[..., 0]
        fields = [_ALONG, _UP, _PRESSURE] if self.bed.deforms else [0]
        values, d_dz = np.moveaxis(state[..., fields], -1, 1) * np.exp(1j * self.wavenumber * x)
        return Gradients(values, 1j * self.wavenumber * values, d_dz)

    def _levels(self) -> list[Array]:
        """Return the z of the steps in each layer, closest at its faces."""
        bed, k = self.bed, abs(self.wavenumber)
        deepest = bed.depth_of_last_layer + _DECAY_LENGTHS / (k * math.sqrt(min(bed.soils[-1].anisotropy, 1)))
        faces = np.maximum(bed.levels, -deepest) if bed.is_infinite else bed.levels
        levels = []
        for (top, base), length, soil in zip(
            pairwise(faces), bed.shortest_lengths(k, self.frequency), bed.soils, strict=True
        ):
            reach = math.log1p((top - base) / length)
            half = length / 2 * np.expm1(np.linspace(0, reach, 8 + int(reach / _GROWTH)))
            if bed.has_inertia:  # shear waves need not die away, so no step may be long
                steps = np.append(
                    0, np.cumsum(np.maximum(np.diff(half) * self.frequency / soil.shear_speed / _GROWTH, 1))
                )
                half = np.interp(np.linspace(0, steps[-1], math.ceil(steps[-1]) + 1), steps, half)
            levels.append(np.concatenate([top - half[:-1], base + half[::-1]]))
        return levels

    def _rates(self, layer: int, z: Array) -> Array:
        """Return A [level, unknown, unknown], from Hooke's law, equilibrium, Darcy's law and the balance of water."""
        top, base = self.bed.levels[layer : layer + 2]
        soil, ik = self.bed.soils[layer].at(np.clip((top - z) / (top - base), 0, 1)), 1j * self.wavenumber
        y = np.broadcast_to(np.eye(6, dtype=complex)[..., None], (6, 6, len(z)))  # each unknown, as a sum of them all
        sideways = soil.horizontal_mobility * self.wavenumber**2 * y[_PRESSURE]
        rates = np.zeros(y.shape, complex)
        rates[_PRESSURE] = y[_FLOW] / soil.mobility
        if self.bed.deforms:
            rates[_ALONG] = y[_SHEAR] / soil.shear_modulus - ik * y[_UP]
            rates[_UP] = (y[_TOTAL] + y[_PRESSURE] - soil.lame_modulus * ik * y[_ALONG]) / soil.constrained_modulus
            swelling = ik * y[_ALONG] + rates[_UP]
            rates[_SHEAR] = -ik * (
                soil.lame_modulus * swelling + 2 * soil.shear_modulus * ik * y[_ALONG] - y[_PRESSURE]
            )
            rates[_TOTAL] = -ik * y[_SHEAR]
            stored = soil.fluid_storage * y[_PRESSURE] + swelling
            if self.bed.has_inertia:
                along, up = self.frequency**2 * y[_ALONG], self.frequency**2 * y[_UP]
                rates[_SHEAR] -= soil.density * along
                rates[_TOTAL] -= soil.density * up
                rates[_PRESSURE] += soil.water_density * up
                sideways = sideways + soil.horizontal_mobility * soil.water_density * ik * along
        else:
            stored = soil.storage * y[_PRESSURE]
        rates[_FLOW] = sideways - 1j * self.frequency * stored
        return np.moveaxis(rates[np.ix_(self._unknowns, self._unknowns)], -1, 0)

    def _steps(self, layer: int, z: Array) -> tuple[Array, Array]:
        """Return the matrices of each step's equation, on the unknowns at its top and at its bottom."""
        at_nodes, middle = self._rates(layer, z), self._rates(layer, (z[:-1] + z[1:]) / 2)
        upper, lower, h, one = at_nodes[:-1], at_nodes[1:], np.diff(z)[:, None, None], np.eye(len(self._unknowns))
        on_upper = one + h / 6 * (upper + 4 * middle @ (one / 2 + h / 8 * upper))
        on_lower = -one + h / 6 * (lower + 4 * middle @ (one / 2 - h / 8 * lower))
        return on_upper, on_lower

    def _solved(self, on_upper: Array, on_lower: Array) -> Array:
        """Solve all the steps at once, with the conditions on the bed above them and those on the rock below."""
        steps, size = on_upper.shape[:2]
        on_bed = {_SHEAR: 0, _TOTAL: -1, _PRESSURE: 1} if self.bed.deforms else {0: 1}
        scale = _typical_sizes(self.bed.soils[0], abs(self.wavenumber), self.frequency)[self._unknowns]
        blocks = np.concatenate([on_upper * scale, on_lower * scale], axis=2)
        blocks /= np.abs(blocks).max(axis=2, keepdims=True)
        first = size * np.arange(steps)[:, None, None]
        rows, columns = np.broadcast_arrays(first + size // 2 + np.arange(size)[:, None], first + np.arange(2 * size))
        last_rows, last_columns = size * steps + np.mgrid[size // 2 : size, :size].reshape(2, -1)
        rows = np.concatenate([rows.ravel(), np.arange(size // 2), last_rows])
        columns = np.concatenate([columns.ravel(), list(on_bed), last_columns])
        width = 3 * size // 2 - 1
        banded, right = np.zeros((2 * width + 1, size * (steps + 1)), complex), np.zeros(size * (steps + 1), complex)
        banded[width + rows - columns, columns] = np.concatenate(
            [blocks.ravel(), np.ones(size // 2), self._at_bottom(scale).ravel()]
        )
        right[: size // 2] = list(on_bed.values())
        return np.asarray(scipy.linalg.solve_banded((width, width), banded, right).reshape(-1, size) * scale)

    def _at_bottom(self, scale: Array) -> Array:
        """Return the sums of the scaled unknowns that vanish at the bottom: on rock, or with no wave from below."""
        if not (self.bed.has_inertia and self.bed.is_infinite):
            return np.eye(len(scale))[[_ALONG, _UP, _FLOW] if self.bed.deforms else [1]]
        (rates,) = self._rates(len(self.bed.soils) - 1, self.bed.levels[-2:-1]) * scale / scale[:, None]
        _, vectors, _ = scipy.linalg.schur(rates, "complex", sort=lambda rate: rate.real > rate.imag)
        return np.asarray(vectors[:, 3:].conj().T)  # across the three modes that decay or go down


def _typical_sizes(soil: Soil, wavenumber: float, frequency: float) -> Array:
    """Return the size of each unknown for a pascal on the bed, by which the equations are scaled."""
    displacement = 1 / (soil.shear_modulus * wavenumber)
    flow = soil.mobility * max(wavenumber, 1 / soil.boundary_layer(frequency))
    return np.array([displacement, displacement, 1, 1, 1, flow])
