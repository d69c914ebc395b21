"""Solve on two nested discretisations, and trace the difference in each result to the strips that cause it.

The coarse one is an order lower and ends one cell short of the artificial boundary, so one comparison covers both the
cells' size and the domain's. The dual-weighted residual (Becker and Rannacher 2001) splits the difference by unknown.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.fem.cell_matrices import CellMatrices
from mudline.fem.condensation import Condensed, Factorised, scatter_matrix
from mudline.model.arrays import Array
from mudline.model.bed import Bed


@dataclass(frozen=True)
class Problem:
    """One right-hand side with its constraints, and the linear results wanted of its solution."""

    held: Array  # flags
    values: Array  # of the held unknowns
    load: Array
    motions: Array  # [unknown, motion]; see `Factorised`
    goals: Array  # [unknown, goal]


@dataclass(frozen=True)
class Answer:
    solution: Array
    goals: Array
    errors: Array  # [goal, cause]: each strip's share, and last the share of the domain's size


class Unknowns:
    """The numbering of several fields on one scalar space, field after field, with the pressure last."""

    def __init__(self, dofs: Array, factors: Array, orders: list[int], strips: Array, outermost: Array) -> None:
        """`dofs` is [cell, function], `factors` as in `Hierarchical`, and `strips` [direction, cell]."""
        self.fields, self.field_size = len(orders), len(outermost)
        self.size = self.fields * self.field_size
        self.dofs = np.hstack([dofs + field * self.field_size for field in range(self.fields)])
        factors = np.tile(factors, self.fields)
        self._spare_order = np.repeat(orders, dofs.shape[1]) - factors.max(axis=0)
        self._interior = factors.min(axis=0) >= 2
        self.outermost = np.tile(outermost, self.fields)
        # At a singular corner the error falls only as 1/order², so at high order it outgrows the difference.
        self.safety = max(1, max(orders) / 4)
        self.cause_count = int(strips.max()) + 2
        # A function of the top degree in s speaks of its cell's strip in s, and one in t of its strip in t.
        self.cause = np.full(self.size, -1)
        top = self._spare_order == 0
        self.cause[self.dofs[:, top]] = strips[factors.argmax(axis=0)[top]].T
        self.cause[self.outermost] = self.cause_count - 1

    def condense(self, matrices: Array, orders_lower: int) -> Condensed:
        used = self._spare_order >= orders_lower
        shared, interior = np.flatnonzero(used & ~self._interior), np.flatnonzero(used & self._interior)
        return Condensed(matrices, self.dofs, self.size, shared, interior)

    def multiply(self, matrices: Array, vectors: Array) -> Array:
        product: Array = self._scatter @ (matrices @ vectors[self.dofs]).reshape(self.dofs.size, -1)
        return product

    @cached_property
    def _scatter(self) -> Array:
        scatter: Array = scatter_matrix(self.dofs, self.size)
        return scatter


def field_orders(bed: Bed, order: int, skins: Sequence[float], size: float, directions: int = 2) -> list[int]:
    """The order of each displacement, then of the pressure, round a structure of this size.

    Equal orders are the more accurate, but their pressure wiggles in soil that can neither drain nor compress.
    """
    if not bed.deforms:
        return [order]
    soils = zip(bed.soils, skins, strict=True)
    locked = any(soil.fluid_storage * soil.shear_modulus < 0.02 and skin < size / 2 for soil, skin in soils)
    return [order] * directions + [max(order - locked, 2)]


def solve(unknowns: Unknowns, parts: CellMatrices, frequency: complex, problems: list[Problem]) -> list[Answer]:
    """Solve problems that share one matrix, each with its error estimate."""
    matrices = parts.at(frequency)
    fine, coarse = (unknowns.condense(matrices, orders_lower) for orders_lower in (0, 1))
    dropped = np.flatnonzero(unknowns.cause >= 0)
    by_cause = scatter_matrix(unknowns.cause[dropped], unknowns.cause_count)
    answers = []
    for problem in problems:
        loads = np.column_stack([problem.load, problem.goals])
        values = np.column_stack([problem.values, np.zeros_like(problem.goals)])
        solved = Factorised(fine, problem.held, problem.motions).solve(loads, values)
        solution, duals = solved[:, 0], solved[:, 1:]
        rough = Factorised(coarse, problem.held | unknowns.outermost, problem.motions).solve(
            loads[:, :1], values[:, :1]
        )
        residuals = loads - unknowns.multiply(matrices, np.hstack([rough, duals]))
        # The second term is the error of the held values.
        shares = duals * residuals[:, :1] + residuals[:, 1:] * (solution[:, None] - rough)
        answers.append(
            Answer(solution, solution @ problem.goals, unknowns.safety * np.abs(by_cause @ shares[dropped]).T)
        )
    return answers
