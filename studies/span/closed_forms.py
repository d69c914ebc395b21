"""The closed forms to put beside a span's results."""

import numpy as np

from mudline.analytic.beam import spans
from mudline.analytic.beam.lift import NARROWEST, fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.analytic.beam.loads import SpanLoads
from mudline.model.outcome.notes import ClosedForm, Notes


def of_straight_span(loads: SpanLoads, length: float) -> Notes:
    frequency = spans.first_frequency(loads.section, loads.span, length)
    return [ClosedForm("first_frequency", "Hz", frequency)] if frequency else []


def of_bent_span(loads: SpanLoads, length: float) -> Notes:
    """They exist only for a steady, uniform load."""
    section, span = loads.section, loads.span
    across, down = map(float, loads.on_straight_pipe(0))
    if not loads.steady or loads.follows_gap or (across and span.may_lift):
        return []
    shape, sideways = (spans.hanging_span(section, span, length, load) for load in (down, across))
    if shape and span.gap and shape.deflection > span.gap:
        shape = None if across else spans.resting_span(section, span, length, down, span.gap)
    if shape is None or sideways is None:
        return []
    moment = np.hypot(shape.moment_max, sideways.moment_max)
    return [
        ClosedForm("deflection_max", "m", abs(shape.deflection)),
        ClosedForm("lateral_deflection_max", "m", abs(sideways.deflection)),
        ClosedForm("moment_max", "N m", moment),
        ClosedForm("moment_midspan", "N m", shape.moment_midspan),
        ClosedForm("stress_max", "Pa", moment * section.stress_per_moment),
        ClosedForm("contact", "", shape.contact),
        ClosedForm("contact_length", "m", shape.contact_length),
        ClosedForm("bed_force", "N", shape.bed_force),
    ]


def of_loads(loads: SpanLoads) -> Notes:
    notes: Notes = [ClosedForm("load_max", "N/m", loads.largest)]
    if loads.span.gap:
        ratio = loads.span.gap / loads.section.diameter
        notes.append(ClosedForm("lift_coefficient_fitted", "", fitted_lift(ratio)))
        for name, law in (("potential", potential_flow_lift), ("modified", modified_flow_lift)):
            notes.append(ClosedForm(f"lift_coefficient_{name}", "", law(ratio) if ratio >= NARROWEST else None))
    return notes
