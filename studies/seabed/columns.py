"""The level bed by finite elements, with an error estimate, refined by raising the order."""

from typing import NamedTuple

import numpy as np

from mudline.fem.bed.column import Column, column_cuts
from mudline.fem.core.sections import USUAL_ORDER
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import TooFine
from mudline.model.settings import HIGHEST_ORDER, Solver
from mudline.studies.seabed.profiles import Profiles

_FIRST_ORDER, _LAST_ORDER, _ORDER_STEP = 8, 18, 2
_MOST_CELLS = 20_000


class ColumnSolution(NamedTuple):
    column: Column
    values: Array
    errors: Array  # [quantity, cause], with the order as the one cause


class ColumnSolver:
    """Compares each column with the next two orders down, which in an infinite bed are shorter too.

    With only one of them, the two would agree by chance at some depths.
    """

    def __init__(self, bed: Bed, profiles: Profiles, order: int = _FIRST_ORDER) -> None:
        self._bed, self._profiles, self.order = bed, profiles, order
        self._solutions: dict[tuple[float, float], ColumnSolution] = {}

    def column(self, wavenumber: float, frequency: float, more_order: int = 0) -> Column:
        return Column(self._bed, wavenumber, frequency, self.order + more_order)

    def solve(self, wavenumber: float, frequency: float, with_errors: bool = True) -> ColumnSolution:
        """They cost so little that it always has them."""
        harmonic = (wavenumber, frequency)
        if harmonic not in self._solutions:
            column = self.column(*harmonic)
            values = self._profiles.of(column)
            others = [self._profiles.of(self.column(*harmonic, more)) for more in self._compared_with]
            errors = np.abs(values - np.array(others)).max(axis=0)
            self._solutions[harmonic] = ColumnSolution(column, values, errors[:, None])
        return self._solutions[harmonic]

    def refined(self, excess: Array) -> "ColumnSolver | None":
        return ColumnSolver(self._bed, self._profiles, self.order + _ORDER_STEP) if self.order < _LAST_ORDER else None

    @property
    def _compared_with(self) -> tuple[int, int]:
        return -1, -2


class FixedColumnSolver(ColumnSolver):
    """Its order may be the lowest, so it is compared with higher ones."""

    def __init__(self, bed: Bed, profiles: Profiles, solver: Solver) -> None:
        super().__init__(bed, profiles, solver.order or USUAL_ORDER)
        self._halvings = solver.refinements or 0

    def column(self, wavenumber: float, frequency: float, more_order: int = 0) -> Column:
        cuts = [subdivided(z, 2**self._halvings) for z in column_cuts(self._bed, wavenumber, frequency, HIGHEST_ORDER)]
        if sum(map(len, cuts)) > _MOST_CELLS:
            raise TooFine(f"solver.refinements = {self._halvings} gives over {_MOST_CELLS} cells, the limit. Lower it.")
        return Column(self._bed, wavenumber, frequency, self.order + more_order, cuts)

    def refined(self, excess: Array) -> None:
        return None

    @property
    def _compared_with(self) -> tuple[int, int]:
        return 2, 3
