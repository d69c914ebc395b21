"""The closed forms to put beside a span's results."""

from typing import NamedTuple

import numpy as np

from mudline.analytic.beam import spans
from mudline.analytic.beam.fyrileiv_mork import EffectiveSpan
from mudline.analytic.beam.lift import NARROWEST, fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.analytic.beam.loads import SpanLoads
from mudline.model.beam.span import Span


class FittedSpan(NamedTuple):
    """The fits of Fyrileiv and Mørk (2002), each None outside its range."""

    cross_flow_frequency: float | None
    inline_frequency: float | None
    fyrileiv_mork_deflection: float | None


class ExactBending(NamedTuple):
    deflection_max: float
    lateral_deflection_max: float
    moment_max: float
    moment_midspan: float
    stress_max: float
    contact: str
    contact_length: float
    bed_force: float


class LiftCoefficients(NamedTuple):
    """The three laws of Li et al. (2010) at the straight pipe's gap."""

    fitted: float
    potential: float | None
    modified: float | None


def sliding(loads: SpanLoads) -> Span | None:
    """Return the span with its force in service as its tension. None if feed-in changes that force."""
    return None if loads.service.friction else loads.span.model_copy(update={"tension": loads.service.restrained_force})


def straight_frequency(loads: SpanLoads, length: float) -> float | None:
    span = sliding(loads)
    return spans.first_frequency(loads.section, span, length) if span else None


def fitted_span(loads: SpanLoads, length: float, force: float) -> FittedSpan | None:
    """Apply the fits to a span on springs. They take the effective force as given."""
    section, span = loads.section, loads.span
    if not span.on_springs:
        return None
    static, vertical, lateral = (
        EffectiveSpan(section, length, stiffness or 0, force)
        for stiffness in (span.soil_stiffness, span.vertical_dynamic_stiffness, span.lateral_dynamic_stiffness)
    )
    sag = static.deflection()
    mass = section.vibrating_mass(span.gap and span.gap - (sag or 0))
    hangs_free = sag is not None and sag < (span.gap or np.inf)
    across = vertical.frequency(mass, sag or 0) if hangs_free else None
    return FittedSpan(across, lateral.frequency(mass), sag if hangs_free else None)


def exact_bending(loads: SpanLoads, length: float) -> ExactBending | None:
    """Solve the span in closed form, which needs a steady, uniform load and a known force."""
    section, span = loads.section, sliding(loads)
    across, down = map(float, loads.on_straight_pipe(0))
    if span is None or not loads.steady or loads.follows_gap or (across and span.may_lift):
        return None
    shape, sideways = (spans.hanging_span(section, span, length, load) for load in (down, across))
    if shape and span.gap and shape.deflection > span.gap:
        shape = None if across else spans.resting_span(section, span, length, down, span.gap)
    if shape is None or sideways is None:
        return None
    moment = np.hypot(shape.moment_max, sideways.moment_max)
    return ExactBending(
        deflection_max=abs(shape.deflection),
        lateral_deflection_max=abs(sideways.deflection),
        moment_max=moment,
        moment_midspan=shape.moment_midspan,
        stress_max=moment * section.stress_per_moment,
        contact=shape.contact,
        contact_length=shape.contact_length,
        bed_force=shape.bed_force,
    )


def lift_coefficients(loads: SpanLoads) -> LiftCoefficients | None:
    if not loads.span.gap:
        return None
    ratio = loads.span.gap / loads.section.diameter
    if ratio < NARROWEST:
        return LiftCoefficients(float(fitted_lift(ratio)), None, None)
    return LiftCoefficients(*(float(law(ratio)) for law in (fitted_lift, potential_flow_lift, modified_flow_lift)))
