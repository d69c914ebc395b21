"""What the analyses of a beam start from: the section, its service, the soil's springs, and the flows that load it."""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from mudline.analytic.beam.climate import SeaVelocities, currents_in_classes, seas_in_classes, weibull_currents
from mudline.analytic.beam.fatigue import FatigueModel, PipeFlow, thickness_factor
from mudline.analytic.beam.loads import SpanLoads, WaveKinematics
from mudline.analytic.beam.section import BeamSection, dynamic_stiffnesses
from mudline.analytic.beam.service import Service
from mudline.analytic.waves.cnoidal import cnoidal_wave
from mudline.analytic.waves.irregular import moment
from mudline.analytic.waves.linear import wavenumber
from mudline.fem.beam.vibration import Mode
from mudline.model.arrays import Array
from mudline.model.beam.span import NAMED_SOILS, OnSeabed
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Currents, Measurements
from mudline.model.pipe.pipe import Pipe
from mudline.model.waves.tables import Water, Wave
from mudline.studies.sea.irregular import SeaSpectrum, sea_spectrum
from mudline.studies.sea.regular import (
    WaveHeight,
    linear_bed_pressure,
    linear_harmonic,
    regular_height,
    solitary_height,
    steep_wave,
)

Seabed = TypeVar("Seabed", bound=OnSeabed)

STIFFNESSES = ("soil_stiffness", "vertical_dynamic_stiffness", "lateral_dynamic_stiffness")
FLOW_FILES = ("wave.file", "fatigue.currents", "fatigue.seas")
_LEAST_SQUARE = 0.5  # of the flow under a spectrum, whatever its direction, since a real sea spreads
_HIGHEST_PIPE = 200  # kz, well short of where cosh kz overflows
LEAST_LIFE_ERROR = 0.01  # of a life: the sums over the currents and the seas are no closer
_DAYS_OF_SEAS, _DAYS_OF_CURRENTS, _DAY = 330, 14, 86400


class Flow(NamedTuple):
    """The wave's motion at the pipe's centre, square to the pipe, and what it comes from."""

    kinematics: WaveKinematics
    for_vibration: PipeFlow
    height: WaveHeight | None = None
    spectrum: SeaSpectrum | None = None  # for which the wave stands
    square: float = 1.0  # the share of the wave's level motion that is square to the pipe

    @classmethod
    def of_current(cls, water: Water) -> "Flow":
        return cls(WaveKinematics.still(), PipeFlow(*np.array([abs(water.current), 0, 1])))


def pipe_of(case: Case) -> Pipe:
    return required(case.pipe, "[pipe]", f"the {case.analysis} analysis needs a pipe")


def service_of(case: Case, seabed: OnSeabed) -> Service:
    pipe = pipe_of(case)
    if case.operation and pipe.inner:
        raise InputError(
            "[operation] and [pipe.inner] are both given, and how two pipes share pressure and heat depends on their "
            "bulkheads, which mudline leaves out. Remove [operation], and give the net effective force as `tension`."
        )
    return Service.of(pipe, case.water, seabed, case.operation)


def with_stiffnesses(seabed: Seabed, section: BeamSection) -> Seabed:
    """Fill in the stiffnesses that the table leaves out: from its named soil, or else the dynamic from the static."""
    defaults = [seabed.soil_stiffness] * len(STIFFNESSES)
    if seabed.soil and seabed.soil != "rigid":
        soil, specific_gravity = NAMED_SOILS[seabed.soil], section.own_mass / section.displaced_mass
        defaults = [soil.static_stiffness, *dynamic_stiffnesses(soil, section.diameter, specific_gravity)]
    if defaults[0] is None:  # a rigid bed
        return seabed
    filled = {key: getattr(seabed, key) or default for key, default in zip(STIFFNESSES, defaults, strict=True)}
    filled["axial_dynamic_stiffness"] = seabed.axial_dynamic_stiffness or filled["lateral_dynamic_stiffness"]
    return seabed.model_copy(update=filled)


