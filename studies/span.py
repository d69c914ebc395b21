"""The `span` analysis: one free span under its weight, the current and a wave (Li et al. 2010, Fu et al. 2024)."""

from functools import cache
from typing import Any

import numpy as np

from mudline.analytic import beams
from mudline.analytic.span_loads import SpanLoads
from mudline.fem.beam_contact import Unstable
from mudline.fem.span import Snapped, SpanModel
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.studies.exhibits.span import SpanExhibits
from mudline.studies.steps.levels import LAST_LEVEL, Values, add_refined
from mudline.studies.steps.span_passage import Passage
from mudline.studies.steps.span_setting import add_load_closed_forms, span_loads

_FREQUENCIES = ("first_frequency", "second_frequency", "third_frequency")
_UNITS = {
    "deflection_max": "m",
    "lateral_deflection_max": "m",
    "moment_max": "N m",
    "moment_midspan": "N m",
    "stress_max": "Pa",
    "contact": "",
    "contact_length": "m",
    "bed_force": "N",
} | dict.fromkeys(_FREQUENCIES, "Hz")


def run(case: Case, measurements: Measurements) -> Outcome:
    outcome = Outcome(case)
    loads = span_loads(outcome, set())
    length = required(loads.span.length, "span.length", "the span analysis needs it")
    passage = cache(lambda level: Passage(SpanModel(loads, length, level)))
    _refuse_buckling(passage(2).model)
    try:
        level = add_refined(
            outcome,
            lambda each: _results(passage(each)),
            _UNITS,
            lambda values: _scales(loads, length, values),
            LAST_LEVEL,
        )
    except Unstable:
        raise InputError(
            f"span.tension = {loads.span.tension:g} N buckles this span, or all but does: the pipe lifts off its "
            "shoulders and bends without limit. Reduce the compression or the length."
        ) from None
    outcome.add_fact("cells", "", len(passage(level).model.beam.sizes))
    _add_closed_forms(outcome, loads, length)
    add_load_closed_forms(outcome, loads)
    if outcome.results["contact"] == "snapped":
        outcome.warnings.append(
            f"The span snaps onto the bed: at {loads.top_speed:.3g} m/s the suction of potential flow grows faster "
            "with the sag than the pipe resists it, so it has no equilibrium clear of the bed. That suction has no "
            'limit at a closed gap, so no moments are given. Measured lift is upward: see span.lift = "near-bed".'
        )
        return outcome
    time = passage(level).peak(passage(level).moment)[1]
    if not loads.steady:
        outcome.add_fact("worst_time", "s", time)
    _judge(outcome, loads, length)
    return outcome.showing(SpanExhibits(passage(level), time))


def _refuse_buckling(model: SpanModel) -> None:
    if model.buckles:
        raise InputError(
            f"span.tension = {model.span.tension:g} N is a compression past the buckling load of this span, "
            f"{model.buckling_load():.5g} N, so there is no equilibrium. Reduce the compression or the length."
        )


def _results(passage: Passage) -> Values:
    model = passage.model
    values: dict[str, Any] = dict.fromkeys(_UNITS) | dict(zip(_FREQUENCIES, model.frequencies(3), strict=True))
    try:
        moment, time = passage.peak(passage.moment)
        pressed, longest = passage.most_contact()
        return values | {
            "deflection_max": passage.peak(passage.deflection)[0],
            "lateral_deflection_max": passage.peak(lambda state: float(np.abs(state.lateral_deflection).max()))[0],
            "moment_max": moment,
            "moment_midspan": float(passage.state(time).moment[0]),
            "stress_max": moment * model.loads.section.stress_per_moment,
            "contact": pressed.contact,
            "contact_length": longest,
            "bed_force": pressed.bed_force,
        }
    except Snapped:
        return values | {"deflection_max": model.span.gap, "contact": "snapped"}


def _scales(loads: SpanLoads, length: float, values: Values) -> Values:
    """These pass through zero, so each is judged against its own kind."""
    return {"moment_midspan": values["moment_max"], "contact_length": length, "bed_force": loads.largest * length}


def _add_closed_forms(outcome: Outcome, loads: SpanLoads, length: float) -> None:
    section, span = loads.section, loads.span
    if frequency := beams.first_frequency(section, span, length):
        outcome.add_analytic("first_frequency", "Hz", frequency)
    across, down = map(float, loads.on_straight_pipe(0))
    if not loads.steady or loads.follows_gap or (across and span.may_lift):
        return
    shape, sideways = (beams.hanging_span(section, span, length, load) for load in (down, across))
    if shape and span.gap and shape.deflection > span.gap:
        shape = None if across else beams.resting_span(section, span, length, down, span.gap)
    if shape and sideways:
        moment = np.hypot(shape.moment_max, sideways.moment_max)
        values = (
            abs(shape.deflection),
            abs(sideways.deflection),
            moment,
            shape.moment_midspan,
            moment * section.stress_per_moment,
        )
        for key, value in zip(_UNITS, (*values, shape.contact, shape.contact_length, shape.bed_force), strict=False):
            outcome.add_analytic(key, _UNITS[key], value)


def _judge(outcome: Outcome, loads: SpanLoads, length: float) -> None:
    results, allowed = outcome.results, outcome.case.pipe and outcome.case.pipe.allowable_stress
    used = f"The deflection is {results['deflection_max'] / (loads.span.deflection_limit * length):.0%} of its limit"
    stress = f", and the stress {results['stress_max'] / allowed:.0%} of that allowed" if allowed else ""
    outcome.findings.append(f"{used}{stress}.")
    if (largest := max(results["deflection_max"], results["lateral_deflection_max"])) > length / 20:
        outcome.warnings.append(
            f"The pipe deflects by {largest / length:.0%} of the span. The theory is of small slopes, and leaves out "
            "the tension that such a sag would draw, so these results are doubtful."
        )
    if not loads.steady and results["first_frequency"] and results["first_frequency"] * np.ptp(loads.wave.times) < 3:
        outcome.warnings.append(
            f"The span's natural period, {1 / results['first_frequency']:.3g} s, is not short beside the wave's. "
            "It will move more than these static results say."
        )
