"""The exact response of a layered bed, with no pipe, to a bed pressure exp(i(kx − ωt)) of one pascal."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.bed import Bed, Soil
from mudline.model.state import SoilState


class UndisturbedField:
    """A sum of exponential modes in each layer, matched at the interfaces.

    In one endless Biot layer this is the solution of Yamamoto et al. (1978), eq. 6 of Qi et al. (2016).
    """

    def __init__(self, bed: Bed, wavenumber: float, frequency: float) -> None:
        self.bed, self.wavenumber, self.frequency = bed, wavenumber, frequency
        self._amounts = self._match_layers()

    def pressure(self, x: ArrayLike, z: ArrayLike) -> Array:
        """The pore pressure's complex amplitude at points with z ≤ 0."""
        return self.at(x, z).pressure

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        """The whole state. `layer` says to which side points on an interface belong; by default, the upper."""
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        layer = self.bed.layer_at(z) if layer is None else np.broadcast_to(layer, z.shape)
        return SoilState.from_gradients(self.bed, layer, *self.gradients(x, z, layer))

    def gradients(self, x: Array, z: Array, layer: Array) -> tuple[Array, Array, Array]:
        """(ux, uz, p), or (p) alone, and their derivatives by x and z."""
        profile = np.zeros((2, 3 if self.bed.deforms else 1, *z.shape), complex)
        for index in np.unique(layer):
            inside = layer == index
            profile[:, :, inside] = np.tensordot(self._amounts[index], self._modes(index, z[inside]), 1)
        values, d_dz = profile * np.exp(1j * self.wavenumber * x)
        return values, 1j * self.wavenumber * values, d_dz

    def _modes(self, layer: int, z: Array) -> Array:
        """[mode, (value, d/dz), field, point]. Each mode dies away from one face of the layer, so none overflows."""
        soil, faces = self.bed.soils[layer], self.bed.levels[layer : layer + 2]
        family = _biot_modes if self.bed.deforms else _pressure_modes
        return np.concatenate(
            [
                family(soil, self.wavenumber, self.frequency, sign, z - face)
                for sign, face in zip((1, -1), faces, strict=True)
                if np.isfinite(face)
            ]
        )

    def _on_face(self, layer: int, z: float) -> Array:
        """[quantity, mode]: first what an interface shares in value (u, p), then in flux (traction, flow)."""
        soil, ik = self.bed.soils[layer], 1j * self.wavenumber
        values, slopes = self._modes(layer, np.array([z]))[..., 0].transpose(1, 2, 0)
        flow = soil.mobility * slopes[-1]
        if not self.bed.deforms:
            return np.array([values[0], flow])
        ux, uz, p = values
        normal = soil.constrained_modulus * slopes[1] + soil.lame_modulus * ik * ux - p
        return np.array([ux, uz, p, soil.shear_modulus * (slopes[0] + ik * uz), normal, flow])

    def _match_layers(self) -> list[Array]:
        levels, count = self.bed.levels, len(self.bed.soils)
        # On the bed: p = 1, no shear, and a total stress of −1. On the rock: no displacement and no flow.
        on_bed, load, on_rock = ([2, 3, 4], [1, 0, -1], [0, 1, 5]) if self.bed.deforms else ([0], [1], [1])
        half = len(on_bed)
        size = 2 * half * count - (half if self.bed.endless else 0)
        columns = [slice(2 * half * index, 2 * half * (index + 1)) for index in range(count)]
        matrix, right = np.zeros((size, size), complex), np.zeros(size, complex)
        matrix[:half, columns[0]], right[:half] = self._on_face(0, 0.0)[on_bed], load
        for upper, lower in pairwise(range(count)):
            rows = slice(columns[upper].start + half, columns[lower].start + half)
            matrix[rows, columns[upper]] = self._on_face(upper, levels[lower])
            matrix[rows, columns[lower]] = -self._on_face(lower, levels[lower])
        if not self.bed.endless:
            matrix[-half:, columns[-1]] = self._on_face(count - 1, levels[-1])[on_rock]
        scale = np.abs(matrix).max(axis=1)
        matrix, right = matrix / scale[:, None], right / scale
        amounts = np.linalg.solve(matrix, right)
        amounts += np.linalg.solve(matrix, right - matrix @ amounts)  # the rows differ widely in what matters
        return [amounts[column] for column in columns]


def decay_rate(soil: Soil, wavenumber: float, frequency: float) -> complex:
    """sqrt(k² − iωCs): the vertical decay rate of a pressure that diffuses."""
    return complex(np.sqrt(wavenumber**2 - 1j * frequency * soil.storage / soil.mobility))


def _pressure_modes(soil: Soil, k: float, frequency: float, sign: int, y: Array) -> Array:
    rate = sign * decay_rate(soil, k, frequency)
    p = np.exp(rate * y)
    return np.array([[[p], [rate * p]]])


def _biot_modes(soil: Soil, k: float, frequency: float, sign: int, y: Array) -> Array:
    """Three solutions of Biot's equations that die away from y = 0: harmonic, undrained and draining."""
    shear, ik = soil.shear_modulus, 1j * k
    s, t = sign * k, sign * decay_rate(soil, k, frequency)
    slow, fast, none = np.exp(s * y), np.exp(t * y), np.zeros_like(y)

    # u = grad(exp(ikx + sy)), which changes no volume.
    unit = slow / (shear * k * k)
    harmonic = [[ik * unit, s * unit, none], [ik * s * unit, s * s * unit, none]]

    # A harmonic pressure, with div u = −S p.
    a = (1 + (soil.lame_modulus + shear) * soil.fluid_storage) / (2 * shear * s)
    uz = (a * s * y - a - soil.fluid_storage / s) * slow
    undrained = [[ik * a * y * slow, uz, slow], [ik * a * (1 + s * y) * slow, s * (uz + a * slow), s * slow]]

    # u = grad φ with M ∇²φ = p. As t → s the plain exponential merges with the first mode, so take the
    # divided difference (exp(ty) − exp(sy)) / (t − s), which stays distinct.
    gap = -1j * frequency * soil.storage / soil.mobility / (t + s)
    phi = slow * np.expm1(gap * y) / gap / (soil.constrained_modulus * (t + s))
    slope = s * phi + fast / (soil.constrained_modulus * (t + s))
    draining = [[ik * phi, slope, fast], [ik * slope, k * k * phi + fast / soil.constrained_modulus, t * fast]]
    return np.array([harmonic, undrained, draining])
