"""The `route` analysis: where a pipe laid on a surveyed bed spans."""

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.route import LaidPipe
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Assumption, Caution, Fact, Finding, Notes, Solved
from mudline.model.outcome.outcome import Outcome
from mudline.studies.reporting import ignored_keys
from mudline.studies.route.figures import RouteExhibits
from mudline.studies.route.laying import UNITS, lay_to_tolerance
from mudline.studies.route.spans import RouteSpans
from mudline.studies.span.setting import pipe_of, section_keys_used, section_notes

FILES = ("route.profile",)
_STEEP = 0.2
_ASSUMPTIONS = (
    "The bed runs straight between the surveyed points, on springs that only push, with no friction. "
    "The water is still.",
    "The pipe's ends are free, so results within a span's length of them are not those of a longer pipe.",
    "A span's frequency is that of a straight span of its length, bonded to level shoulders of the same soil.",
)


def run(case: Case, measurements: Measurements) -> Outcome:
    route = required(case.route, "[route]", "the route analysis needs it")
    profile = required(measurements.profile, "route.profile", "the route analysis needs it")
    pipe = pipe_of(case)
    section = BeamSection.of(pipe, case.water, route.added_mass_coefficient)
    refined, laid = lay_to_tolerance(section, route, profile, case.solver.tolerance)
    spans = RouteSpans.of(section, route, laid)

    notes = [
        *section_notes(section),
        *ignored_keys(case, section_keys_used(pipe) | {"route"}),
        *refined.notes(case, UNITS),
        Solved("span_count", "", len(spans.start)),
        *_judged(section, laid, spans, pipe.allowable_stress),
        Fact("route_length", "m", np.ptp(profile.distance)),
        Fact("surveyed_points", "", len(profile.level)),
        Fact("cells", "", laid.cell_count),
        *_steep_slopes(laid),
        *map(Assumption, _ASSUMPTIONS),
    ]
    return Outcome.of(
        case, notes, RouteExhibits(section, route, laid, spans, len(profile.level), pipe.allowable_stress)
    )


def _judged(section: BeamSection, laid: LaidPipe, spans: RouteSpans, allowable: float | None) -> Notes:
    stress = np.abs(laid.moment) * section.stress_per_moment
    largest = f"The largest stress, {stress.max() / 1e6:.4g} MPa, is at {laid.x[stress.argmax()]:.1f} m."
    if not allowable:
        return [Finding(largest)]
    overstressed = f"Overstressed spans: {np.sum(spans.stress > allowable)} of {len(spans.start)}."
    return [
        Solved("verdict", "", "safe" if stress.max() <= allowable else "unsafe"),
        Finding(f"{largest} It is {stress.max() / allowable:.0%} of that allowed. {overstressed}"),
    ]


def _steep_slopes(laid: LaidPipe) -> Notes:
    slope = np.abs(np.diff(laid.pipe) / np.diff(laid.x)).max()
    warning = f"The pipe's slope reaches {slope:.2g}, and the theory is of small slopes. Check the profile's units."
    return [Caution(warning)] if slope > _STEEP else []
