"""The `route` analysis: where a pipe laid on a surveyed bed spans."""

from functools import cache

import numpy as np
import scipy

from mudline.analytic.pipe_section import BeamSection
from mudline.analytic.span_loads import Kinematics, SpanLoads
from mudline.fem.beam_contact import Unstable
from mudline.fem.route import LaidPipe, first_cell_size, lay_pipe, stretches
from mudline.fem.span import SpanModel
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.exhibits import Chart, Curve, Listing, Panel, Scene
from mudline.model.measurements import Measurements, Profile
from mudline.model.outcome import Outcome
from mudline.model.span import Route, Span
from mudline.model.table import required
from mudline.studies.levels import Values, add_refined
from mudline.studies.reporting import warn_of_ignored_keys
from mudline.studies.span_exhibits import pipe_scenes
from mudline.studies.span_setting import section_of

MOST_PIECES = 1_200_000  # cells and surveyed intervals together
_LAST_LEVEL = 5
_UNITS = {"longest_span": "m", "gap_max": "m", "moment_max": "N m", "stress_max": "Pa"}
_FREQUENCY_SOLVES = 24
_STEEP = 0.2
_MOST_STATIONS = 50_000  # drawn


def run(case: Case, measurements: Measurements) -> Outcome:
    outcome = Outcome(case)
    route = required(case.route, "[route]", "the route analysis needs it")
    profile = required(measurements.profile, "route.profile", "the route analysis needs it")
    springs = required(route.soil_stiffness, "route.soil_stiffness", "the bed is modelled as springs")
    pipe, section, used = section_of(outcome, route.added_mass_coefficient)
    warn_of_ignored_keys(outcome, used | {"route"})
    if section.weight <= 0:
        raise InputError(
            f"pipe: it is buoyant, with a submerged weight of {section.weight:.4g} N/m, so it would float off a bed "
            "that only pushes. Add coating or wall thickness, or check pipe.contents_density."
        )
    length = float(np.ptp(profile.distance))
    size = min(first_cell_size(section, springs), length / 4)
    levels = [n for n in range(_LAST_LEVEL + 1) if length / size * 2**n + len(profile.level) <= MOST_PIECES]
    if len(levels) < 3:
        raise InputError(
            f'route.profile = "{route.profile}" is {length / 1000:.4g} km long with {len(profile.level)} points, '
            f"which needs more than the limit of {MOST_PIECES:,} pieces. Check the unit of its distances, or "
            "split it into overlapping parts."
        )

    @cache
    def laid(level: int) -> LaidPipe:
        progress.report("Laying the pipe", level)
        return lay_pipe(section, profile, springs, route.tension, size / 2**level)

    try:
        level = add_refined(
            outcome,
            lambda each: _results(section, laid(each)),
            _UNITS,
            lambda values: _scales(section, springs, values),
            levels[-1],
        )
    except Unstable:
        raise InputError(
            f"route.tension = {route.tension:g} N buckles the pipe on this bed, or all but does, so there is no "
            "equilibrium. Reduce the compression."
            if route.tension < 0
            else f"route.soil_stiffness = {springs:g} N/m^2 makes the equations singular. Use a real soil's value."
        ) from None
    final = laid(level)
    laid.cache_clear()
    _add_spans(outcome, section, route, final, pipe.allowable_stress)
    outcome.add_fact("route_length", "m", length)
    outcome.add_fact("surveyed_points", "", len(profile.level))
    outcome.add_fact("cells", "", final.cell_count)
    if (slope := np.abs(np.diff(final.pipe) / np.diff(final.x)).max()) > _STEEP:
        outcome.warnings.append(
            f"The pipe's slope reaches {slope:.2g}, and the theory is of small slopes. Check the profile's units."
        )
    outcome.assumptions += [
        "The bed runs straight between the surveyed points, on springs that only push, with no "
        "friction. The water is still.",
        "The pipe's ends are free, so results within a span's length of them are not those of a longer pipe.",
        "A span's frequency is that of a straight span of its length, bonded to level shoulders of the same soil.",
    ]
    outcome.figures, outcome.scenes = lambda: _charts(section, profile, final), lambda: _scenes(section, profile, final)
    return outcome


def _results(section: BeamSection, laid: LaidPipe) -> Values:
    (starts, ends, gaps), moment = stretches(laid), float(np.abs(laid.moment).max())
    return dict(
        zip(
            _UNITS,
            (np.max(ends - starts, initial=0), gaps.max(initial=0), moment, moment * section.stress_per_moment),
            strict=True,
        )
    )


def _scales(section: BeamSection, springs: float, values: Values) -> Values:
    """On a level bed every result is zero, so none is judged against less than the pipe's own weight would cause."""
    moment = max(values["moment_max"], section.weight * np.sqrt(section.stiffness / springs))
    return {
        "gap_max": max(values["gap_max"], section.weight / springs),
        "moment_max": moment,
        "stress_max": moment * section.stress_per_moment,
    }


