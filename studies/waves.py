"""From a case's `[wave]` table to the harmonics on the bed."""

import numpy as np

from mudline.analytic.linear_wave import angular_frequency, breaking_height, pressure_response, wavenumber
from mudline.analytic.sea import PeriodicSea, Sea
from mudline.model.errors import InputError
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.model.wave import Wave


def sea_of(outcome: Outcome) -> Sea:
    """The sea of the outcome's case. Its facts and warnings go into the outcome."""
    case = outcome.case
    wave = required(case.wave, "[wave]", f"the {case.analysis} analysis needs a wave")
    depth = required(case.water.depth, "water.depth", "a wave needs it")
    k, frequency = _linear_harmonic(wave, depth)
    if wave.bed_pressure is None:
        height = required(wave.height, "wave.height (or bed_pressure)", "a linear wave needs it")
        height = unbroken(outcome, wave, height, float(breaking_height(k, depth)))
        pressure = case.water.unit_weight * height / 2 * float(pressure_response(k, depth))
    else:
        pressure = wave.bed_pressure
    outcome.add_fact("wave_length", "m", 2 * np.pi / k)
    outcome.add_fact("wave_period", "s", 2 * np.pi / frequency)
    return PeriodicSea(np.array([k]), np.array([frequency]), np.array([pressure], complex), wave.standing)


def keys_used(wave: Wave) -> set[str]:
    return (
        {"wave"} if wave.bed_pressure is None else {"wave.bed_pressure", "wave.period", "wave.length", "wave.standing"}
    )


def unbroken(outcome: Outcome, wave: Wave, height: float, limit: float) -> float:
    """The height to use, given the highest that does not break."""
    if height <= limit:
        return height
    if wave.breaking == "refuse":
        raise InputError(
            f"wave.height = {height:g} m: this wave would break, since the highest in {outcome.case.water.depth:g} m "
            f'of water is {limit:.4g} m. Lower it, or set wave.breaking = "limit" to use that highest wave.'
        )
    outcome.warnings.append(
        f"A wave {height:g} m high would break, so the highest unbroken one is used: {limit:.4g} m."
    )
    outcome.add_fact("wave_height", "m", limit)
    return limit


def _linear_harmonic(wave: Wave, depth: float) -> tuple[float, float]:
    if wave.length is None:
        period = required(wave.period, "wave.period (or length)", "a regular wave needs it")
        return float(wavenumber(period, depth)), 2 * np.pi / period
    k = 2 * np.pi / wave.length
    return k, 2 * np.pi / wave.period if wave.period else float(angular_frequency(k, depth))