def refuse_floating_when_laid(service: Service) -> None:
    if service.laid_weight <= 0:
        raise InputError(
            f"operation.laid_contents_density leaves the pipe buoyant when it is laid, by {-service.laid_weight:.4g} "
            "N/m, so it would not reach the bed. Raise it: a pipe that is laid flooded has 1025."
        )


def span_loads(case: Case, measurements: Measurements, gap: float | None = None) -> tuple[SpanLoads, Flow]:
    """Gather the loads on the case's span. A `gap` takes the place of the case's."""
    span = required(case.span, "[span]", f"the {case.analysis} analysis needs it")
    span = span.model_copy(update={"gap": gap or span.gap})
    if span.ends == "spring":
        required(span.rotational_stiffness, "span.rotational_stiffness", 'span.ends = "spring" needs it')
    section = BeamSection.of(pipe_of(case), case.water, span.added_mass_coefficient)
    span, water = with_stiffnesses(span, section), case.water
    service, flow = service_of(case, span), flow_at_pipe(case, measurements, span.gap or 0, section.diameter)
    loads = SpanLoads(
        section=section, span=span, service=service, density=water.density, current=water.current, wave=flow.kinematics
    )
    _refuse_floating(loads)
    return loads, flow


def flow_at_pipe(case: Case, measurements: Measurements, gap: float, diameter: float) -> Flow:
    wave, water, centre = case.wave, case.water.still, gap + diameter / 2  # the current is added to the wave's motion
    if wave or (case.fatigue and case.fatigue.seas):
        _refuse_out_of_water(water, top=gap + diameter)
    if wave is None:
        return Flow.of_current(case.water)
    square, spectrum, of_sea = math.cos(math.radians(wave.direction)), None, None
    if wave.theory == "spectrum":
        spectrum, of_sea = _spectrum_at_pipe(sea_spectrum(wave, water, measurements.spectrum), water, centre)
        wave, square = spectrum.design_wave, math.copysign(max(abs(square), _LEAST_SQUARE), square)
    _check_wave(wave, water, centre)
    kinematics, height = _flow_along_wave(case, wave, water, centre)
    velocity, period = of_sea or (kinematics.top_speed(0), float(np.ptp(kinematics.times)))
    for_vibration = PipeFlow(*np.array([abs(case.water.current), abs(square) * velocity, period]))
    return Flow(kinematics.square_to_pipe(square), for_vibration, height, spectrum, abs(square))


def _spectrum_at_pipe(sea: SeaSpectrum, water: Water, centre: float) -> tuple[SeaSpectrum, tuple[float, float]]:
    """Raise a sea's design wave for the velocity at the pipe. Give twice that velocity's deviation, and its period."""

    def velocity(hertz: Array) -> Array:
        k, depth = wavenumber(1 / hertz, water.depth_under_wave), water.depth_under_wave
        at_centre = (np.exp(k * (centre - depth)) + np.exp(-k * (centre + depth))) / (1 + np.exp(-2 * k * depth))
        return np.asarray(GRAVITY * k / (2 * np.pi * hertz) * at_centre)

    own = sea.of_response(velocity)
    variance, of_rate = (max(moment(own, power), np.finfo(float).tiny) for power in (0, 2))
    return sea.raised_for(velocity, "velocity at the pipe"), (2 * math.sqrt(variance), math.sqrt(variance / of_rate))


def _flow_along_wave(case: Case, wave: Wave, water: Water, centre: float) -> tuple[WaveKinematics, WaveHeight | None]:
    depth = water.depth_under_wave
    match wave.theory:
        case "solitary":
            height = solitary_height(wave, water)
            return WaveKinematics.solitary(height.used, depth, centre), height
        case "cnoidal":
            height = regular_height(wave, water)
            cnoidal = cnoidal_wave(height.used, depth, wave.period, wave.length)
            velocities = cnoidal.elevations * np.sqrt(GRAVITY / depth)
            kinematics = WaveKinematics.periodic(cnoidal.length, cnoidal.period, velocities, centre, long_wave=True)
            return kinematics, height
        case "linear":
            return _linear_flow(wave, water, centre)
        case _:
            steep, height = steep_wave(wave, water, case.solver.tolerance)
            return WaveKinematics.periodic(steep.length, steep.period, steep.velocities, centre), height


