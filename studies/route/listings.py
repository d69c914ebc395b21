"""A route's tables: its spans, and their modes."""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.checks import verdict
from mudline.model.outcome.exhibits import Curve, Listing
from mudline.studies.beam.checks import own_checks
from mudline.studies.route.solve import RouteSolution
from mudline.studies.route.spans import straight_frequencies
from mudline.studies.route.vibration import RouteModes
from mudline.studies.span.response import PLANES

_LABELS = {"cross_flow": "Across", "inline": "In line"}


def spans_listing(solution: RouteSolution) -> Listing:
    levels, pipe, spans, standing = solution.levels, solution.loaded.pipe, solution.spans, solution.standing
    length, service, criteria = spans.end - spans.start, levels.service, solution.criteria
    bending = spans.largest(pipe.x, np.abs(pipe.moment)) * levels.section.stress_per_moment
    checked = spans.largest(pipe.x, levels.checked_stress(pipe, pipe.moment))
    shown = [
        Curve("span", "", np.arange(1, len(spans) + 1).astype(str), "Span"),
        Curve("start", "m", spans.start, "Start"),
        Curve("end", "m", spans.end, "End"),
        Curve("length", "m", length, "Length"),
        Curve("gap", "m", spans.gap, "Gap"),
        Curve("stress", "Pa", bending, "Bending stress"),
        *([Curve("equivalent_stress", "Pa", checked, "Equivalent stress")] if service.operating else []),
    ]
    filed = [Curve("effective_force", "N", np.interp(spans.middle, pipe.x, pipe.force))]
    if not service.changes_force:
        filed.append(Curve("first_frequency", "Hz", straight_frequencies(pipe, levels.route, service, length)))
    if standing:
        modes, onsets = standing.modes, criteria.onsets
        with_flow = [each.stress.value if each.stress else np.nan for each in standing.span_states]
        verdicts = [verdict(own_checks(each, criteria)) for each in standing.span_states]
        (shown if criteria.has_flow else filed).append(
            Curve("stress_with_flow", "Pa", np.array(with_flow), "With the flow")
        )
        utilisations = {plane: _utilisation(modes, plane, onsets[plane]) for plane in PLANES}
        neighbours = [" ".join(str(other + 1) for other in others) for others in modes.neighbours]
        shown += [Curve(f"{p}_frequency", "Hz", modes.fine[p].by_span("frequency"), _LABELS[p]) for p in PLANES]
        shown.append(Curve("moves_with", "", np.array(neighbours, str), "Moves with"))
        shown.append(Curve("verdict", "", np.array(verdicts, str), "Verdict"))
        filed += [curve for plane in PLANES for curve in _of_plane(modes, plane, utilisations[plane])]
    caption = (
        f"Spans whose gap passes {levels.route.minimum_gap:g} m, the longest first. A span's stress includes its "
        "shoulders, and its verdict is of its own checks. The file also has the unit stresses, utilisations and errors."
    )
    return Listing("spans", "Spans", caption, shown, np.argsort(-length), filed)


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


def _of_plane(modes: RouteModes, plane: str, utilisation: Array) -> list[Curve]:
    return [
        Curve(f"{plane}_frequency_error", "Hz", modes.errors_by_span(plane, "frequency")),
        Curve(f"{plane}_unit_stress", "Pa", modes.fine[plane].by_span("unit_stress")),
        Curve(f"{plane}_unit_stress_error", "Pa", modes.errors_by_span(plane, "unit_stress")),
        Curve(f"{plane}_usage", "", utilisation),
    ]
