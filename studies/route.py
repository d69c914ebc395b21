"""The `route` analysis: where a pipe laid on a surveyed bed spans."""

from functools import cache

import numpy as np

from mudline.analytic.pipe_section import BeamSection
from mudline.fem.beam_contact import Unstable
from mudline.fem.route import LaidPipe, first_cell_size, lay_pipe, stretches
from mudline.model import progress
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.studies.exhibits.route import RouteExhibits
from mudline.studies.steps.levels import LAST_LEVEL, Values, add_refined
from mudline.studies.steps.reporting import warn_of_ignored_keys
from mudline.studies.steps.route_spans import RouteSpans
from mudline.studies.steps.span_setting import section_of

FILES = ("route.profile",)
MOST_PIECES = 1_200_000  # cells and surveyed intervals together
_UNITS = {"longest_span": "m", "gap_max": "m", "moment_max": "N m", "stress_max": "Pa"}
_STEEP = 0.2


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
    levels = [n for n in range(LAST_LEVEL + 1) if length / size * 2**n + len(profile.level) <= MOST_PIECES]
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
    spans = RouteSpans.of(section, route, final)
    _judge(outcome, section, final, spans, pipe.allowable_stress)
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
    return outcome.showing(RouteExhibits(section, route, final, spans, len(profile.level), pipe.allowable_stress))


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


def _judge(outcome: Outcome, section: BeamSection, laid: LaidPipe, spans: RouteSpans, allowable: float | None) -> None:
    stress = np.abs(laid.moment) * section.stress_per_moment
    outcome.add_result("span_count", "", len(spans.start))
    finding = f"The largest stress, {stress.max() / 1e6:.4g} MPa, is at {laid.x[stress.argmax()]:.1f} m."
    if allowable:
        outcome.add_result("verdict", "", "safe" if stress.max() <= allowable else "unsafe")
        finding += f" It is {stress.max() / allowable:.0%} of that allowed."
        finding += f" Overstressed spans: {np.sum(spans.stress > allowable)} of {len(spans.start)}."
    outcome.findings.append(finding)
