"""The method of Li et al. (2010) as printed: a span near the bed, with its rule for contact.

The span has the length L, the bending stiffness EI, the submerged weight q, the diameter D and the gap e0. The current
is U. The deflection w is down, and a sagging moment is positive.
"""

from typing import Literal, NamedTuple

import numpy as np

from mudline.model.arrays import Array, Numbers

_MOST_ITERATIONS, _SETTLED = 200, 1e-18  # the second is ε of eq. 9 [m²]


class SpanNodes(NamedTuple):
    """The state of the span at each node."""

    x: Array
    w: Array
    moment: Array
    bed_force: Array  # upward, and negative where the bed pulls


def lift_coefficient(gap_ratio: Numbers) -> Numbers:
    """Return C_L of eq. 6. It is not that of the paper's own modified flow, which is `modified_flow_lift`."""
    return 1.1 * np.exp(-3.4 * gap_ratio)


def span(
    L: float,
    EI: float,
    q: float,
    D: float,
    e0: float,
    U: float = 0,
    ends: Literal["pinned", "clamped"] = "pinned",
    elements: int = 100,
    rho: float = 1025,
) -> SpanNodes:
    """Solve eqs. 7 to 9 with the rule of the paper's section 1.3: a node that passes the bed is held on it.

    No node is ever let go, so the bed pulls. `span_bending` has a bed that only pushes. The paper does not give its
    number of elements.
    """
    size = L / elements
    unknowns = 2 * np.arange(elements)[:, None] + np.arange(4)  # of each element: w and its slope, at both ends
    of_element, stiffness = EI * _element_stiffness(size), np.zeros((2 * elements + 2,) * 2)
    np.add.at(stiffness, (unknowns[:, :, None], unknowns[:, None, :]), of_element)
    held = np.zeros(len(stiffness), bool)
    held[[0, -2] if ends == "pinned" else [0, 1, -2, -1]] = True
    state, touching = np.zeros(len(stiffness)), np.zeros(elements + 1, bool)
    for _ in range(_MOST_ITERATIONS):
        w = state[::2].copy()
        touching |= w > e0
        held[::2] |= touching
        state[::2] = np.minimum(w, e0)
        gaps = e0 - (state[:-2:2] + state[2::2]) / 2
        net_load = q - rho * D * U**2 * lift_coefficient(gaps / D) / 2
        on_elements, forces = np.outer(net_load * size, [1 / 2, size / 12, 1 / 2, -size / 12]), np.zeros(len(state))
        np.add.at(forces, unknowns, on_elements)
        right = forces[~held] - stiffness[~held][:, held] @ state[held]
        state[~held] = np.linalg.solve(stiffness[~held][:, ~held], right)
        if np.sum((state[::2] - w) ** 2) <= _SETTLED:
            break
    end_forces = state[unknowns] @ of_element - on_elements
    moment = np.append(end_forces[:, 1], -end_forces[-1, 3])
    return SpanNodes(np.linspace(0, L, elements + 1), state[::2], moment, touching * (forces - stiffness @ state)[::2])


def _element_stiffness(size: float) -> Array:
    """Return [K] of eq. 7 over EI. The scan lacks its last row, and its slopes have the other sign."""
    of_unit_length = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    scale = np.array([1, size, 1, size])
    return np.asarray(of_unit_length * np.outer(scale, scale) / size**3)
