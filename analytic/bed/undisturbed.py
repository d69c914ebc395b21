"""The exact response of a layered bed, with no pipe, to a bed pressure exp(i(kx − ωt)) of one pascal.

Each layer has six exponential modes, each scaled where it is largest. Two of them merge as the soil drains, so one is
replaced by their divided difference.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed, Soil
from mudline.model.bed.state import Gradients, LevelField

# What two layers share on their interface. A rigid skeleton has only the first two.
_SHARED = ("pressure", "flow", "horizontal", "vertical", "shear_stress", "total_stress")
_TOP, _BOTTOM = 0, 1
_ON_BED = {"pressure": 1, "shear_stress": 0, "total_stress": -1}
_ON_ROCK = {"flow": 0, "horizontal": 0, "vertical": 0}


class UndisturbedField(LevelField):
    """A sum of exponential modes in each layer, matched at the interfaces.

    In one infinite Biot layer this is the solution of Yamamoto et al. (1978), eq. 6 of Qi et al. (2016).
    """

    def __init__(self, bed: Bed, wavenumber: float, frequency: float) -> None:
        super().__init__(bed, wavenumber, frequency)
        family = _biot_modes if bed.deforms else _pressure_modes
        # Each layer's modes [mode, (value, d/dz), field, shape] from its top, and from its bottom if it has one.
        self._modes = [
            [family(soil, wavenumber, frequency, sign) for sign, _ in self._faces(layer)]
            for layer, soil in enumerate(bed.soils)
        ]
        self._sums = [
            np.einsum("am,amdfs->dfas", amounts.reshape(len(modes), -1), modes).reshape(*modes[0].shape[1:3], -1)
            for amounts, modes in zip(self._match_layers(), self._modes, strict=True)
        ]

    def gradients(self, x: Array, z: Array, layer: Array) -> Gradients:
        profile = np.zeros((2, 3 if self.bed.deforms else 1, *z.shape), complex)
        for index in np.flatnonzero(np.bincount(layer.ravel())).tolist():
            inside = layer == index
            profile[:, :, inside] = self._sums[index] @ np.concatenate(self._shapes(index, z[inside]))
        values, d_dz = profile * np.exp(1j * self.wavenumber * x)
        return Gradients(values, d_dx=1j * self.wavenumber * values, d_dz=d_dz)

    def _faces(self, layer: int) -> list[tuple[int, float]]:
        """List the levels from which a layer's modes die away, each with 1 if they do so downwards, and else −1."""
        faces = self.bed.levels[layer : layer + 2].tolist()
        return [(sign, face) for sign, face in zip((1, -1), faces, strict=True) if math.isfinite(face)]

    def _shapes(self, layer: int, z: Array) -> list[Array]:
        """Return for each face the shapes [shape, point] that its modes are sums of. They die away from it."""
        soil, k = self.bed.soils[layer], self.wavenumber
        if self.bed.deforms:
            return [_biot_shapes(soil, k, self.frequency, sign, z - face) for sign, face in self._faces(layer)]
        rate = decay_rate(soil, k, self.frequency)
        return [np.exp(sign * rate * (z - face))[None] for sign, face in self._faces(layer)]

    def _on_faces(self, layer: int) -> dict[str, Array]:
        """Return each mode's value of the `_SHARED` quantities, as [(top, any bottom), mode]."""
        soil, ik = self.bed.soils[layer], 1j * self.wavenumber
        faces = self.bed.levels[layer : layer + 2]
        shapes = self._shapes(layer, faces[np.isfinite(faces)])
        values, slopes = np.concatenate(np.array(self._modes[layer]) @ np.array(shapes)[:, None, None]).transpose(
            1, 2, 3, 0
        )
        of_water = {"pressure": values[-1], "flow": soil.mobility * slopes[-1]}
        if not self.bed.deforms:
            return of_water
        (ux, uz, p), (dux_dz, duz_dz, _) = values, slopes
        return of_water | {
            "horizontal": ux,
            "vertical": uz,
            "shear_stress": soil.shear_modulus * (dux_dz + ik * uz),
            "total_stress": soil.constrained_modulus * duz_dz + soil.lame_modulus * ik * ux - p,
        }

    def _match_layers(self) -> list[Array]:
        """Return the amount of each mode in each layer."""
        last = len(self.bed.soils) - 1
        shared = _SHARED if self.bed.deforms else _SHARED[:2]
        mode_count = len(shared) * (last + 1) - (len(shared) // 2 if self.bed.is_infinite else 0)
        modes_of = [slice(len(shared) * layer, len(shared) * (layer + 1)) for layer in range(last + 1)]

        on_faces = [self._on_faces(layer) for layer in range(last + 1)]

        def rows(layer: int, face: int, names: Iterable[str]) -> Array:
            wanted = [on_faces[layer][name][face] for name in names if name in shared]
            block = np.zeros((len(wanted), mode_count), complex)
            block[:, modes_of[layer]] = wanted
            return block

        blocks = [rows(0, _TOP, _ON_BED)]
        for upper, lower in pairwise(range(last + 1)):
            blocks.append(rows(upper, _BOTTOM, shared) - rows(lower, _TOP, shared))
        if not self.bed.is_infinite:
            blocks.append(rows(last, _BOTTOM, _ON_ROCK))
        matrix, right = np.vstack(blocks), np.zeros(mode_count, complex)
        right[: len(blocks[0])] = [value for name, value in _ON_BED.items() if name in shared]

        scale = np.abs(matrix).max(axis=1)
        matrix, right = matrix / scale[:, None], right / scale
        amounts = np.linalg.solve(matrix, right)
        amounts += np.linalg.solve(matrix, right - matrix @ amounts)  # the rows differ widely in what matters
        return [amounts[modes] for modes in modes_of]


def decay_rate(soil: Soil, wavenumber: float, frequency: float) -> complex:
    """Return sqrt(k² κx/κz − iωCs), the vertical decay rate of a pressure that diffuses."""
    return complex(np.sqrt(soil.anisotropy * wavenumber**2 - 1j * frequency * soil.storage / soil.mobility))


def _pressure_modes(soil: Soil, k: float, frequency: float, sign: int) -> Array:
    return np.reshape([1, sign * decay_rate(soil, k, frequency)], (1, 2, 1, 1))


def _biot_shapes(soil: Soil, k: float, frequency: float, sign: int, y: Array) -> Array:
    """Return exp(sy), y exp(sy), exp(ty), and (exp(ty) − exp(sy)) / (t − s), which stays distinct as t → s."""
    s, t = sign * abs(k), sign * decay_rate(soil, k, frequency)
    slow, fast = np.exp(s * y), np.exp(t * y)
    gap = (k**2 * (soil.anisotropy - 1) - 1j * frequency * soil.storage / soil.mobility) / (t + s)
    difference = slow * np.expm1(gap * y) if sign * gap.real > 0 else -fast * np.expm1(-gap * y)  # neither overflows
    return np.array([slow, y * slow, fast, difference / gap])


def _biot_modes(soil: Soil, k: float, frequency: float, sign: int) -> Array:
    """Return three solutions of Biot's equations, as sums of the `_biot_shapes`: harmonic, undrained and draining."""
    shear, ik = soil.shear_modulus, 1j * k
    # Anisotropy acts as a complex storage (Hsu and Jeng 1994).
    fluid_storage = soil.fluid_storage + k**2 * (soil.mobility - soil.horizontal_mobility) / (1j * frequency)
    s, t = sign * abs(k), sign * decay_rate(soil, k, frequency)
    slow, y_slow, fast, difference, none = np.eye(5, 4)

    # u = grad(exp(ikx + sy)), which changes no volume.
    unit = slow / (shear * k * k)
    harmonic = [[ik * unit, s * unit, none], [ik * s * unit, s * s * unit, none]]

    # A harmonic pressure, with div u = −S p.
    a = (1 + (soil.lame_modulus + shear) * fluid_storage) / (2 * shear * s)
    uz = a * s * y_slow - (a + fluid_storage / s) * slow
    undrained = [[ik * a * y_slow, uz, slow], [ik * a * (slow + s * y_slow), s * (uz + a * slow), s * slow]]

    # u = grad φ with M ∇²φ = p. As t → s the plain exponential merges with the first mode, so take the difference.
    phi = difference / (soil.constrained_modulus * (t + s))
    slope = s * phi + fast / (soil.constrained_modulus * (t + s))
    draining = [[ik * phi, slope, fast], [ik * slope, k * k * phi + fast / soil.constrained_modulus, t * fast]]
    return np.array([harmonic, undrained, draining])
