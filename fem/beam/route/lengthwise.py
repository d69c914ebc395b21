"""A beam whose nodes also slip lengthwise. Each then has three unknowns: deflection, slope and slip.

A cell has one axial force, from its mean strain. Taking the strain point by point would lock the cell.
"""

import numpy as np

from mudline.fem.beam.hermite import UPPER_TRIANGLE, by_cell
from mudline.model.arrays import Array

PER_NODE = 3
DEFLECTIONS, SLOPES, SLIPS = (slice(first, None, PER_NODE) for first in range(PER_NODE))
_OF_BENDING, _START_SLIP, _END_SLIP = np.array([0, 1, 3, 4]), 2, 5  # among a cell's six
_TRIANGLE = np.triu_indices(6)
_ENTRY = np.zeros((6, 6), int)  # where each entry is kept in the upper triangle
_ENTRY[_TRIANGLE] = np.arange(len(_TRIANGLE[0]))


def joined(bending: Array, slips: Array) -> Array:
    """Interleave a plain beam's unknowns, or its loads, with those lengthwise."""
    return np.column_stack([bending.reshape(-1, 2), slips]).ravel()


def bending_field(unknowns: Array) -> Array:
    return by_cell(unknowns.reshape(-1, PER_NODE)[:, :2].ravel())


def stretch(draws_in: Array, unknowns: Array) -> Array:
    """Return how much a small motion lengthens each cell. `draws_in` is the stretching matrix times the deflection."""
    lengthening: Array = np.diff(unknowns[SLIPS]) + np.sum(draws_in * bending_field(unknowns), axis=0)
    return lengthening


def widened(matrix: Array) -> Array:
    """Widen a plain beam's matrix with zeros for the lengthwise unknowns."""
    rows, columns = UPPER_TRIANGLE
    wide = np.zeros((len(_TRIANGLE[0]), matrix.shape[1]))
    wide[_ENTRY[_OF_BENDING[rows], _OF_BENDING[columns]]] = matrix
    return wide


def with_axial_stiffness(matrix: Array, cell_stiffness: Array, draws_in: Array, node_springs: Array) -> Array:
    """Add to a plain beam's matrix EA/h for the stretch of each cell, and a lengthwise spring at each node."""
    lengthening = np.empty((6, matrix.shape[1]))
    lengthening[_OF_BENDING], lengthening[_START_SLIP], lengthening[_END_SLIP] = draws_in, -1, 1
    rows, columns = _TRIANGLE
    wide: Array = widened(matrix) + (cell_stiffness * lengthening)[rows] * lengthening[columns]
    wide[_ENTRY[_START_SLIP, _START_SLIP]] += node_springs[:-1]
    wide[_ENTRY[_END_SLIP, _END_SLIP], -1] += node_springs[-1]
    return wide
