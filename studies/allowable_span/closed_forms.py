"""The closed forms to put beside the allowable lengths."""

import math

import scipy

from mudline.analytic.beam import spans
from mudline.analytic.beam.loads import SpanLoads
from mudline.model.outcome.outcome import Assumption, ClosedForm, Notes
from mudline.studies.span.closed_forms import sliding


def of_hanging_span(loads: SpanLoads, longest: float) -> Notes:
    """Touchdown and the deflection limit, under a steady, uniform load."""
    section, span = loads.section, sliding(loads)
    if span is None:
        return []
    _, down = map(float, loads.on_straight_pipe(0))
    uniform = loads.steady and not loads.follows_gap
    if not uniform or span.tension < 0 or span.on_springs or spans.hanging_span(section, span, 1, down) is None:
        return []

    def length_at(sag: float = 0.0, sag_over_length: float = 0.0) -> float | None:
        def miss(length: float) -> float:
            shape = spans.hanging_span(section, span, length, abs(down))
            return (shape.deflection if shape else 0) - sag_over_length * length - sag

        shortest = 1e-4 * longest
        return float(scipy.optimize.brentq(miss, shortest, longest)) if miss(shortest) < 0 < miss(longest) else None

    touchdown = length_at(sag=span.gap) if span.gap and down > 0 else None
    notes: Notes = [ClosedForm("touchdown_length", touchdown)]
    # On springs the span sags on after it touches.
    if span.deflection_limit < math.inf and not (touchdown and span.soil_stiffness):
        at_limit = length_at(sag_over_length=span.deflection_limit)
        still_hanging = at_limit is not None and at_limit < (touchdown or math.inf)
        notes.append(ClosedForm("deflection_limit_length", at_limit if still_hanging else None))
    return notes


def of_moment_correction(loads: SpanLoads, allowable: float | None) -> Notes:
    if not (allowable and loads.largest):
        return []
    shoulder, midspan = spans.moment_correction_lengths(loads.section, loads.largest, allowable)
    return [
        ClosedForm("moment_correction_length", shoulder),
        ClosedForm("moment_correction_length_midspan", midspan),
        Assumption(
            "moment_correction_length is the stress limit of the three-span model of Fu et al. (2024) with no bed, "
            "at the shoulder. The paper checks midspan, where the moment is smaller, and so allows spans 20% too long."
        ),
    ]
