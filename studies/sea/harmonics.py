"""From a case's `[wave]` table to the harmonics on the bed."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves.sea import Sea
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Finding, Notes
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.current import SHIFTED
from mudline.studies.sea.irregular import design_wave, recorded_sea, spectral_sea
from mudline.studies.sea.regular import regular_sea, solitary_sea
from mudline.studies.sea.scattering import disturbs_water
from mudline.studies.sea.storm import heaviest_rows, row_as_spectrum, row_finding, storm_of

_FAINTEST = 1e-60  # Pa on the bed; below this, the squares of results underflow


def sea_of(
    case: Case, measurements: Measurements, timed: bool = False, storm_row: int | None = None
) -> tuple[Sea, Notes]:
    """A `timed` sea has a history, so a design wave then stands for a spectrum. One row stands for a storm."""
    wave = required(case.wave, "[wave]", f"the {case.analysis} analysis needs a wave")
    water, scattered = water_felt(case, measurements), disturbs_water(case, measurements)
    case, depth = case.model_copy(update={"water": water}), water.depth_under_wave
    sea: Sea
    match wave.theory:
        case "storm":
            storm, of_storm = storm_of(wave, water, measurements)
            row = heaviest_rows(water, storm)[0] if storm_row is None else storm_row
            sea, of_row = sea_of(
                case.model_copy(update={"wave": row_as_spectrum(wave, storm, row)}), Measurements(), timed
            )
            return sea, [*of_storm, row_finding(storm, row), *of_row, *heading(wave)]
        case "spectrum" if timed:
            stand_in, of_spectrum = design_wave(wave, water, measurements.spectrum)
            sea, of_stand_in = regular_sea(case, stand_in)
            notes = of_spectrum + of_stand_in
        case "spectrum":
            sea, notes = spectral_sea(wave, water, measurements.spectrum)
        case "record":
            record = required(measurements.record, "wave.file", "a record needs it")
            sea, notes = recorded_sea(wave, water, record, scattered)
        case "solitary":
            sea, notes = solitary_sea(wave, water)
        case _:
            sea, notes = regular_sea(case, wave)
    if np.abs(sea.pressure).max(initial=0) < _FAINTEST:
        raise InputError(
            f"water.depth = {depth:g} m: the waves are too short to put any pressure on a bed this deep. "
            "Check the depth, and the wave's period or length."
        )
    return replace(sea, current=water.current), [*notes, *([SHIFTED] if water.current else []), *heading(wave)]


def water_felt(case: Case, measurements: Measurements) -> Water:
    """Without its current where that is not supported: under a standing wave, or over a bed that is not level."""
    if not case.water.current:
        return case.water
    return case.water.still if (case.wave and case.wave.standing) or disturbs_water(case, measurements) else case.water


def heading(wave: Wave) -> Notes:
    if not wave.direction % 180:
        return []
    return [
        Finding(
            f"The waves come at {wave.direction:g}° from square on, and are solved as square on. A level bed does not "
            "feel the heading, and a buried pipe's uplift hardly does: with waves along the pipe it was 0.75 to 0.99 "
            "of this in three sands. In a silt it was twice this, but thirty times smaller. The horizontal force is "
            "greatest square on."
        )
    ]


def wave_keys_used(wave: Wave) -> set[str]:
    match wave.theory:
        case "spectrum" if wave.file:
            keys = "file record duration breaking"
        case "spectrum":
            keys = "significant_height peak_period peak_enhancement duration breaking"
        case "storm":
            keys = "file time_column peak_enhancement duration breaking"
        case "record":
            keys = "file column time_column quantity unit longest_period"
        case "solitary":
            keys = "height breaking"
        case _ if wave.bed_pressure:
            keys = "bed_pressure period length standing"
        case _:
            keys = "height period length standing breaking"
    return {f"wave.{key}" for key in ["theory", *keys.split()]}
