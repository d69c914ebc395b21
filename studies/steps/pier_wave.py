"""The wave that a pier case describes."""

from dataclasses import replace

import numpy as np

from mudline.analytic.linear_wave import breaking_height
from mudline.analytic.two_layer_waves import elevations, two_layer_frequencies, two_layer_wavenumber
from mudline.model.errors import InputError
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.model.wave import Wave
from mudline.model.wave_modes import LayeredWave
from mudline.studies.steps.regular_waves import linear_harmonic, unbroken

_LARGE_PART = 0.2  # of a layer's thickness, for the interface's amplitude
_MOST_RELATIVE_DEPTH = 3000  # kd
_MOST_DECAY = 25  # k times the upper layer's thickness, across which one surface can still speak for the other


def layered_wave(outcome: Outcome) -> LayeredWave:
    """Its facts and warnings go into the outcome."""
    case = outcome.case
    given = required(case.wave, "[wave]", "the pier analysis needs a wave")
    _refuse_other_waves(given, case.water.upper_layer is not None)
    depth, upper = required(case.water.depth, "water.depth", "a wave needs it"), case.water.upper_layer
    height, internal = required(given.height, "wave.height", "the pier analysis needs it"), given.mode == "internal"
    surface = given.measured_on or ("interface" if internal else "free_surface")
    outcome.case = case.with_values({"wave.measured_on": surface})
    k, frequency = linear_harmonic(given, depth)
    wave = LayeredWave((depth,), (case.water.density,), k, frequency, internal, surface == "interface", height / 2)
    if upper:
        layers = upper.thickness, depth - upper.thickness, upper.density / case.water.density
        if given.period:
            k = two_layer_wavenumber(given.period, *layers, internal)
        frequency = float(two_layer_frequencies(k, *layers)[internal])
        wave = replace(
            wave,
            thicknesses=layers[1::-1],
            densities=(case.water.density, upper.density),
            wavenumber=k,
            frequency=frequency,
        )
    _refuse_too_short(given, wave)
    at_surface = 2 * abs(elevations(wave)[0])
    if not internal:
        limit = float(breaking_height(k, depth)) * height / at_surface
        wave = replace(wave, amplitude=unbroken(outcome, given, "wave.height", height, limit) / 2)
    outcome.add_fact("wave_length", "m", 2 * np.pi / k)
    outcome.add_fact("wave_period", "s", 2 * np.pi / frequency)
    outcome.add_fact("surface_amplitude", "m", abs(elevations(wave)[0]))
    if upper:
        moved, thinner = abs(elevations(wave)[1]), min(wave.thicknesses)
        outcome.add_fact("interface_amplitude", "m", moved)
        if (internal and moved > _LARGE_PART * thinner) or moved > thinner:
            outcome.warnings.append(
                f"The interface moves by ±{moved:.3g} m, which is {moved / thinner:.0%} of the thinner layer, so "
                "linear theory is doubtful."
                + ("" if wave.on_interface else " The height is that of the free surface: see wave.measured_on.")
            )
    return wave


def _refuse_other_waves(wave: Wave, two_layers: bool) -> None:
    if wave.theory != "linear":
        raise InputError(
            f'wave.theory = "{wave.theory}": the diffraction round a pier is solved for linear waves '
            'only. Use "linear".'
        )
    if wave.standing:
        raise InputError(
            "wave.standing = true: the pier analysis is of a wave that travels past the pier. Remove this key."
        )
    if not two_layers and (wave.mode == "internal" or wave.measured_on == "interface"):
        key = 'wave.mode = "internal"' if wave.mode == "internal" else 'wave.measured_on = "interface"'
        raise InputError(
            f"{key} needs an interface, and the water is one layer. Add a [water.upper_layer] table, "
            "or remove this key."
        )


def _refuse_too_short(given: Wave, wave: LayeredWave) -> None:
    key = f"wave.period = {given.period:g} s" if given.period else f"wave.length = {given.length:g} m"
    length = 2 * np.pi / wave.wavenumber
    if wave.wavenumber * wave.depth > _MOST_RELATIVE_DEPTH:
        raise InputError(
            f"{key} gives a wave only {length:.3g} m long in {wave.depth:g} m of water, past the limit of kd = "
            f"{_MOST_RELATIVE_DEPTH}. Give a longer wave: internal waves have periods of minutes."
        )
    if wave.on_interface != wave.internal and wave.wavenumber * wave.thicknesses[-1] > _MOST_DECAY:
        raise InputError(
            f'wave.measured_on = "{given.measured_on}": a wave {length:.3g} m long does not measurably move that '
            "surface. Give its height on the mode's own surface."
        )
