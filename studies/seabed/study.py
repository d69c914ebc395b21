"""The `seabed` analysis: profiles down a layered bed with no pipe."""

from typing import Any

import numpy as np

from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, FilledIn, Notes, Outcome
from mudline.studies.bed.gauges import POINT_PRESSURE, along_bed
from mudline.studies.bed.liquefaction_notes import liquefaction_if_weighed
from mudline.studies.bed.wave_on_bed import WaveOnBed, discretisation, wave_on_bed
from mudline.studies.reporting import ignored_keys, tolerance_missed
from mudline.studies.sea.quantity import Quantity
from mudline.studies.sea.response import Response, solve_to_tolerance
from mudline.studies.seabed.columns import ColumnSolver, FixedColumnSolver
from mudline.studies.seabed.figures import SeabedExhibits, level_section
from mudline.studies.seabed.profiles import Profiles

FILES = ("wave.file",)
_DEFAULT_DEPTHS = 8


def run(case: Case, measurements: Measurements) -> Outcome:
    setting, of_setting = wave_on_bed(case, measurements)
    depths = output_depths(case, setting.bed.thickness, setting.sea.typical_length)

    x, z = gauges = case.output.points_with("xz")
    SamplePoints.in_level_bed(setting.bed, x, z, name="output.points: the point at")

    # The bed itself comes last: it is not reported, but its displacement sets the scale of the others.
    profiles = Profiles(setting, np.array([*depths, *-z, 0.0]))
    first = (
        FixedColumnSolver(setting.bed, profiles, case.solver)
        if case.solver.is_fixed
        else ColumnSolver(setting.bed, profiles)
    )
    response = solve_to_tolerance(setting.sea, first, profiles.scales, setting.tolerance)
    column = response.solver.solve(*response.sampling.harmonics[0]).column
    tables = np.array([profiles.by_quantity(each) for each in (response.transfer, response.error, profiles.exact())])
    at_gauges = _at_gauges(setting, x, tables[:, 0, len(depths) : -1])

    notes = [
        *of_setting,
        FilledIn("output.depths", depths),
        *ignored_keys(case, setting.keys_used | {"output"}),
        *_results(setting, profiles.quantities, tables[:, :, : len(depths)]),
        *_results(setting, [POINT_PRESSURE] if len(x) else [], at_gauges[:, None]),
        *_remarks(setting, profiles, response),
        *discretisation(column.cell_count, response.solver.order, column.unknown_count, response.sampling),
        *liquefaction_if_weighed(setting),
    ]
    exhibits = SeabedExhibits(setting, depths, response.solver.column, response.sampling, gauges, at_gauges[0])
    return Outcome.of(case, notes, exhibits)


def section(case: Case, measurements: Measurements) -> Any:
    return level_section(wave_on_bed(case, measurements)[0])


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


def _at_gauges(setting: WaveOnBed, x: Array, on_axis: Array) -> Array:
    """From the tables at their depths. A standing wave has an antinode at x = 0."""
    delay = along_bed(setting.sea, x)
    delay = delay.real if setting.standing else delay
    return np.asarray(on_axis * [delay, np.abs(delay), delay])


def _results(setting: WaveOnBed, quantities: list[Quantity], tables: Array) -> Notes:
    """`tables` are [(transfer, its error, the exact one), quantity, place, harmonic]."""
    notes: Notes = []
    for quantity, transfer, error, exact in zip(quantities, *tables, strict=False):
        notes += quantity.solved(setting.sea, transfer, error.real) + quantity.closed_form(setting.sea, exact)
    return notes


def _remarks(setting: WaveOnBed, profiles: Profiles, response: Response[ColumnSolver]) -> Notes:
    names = [quantity.name for quantity in profiles.quantities]
    notes = tolerance_missed(setting.case, names, profiles.by_quantity(response.excess).max(axis=1))
    if setting.standing:
        notes.append(
            Assumption(
                "The wave stands, and each result is the largest along the bed. Gauges count x from an antinode."
            )
        )
    return notes
