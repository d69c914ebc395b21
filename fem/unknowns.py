"""The unknowns of the soil's fields on one space, and the solver for them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mudline.fem.condensation import CellSolver, Loading, scatter_matrix
from mudline.fem.substructures import joins
from mudline.model.arrays import Array
from mudline.model.bed import Bed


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
        self._joins = joins(dofs[:, ~self._interior[: dofs.shape[1]]])
        self._solvers: dict[int, CellSolver] = {}
        self.outermost = np.tile(outermost, self.fields)
        # At a singular corner the error falls only as 1/order², so at high order it outgrows the difference.
        self.safety = max(1, max(orders) / 4)
        self.cause_count = int(strips.max()) + 2
        # A function of the top degree in s speaks of its cell's strip in s, and one in t of its strip in t.
        self.cause = np.full(self.size, -1)
        top = self._spare_order == 0
        self.cause[self.dofs[:, top]] = strips[factors.argmax(axis=0)[top]].T
        self.cause[self.outermost] = self.cause_count - 1

    def solve(self, matrices: Array, loadings: Sequence[Loading], orders_lower: int = 0) -> list[Array]:
        if orders_lower not in self._solvers:
            used = self._spare_order >= orders_lower
            shared, interior = np.flatnonzero(used & ~self._interior), np.flatnonzero(used & self._interior)
            self._solvers[orders_lower] = CellSolver(self.dofs, self.size, shared, interior, self._joins)
        return self._solvers[orders_lower].solve(matrices, loadings)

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
