"""The amplitudes of vortex-induced vibration, over the diameter, against the reduced velocity V = U / (f D).

They are the response models of DNV-RP-F105, as open programs give them. They are not checked against the standard.
"""

import numpy as np

from mudline.model.arrays import Array

LOWEST_ONSET = 1 / 1.1  # no lower reduced velocity starts a vibration
WIDELY_SPACED = 2.3  # a second frequency so many times the first no longer lowers the amplitude
_LARGEST_AMPLITUDE = 1.3
_TURBULENCE = 15 / 17  # what a turbulence of 5% leaves of the second peak in line


def cross_flow_plateau(current_ratio: Array, keulegan_carpenter: Array, frequency_ratio: float) -> Array:
    """Return the largest amplitude across the flow. `frequency_ratio` is the second frequency over the first."""
    in_current = np.interp(frequency_ratio, [1.5, WIDELY_SPACED], [0.9, _LARGEST_AMPLITUDE])
    in_waves = np.interp(keulegan_carpenter, [10, 30], [0.7, 0.9])
    return np.where(current_ratio > 0.8, in_current, in_waves)


def cross_flow_amplitude(reduced_velocity: Array, plateau: Array, gap_ratio: float, stability: float) -> Array:
    """Return the amplitude across the flow. Its flanks have the same slopes whatever its `plateau`."""
    onset = 2.5 * min(0.8 + 0.25 * gap_ratio, 1)
    highest = np.interp(
        reduced_velocity, [2, onset, 7, 9, 16], [0, 0.15, _LARGEST_AMPLITUDE, _LARGEST_AMPLITUDE, 0], left=0
    )
    left_by_damping = 1 - 0.15 * stability if stability <= 4 else 3.2 * stability**-1.5
    return np.asarray(left_by_damping * np.minimum(highest, plateau))


def inline_amplitude(reduced_velocity: Array, current_ratio: Array, stability: float) -> Array:
    """Return the amplitude in line, without what a vibration across the flow adds. Waves suppress it."""
    onset = LOWEST_ONSET * min(max(0.6 + stability, 1), 2.2)
    end = max(4.5 - 0.8 * stability, 3.7)
    second_peak = max(0.13 * (1 - stability / 1.8) * _TURBULENCE, 0)
    first_peak = max(0.18 * (1 - stability / 1.2), second_peak)
    corners = [onset, onset + 10 * first_peak, end - 2 * second_peak, end]
    in_current = np.interp(reduced_velocity, corners, [0, first_peak, second_peak, 0])
    return np.asarray(in_current * np.clip((current_ratio - 0.5) / 0.3, 0, 1))
