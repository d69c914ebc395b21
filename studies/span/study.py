"""The `span` analysis: one free span under its weight, the current and a wave (Li et al. 2010, Fu et al. 2024)."""

from functools import cache

import numpy as np

from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.span import Snapped, SpanModel
from mudline.fem.beam.straight_span import StraightSpan
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Caution, Fact, Finding, Notes
from mudline.model.outcome.outcome import Outcome
from mudline.studies.levels import FIRST_LEVEL, Refined, Values, refine_by_levels
from mudline.studies.reporting import ignored_keys
from mudline.studies.span import closed_forms
from mudline.studies.span.figures import SpanExhibits
from mudline.studies.span.passage import Passage
from mudline.studies.span.setting import pipe_of, span_keys_used, span_loads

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
_LARGE_DEFLECTION = 1 / 20  # of the span
_QUASI_STATIC = 3  # natural periods in a wave


def run(case: Case, measurements: Measurements) -> Outcome:
    loads, of_loads = span_loads(case)
    length = required(loads.span.length, "span.length", "the span analysis needs it")
    refined, passage = _solved(loads, length, case.solver.tolerance)

    notes = [
        *of_loads,
        *ignored_keys(case, span_keys_used(case, loads.span)),
        *refined.notes(case, _UNITS),
        Fact("cells", "", passage.model.mesh.beam.cell_count),
        *closed_forms.of_straight_span(loads, length),
        *closed_forms.of_bent_span(loads, length),
        *closed_forms.of_loads(loads),
    ]
    if refined.values["contact"] == "snapped":
        return Outcome.of(case, [*notes, _snapping(loads)])
    worst_time = passage.peak(passage.moment).time
    notes += [] if loads.steady else [Fact("worst_time", "s", worst_time)]
    notes += _judged(refined.values, loads, length, pipe_of(case).allowable_stress)
    return Outcome.of(case, notes, SpanExhibits(passage, worst_time))


def _solved(loads: SpanLoads, length: float, tolerance: float) -> tuple[Refined, Passage]:
    @cache
    def passage(level: int) -> Passage:
        return Passage(SpanModel(loads, length, level))

    def scales(values: Values) -> Values:
        """These pass through zero, so each is judged against its own kind."""
        return {"moment_midspan": values["moment_max"], "contact_length": length, "bed_force": loads.largest * length}

    straight = StraightSpan(passage(FIRST_LEVEL).model.mesh)
    if straight.buckles:
        raise InputError(
            f"span.tension = {loads.span.tension:g} N is a compression past the buckling load of this span, "
            f"{straight.buckling_load:.5g} N, so there is no equilibrium. Reduce the compression or the length."
        )
    try:
        refined = refine_by_levels(lambda level: _results(passage(level)), tolerance, scales)
    except Unstable:
        raise InputError(
            f"span.tension = {loads.span.tension:g} N buckles this span, or all but does: the pipe lifts off its "
            "shoulders and bends without limit. Reduce the compression or the length."
        ) from None
    return refined, passage(refined.level)


def _results(passage: Passage) -> Values:
    model = passage.model
    frequencies = dict(zip(_FREQUENCIES, StraightSpan(model.mesh).frequencies(3), strict=True))
    try:
        moment = passage.peak(passage.moment)
        pressed, longest_contact = passage.most_contact()
        return {
            "deflection_max": passage.peak(passage.deflection).value,
            "lateral_deflection_max": passage.peak(passage.sway).value,
            "moment_max": moment.value,
            "moment_midspan": float(passage.state(moment.time).moment[0]),
            "stress_max": moment.value * model.loads.section.stress_per_moment,
            "contact": pressed.touch.kind,
            "contact_length": longest_contact,
            "bed_force": pressed.bed_force,
            **frequencies,
        }
    except Snapped:
        return {**dict.fromkeys(_UNITS), "deflection_max": model.span.gap, "contact": "snapped", **frequencies}


def _snapping(loads: SpanLoads) -> Caution:
    return Caution(
        f"The span snaps onto the bed: at {loads.top_speed:.3g} m/s the suction of potential flow grows faster "
        "with the sag than the pipe resists it, so it has no equilibrium clear of the bed. That suction has no "
        'limit at a closed gap, so no moments are given. Measured lift is upward: see span.lift = "near-bed".'
    )


def _judged(results: Values, loads: SpanLoads, length: float, allowable: float | None) -> Notes:
    used = f"The deflection is {results['deflection_max'] / (loads.span.deflection_limit * length):.0%} of its limit"
    stress = f", and the stress {results['stress_max'] / allowable:.0%} of that allowed" if allowable else ""
    notes: Notes = [Finding(f"{used}{stress}.")]
    largest = max(results["deflection_max"], results["lateral_deflection_max"])
    if largest > _LARGE_DEFLECTION * length:
        notes.append(
            Caution(
                f"The pipe deflects by {largest / length:.0%} of the span. The theory is of small slopes, and leaves "
                "out the tension that such a sag would draw, so these results are doubtful."
            )
        )
    frequency = results["first_frequency"]
    if not loads.steady and frequency and frequency * np.ptp(loads.wave.times) < _QUASI_STATIC:
        notes.append(
            Caution(
                f"The span's natural period, {1 / frequency:.3g} s, is not short beside the wave's. "
                "It will move more than these static results say."
            )
        )
    return notes
