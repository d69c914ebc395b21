"""Solve a symmetric system by joining its cells into ever larger blocks, and eliminating what falls inside each.

This is the multifrontal method (Duff and Reid 1983). All of its work is dense LAPACK, and problems that differ only in
a few constrained unknowns share nearly all of it."""

import pickle
import tempfile
from collections.abc import Sequence
from contextlib import closing
from typing import IO, NamedTuple

import numpy as np
from scipy.linalg.blas import ztrsm
from scipy.linalg.lapack import zsyconv, zsytrf

from mudline.fem.core.linear_solver.joins import Join, depth_first
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_MOST_BYTES_KEPT = 100e6
_ROWS_AT_A_TIME = 48  # of a symmetric product
_WORTH_ELIMINATING = 190  # unknowns; smaller blocks are only collected, and wait for the next join
_WHOLE = -1  # the number of the last block, which is all the cells


class Stack:
    def __init__(self) -> None:
        self._items: list[tuple[Array, ...] | int] = []  # a number is a place in the file
        self._bytes = 0
        self._file: IO[bytes] | None = None

    def push(self, *arrays: Array) -> None:
        self._bytes += sum(array.nbytes for array in arrays)
        if self._bytes <= _MOST_BYTES_KEPT:
            self._items.append(arrays)
            return
        try:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 (`close` does that)
            self._items.append(self._file.tell())
            pickle.dump(arrays, self._file, protocol=5)
        except OSError as error:
            raise ConvergenceError(
                f"A mesh this large needs some gigabytes of scratch space ({error.strerror}). Free some in "
                f"{tempfile.gettempdir()}, or set TMPDIR to another folder."
            ) from None

    def pop(self) -> tuple[Array, ...]:
        """Take back the last entry. Nothing more may be pushed after that."""
        item = self._items.pop()
        if not isinstance(item, int):
            return item
        assert self._file
        self._file.seek(item)
        return tuple(pickle.load(self._file))

    def close(self) -> None:
        if self._file:
            self._file.close()


class _Substructure(NamedTuple):
    """A cell, or a block whose inside has been eliminated."""

    block: int
    unknowns: Array


class _Front(NamedTuple):
    """One elimination. Its matrix is over the `inner` unknowns, then the `outer` ones, then the bin."""

    block: int
    places: dict[int, Array]  # for each part, where its unknowns go in the matrix
    inner: Array
    outer: Array


class _BackSubstitution(NamedTuple):
    """The transpose of `lower` times the `inner` unknowns is `to_loads`, less `to_outer` times the outer ones."""

    inner: Array  # in the order of the pivots
    lower: Array
    to_outer: Array
    to_loads: Array


class Substructures:
    """The plan of an elimination, for problems that each hold other unknowns: `constrained` is [problem, unknown].

    What every problem holds is renumbered as one extra unknown, the *bin*, whose entries are thrown away. What only
    some hold is left to the very last, so that all the work before that is shared.
    """

    def __init__(self, dofs: Array, joins: Sequence[Join], constrained: Array) -> None:
        self._constrained = constrained
        self._bin = constrained.shape[1]
        self._left_to_last = np.append(constrained.any(axis=0), True)
        always_constrained = np.asarray(constrained.all(axis=0))
        dofs = np.where(always_constrained[dofs], self._bin, dofs)
        self._parts_using = np.bincount(dofs.ravel(), minlength=self._bin + 1)
        self._place = np.zeros(self._bin + 1, int)  # of each unknown, in the latest front that has it
        self._fronts: list[_Front] = []

        waiting = {cell: [_Substructure(cell, unknowns)] for cell, unknowns in enumerate(dofs)}
        for block in depth_first(joins, len(dofs)):
            one, other = joins[block - len(dofs)]
            parts = waiting.pop(one) + waiting.pop(other)
            if sum(len(part.unknowns) for part in parts) > _WORTH_ELIMINATING:
                parts = [self._add_front(block, parts)]
            waiting[block] = parts
        self._add_front(_WHOLE, [part for parts in waiting.values() for part in parts])

    def solve(self, matrices: Array, loads: Array, problem: Array) -> Array:
        """Return solutions [unknown, case] that are zero where constrained.

        `problem` says to which each case belongs.
        """
        blocks, loads = dict(enumerate(matrices)), loads.copy()
        with closing(Stack()) as responses:
            for front in self._fronts:
                responses.push(*_eliminate(front, blocks, loads))
            solution = self._solve_last(blocks[_WHOLE], loads, problem)
            for front in reversed(self._fronts):
                inner, lower, to_outer, to_loads = responses.pop()
                solution[inner] = _solved(lower, to_loads - to_outer @ solution[front.outer], transposed=True)
        return solution

    def _solve_last(self, matrix: Array, loads: Array, problem: Array) -> Array:
        """Solve for the unknowns that only some problems constrain."""
        solution, left = np.zeros_like(loads), self._fronts[-1].outer
        for number, constrained in enumerate(self._constrained[:, left] if len(left) else ()):
            entries = np.ix_(left[~constrained], problem == number)
            solution[entries] = np.linalg.solve(matrix[np.ix_(~constrained, ~constrained)], loads[entries])
        return solution

    def _add_front(self, block: int, parts: list[_Substructure]) -> _Substructure:
        listed = np.concatenate([*(part.unknowns for part in parts), [self._bin]])
        listed.sort()
        firsts = np.flatnonzero(np.concatenate([[True], listed[1:] != listed[:-1], [True]]))  # np.unique is slower
        unknowns, uses_here = listed[firsts[:-1]], firsts[1:] - firsts[:-1]
        is_outer = (uses_here < self._parts_using[unknowns]) | self._left_to_last[unknowns]
        self._parts_using[unknowns] -= uses_here - 1  # these parts are now one

        inner, outer = unknowns[~is_outer], unknowns[is_outer]  # the bin has the highest number, so it stays last
        self._place[np.concatenate([inner, outer])] = np.arange(len(unknowns))
        places = {part.block: self._place[part.unknowns] for part in parts}
        self._fronts.append(_Front(block, places, inner=inner, outer=outer[:-1]))
        return _Substructure(block, outer[:-1])