def _linear_flow(wave: Wave, water: Water, centre: float) -> tuple[WaveKinematics, WaveHeight | None]:
    k, frequency = linear_harmonic(wave, water)
    pressure, height = linear_bed_pressure(wave, water)
    velocity_on_bed = pressure * k / (water.density * frequency)
    kinematics = WaveKinematics.periodic(2 * np.pi / k, 2 * np.pi / frequency, np.array([velocity_on_bed]), centre)
    return kinematics.under_node() if wave.standing else kinematics, height


def _refuse_out_of_water(water: Water, top: float) -> None:
    if top >= water.depth_under_wave:
        raise InputError(
            f"The span's gap puts the pipe's top {top:g} m above the bed, out of water.depth = {water.depth:g} m. "
            "Check both."
        )


def _check_wave(wave: Wave, water: Water, centre: float) -> None:
    if wave.theory in ("record", "storm"):
        raise InputError(
            f'wave.theory = "{wave.theory}": a span takes a regular wave, a solitary wave or a spectrum. Give a '
            'design wave, or the extreme sea with theory = "spectrum".'
        )
    if wave.theory != "solitary":
        k, _ = linear_harmonic(wave, water)
        if k * centre > _HIGHEST_PIPE:
            raise InputError(
                f"span.gap puts the pipe {k * centre / (2 * np.pi):.0f} wavelengths above the bed. Check "
                "it, and the wave's period or length."
            )


def _refuse_floating(loads: SpanLoads) -> None:
    span, weight = loads.span, loads.section.weight
    if span.may_lift and weight <= 0:
        raise InputError(
            f'span.ends = "soil" has no equilibrium: the pipe is lighter than water, by {-weight:.4g} N/m, so it '
            "leaves shoulders that only push. Make the pipe heavier, or check pipe.contents_density. Or hold it down: "
            "set span.soil_pulls = true, or choose other ends."
        )
    if span.may_lift and span.formed_by == "laying" and loads.service.friction:
        refuse_floating_when_laid(loads.service)


def fatigue_model(
    case: Case, measurements: Measurements, seabed: OnSeabed, section: BeamSection
) -> FatigueModel | None:
    if (rules := case.fatigue) is None:
        return None
    currents, seas, velocities = Currents(np.zeros(1), np.ones(1)), None, SeaVelocities.calm()
    if measurements.currents:
        currents = currents_in_classes(measurements.currents)
    elif rules.current_scale and rules.current_shape:
        currents = weibull_currents(rules.current_scale, rules.current_shape)
    if measurements.seas:
        seas = seas_in_classes(measurements.seas)
        velocities = SeaVelocities.of(
            seas, required(case.water.depth, "water.depth", "fatigue.seas need it"), rules.damping
        )
    return FatigueModel(
        rules=rules,
        section=section,
        thickness_factor=thickness_factor(rules.curve, pipe_of(case).wall_thickness or 0),
        density=case.water.density,
        drag_coefficient=seabed.drag_coefficient,
        currents=currents,
        seas=seas,
        velocities=velocities,
    )


def participation(mode: Mode, loaded: Array) -> float:
    """Return how well a uniform load drives a mode, if it acts on those of the mode's samples that are flagged."""
    shape = mode.shape / np.abs(mode.shape).max()
    return abs(float(np.trapezoid(np.where(loaded, shape, 0), mode.x) / np.trapezoid(shape**2, mode.x)))


def short_records(measurements: Measurements) -> str:
    """Say which records are too short to be a climate, if any are."""
    records = {"seas": (measurements.seas, _DAYS_OF_SEAS), "currents": (measurements.currents, _DAYS_OF_CURRENTS)}
    return " and ".join(
        f"fatigue.{key} covers {record.duration / _DAY:.3g} days, where {days} or more are needed"
        for key, (record, days) in records.items()
        if record and record.duration is not None and record.duration < days * _DAY * (1 - 1e-9)
    )
