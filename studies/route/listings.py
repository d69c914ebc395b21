"""A route's tables: its spans, and their modes."""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.checks import Check, governing, severity, verdict
from mudline.model.outcome.exhibits import Curve, Listing
from mudline.studies.beam.checks import Criteria, own_checks
from mudline.studies.route.solve import RouteSolution, Standing
from mudline.studies.route.spans import straight_frequencies
from mudline.studies.route.vibration import RouteModes
from mudline.studies.span.response import PLANES

_LABELS = {"cross_flow": "Across", "inline": "In line"}


def spans_listing(solution: RouteSolution) -> Listing:
    levels, pipe, spans, standing = solution.levels, solution.loaded.pipe, solution.spans, solution.standing
    length, service = spans.end - spans.start, levels.service
    bending = spans.largest(pipe.x, np.abs(pipe.moment)) * levels.section.stress_per_moment
    checked = spans.largest(pipe.x, levels.checked_stress(pipe, pipe.moment))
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
        checks = [own_checks(each, solution.criteria) for each in standing.span_states]
        columns += _of_standing_spans(standing, checks, solution.criteria)
        ranking = np.array(sorted(ranking, key=lambda span: severity(governing(checks[span])), reverse=True), int)
    caption = (
        f"Spans whose gap passes {levels.route.minimum_gap:g} m, the {'worst' if standing else 'longest'} first. A "
        "span's stress includes its shoulders, and its verdict is of its own checks. The file has more columns, such "
        "as the spans that move with each."
    )
    shown, filed = [each for each in columns if each.label], [each for each in columns if not each.label]
    return Listing("spans", "Spans", caption, shown, ranking, filed, leads=True)


def _of_standing_spans(standing: Standing, checks: list[list[Check]], criteria: Criteria) -> list[Curve]:
    """Give the columns that need the flow and the modes. Those with no label are only in the file."""
    modes, fatigue = standing.modes, standing.fatigue
    with_flow = np.array([each.stress.value if each.stress else np.nan for each in standing.span_states])
    columns = [
        *(Curve(f"{p}_frequency", "Hz", modes.fine[p].by_span("frequency"), _LABELS[p]) for p in PLANES),
        Curve("stress_with_flow", "Pa", with_flow, "" if criteria.allowable_stress else "Stress"),
    ]
    if criteria.allowable_stress:
        columns.append(Curve("stress_usage", "", with_flow / criteria.allowable_stress, "Stress / limit"))
    for plane in PLANES:
        label = f"Flow / onset {_LABELS[plane].lower()}" if criteria.has_flow and not fatigue else ""
        columns += [
            Curve(f"{plane}_frequency_error", "Hz", modes.errors_by_span(plane, "frequency")),
            Curve(f"{plane}_unit_stress", "Pa", modes.fine[plane].by_span("unit_stress")),
            Curve(f"{plane}_unit_stress_error", "Pa", modes.errors_by_span(plane, "unit_stress")),
            Curve(f"{plane}_usage", "", _utilisation(modes, plane, criteria.onsets[plane]), label),
        ]
    if fatigue:
        columns += [
            Curve("fatigue_usage", "", fatigue.model.rules.life_needed / fatigue.lives, "Life needed / life"),
            Curve("fatigue_life", "year", np.where(np.isinf(fatigue.lives), np.nan, fatigue.lives), "Life"),
            Curve("fatigue_life_error", "year", np.where(np.isinf(fatigue.lives), np.nan, fatigue.errors)),
        ]
    neighbours = [" ".join(str(other + 1) for other in others) for others in modes.neighbours]
    return [
        *columns,
        Curve("moves_with", "", np.array(neighbours, str)),
        Curve("governed_by", "", np.array([governing(each).name for each in checks], str), "Worst check"),
        Curve("verdict", "", np.array([verdict(each) for each in checks], str), "Verdict"),
    ]


def modes_listing(modes: RouteModes) -> Listing:
    """List each span's mode in each plane, one after the other."""
    found = [
        (number, plane, each.mode)
        for plane in PLANES
        for number, each in enumerate(modes.fine[plane].of_spans, 1)
        if each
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


def _utilisation(modes: RouteModes, plane: str, onset_frequency: float) -> Array:
    """Return the flow over each span's onset. A span with no mode of its own is no slower than the resting pipe."""
    frequency = np.nan_to_num(modes.fine[plane].by_span("frequency"), nan=modes.fine[plane].of_soil)
    utilisation: Array = (onset_frequency or np.nan) / np.maximum(frequency, 1e-9)
    return utilisation
