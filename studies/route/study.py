"""The `route` analysis: where a pipe on a surveyed bed spans, as laid or in service."""

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.route.laying import LaidPipe
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, Caution, Fact, Notes, Outcome, Solved
from mudline.studies.levels import Refined
from mudline.studies.reporting import ignored_keys
from mudline.studies.route import checks
from mudline.studies.route.figures import RouteExhibits
from mudline.studies.route.laying import RESULTS, RouteLevels
from mudline.studies.route.loading import FINEST_STRIDE
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.vibration import modes_to_tolerance
from mudline.studies.span.flow import flow_at_pipe
from mudline.studies.span.setting import (
    pipe_of,
    section_keys_used,
    section_notes,
    service_of,
    size_of,
    with_stiffnesses,
)
from mudline.studies.span.verdict import onset_frequencies
from mudline.studies.span.vibration import PLANES

FILES = ("route.profile",)
_STEEP = 0.2
_ASSUMPTIONS = (
    "The bed runs straight between the surveyed points, on springs that only push. The pipe is laid with no friction, "
    "and its shape and stresses are those in still water.",
    "The pipe's ends are free to rise and turn, so results within a span's length of them are not those of a "
    "longer pipe.",
)


def run(case: Case, measurements: Measurements) -> Outcome:
    route = required(case.route, "[route]", "the route analysis needs it")
    profile = required(measurements.profile, "route.profile", "the route analysis needs it")
    section = BeamSection.of(pipe_of(case), case.water, route.added_mass_coefficient)
    route, of_soil = with_stiffnesses(route, section)
    service, of_service = service_of(case, route)
    levels = RouteLevels(section, route, service, profile)
    refined = levels.to_tolerance(case.solver)
    loaded = levels.loaded(refined.level)
    found, exhibits = _buckled(case, levels, refined) if loaded.buckled else _standing(case, levels, refined)

    notes = [
        *ignored_keys(case, section_keys_used(case) | {"route"}),
        *found,
        *checks.lift_off(levels, loaded),
        *section_notes(section, gap=None),
        *of_soil,
        *of_service,
        Fact("route_length", "m", np.ptp(profile.distance)),
        Fact("surveyed_points", "", len(profile.level)),
        *size_of(loaded.pipe.mesh.beam),
        *_steep_slopes(loaded.pipe),
        *map(Assumption, _ASSUMPTIONS),
    ]
    return Outcome.of(case, notes, exhibits)


def _standing(case: Case, levels: RouteLevels, refined: Refined) -> tuple[Notes, RouteExhibits]:
    pipe, allowable = levels.loaded(refined.level).pipe, pipe_of(case).allowable_stress
    spans = RouteSpans.of(levels.route, pipe)
    modes = modes_to_tolerance(levels, max(refined.level, 1), spans, case.solver.tolerance)
    speed, of_flow = _fastest_flow(case, levels, refined.values["gap_max"])
    onsets = onset_frequencies(levels.route, speed, levels.section.diameter)
    made = checks.of_standing_pipe(levels, pipe, refined, modes, onsets, allowable)
    notes = [
        *checks.judged(made, levels, has_verdict=allowable is not None),
        *refined.notes(case),
        Solved("span_count", len(spans)),
        checks.largest_stress(levels, pipe, spans, allowable),
        *modes.notes(case, spans),
        *of_flow,
    ]
    return notes, RouteExhibits(levels, pipe, spans, made, modes, onsets, allowable)


def _buckled(case: Case, levels: RouteLevels, refined: Refined) -> tuple[Notes, RouteExhibits]:
    loaded = levels.loaded(refined.level)
    made, of_buckling = checks.of_buckled_pipe(levels, refined.level)
    share_error = refined.errors["buckling_share"] + FINEST_STRIDE
    notes = [
        *checks.judged(made, levels, has_verdict=True),
        *(Solved(key, None) for key in RESULTS),
        Solved("buckling_share", float(loaded.share), share_error),
        Solved("span_count", None),
        *(Solved(f"lowest_{plane}_frequency", None) for plane in PLANES),
        *of_buckling,
    ]
    remark = f"This is the last stable state, under {loaded.share:.0%} of the pressure and temperature."
    spans = RouteSpans.of(levels.route, loaded.pipe)
    return notes, RouteExhibits(levels, loaded.pipe, spans, made, None, {}, None, remark)


def _fastest_flow(case: Case, levels: RouteLevels, gap: float) -> tuple[float, Notes]:
    wave, of_wave = flow_at_pipe(case, gap, levels.section.diameter)
    speed = wave.top_speed(case.water.current)
    screened = Assumption(
        "Every span is screened under the same flow: the current and the wave's peak, square to the pipe, in "
        "water.depth and at the height of the largest gap. The flow's drag and lift are not in the stresses."
    )
    return speed, [*of_wave, Fact("flow_speed_max", "m/s", speed), *([screened] if speed else [])]


def _steep_slopes(laid: LaidPipe) -> Notes:
    slope = np.abs(np.diff(laid.pipe) / np.diff(laid.x)).max()
    warning = f"The pipe's slope reaches {slope:.2g}, and the theory is of small slopes. Check the profile's units."
    return [Caution(warning)] if slope > _STEEP else []
