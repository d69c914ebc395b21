"""A route's tables: its spans, and their modes."""

from collections import defaultdict

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.checks import Check, governing, severity, verdict
from mudline.model.outcome.exhibits import Curve, Listing
from mudline.studies.beam.checks import Criteria, SpanState, own_checks
from mudline.studies.route.solve import RouteSolution, Standing
from mudline.studies.route.spans import straight_frequencies
from mudline.studies.route.vibration import RouteModes
from mudline.studies.span.response import PLANES

_LABELS = {"cross_flow": "Across", "inline": "In line"}


def spans_listing(solution: RouteSolution) -> Listing:
    levels, pipe, spans, standing = solution.levels, solution.loaded.state, solution.spans, solution.standing
    length, service = spans.end - spans.start, levels.service
    bending = spans.largest(pipe.x, np.abs(pipe.moment)) * levels.section.stress_per_moment
    checked = spans.largest(pipe.x, levels.equivalent_stress(pipe))
    columns = [
        Curve("span", "", np.arange(1, len(spans) + 1).astype(str), "Span"),
        Curve("start", "m", spans.start, "KP from"),
        Curve("end", "m", spans.end, "KP to"),
        Curve("length", "m", length, "Length"),
        Curve("gap", "m", spans.gap, "Gap"),
        Curve("stress", "Pa", bending, "" if standing else "Bending stress"),
        *([Curve("equivalent_stress", "Pa", checked)] if service.operating else []),
        Curve("effective_force", "N", np.interp(spans.middle, pipe.x, pipe.force)),
    ]
    if not service.changes_force:
        columns.append(Curve("first_frequency", "Hz", straight_frequencies(pipe, levels.route, service, length)))
    ranking = np.argsort(-length)
    if standing:
        free = solution.free.holding(spans)
        checks = [own_checks(standing.span_states[each], solution.criteria) for each in free]
        columns += _of_standing_spans(standing, free, checks, solution.criteria)
        ranking = np.array(sorted(ranking, key=lambda span: severity(governing(checks[span])), reverse=True), int)
    caption = (
        f"Spans whose gap passes {levels.route.minimum_gap:g} m, the {'worst' if standing else 'longest'} first. A "
        "span's stress includes its shoulders, and its verdict is of its own checks. Spans that only a light touch "
        "parts vibrate as one. Any input that was left out is at its cautious end here. The file has more columns."
    )
    shown, filed = [each for each in columns if each.label], [each for each in columns if not each.label]
    return Listing("spans", "Spans", caption, shown, ranking, filed, leads=True)


def _of_standing_spans(standing: Standing, free: Array, checks: list[list[Check]], criteria: Criteria) -> list[Curve]:
    """Give the columns that need the flow and the modes. Those with no label are only in the file.

    `free` is the number of the free span that holds each listed one.
    """
    modes, fatigue, states = standing.modes, standing.fatigue, [standing.span_states[each] for each in free]

    def utilisations(name: str) -> Array:
        return np.array([check.utilisation for own in checks for check in own if check.name == name], float)

    with_flow = np.array([each.stress.value if each.stress else np.nan for each in states])
    columns = [
        *(Curve(f"{p}_frequency", "Hz", modes.fine[p].by_span("frequency")[free], _LABELS[p]) for p in PLANES),
        Curve("stress_with_flow", "Pa", with_flow, "" if criteria.allowable_stress else "Stress"),
    ]
    if criteria.allowable_stress:
        columns.append(Curve("stress_usage", "", utilisations("stress"), "Stress / limit"))
    for plane in PLANES:
        label = f"Flow / onset {_LABELS[plane].lower()}" if criteria.has_flow and not fatigue else ""
        over_onset = (criteria.onsets[plane] or np.nan) / np.maximum(modes.fine[plane].by_span("screened")[free], 1e-9)
        columns += [
            Curve(f"{plane}_frequency_error", "Hz", modes.errors_by_span(plane, "frequency")[free]),
            Curve(f"{plane}_unit_stress", "Pa", modes.fine[plane].by_span("unit_stress")[free]),
            Curve(f"{plane}_unit_stress_error", "Pa", modes.errors_by_span(plane, "unit_stress")[free]),
            Curve(f"{plane}_usage", "", over_onset, label),
        ]
    if fatigue:
        lives, errors = known_lives(states)
        columns += [
            Curve("fatigue_usage", "", fatigue.rules.life_needed / lives, "Life needed / life"),
            Curve("fatigue_life", "year", np.where(np.isinf(lives), np.nan, lives), "Life"),
            Curve("fatigue_life_error", "year", np.where(np.isinf(lives), np.nan, errors)),
        ]
    moving = [{own, *others} for own, others in enumerate(modes.neighbours)]
    listed_in: dict[int, list[int]] = defaultdict(list)
    for number, own in enumerate(free.tolist(), 1):
        listed_in[own].append(number)
    neighbours = [
        " ".join(str(other) for each in sorted(moving[own]) for other in listed_in[each] if other != number)
        for number, own in enumerate(free.tolist(), 1)
    ]
    return [
        *columns,
        Curve("moves_with", "", np.array(neighbours, str)),
        Curve("governed_by", "", np.array([governing(each).name for each in checks], str), "Worst check"),
        Curve("verdict", "", np.array([verdict(each) for each in checks], str), "Verdict"),
    ]


def known_lives(states: list[SpanState]) -> Array:
    """Return the spans' lives and their errors. They are NaN where the life or the span's length is not known."""
    return np.reshape([each.life if each.life and not each.is_cut else (np.nan, np.nan) for each in states], (-1, 2)).T


def modes_listing(modes: RouteModes, free: Array) -> Listing:
    """List each span's mode in each plane, one after the other."""
    found = [
        (number, plane, mode)
        for plane in PLANES
        for number, each in enumerate(free.tolist(), 1)
        if (mode := modes.fine[plane].of_spans[each].listed)
    ]
    rows = [len(mode.x) for _, _, mode in found]

    def joined(quantity: str) -> Array:
        return np.concatenate([np.zeros(0), *(getattr(mode, quantity) for _, _, mode in found)])

    columns = [
        Curve("span", "", np.repeat(np.array([number for number, _, _ in found], float), rows)),
        Curve("direction", "", np.repeat(np.array([plane for _, plane, _ in found], str), rows)),
        Curve("distance", "m", joined("x")),
        Curve("shape", "m", joined("shape")),
        Curve("stress", "Pa", joined("stress")),
    ]
    return Listing("modes", "Modes", "", columns, None)
