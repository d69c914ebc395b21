"""From a case's `[wave]` table to the harmonics on the bed."""

import numpy as np

from mudline.analytic.sea import Sea
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.model.wave import Wave
from mudline.studies.steps.irregular_waves import design_wave, recorded_sea, spectral_sea
from mudline.studies.steps.regular_waves import regular_sea, solitary_sea

_FAINTEST = 1e-60  # Pa on the bed; below this, the squares of results underflow


def sea_of(outcome: Outcome, measurements: Measurements, timed: bool = False) -> Sea:
    """The sea of the outcome's case. Its facts and warnings go into the outcome. A `timed` one has a history."""
    case = outcome.case
    wave = required(case.wave, "[wave]", f"the {case.analysis} analysis needs a wave")
    depth = required(case.water.depth, "water.depth", "a wave needs it")
    sea: Sea
    match wave.theory:
        case "spectrum" if timed:
            sea = regular_sea(outcome, design_wave(outcome, wave, depth, measurements.spectrum), depth)
        case "spectrum":
            sea = spectral_sea(outcome, wave, depth, measurements.spectrum)
        case "record":
            sea = recorded_sea(outcome, wave, depth, required(measurements.record, "wave.file", "a record needs it"))
        case "solitary":
            sea = solitary_sea(outcome, wave, depth)
        case _:
            sea = regular_sea(outcome, wave, depth)
    if np.abs(sea.pressure).max(initial=0) < _FAINTEST:
        raise InputError(
            f"water.depth = {depth:g} m: the waves are too short to put any pressure on a bed this deep. "
            "Check the depth, and the wave's period or length."
        )
    return sea


def keys_used(wave: Wave) -> set[str]:
    match wave.theory:
        case "spectrum" if wave.file:
            keys = "file record duration breaking"
        case "spectrum":
            keys = "significant_height peak_period peak_enhancement duration breaking"
        case "record":
            keys = "file column quantity unit"
        case "solitary":
            keys = "height breaking"
        case _ if wave.bed_pressure:
            keys = "bed_pressure period length standing"
        case _:
            keys = "height period length standing breaking"
    return {f"wave.{key}" for key in ["theory", *keys.split()]}
