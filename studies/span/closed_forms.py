"""The closed forms to put beside a span's results."""

import numpy as np

from mudline.analytic.beam import spans
from mudline.analytic.beam.fyrileiv_mork import EffectiveSpan
from mudline.analytic.beam.lift import NARROWEST, fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.analytic.beam.loads import SpanLoads
from mudline.model.beam.span import Span
from mudline.model.outcome.outcome import Assumption, ClosedForm, Notes


def sliding(loads: SpanLoads) -> Span | None:
    """The span with its force in service as its tension. None if feed-in changes that force."""
    return None if loads.service.friction else loads.span.model_copy(update={"tension": loads.service.restrained_force})


def of_straight_span(loads: SpanLoads, length: float) -> Notes:
    span = sliding(loads)
    frequency = spans.first_frequency(loads.section, span, length) if span else None
    return [ClosedForm("first_frequency", frequency)] if frequency else []


def of_span_on_soil(loads: SpanLoads, length: float, force: float) -> Notes:
    """Those of Fyrileiv and Mørk (2002), which take the effective force as given."""
    section, span = loads.section, loads.span
    if not span.on_springs:
        return []
    static, vertical, lateral = (
        EffectiveSpan(section, length, stiffness or 0, force)
        for stiffness in (span.soil_stiffness, span.vertical_dynamic_stiffness, span.lateral_dynamic_stiffness)
    )
    sag = static.deflection()
    mass = section.vibrating_mass(span.gap and span.gap - (sag or 0))
    hangs_free = sag is not None and sag < (span.gap or np.inf)
    return [
        ClosedForm("cross_flow_frequency", vertical.frequency(mass, sag or 0) if hangs_free else None),
        ClosedForm("inline_frequency", lateral.frequency(mass)),
        ClosedForm("fyrileiv_mork_deflection", sag if hangs_free else None),
        Assumption(
            "The closed forms beside cross_flow_frequency and inline_frequency are the fits of Fyrileiv and Mørk "
            "(2002) for a pipe bonded to its shoulders, with the effective force found here. They are for comparison, "
            "and are null outside their range. Their sag stiffens the pipe even where it slides freely."
        ),
    ]


def of_bent_span(loads: SpanLoads, length: float) -> Notes:
    """They exist only for a steady, uniform load, and a known force."""
    section, span = loads.section, sliding(loads)
    across, down = map(float, loads.on_straight_pipe(0))
    if span is None or not loads.steady or loads.follows_gap or (across and span.may_lift):
        return []
    shape, sideways = (spans.hanging_span(section, span, length, load) for load in (down, across))
    if shape and span.gap and shape.deflection > span.gap:
        shape = None if across else spans.resting_span(section, span, length, down, span.gap)
    if shape is None or sideways is None:
        return []
    moment = np.hypot(shape.moment_max, sideways.moment_max)
    return [
        ClosedForm("deflection_max", abs(shape.deflection)),
        ClosedForm("lateral_deflection_max", abs(sideways.deflection)),
        ClosedForm("moment_max", moment),
        ClosedForm("moment_midspan", shape.moment_midspan),
        ClosedForm("stress_max", moment * section.stress_per_moment),
        ClosedForm("contact", shape.contact),
        ClosedForm("contact_length", shape.contact_length),
        ClosedForm("bed_force", shape.bed_force),
    ]


def of_loads(loads: SpanLoads) -> Notes:
    notes: Notes = [ClosedForm("load_max", loads.largest)]
    if loads.span.gap:
        ratio = loads.span.gap / loads.section.diameter
        notes.append(ClosedForm("lift_coefficient_fitted", fitted_lift(ratio)))
        for name, law in (("potential", potential_flow_lift), ("modified", modified_flow_lift)):
            notes.append(ClosedForm(f"lift_coefficient_{name}", law(ratio) if ratio >= NARROWEST else None))
    return notes
