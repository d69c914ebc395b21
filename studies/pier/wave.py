"""The wave that a pier case describes."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves.linear import breaking_height
from mudline.analytic.waves.two_layers import elevations, two_layer_wavenumber, wave_in_layers
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.pier.wave_modes import LayeredWave
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.regular import linear_harmonic, unbroken

_MOST_RELATIVE_DEPTH = 3000  # kd
_MOST_DECAY = 25  # k times the upper layer's thickness, across which one surface can still speak for the other


def layered_wave(case: Case) -> LayeredWave:
    given = required(case.wave, "[wave]", "the pier analysis needs a wave")
    _refuse_other_waves(given, two_layers=case.water.upper_layer is not None)
    on_interface = given.measured_on == "interface" if given.measured_on else given.mode == "internal"
    wave = _as_given(given, case.water, on_interface)
    _refuse_too_short(given, wave)
    if wave.internal:
        return wave
    at_surface, _ = elevations(wave)  # it breaks there, wherever its height is measured
    limit = float(breaking_height(wave.wavenumber, wave.depth)) * wave.amplitude / abs(at_surface)
    return replace(wave, amplitude=unbroken(given, wave.depth, "wave.height", 2 * wave.amplitude, limit) / 2)


def _as_given(given: Wave, water: Water, on_interface: bool) -> LayeredWave:
    depth, upper, internal = water.depth_under_wave, water.upper_layer, given.mode == "internal"
    height = required(given.height, "wave.height", "the pier analysis needs it")
    k, _ = linear_harmonic(given, water.still)
    if upper and given.period:
        lower, density_ratio = depth - upper.thickness, upper.density / water.density
        k = two_layer_wavenumber(given.period, upper.thickness, lower, density_ratio, internal)
    return wave_in_layers(water, k, internal, on_interface, amplitude=height / 2)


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
