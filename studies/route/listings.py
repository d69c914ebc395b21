"""A route's tables: its spans, and their modes."""

import numpy as np

from mudline.fem.beam.route.laying import LaidPipe
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Curve, Listing
from mudline.studies.route.checks import checked_stress
from mudline.studies.route.laying import RouteLevels
from mudline.studies.route.spans import RouteSpans, straight_frequencies
from mudline.studies.route.vibration import RouteModes
from mudline.studies.span.vibration import PLANES

_LABELS = {"cross_flow": "Across", "inline": "In line"}


def spans_listing(
    levels: RouteLevels,
    pipe: LaidPipe,
    spans: RouteSpans,
    modes: RouteModes | None,
    onsets: dict[str, float],
    allowable: float | None,
) -> Listing:
    length, service = spans.end - spans.start, levels.service
    bending = spans.largest(pipe.x, np.abs(pipe.moment)) * levels.section.stress_per_moment
    checked = spans.largest(pipe.x, checked_stress(levels, pipe))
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
    if modes:
        usages = {plane: _usage(modes, plane, onsets[plane]) for plane in PLANES}
        neighbours = [" ".join(str(other + 1) for other in others) for others in modes.neighbours]
        shown += [Curve(f"{p}_frequency", "Hz", modes.fine[p].by_span("frequency"), _LABELS[p]) for p in PLANES]
        shown.append(Curve("moves_with", "", np.array(neighbours, str), "Moves with"))
        shown.append(Curve("verdict", "", _verdicts(checked, allowable, usages), "Verdict"))
        filed += [curve for plane in PLANES for curve in _of_plane(modes, plane, usages[plane])]
    caption = (
        f"Spans whose gap passes {levels.route.minimum_gap:g} m, the longest first. A span's stress includes its "
        "shoulders. The file also has the unit stresses, usages and errors."
    )
    return Listing("spans", "Spans", caption, shown, np.argsort(-length), filed)


def modes_listing(modes: RouteModes) -> Listing:
    """Each span's mode in each plane, one after the other."""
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


def _usage(modes: RouteModes, plane: str, onset_frequency: float) -> Array:
    """A span with no mode of its own is no slower than the resting pipe."""
    frequency = np.nan_to_num(modes.fine[plane].by_span("frequency"), nan=modes.fine[plane].of_soil)
    usage: Array = (onset_frequency or np.nan) / np.maximum(frequency, 1e-9)
    return usage


def _verdicts(stress: Array, allowable: float | None, usages: dict[str, Array]) -> Array:
    if not allowable:
        return np.full(len(stress), "")
    may_vibrate = np.any([usage > 1 for usage in usages.values()], axis=0)
    return np.select([stress > allowable, may_vibrate], ["unsafe", "unproven"], "safe")


def _of_plane(modes: RouteModes, plane: str, usage: Array) -> list[Curve]:
    return [
        Curve(f"{plane}_frequency_error", "Hz", modes.errors_by_span(plane, "frequency")),
        Curve(f"{plane}_unit_stress", "Pa", modes.fine[plane].by_span("unit_stress")),
        Curve(f"{plane}_unit_stress_error", "Pa", modes.errors_by_span(plane, "unit_stress")),
        Curve(f"{plane}_usage", "", usage),
    ]
