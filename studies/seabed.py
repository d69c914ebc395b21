"""The `seabed` analysis: profiles down a layered bed with no pipe."""

from dataclasses import dataclass, field, replace

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.fem.column import Column, column_cuts
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.studies.exhibits.seabed import SeabedExhibits
from mudline.studies.steps.frequencies import closed_form, solve_to_tolerance
from mudline.studies.steps.liquefaction import add_liquefaction_if_given
from mudline.studies.steps.profiles import Profiles
from mudline.studies.steps.reporting import warn_if_tolerance_missed, warn_of_ignored_keys
from mudline.studies.steps.wave_on_bed import WaveOnBed

FILES = ("wave.file",)
_FIRST_ORDER, _LAST_ORDER, _ORDER_STEP = 8, 18, 2


@dataclass(frozen=True)
class _Solution:
    column: Column
    values: Array
    errors: Array


@dataclass(frozen=True)
class _ColumnSolver:
    """Compares each column with the next two orders down, which in an endless bed are shorter too.

    With only one of them, the two would agree by chance at some depths.
    """

    bed: Bed
    profiles: Profiles
    order: int = _FIRST_ORDER
    solutions: dict[tuple[float, float], _Solution] = field(default_factory=dict)

    def column(self, wavenumber: float, frequency: float, lower: int = 0) -> Column:
        order = self.order - lower
        return Column(self.bed, wavenumber, frequency, order, column_cuts(self.bed, wavenumber, frequency, order))

    def solve(self, wavenumber: float, frequency: float) -> _Solution:
        if (wavenumber, frequency) not in self.solutions:
            columns = [self.column(wavenumber, frequency, lower) for lower in range(3)]
            values, *rough = map(self.profiles.of, columns)
            errors = np.abs(values - np.array(rough)).max(axis=0)
            self.solutions[wavenumber, frequency] = _Solution(columns[0], values, errors[:, None])
        return self.solutions[wavenumber, frequency]

    def refined(self, excess: Array) -> "_ColumnSolver | None":
        return replace(self, order=self.order + _ORDER_STEP, solutions={}) if self.order < _LAST_ORDER else None


def run(case: Case, measurements: Measurements) -> Outcome:
    setting = WaveOnBed(case, measurements)
    bed, sea, outcome = setting.bed, setting.sea, setting.outcome
    depths = _depths(setting)
    outcome.case = outcome.case.with_values({"output.depths": depths})
    warn_of_ignored_keys(outcome, setting.keys_used | {"output.depths"})
    # The bed itself comes last: it is not reported, but its displacement sets the scale of the others.
    profiles = Profiles(setting, np.array([*depths, 0.0]))
    response = solve_to_tolerance(sea, _ColumnSolver(bed, profiles), profiles.scales, case.solver.tolerance)
    exact = closed_form(sea, lambda *harmonic: profiles.of(UndisturbedField(bed, *harmonic)), profiles.scales)
    tables = (profiles.by_quantity(table)[:, :-1] for table in (response.transfer, response.error, exact))
    for quantity, transfer, error, exact_transfer in zip(profiles.quantities, *tables, strict=True):
        setting.add(quantity, transfer, error)
        setting.add_closed_form(quantity, exact_transfer)
    names = [quantity.name for quantity in profiles.quantities]
    warn_if_tolerance_missed(outcome, names, profiles.by_quantity(response.excess).max(axis=1))
    if setting.standing:
        outcome.assumptions.append("The wave stands, and each result is the largest along the bed.")
    cells = response.solver.solve(*response.sampling.harmonics[0]).column.cell_count
    setting.add_method(cells, response.solver.order, response.sampling)
    add_liquefaction_if_given(setting)
    return outcome.showing(SeabedExhibits(setting, response.solver.column, response.sampling))


def _depths(setting: WaveOnBed) -> list[float]:
    """The case's depths, or else round ones down to the rock or to half a wavelength."""
    thickness, given = setting.bed.thickness, setting.case.output.depths
    if given is None:
        deepest = min(thickness, setting.sea.typical_length / 2)
        round_depths = [float(f"{digit}e{power}") for power in range(-7, 5) for digit in (1, 2, 5)]
        return [depth for depth in round_depths if depth <= deepest][-8:]
    if max(given) > thickness * (1 + 1e-9):
        raise InputError(
            f"output.depths holds {max(given):g} m, which is in the rock: the layers are {thickness:g} m thick in all. "
            "Remove that depth, or make the bed thicker."
        )
    return list(given)
