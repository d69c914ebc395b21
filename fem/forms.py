"""The soil's equations as weak forms, in plane strain, with time factor exp(−iωt).

These are the definition. `fem.core.cell_matrices` builds the same matrices faster, and a test holds the two together.
"""

from typing import Any

from skfem import BilinearForm
from skfem.helpers import ddot, div, grad, sym_grad


def _biot(u: Any, p: Any, v: Any, q: Any, w: Any) -> Any:
    """This is the weak form of div(σ' − pI) = 0 and −iω(S p + div u) = div(κ grad p) (Biot 1941).

    The second is divided by iω, for symmetry.
    """
    skeleton = 2 * w.shear_modulus * ddot(sym_grad(u), sym_grad(v)) + w.lame_modulus * div(u) * div(v)
    coupling = -p * div(v) - q * div(u)
    return skeleton + coupling - w.fluid_storage * p * q + _seepage(p, q, w)


def _diffusion(p: Any, q: Any, w: Any) -> Any:
    """This is the weak form of −iω(S + 1/(λ + 2G)) p = div(κ grad p) (Fu et al. 2015, eq. 3).

    Without storage it is potential flow.
    """
    return -w.storage * p * q + _seepage(p, q, w)


def _seepage(p: Any, q: Any, w: Any) -> Any:
    (p_x, p_z), (q_x, q_z) = grad(p), grad(q)
    return (w.get("horizontal_mobility", w.mobility) * p_x * q_x + w.mobility * p_z * q_z) / (1j * w.frequency)


biot = BilinearForm(_biot, dtype=complex)
diffusion = BilinearForm(_diffusion, dtype=complex)
