"""The seepage under a pier's base as a series, and with it all of the pier's loads in closed form.

Eigenfunctions are matched at the rim, where the flow is expanded in functions that carry its singularity.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ive, j0, j1, jv, kve

from mudline.analytic.bed.undisturbed import decay_rate
from mudline.analytic.pier.diffraction import LOADS, loads, radial_mode
from mudline.analytic.waves.two_layers import vertical_mode
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.pier.pier import LayeredWave, Pier, RadialMode

_LARGE = 200  # beyond this argument, a ratio of Bessel functions is within 1e-9 of its asymptotic form


def pressure_under_base(bed: Bed, radius: float, k: float, frequency: float, modes: list[RadialMode]) -> Array:
    """Return for each order n the integral of p r^(n+1) over the base, for one pascal of incident wave on the bed."""
    soil = bed.soils[0]
    boundary_layer = soil.boundary_layer(frequency)
    depth = min(bed.thickness, 12 * boundary_layer, max(12 / k, 60 * radius))  # rock below this changes less than 1e-5
    terms = int(12 + 1.5 * np.sqrt(depth / min(radius, 1 / k, boundary_layer)))
    of_storage = -1j * frequency * soil.storage / soil.mobility
    weights = _weights_at_rim(len(modes), terms, depth, radius, of_storage)

    # The level bed's profile cosh(Γs) / cosh Γ, against the inner eigenfunctions and against the flow's terms.
    gamma, numbers = decay_rate(soil, k, frequency) * depth, np.arange(len(weights[0][0]))
    level = (-1.0) ** numbers * gamma * np.tanh(gamma) / (gamma**2 + (np.pi * numbers) ** 2)
    level_on_terms = np.pi * ive(2 * np.arange(terms), gamma) * np.exp(-1j * gamma.imag) / (1 + np.exp(-2 * gamma))
    return np.array(
        [
            mode.slope * (of_slope @ level) + mode.outside * (of_value @ level_on_terms)
            for mode, (of_slope, of_value) in zip(modes, weights, strict=True)
        ]
    )


@lru_cache(maxsize=2)  # in potential flow they are the same for every wave
def _weights_at_rim(
    orders: int, terms: int, depth: float, radius: float, of_storage: complex
) -> list[tuple[Array, Array]]:
    """Return for each order what the integral gains from the profiles of the slope and of the value at the rim.

    The matching is symmetric, so one solve with the integral as its load gives both, by reciprocity.
    """
    count = 2000 + 10 * terms**2
    inner, outer = np.pi * np.arange(count), np.pi * (np.arange(count) + 0.5)
    on_inner, on_outer = _transforms(terms, inner), _transforms(terms, outer)
    inward, outward = (np.sqrt((mu / depth) ** 2 + of_storage) for mu in (inner, outer))

    found = []
    for n in range(orders):
        growth = _ratio_over_argument(n, inward * radius) * radius  # I_(n+1)(αa) / (α I_n(αa))
        intake = n / radius + inward**2 * growth  # the radial slope of each inner eigenfunction, over its value
        inside = np.append(0, 2 / intake[1:])  # the first may take in nothing, so its amount is an unknown instead
        outside = 2 / (outward * _next_k_ratio(n, outward * radius) - n / radius)
        matrix = np.zeros((terms + 1, terms + 1), complex)
        for transform, compliance in ((on_inner, inside), (on_outer, outside)):
            weights = compliance * _with_tail(count, 2)
            matrix[1:, 1:] += (transform * weights.real) @ transform.T + 1j * (transform * weights.imag) @ transform.T
        matrix[0, 0], matrix[0, 1:], matrix[1:, 0] = -intake[0], on_inner[:, 0], on_inner[:, 0]

        integrals = radius ** (n + 1) * (-1.0) ** np.arange(count) * growth * _with_tail(count, 2.5)
        solved = np.linalg.solve(matrix, np.append(integrals[0], on_inner @ (inside * integrals)))
        of_slope = inside * (integrals - solved[1:] @ on_inner)
        of_slope[0] = -solved[0]
        found.append((of_slope, solved[1:]))
    return found


def _transforms(terms: int, mu: Array) -> Array:
    """Return (π/2) (−1)^j J_2j(μ) as [term, μ]. The upward recurrence is stable where μ exceeds the order."""
    small = slice(np.searchsorted(mu, 2 * terms))
    large = mu[small.stop :]
    table, (below, current) = np.empty((terms, len(mu))), (j0(large), j1(large))
    for order in range(1, 2 * terms):
        if order % 2:
            table[order // 2, small.stop :] = below
        below, current = current, 2 * order / large * current - below
    table[:, small] = jv(2 * np.arange(terms)[:, None], mu[small])
    signed: Array = np.pi / 2 * (-1.0) ** np.arange(terms)[:, None] * table
    return signed


def _with_tail(count: int, power: float) -> Array:
    """Return weights that sum a series to infinity if its terms end by falling as m^−power."""
    return np.append(np.ones(count - 1), 0.5 + (count - 1) / (power - 1))


def _ratio_over_argument(n: int, z: Array) -> Array:
    """Return I_(n+1)(z) / (z I_n(z))."""
    safe = np.where(z == 0, 1, z)
    ratio, small = _far_ratio(n, -safe), np.abs(safe) < _LARGE
    ratio[small] = ive(n + 1, safe[small]) / ive(n, safe[small])
    return np.where(z == 0, 1 / (2 * n + 2), ratio / safe)


def _next_k_ratio(n: int, z: Array) -> Array:
    """Return K_(n+1)(z) / K_n(z)."""
    ratio, small = _far_ratio(n, z), np.abs(z) < _LARGE
    ratio[small] = kve(n + 1, z[small]) / kve(n, z[small])
    return ratio


def _far_ratio(n: int, z: Array) -> Array:
    """Return K_(n+1)(z) / K_n(z) for large z, by Hankel's expansions. At −z it is the same ratio of the I."""
    over_z = 1 / z
    return np.asarray(1 + over_z * (n + 0.5 + over_z * (4 * n**2 - 1) / 8 * (1 - over_z)))


def has_seepage_series(pier: Pier, bed: Bed) -> bool:
    return len(bed.soils) == 1 and bed.soils[0].anisotropy == 1 and not (pier.embedment or bed.is_graded)


def series_loads(pier: Pier, wave: LayeredWave, bed: Bed | None) -> dict[str, complex]:
    """Return the water's loads, and with a `bed` those of diffusion or potential flow under the base too."""
    vertical, radial = vertical_mode(wave), [radial_mode(pier, wave, n) for n in (0, 1)]
    under_base = np.full(2, np.nan)
    if bed:
        per_pascal = pressure_under_base(bed, pier.outer_radius, wave.wavenumber, wave.frequency, radial)
        under_base = vertical.bed_pressure * per_pascal
    values = zip(LOADS, loads(vertical, radial, under_base), strict=True)
    return {name: complex(value) for name, value in values if not np.isnan(value)}
