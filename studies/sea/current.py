"""A current along the waves, which changes their length for a period seen from the bed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mudline.analytic.waves.linear import angular_frequency, wavenumber_on_current
from mudline.analytic.waves.sea import PeriodicSea
from mudline.model.errors import InputError
from mudline.model.outcome.outcome import Assumption, Caution, Notes
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave

_MOST_STEPS, _SETTLED = 8, 1e-6
_WORTH_SAYING = 1e-6  # of the sea's variance
SHIFTED = Assumption(
    "The current runs along the waves and is the same at every depth. Periods are those seen from the bed. It changes "
    "the waves' length, and puts no load of its own on the bed or the pipe."
)


def unblocked_wavenumber(period: float, water: Water) -> float:
    k = float(wavenumber_on_current(period, water.depth_under_wave, water.current))
    if np.isnan(k):
        raise blocked(water, f"a wave of {period:.4g} s")
    return k


def blocked(water: Water, what: str) -> InputError:
    return InputError(
        f"water.current = {water.current:g} m/s blocks {what}: it cannot travel against so strong a current. Check its "
        "sign, which is positive with the waves, or give a longer wave."
    )


def carried(
    in_still_water: Callable[[Wave], tuple[PeriodicSea, Notes]], wave: Wave, water: Water
) -> tuple[PeriodicSea, Notes]:
    """A steep wave is the one of still water, seen from the bed. Its own period is found by the secant method."""
    if wave.period is None:
        sea, notes = in_still_water(wave)
        return replace(sea, frequency=sea.frequency + sea.wavenumber * water.current), notes
    seen = 2 * np.pi / wave.period
    own = float(angular_frequency(unblocked_wavenumber(wave.period, water), water.depth_under_wave))
    slope, before = 1.0, None
    for _ in range(_MOST_STEPS):
        sea, notes = in_still_water(wave.model_copy(update={"period": 2 * np.pi / own}))
        misfit = own + sea.wavenumber[0] * water.current - seen
        if abs(misfit) < _SETTLED * seen:
            break
        slope = (misfit - before[1]) / (own - before[0]) if before else slope
        own, before = float(np.clip(own - misfit / slope, own / 1.5, 1.5 * own)), (own, misfit)
    doubt = sea.doubt + abs(misfit) / seen
    return replace(sea, frequency=seen * np.arange(1, len(sea.frequency) + 1), doubt=doubt), notes


def lost_to_current(frequency: np.ndarray, variance: np.ndarray, water: Water) -> Notes:
    """`frequency` is in hertz."""
    if water.current >= 0:
        return []
    lost = np.isnan(wavenumber_on_current(1 / np.maximum(frequency, 1e-12), water.depth_under_wave, water.current))
    share = variance[lost].sum() / variance.sum()
    if not variance[~lost & (frequency > 0)].any():
        raise blocked(water, "every wave of this sea")
    if share < _WORTH_SAYING:
        return []
    return [
        Caution(
            f"The current blocks waves shorter than {1 / frequency[lost].min():.3g} s, which hold {100 * share:.2g}% "
            "of this sea's variance. They are left out."
        )
    ]
