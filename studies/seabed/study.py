"""The `seabed` analysis: profiles down a layered bed with no pipe."""

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Assumption, FilledIn, Notes
from mudline.model.outcome.outcome import Outcome
from mudline.studies.bed.liquefaction_notes import liquefaction_if_weighed
from mudline.studies.bed.wave_on_bed import WaveOnBed, discretisation, wave_on_bed
from mudline.studies.reporting import ignored_keys, tolerance_missed
from mudline.studies.sea.response import Response, solve_to_tolerance
from mudline.studies.seabed.columns import ColumnSolver
from mudline.studies.seabed.figures import SeabedExhibits
from mudline.studies.seabed.profiles import Profiles

FILES = ("wave.file",)
_DEFAULT_DEPTHS = 8


def run(case: Case, measurements: Measurements) -> Outcome:
    setting, of_setting = wave_on_bed(case, measurements)
    depths = output_depths(case, setting.bed.thickness, setting.sea.typical_length)

    # The bed itself comes last: it is not reported, but its displacement sets the scale of the others.
    profiles = Profiles(setting, np.array([*depths, 0.0]))
    response = solve_to_tolerance(setting.sea, ColumnSolver(setting.bed, profiles), profiles.scales, setting.tolerance)
    first_column = response.solver.solve(*response.sampling.harmonics[0]).column

    notes = [
        *of_setting,
        FilledIn("output.depths", depths),
        *ignored_keys(case, setting.keys_used | {"output.depths"}),
        *_results(setting, profiles, response),
        *discretisation(first_column.cell_count, response.solver.order, response.sampling),
        *liquefaction_if_weighed(setting),
    ]
    return Outcome.of(case, notes, SeabedExhibits(setting, depths, response.solver.column, response.sampling))


def output_depths(case: Case, thickness: float, wavelength: float) -> list[float]:
    """The case's depths, or else round ones down to the rock or to half a wavelength."""
    given = case.output.depths
    if given is None:
        round_depths = [float(f"{digit}e{power}") for power in range(-7, 5) for digit in (1, 2, 5)]
        return [depth for depth in round_depths if depth <= min(thickness, wavelength / 2)][-_DEFAULT_DEPTHS:]
    if max(given) > thickness * (1 + 1e-9):
        raise InputError(
            f"output.depths holds {max(given):g} m, which is in the rock: the layers are {thickness:g} m thick in all. "
            "Remove that depth, or make the bed thicker."
        )
    return list(given)


def _results(setting: WaveOnBed, profiles: Profiles, response: Response[ColumnSolver]) -> Notes:
    """Each quantity by finite elements, and exactly."""
    tables = (response.transfer, response.error, profiles.exact())
    without_the_bed = [profiles.by_quantity(table)[:, :-1] for table in tables]
    notes: Notes = []
    for quantity, transfer, error, exact in zip(profiles.quantities, *without_the_bed, strict=True):
        notes += quantity.solved(setting.sea, transfer, error) + quantity.closed_form(setting.sea, exact)
    names = [quantity.name for quantity in profiles.quantities]
    notes += tolerance_missed(setting.case, names, profiles.by_quantity(response.excess).max(axis=1))
    if setting.standing:
        notes.append(Assumption("The wave stands, and each result is the largest along the bed."))
    return notes