def _add_spans(outcome: Outcome, section: BeamSection, route: Route, laid: LaidPipe, allowable: float | None) -> None:
    starts, ends, gaps = (each[stretches(laid)[2] > route.minimum_gap] for each in stretches(laid))
    stress = np.abs(laid.moment) * section.stress_per_moment
    # A span's largest moment is often on its shoulder, just outside the gap.
    shoulder = 2 * (4 * section.stiffness / (route.soil_stiffness or 1)) ** 0.25
    middles = (ends[:-1] + starts[1:]) / 2
    firsts = np.searchsorted(laid.x, np.maximum(starts - shoulder, np.append(-np.inf, middles)[: len(starts)]))
    lasts = np.searchsorted(laid.x, np.minimum(ends + shoulder, np.append(middles, np.inf)[: len(starts)]))
    stresses = np.array([stress[first : last + 1].max() for first, last in zip(firsts, lasts, strict=True)])
    verdicts = np.array([("safe" if each <= allowable else "unsafe") if allowable else "" for each in stresses], str)
    columns = [
        Curve("start", "m", starts, "Start"),
        Curve("end", "m", ends, "End"),
        Curve("length", "m", ends - starts, "Length"),
        Curve("gap", "m", gaps, "Gap"),
        Curve("stress", "Pa", stresses, "Stress"),
        Curve("first_frequency", "Hz", _frequencies(section, route, ends - starts), "First frequency"),
        Curve("verdict", "", verdicts, "Verdict"),
    ]
    caption = (
        f"Spans whose gap passes {route.minimum_gap:g} m, the longest first. A span's stress includes its shoulders."
    )
    outcome.listings.append(Listing("spans", "Spans", caption, columns, np.argsort(starts - ends)))
    outcome.add_result("span_count", "", len(starts))
    finding = f"The largest stress, {stress.max() / 1e6:.4g} MPa, is at {laid.x[stress.argmax()]:.1f} m."
    if allowable:
        outcome.add_result("verdict", "", "safe" if stress.max() <= allowable else "unsafe")
        finding += f" It is {stress.max() / allowable:.0%} of that allowed."
        finding += f" Of the {len(starts)} spans listed, {np.sum(stresses > allowable)} are overstressed."
    outcome.findings.append(finding)


def _frequencies(section: BeamSection, route: Route, lengths: Array) -> Array:
    """Solved at each length, or at a spread of lengths and interpolated if there are many. NaN past buckling."""
    span = Span(ends="soil", soil_stiffness=route.soil_stiffness, tension=route.tension)
    loads, lengths = SpanLoads(section, span, 0, 0, Kinematics.still()), np.maximum(lengths, 0.1)
    many = len(lengths) > _FREQUENCY_SOLVES and route.tension >= 0 and np.ptp(lengths) > 1e-3
    tried = np.geomspace(lengths.min(), lengths.max(), _FREQUENCY_SOLVES) if many else lengths

    def solved(length: float) -> float:
        model = SpanModel(loads, length, 2)
        return (
            np.nan
            if route.tension < 0 and -route.tension >= model.buckling_load()
            else model.frequencies(1)[0] or np.nan
        )

    frequencies = np.array([solved(length) for length in tried.tolist()])
    return (
        np.exp(scipy.interpolate.CubicSpline(np.log(tried), np.log(frequencies))(np.log(lengths)))
        if many
        else frequencies
    )


def _drawn(profile: Profile, laid: LaidPipe) -> Array:
    """The samples to show: about as many as there are nodes and surveyed points, and always the worst."""
    stride = 4 * (1 + (laid.cell_count + len(profile.level)) // _MOST_STATIONS)
    return np.union1d(
        np.arange(0, len(laid.x), stride), [np.abs(laid.moment).argmax(), laid.gap.argmax(), len(laid.x) - 1]
    )


def _charts(section: BeamSection, profile: Profile, laid: LaidPipe) -> list[Chart]:
    def chart(name: str, title: str, shown: Array) -> Chart:
        levels = [
            Curve("pipe_level", "m", laid.pipe[shown], "Pipe's underside"),
            Curve("bed_level", "m", laid.bed[shown], "Bed"),
        ]
        stress = Curve("stress", "MPa", np.abs(laid.moment[shown]) * section.stress_per_moment / 1e6)
        panels = [
            Panel("Level", levels),
            Panel("Gap", [Curve("gap", "m", np.maximum(laid.gap[shown], 0))]),
            Panel("Bending stress", [stress]),
        ]
        return Chart(
            name, title, "The vertical scale is stretched.", Curve("distance", "m", laid.x[shown], "Distance"), panels
        )

    charts = [chart("route", "Along the route", _drawn(profile, laid))]
    if np.ptp(laid.x) > 1500:
        near = np.flatnonzero(np.abs(laid.x - laid.x[np.abs(laid.moment).argmax()]) < 200)
        charts.append(chart("route_at_largest_stress", "Round the largest stress", near))
    return charts


def _scenes(section: BeamSection, profile: Profile, laid: LaidPipe) -> list[Scene]:
    shown = _drawn(profile, laid)
    return pipe_scenes(section, laid.x[shown], laid.pipe[shown], laid.moment[shown], (laid.x[shown], laid.bed[shown]))