def _eliminate(front: _Front, blocks: dict[int, Array], loads: Array) -> _BackSubstitution:
    """Replace the parts in `blocks` by the front's Schur complement, and pass its inner loads on to the outer."""
    size = len(front.inner) + len(front.outer) + 1
    matrix = np.zeros((size, size), complex)
    for part, places in front.places.items():
        entries = size * places[:, None] + places
        np.add.at(matrix.reshape(-1), entries.ravel(), blocks.pop(part).ravel())

    inner, outer = slice(len(front.inner)), slice(len(front.inner), -1)
    order, lower, beside_diagonal = _factors(matrix[inner, inner])
    reduced = _solved(lower, np.concatenate([matrix[order, outer], loads[front.inner[order]]], axis=1))
    divided, count = _over_pivots(reduced, lower.diagonal(), beside_diagonal), len(front.outer)
    coupling, to_outer, to_loads = reduced[:, :count].T, divided[:, :count], divided[:, count:]
    blocks[front.block] = _less_product(matrix[outer, outer], coupling, to_outer)
    loads[front.outer] -= coupling @ to_loads
    return _BackSubstitution(front.inner[order], lower, to_outer, to_loads)


def _factors(matrix: Array) -> tuple[Array, Array, Array]:
    """Factorise as L D Lᵀ (Bunch and Kaufman 1977), which needs half the triangular solves of L U.

    Return the order of the rows, L with D's diagonal in the place of its own ones, and the entries beside that.
    """
    order = np.arange(len(matrix))
    if not len(matrix):
        return order, matrix, order
    packed, swaps, singular_row = zsytrf(matrix.T, lower=True, lwork=_ROWS_AT_A_TIME * len(matrix))
    if singular_row:
        raise np.linalg.LinAlgError
    lower, beside_diagonal, _ = zsyconv(packed, swaps, lower=True, overwrite_a=True)
    others = np.abs(swaps) - 1
    for row in np.flatnonzero((others != order) & (beside_diagonal == 0)):  # a pair of pivots swaps only its second row
        order[[row, others[row]]] = order[[others[row], row]]
    return order, lower, beside_diagonal


def _solved(lower: Array, sides: Array, transposed: bool = False) -> Array:
    """Solve in place by a triangle with ones on its diagonal. BLAS sees rows as columns, so works from the right."""
    if not sides.size:
        return sides
    solved: Array = ztrsm(1, lower, sides.T, side=1, lower=True, trans_a=not transposed, diag=True, overwrite_b=True).T
    return solved


def _over_pivots(rows: Array, diagonal: Array, beside_diagonal: Array) -> Array:
    """Solve by D, in which a few pivots are pairs."""
    divided: Array = rows * (1 / np.where(diagonal, diagonal, 1))[:, None]
    for row in np.flatnonzero(beside_diagonal):
        pair = [[diagonal[row], beside_diagonal[row]], [beside_diagonal[row], diagonal[row + 1]]]
        divided[row : row + 2] = np.linalg.inv(pair) @ rows[row : row + 2]
    return divided


def _less_product(matrix: Array, left: Array, right: Array) -> Array:
    """Return matrix − left @ right. That is symmetric, so only one triangle is multiplied."""
    result = np.empty_like(matrix)
    for start in range(0, len(matrix), _ROWS_AT_A_TIME):
        end = min(start + _ROWS_AT_A_TIME, len(matrix))
        np.subtract(matrix[start:end, :end], left[start:end] @ right[:, :end], out=result[start:end, :end])
        result[:start, start:end] = result[start:end, :start].T
    return result
