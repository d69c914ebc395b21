"""The level bed by finite elements, with an error estimate, refined by raising the order."""

from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.graded import exact_field
from mudline.fem.bed.column import Column, column_cuts
from mudline.fem.core.sections import USUAL_ORDER
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import LevelField, SoilState, StateRow
from mudline.model.errors import TooFine
from mudline.model.settings import HIGHEST_ORDER, Solver
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.sea.sampling import closed_form

_FIRST_ORDER, _LAST_ORDER, _ORDER_STEP = 8, 18, 2
_MOST_CELLS = 20_000


QUANTITIES = {
    StateRow.PRESSURE: "pore_pressure",
    StateRow.STRESS_ZZ: "vertical_effective_stress",
    StateRow.STRESS_XX: "horizontal_effective_stress",
    StateRow.STRESS_XZ: "shear_stress",
    StateRow.DISPLACEMENT_Z: "vertical_displacement",
    StateRow.DISPLACEMENT_X: "horizontal_displacement",
}


class Profiles:
    """The quantities of a level bed as one vector, depth by depth within each."""

    def __init__(self, setting: WaveOnBed, depths: Array) -> None:
        self._setting, self.depths = setting, np.minimum(depths, setting.bed.thickness)
        self.rows = list(QUANTITIES) if setting.bed.deforms else [StateRow.PRESSURE]

    def of(self, field: LevelField) -> Array:
        return state_at(self._setting, field, -self.depths).rows[self.rows].ravel()

    def exact(self) -> Array:
        """Return the transfer of the closed form."""
        bed, sea = self._setting.bed, self._setting.sea
        return closed_form(sea, lambda *harmonic: self.of(exact_field(bed, *harmonic)), self.scales)

    def by_quantity(self, vector: Array) -> Array:
        return vector.reshape(len(self.rows), len(self.depths), *vector.shape[1:])

    def scales(self, transfer: Array) -> Array:
        """Return what the tolerance is relative to: the bed pressure for stresses, and the largest displacement."""
        sea = self._setting.sea
        scales = np.full(len(transfer), sea.pressure_scale)
        moves = np.repeat(
            [row in (StateRow.DISPLACEMENT_X, StateRow.DISPLACEMENT_Z) for row in self.rows], len(self.depths)
        )
        if moves.any():
            scales[moves] = sea.reach(transfer[moves]).max()
        return scales


def state_at(setting: WaveOnBed, field: LevelField, z: Array, layer: Array | None = None) -> SoilState:
    """Return the state at x = 0, with its displacement measured from the setting's datum if there is one."""
    state, datum = field.at(0, z, layer), setting.displacement_datum
    return state.moved_by(-field.at(0, [-datum]).displacement) if datum else state


class ColumnSolution(NamedTuple):
    column: Column
    values: Array
    errors: Array  # [quantity, cause], with the order as the one cause


class ColumnSolver:
    """A solver that compares each column with the next two orders down, which in an infinite bed are shorter too.

    With only one of them, the two would agree by chance at some depths.
    """

    def __init__(self, bed: Bed, profiles: Profiles, order: int = _FIRST_ORDER) -> None:
        self._bed, self._profiles, self.order = bed, profiles, order
        self._solutions: dict[tuple[float, float], ColumnSolution] = {}

    def column(self, wavenumber: float, frequency: float, more_order: int = 0) -> Column:
        return Column(self._bed, wavenumber, frequency, self.order + more_order)

    def solve(
        self, wavenumber: float, frequency: float, with_errors: bool = True, is_weak: bool = False
    ) -> ColumnSolution:
        """Solve one harmonic, always in full and with its errors, since that costs so little."""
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
    """A solver at the user's order. That may be the lowest, so it is compared with higher ones."""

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
