"""Solve a symmetric system by joining its cells into ever larger blocks, and eliminating what falls inside each.

This is the multifrontal method (Duff and Reid 1983). All of its work is dense LAPACK, and problems that differ only in
a few held unknowns share nearly all of it. That makes it faster here than SciPy's sparse LU.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array

_STRIP = 192  # rows
_SMALL = 130  # blocks with fewer unknowns between them are not worth an elimination of their own


def joins(dofs: Array) -> list[tuple[int, int]]:
    """Pairs of neighbouring blocks to join, shortest outline first. Blocks are the cells, then each join's result."""
    order = np.argsort(dofs, axis=None, kind="stable")
    numbers, cells = dofs.ravel()[order], order // dofs.shape[1]
    first = np.flatnonzero((numbers[:-1] == numbers[1:]) & (np.bincount(numbers)[numbers[1:]] == 2))
    pairs, lengths = np.unique(cells[first] * len(dofs) + cells[first + 1], return_counts=True)
    borders: dict[int, dict[int, int]] = {cell: {} for cell in range(len(dofs))}
    for pair, length in zip(pairs.tolist(), lengths.tolist(), strict=True):
        one, other = divmod(pair, len(dofs))
        if one != other:
            borders[one][other] = borders[other][one] = length
    outline = [sum(each.values()) for each in borders.values()]

    def offer(one: int, other: int) -> tuple[int, int, int]:
        return outline[one] + outline[other] - 2 * borders[one][other], one, other

    offers, joined = sorted(offer(one, other) for one in borders for other in borders[one] if one < other), []
    while offers:
        length, one, other = heapq.heappop(offers)
        if one in borders and other in borders:
            block, border = len(outline), dict[int, int]()
            for part in (one, other):
                for neighbour, shared in borders.pop(part).items():
                    if neighbour not in (one, other):
                        del borders[neighbour][part]
                        border[neighbour] = borders[neighbour][block] = border.get(neighbour, 0) + shared
            borders[block] = border
            outline.append(length)
            joined.append((one, other))
            for neighbour in border:
                heapq.heappush(offers, offer(block, neighbour))
    return joined


def _depth_first(joined: Sequence[tuple[int, int]], cells: int) -> list[int]:
    """The joined blocks, each straight after its parts, so that few matrices are held at a time."""
    order, stack = [], sorted(set(range(cells, cells + len(joined))).difference(*joined))
    while stack:
        order.append(stack.pop())
        stack += [part for part in joined[order[-1] - cells] if part >= cells]
    return order[::-1]


class _Front(NamedTuple):
    """A block's matrix is over its `inner` unknowns, then its `outer` ones, then one place that takes all the held."""

    block: int
    parts: list[tuple[int, Array]]  # each smaller block, and the places of its unknowns
    inner: Array
    outer: Array


class Substructures:
    """The plan of an elimination. `held` is [problem, unknown]; what only some problems hold is left to the last."""

    def __init__(self, dofs: Array, joined: Sequence[tuple[int, int]], held: Array) -> None:
        self._held, self._nowhere = held, held.shape[1]
        self._postponed = np.append(held.any(axis=0), True)
        dofs = np.where(np.asarray(held.all(axis=0))[dofs], self._nowhere, dofs)
        self._uses = np.bincount(dofs.ravel(), minlength=self._nowhere + 1)
        self._fronts: list[_Front] = []
        waiting = {cell: [(cell, row)] for cell, row in enumerate(dofs)}
        for block in _depth_first(joined, len(dofs)):
            one, other = joined[block - len(dofs)]
            parts = waiting.pop(one) + waiting.pop(other)
            if sum(len(unknowns) for _, unknowns in parts) > _SMALL:
                parts = [(block, self._add_front(block, parts))]
            waiting[block] = parts
        self._add_front(-1, [part for parts in waiting.values() for part in parts])

    def solve(self, matrices: Array, loads: Array, problem: Array) -> Array:
        """Solutions [unknown, case] that are zero where held. `problem` says to which each case belongs."""
        blocks, loads, responses = dict(enumerate(matrices)), loads.copy(), []
        for block, parts, inner, outer in self._fronts:
            count, size = len(inner), len(inner) + len(outer) + 1
            matrix = np.zeros((size, size), complex)
            for part, places in parts:
                np.add.at(matrix.reshape(-1), (size * places[:, None] + places).ravel(), blocks.pop(part).ravel())
            response = np.linalg.solve(matrix[:count, :count], np.hstack([matrix[:count, count:-1], loads[inner]]))
            blocks[block] = _less_product(matrix[count:-1, count:-1], matrix[count:-1, :count], response)
            loads[outer] -= matrix[count:-1, :count] @ response[:, len(outer) :]
            responses.append(response)

        solution, last = np.zeros_like(loads), self._fronts[-1].outer
        for number, free in enumerate(~self._held[:, last] if len(last) else ()):
            cases = np.ix_(last[free], problem == number)
            solution[cases] = np.linalg.solve(blocks[-1][np.ix_(free, free)], loads[cases])
        for (_, _, inner, outer), response in zip(self._fronts[::-1], responses[::-1], strict=True):
            solution[inner] = response[:, len(outer) :] - response[:, : len(outer)] @ solution[outer]
        return solution

    def _add_front(self, block: int, parts: list[tuple[int, Array]]) -> Array:
        listed = np.concatenate([*(unknowns for _, unknowns in parts), [self._nowhere]])
        unknowns, places, uses = np.unique(listed, return_inverse=True, return_counts=True)
        outside = (uses < self._uses[unknowns]) | self._postponed[unknowns]
        self._uses[unknowns] -= uses - 1
        places, start, placed = np.argsort(np.argsort(outside, kind="stable"))[places], 0, []
        for part, own in parts:
            placed.append((part, places[start : (start := start + len(own))]))
        self._fronts.append(_Front(block, placed, unknowns[~outside], unknowns[outside][:-1]))
        return self._fronts[-1].outer


def _less_product(matrix: Array, left: Array, right: Array) -> Array:
    """matrix − left @ right, in as many columns as it has. That is symmetric, so only one triangle is multiplied."""
    result = np.empty_like(matrix)
    for start in range(0, len(matrix), _STRIP):
        end = min(start + _STRIP, len(matrix))
        np.subtract(matrix[start:end, :end], left[start:end] @ right[:, :end], out=result[start:end, :end])
        result[:start, start:end] = result[start:end, :start].T
    return result
