"""The soil's equations as weak forms, in plane strain, with time factor exp(−iωt).

These are the definition. `fem.cell_matrices` builds the same matrices faster, and a test holds the two together.
"""

from typing import Any

from skfem.helpers import ddot, div, dot, grad, sym_grad


def biot(u: Any, p: Any, v: Any, q: Any, w: Any) -> Any:
    """div(σ' − pI) = 0 and −iω(S p + div u) = div(κ grad p) (Biot 1941); the second over iω, for symmetry."""
    skeleton = 2 * w.shear_modulus * ddot(sym_grad(u), sym_grad(v)) + w.lame_modulus * div(u) * div(v)
    coupling = -p * div(v) - q * div(u)
    water = -w.fluid_storage * p * q + w.mobility / (1j * w.frequency) * dot(grad(p), grad(q))
    return skeleton + coupling + water


def diffusion(p: Any, q: Any, w: Any) -> Any:
    """−iω(S + 1/(λ + 2G)) p = div(κ grad p) (Fu et al. 2015, eq. 3). Without storage it is potential flow."""
    return -w.storage * p * q + w.mobility / (1j * w.frequency) * dot(grad(p), grad(q))
