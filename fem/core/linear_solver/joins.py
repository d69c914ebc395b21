"""The order in which to join cells into ever larger blocks.

Blocks are numbered through the cells, and then through the result of each join. The work on a block grows as the cube
of its outline, so joins that leave a short outline come first, and more so if they take in long ones.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array

_CREDIT_FOR_PARTS = 0.4  # of their outlines. By trial, it saves up to a quarter of the work on a large mesh

Join = tuple[int, int]
Borders = dict[int, dict[int, int]]  # for each block, how many unknowns it shares with each neighbour


class _JoinCandidate(NamedTuple):
    cost: float  # first, so that offers sort by it
    outline: int  # that the joined block would have
    one: int
    other: int


def joins(dofs: Array, left_to_last: Array) -> list[Join]:
    """Order the joins of cells with the edge unknowns `dofs` [cell, unknown].

    Those `left_to_last` stay in every outline.
    """
    borders = _borders_of_cells(dofs)
    staying = left_to_last[dofs].sum(axis=1).tolist()
    outlines = [sum(border.values()) + staying[cell] for cell, border in borders.items()]

    def offer(one: int, other: int) -> _JoinCandidate:
        apart = outlines[one] + outlines[other]
        joined = apart - 2 * borders[one][other]
        return _JoinCandidate(cost=joined - _CREDIT_FOR_PARTS * apart, outline=joined, one=one, other=other)

    offers = sorted(offer(one, other) for one in borders for other in borders[one] if one < other)
    made = []
    while offers:
        _, outline, one, other = heapq.heappop(offers)
        if one not in borders or other not in borders:  # one of them has been joined to another since
            continue
        block = len(outlines)
        outlines.append(outline)
        made.append((one, other))
        _merge(borders, one, other, block)
        for neighbour in borders[block]:
            heapq.heappush(offers, offer(block, neighbour))
    return made


def depth_first(made: Sequence[Join], cell_count: int) -> list[int]:
    """Order the joined blocks, each straight after its parts, so that few matrices are kept at a time."""
    blocks = range(cell_count, cell_count + len(made))
    stack = sorted(set(blocks).difference(*made))  # those that are part of no other
    parents_first = []
    while stack:
        block = stack.pop()
        parents_first.append(block)
        stack += [part for part in made[block - cell_count] if part in blocks]
    return parents_first[::-1]


def _borders_of_cells(dofs: Array) -> Borders:
    """Find neighbours by the unknowns that exactly two cells share, so cells that meet at a corner are none."""
    cell_count, width = dofs.shape
    by_unknown = np.argsort(dofs, axis=None, kind="stable")
    unknown, cell = dofs.ravel()[by_unknown], by_unknown // width
    of_two_cells = np.bincount(unknown)[unknown] == 2
    first_cell, second_cell = cell[of_two_cells].reshape(-1, 2).T
    pairs, lengths = np.unique(first_cell * cell_count + second_cell, return_counts=True)

    borders: Borders = {each: {} for each in range(cell_count)}
    for pair, length in zip(pairs.tolist(), lengths.tolist(), strict=True):
        one, other = divmod(pair, cell_count)
        if one != other:
            borders[one][other] = borders[other][one] = length
    return borders


def _merge(borders: Borders, one: int, other: int, block: int) -> None:
    """Put `block` in the place of its two parts."""
    merged: dict[int, int] = {}
    for part in (one, other):
        for neighbour, length in borders.pop(part).items():
            if neighbour not in (one, other):
                merged[neighbour] = merged.get(neighbour, 0) + length
                del borders[neighbour][part]
                borders[neighbour][block] = merged[neighbour]
    borders[block] = merged
