"""The unknowns of the soil's fields on one space."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mudline.fem.core.batches import Matrices, OnDemand, Scatter, block
from mudline.fem.core.elements import Hierarchical
from mudline.fem.core.linear_solver import LinearSolver, Loading
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed

_STIFF_WATER = 0.02  # S G, below which the pore water all but keeps the soil's volume


class Unknowns:
    """The numbering of several fields on one scalar space, field after field, with the pressure last.

    A field of lower order than the element leaves its highest functions at zero.
    """

    def __init__(self, scalar_dofs: Array, element: Hierarchical, orders: Sequence[int]) -> None:
        """Number the unknowns from `scalar_dofs` [cell, function], with one of `orders` for each field."""
        self.element, self.orders = element, orders
        self.fields, self.field_size = len(orders), int(scalar_dofs.max()) + 1
        self.size = self.fields * self.field_size
        self.dofs = np.hstack([scalar_dofs + field * self.field_size for field in range(self.fields)])
        # For each of a cell's unknowns, how far its degree is below its field's order.
        self.orders_to_spare = np.concatenate([order - element.degrees for order in orders])
        self.is_interior = np.tile(element.is_interior, self.fields)
        self.is_pressure = np.repeat(np.arange(self.fields) == self.fields - 1, len(element.degrees))
        self.solver = LinearSolver(self.dofs, self.size, self.is_interior)

    @property
    def count(self) -> int:
        """The number of unknowns in use, with the constrained ones."""
        return int(np.count_nonzero(np.bincount(self.dofs[:, self.used()].ravel())))

    def zeros(self, kind: type = complex) -> Array:
        """Return zeros [field, function], which are a vector of the unknowns once flattened."""
        return np.zeros((self.fields, self.field_size), kind)

    def by_field(self, vector: Array) -> Array:
        return vector.reshape(self.fields, self.field_size)

    def as_columns(self, arrays: Sequence[Array]) -> Array:
        """Stack any number of arrays [field, function] as [unknown, column]."""
        return np.reshape(arrays, (len(arrays), self.size)).T

    def used(self, orders_lower: int = 0) -> Array:
        """Flag those of a cell's unknowns that are in use."""
        return np.asarray(self.orders_to_spare >= orders_lower)

    def solve(self, matrices: Matrices, loadings: Sequence[Loading], orders_lower: int = 0) -> list[Array]:
        used = self.used(orders_lower)
        places = np.append(np.flatnonzero(used & ~self.is_interior), np.flatnonzero(used & self.is_interior))
        return self.solver.solve(OnDemand(lambda cells: block(matrices[cells], places, places)), loadings, places)

    def summed(self, by_cell: Array) -> Array:
        """Assemble values [cell, unknown, case] into [unknown, case]."""
        return self._scatter.summed(by_cell)

    @cached_property
    def _scatter(self) -> Scatter:
        return Scatter(self.dofs, self.size)


def field_count(bed: Bed, directions: int = 2) -> int:
    return directions + 1 if bed.deforms else 1


def field_orders(
    bed: Bed, order: int, boundary_layer_thicknesses: Sequence[float], size: float, directions: int = 2
) -> list[int]:
    """Return the order of each displacement, then of the pressure, round a structure of this size.

    Equal orders are the more accurate, but their pressure wiggles in soil that can neither drain nor compress.
    """
    if not bed.deforms:
        return [order]
    locked = any(
        soil.fluid_storage * soil.shear_modulus < _STIFF_WATER and boundary_layer < size / 2
        for soil, boundary_layer in zip(bed.soils, boundary_layer_thicknesses, strict=True)
    )
    pressure_order = max(order - 1, 2) if locked else order
    return [order] * directions + [pressure_order]
