"""Where a span rests on the bed beneath it."""

from typing import Literal, NamedTuple

import numpy as np

from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.equilibrium import Equilibrium
from mudline.fem.beam.hermite import START_SLOPE, START_VALUE
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.model.arrays import Array

_CLEAR_OF_BED = 1e-4  # of the gap


class Touch(NamedTuple):
    kind: Literal["none", "point", "line"]
    length: float = 0.0


def touch_of(mesh: HalfSpan, state: Equilibrium, contacts: Contacts | None, load_at_midspan: float) -> Touch:
    touching = np.flatnonzero((state.pushes > 0) & (contacts.points.x < mesh.half)) if contacts else np.zeros(0, int)
    if not len(touching):
        return Touch("none")
    gap = mesh.span.gap or 0
    sunk = mesh.samples.of(state.deflection)[mesh.in_span] - gap
    if mesh.span.soil_stiffness:
        return Touch("line", 2 * _length_where_positive(mesh.x[mesh.in_span], sunk))
    last_node = touching[-1]
    if last_node == 0 or sunk[0] < -_CLEAR_OF_BED * gap:
        return Touch("point")
    moment, shear = state.moment[[START_VALUE, START_SLOPE], last_node]
    length = 2 * float(mesh.beam.nodes[last_node] + to_no_moment(moment, shear, load_at_midspan))
    return Touch("line", length) if length > 0 else Touch("point")


def to_no_moment(moment: float, shear: float, load: float) -> float:
    """Return how far on from a node the hanging part's parabola of moment vanishes.

    A pipe lying on a rigid bed has no moment, so that is where it meets the bed.
    """
    both_shears = shear + np.sqrt(max(shear**2 + 2 * load * moment, 0))
    return float(-2 * moment / both_shears) if both_shears else 0.0


def _length_where_positive(x: Array, values: Array) -> float:
    """Measure the length over which values are positive, with straight lines between the values."""
    start, end = values[:-1], values[1:]
    above = np.maximum(start, 0) + np.maximum(end, 0)
    both_ways = np.maximum(np.abs(start) + np.abs(end), np.finfo(float).tiny)
    return float(np.diff(x) @ (above / both_ways))
