"""The motion of the water at a span, under the case's wave."""

import numpy as np

from mudline.analytic.cnoidal_wave import cnoidal_wave
from mudline.analytic.span_loads import Kinematics
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.model.wave import Wave
from mudline.studies.steps.regular_waves import (
    linear_bed_pressure,
    linear_harmonic,
    regular_height,
    solitary_height,
    steep_wave,
)


def flow_at_pipe(outcome: Outcome, wave: Wave, centre: float, diameter: float) -> Kinematics:
    water = outcome.case.water
    depth = required(water.depth, "water.depth", "a wave needs it")
    if centre + diameter / 2 >= depth:
        raise InputError(
            f"span.gap puts the pipe's top {centre + diameter / 2:g} m above the bed, out of "
            f"water.depth = {depth:g} m. Check both."
        )
    if wave.theory in ("spectrum", "record"):
        raise InputError(
            f'wave.theory = "{wave.theory}": a span takes a regular or a solitary wave. Give a design '
            "wave's height and period."
        )
    if wave.theory == "solitary":
        return Kinematics.solitary(solitary_height(outcome, wave, depth), depth, centre)
    k, frequency = linear_harmonic(wave, depth)
    if k * centre > 200:
        raise InputError(
            f"span.gap puts the pipe {k * centre / (2 * np.pi):.0f} wavelengths above the bed. Check "
            "it, and the wave's period or length."
        )
    if wave.theory == "cnoidal":
        cnoidal = cnoidal_wave(regular_height(outcome, wave, depth), depth, wave.period, wave.length)
        return Kinematics.periodic(
            cnoidal.length, cnoidal.period, cnoidal.elevations * np.sqrt(GRAVITY / depth), centre, long_wave=True
        )
    if wave.theory != "linear":
        steep = steep_wave(outcome, wave, depth)
        return Kinematics.periodic(steep.length, steep.period, steep.velocities, centre)
    pressure = linear_bed_pressure(outcome, wave, depth)
    flow = Kinematics.periodic(
        2 * np.pi / k, 2 * np.pi / frequency, np.array([pressure * k / (water.density * frequency)]), centre
    )
    if not wave.standing:
        return flow
    outcome.assumptions.append("The wave stands, and the span lies under a node, where the flow is level and fastest.")
    return Kinematics(lambda time: flow.at(time) * np.reshape([1, 1, 0], (3, *[1] * np.ndim(time))), flow.times)
