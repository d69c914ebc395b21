"""Diffusion under a pier's base in one layer, by matching eigenfunctions (Huang et al. 2013, eqs. 22 to 31).

The flow through the cylinder under the rim is singular, so plain matching converges only as 1/N. Here that flow is the
level bed's plus Chebyshev terms T_2j(s) / sqrt(1 − s²), which carry the singularity; s runs from 0 on the rock to 1 on
the bed. Both sets of eigenfunctions are cos(μs), and a term's cosine transform is a Bessel function.
"""

import numpy as np
from scipy.special import ive, j0, j1, jv, kve

from mudline.analytic.bed.undisturbed import decay_rate
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.pier.wave_modes import RadialMode

_LARGE = 1e6  # beyond this argument, a ratio of Bessel functions takes its asymptotic form


def pressure_under_base(bed: Bed, radius: float, k: float, frequency: float, modes: list[RadialMode]) -> Array:
    """For each order n, the integral of p r^(n+1) over the base, for each pascal of the incident wave on the bed."""
    soil = bed.soils[0]
    skin = soil.boundary_layer(frequency)
    depth = min(bed.thickness, 12 * skin, max(12 / k, 60 * radius))  # rock below this changes less than 1e-5
    terms = int(12 + 1.5 * np.sqrt(depth / min(radius, 1 / k, skin)))
    count = 2000 + 10 * terms**2
    inner, outer = np.pi * np.arange(count), np.pi * (np.arange(count) + 0.5)
    on_inner, on_outer = _transforms(terms, inner), _transforms(terms, outer)
    inward, outward = (
        np.sqrt((mu / depth) ** 2 - 1j * frequency * soil.storage / soil.mobility) for mu in (inner, outer)
    )
    signs = (-1.0) ** np.arange(count)

    # The level bed's profile cosh(Γs) / cosh Γ, against the inner eigenfunctions and against the flow's terms.
    gamma = decay_rate(soil, k, frequency) * depth
    level = signs * gamma * np.tanh(gamma) / (gamma**2 + inner**2)
    level_on_terms = np.pi * ive(2 * np.arange(terms), gamma) * np.exp(-1j * gamma.imag) / (1 + np.exp(-2 * gamma))

    integrals = []
    for n, mode in enumerate(modes):
        growth = _ratio_over_argument(n, inward * radius) * radius  # I_(n+1)(αa) / (α I_n(αa))
        intake = n / radius + inward**2 * growth  # the radial slope of each inner eigenfunction, over its value
        inside = np.append(0, 2 / intake[1:])  # the first may take in nothing, so its amount is an unknown instead
        outside = 2 / (outward * _next_k_ratio(n, outward * radius) - n / radius)
        matrix = np.zeros((terms + 1, terms + 1), complex)
        for transform, compliance in ((on_inner, inside), (on_outer, outside)):
            weights = compliance * _with_tail(count, 2)
            matrix[1:, 1:] += (transform * weights.real) @ transform.T + 1j * (transform * weights.imag) @ transform.T
        matrix[0, 0], matrix[0, 1:], matrix[1:, 0] = -intake[0], on_inner[:, 0], on_inner[:, 0]
        right = np.append(
            -mode.slope * level[0], mode.outside * level_on_terms - mode.slope * on_inner @ (inside * level)
        )
        first, *flow = np.linalg.solve(matrix, right)
        amounts = inside * (np.array(flow) @ on_inner + mode.slope * level)
        amounts[0] = first
        integrals.append(radius ** (n + 1) * (amounts * signs * growth) @ _with_tail(count, 2.5))
    return np.array(integrals)


def _transforms(terms: int, mu: Array) -> Array:
    """[term, μ]: (π/2) (−1)^j J_2j(μ). The upward recurrence is stable where μ exceeds the order."""
    small = mu < 2 * terms
    large = mu[~small]
    table, (below, current) = np.empty((terms, len(mu))), (j0(large), j1(large))
    for order in range(1, 2 * terms):
        if order % 2:
            table[order // 2, ~small] = below
        below, current = current, 2 * order / large * current - below
    table[:, small] = jv(2 * np.arange(terms)[:, None], mu[small])
    signed: Array = np.pi / 2 * (-1.0) ** np.arange(terms)[:, None] * table
    return signed


def _with_tail(count: int, power: float) -> Array:
    """Weights that sum a series to infinity if its terms end by falling as m^−power."""
    return np.append(np.ones(count - 1), 0.5 + (count - 1) / (power - 1))


def _ratio_over_argument(n: int, z: Array) -> Array:
    """I_(n+1)(z) / (z I_n(z))."""
    safe = np.where((z == 0) | (np.abs(z) > _LARGE), 1, z)
    ratio = np.where(np.abs(z) > _LARGE, 1 - (n + 0.5) / np.where(z == 0, 1, z), ive(n + 1, safe) / ive(n, safe))
    return np.where(z == 0, 1 / (2 * n + 2), ratio / np.where(z == 0, 1, z))


def _next_k_ratio(n: int, z: Array) -> Array:
    """K_(n+1)(z) / K_n(z)."""
    safe = np.where(np.abs(z) > _LARGE, 1, z)
    return np.where(np.abs(z) > _LARGE, 1 + (n + 0.5) / z, kve(n + 1, safe) / kve(n, safe))
