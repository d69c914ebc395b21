"""The motion of the water at a span, under the case's wave."""

import numpy as np

from mudline.analytic.beam.loads import WaveKinematics
from mudline.analytic.waves.cnoidal import cnoidal_wave
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.outcome.outcome import Assumption, Notes
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.regular import (
    linear_bed_pressure,
    linear_harmonic,
    regular_height,
    solitary_height,
    steep_wave,
)

_HIGHEST_PIPE = 200  # kz, well short of where cosh kz overflows


def flow_at_pipe(case: Case, gap: float, diameter: float) -> tuple[WaveKinematics, Notes]:
    case = case.model_copy(update={"water": case.water.still})  # a span's current is added to the wave's motion
    wave, water, centre = case.wave, case.water, gap + diameter / 2
    if wave is None:
        return WaveKinematics.still(), []
    _check_wave(wave, water, centre, top=gap + diameter)
    depth = water.depth_under_wave
    match wave.theory:
        case "solitary":
            height, notes = solitary_height(wave, water)
            return WaveKinematics.solitary(height, depth, centre), notes
        case "cnoidal":
            height, notes = regular_height(wave, water)
            cnoidal = cnoidal_wave(height, depth, wave.period, wave.length)
            velocities = cnoidal.elevations * np.sqrt(GRAVITY / depth)
            return WaveKinematics.periodic(cnoidal.length, cnoidal.period, velocities, centre, long_wave=True), notes
        case "linear":
            return _linear_flow(wave, water, centre)
        case _:
            steep, notes = steep_wave(case, wave)
            return WaveKinematics.periodic(steep.length, steep.period, steep.velocities, centre), notes


def _linear_flow(wave: Wave, water: Water, centre: float) -> tuple[WaveKinematics, Notes]:
    k, frequency = linear_harmonic(wave, water)
    pressure, notes = linear_bed_pressure(wave, water)
    velocity_on_bed = pressure * k / (water.density * frequency)
    flow = WaveKinematics.periodic(2 * np.pi / k, 2 * np.pi / frequency, np.array([velocity_on_bed]), centre)
    if not wave.standing:
        return flow, notes
    node = Assumption("The wave stands, and the span lies under a node, where the flow is level and fastest.")
    return flow.under_node(), [*notes, node]


def _check_wave(wave: Wave, water: Water, centre: float, top: float) -> None:
    if top >= water.depth_under_wave:
        raise InputError(
            f"The span's gap puts the pipe's top {top:g} m above the bed, out of water.depth = {water.depth:g} m. "
            "Check both."
        )
    if wave.theory in ("spectrum", "record", "storm"):
        raise InputError(
            f'wave.theory = "{wave.theory}": a span takes a regular or a solitary wave. Give a design '
            "wave's height and period."
        )
    if wave.theory != "solitary":
        k, _ = linear_harmonic(wave, water)
        if k * centre > _HIGHEST_PIPE:
            raise InputError(
                f"span.gap puts the pipe {k * centre / (2 * np.pi):.0f} wavelengths above the bed. Check "
                "it, and the wave's period or length."
            )
