"""The results and sentences of the `route` analysis."""

import numpy as np

from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Caution, Description, Fact, Finding, Headline, Notes
from mudline.studies.beam.checks import BedScreens, SpanState, beam_checks
from mudline.studies.beam.describe import (
    MODES_ASSUMED,
    fatigue_notes,
    flow_notes,
    pipe_notes,
    section_keys_used,
    size_of,
    verdict_notes,
)
from mudline.studies.reporting import ignored_keys, no_results, refined_results, results_of, tolerance_missed
from mudline.studies.route.figures import RouteExhibits
from mudline.studies.route.laying import LIFTED, FirstLift, RouteResults
from mudline.studies.route.listings import known_lives
from mudline.studies.route.solve import RouteSolution, Standing
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.vibration import LOWEST_KEYS, TOGETHER

_MOST_NAMED = 6  # groups of spans
_ASSUMPTIONS = (
    "The bed runs straight between the surveyed points, on springs that only push. The pipe is laid with no friction, "
    "and its shape and stress_max are those in still water.",
    "The pipe is taken to go on past each end of the profile, along the trend of the bed. What lies there is unknown, "
    "so results within a span's length of an end are not those of the real pipe.",
)
_SAME_FLOW = Assumption(
    "Every span is under the same flow: the current and the wave, square to the pipe, in water.depth and at the height "
    "of the largest gap. The stress that is checked adds its drag, inertia and near-bed lift. The pipe's contact is "
    "solved under them, with its effective force kept as in still water."
)


def describe(case: Case, solution: RouteSolution) -> Description:
    levels, standing = solution.levels, solution.standing
    states = [standing.resting_state, *standing.span_states] if standing else [solution.buckled or SpanState()]
    checks = beam_checks(states, solution.criteria, solution.screens)
    notes = [
        *ignored_keys(case, section_keys_used(case) | {"route"}),
        *verdict_notes("route", checks, solution.criteria, with_results=("stress", "inline", "cross-flow")),
        *(_of_standing_pipe(case, solution, standing) if standing else _of_buckled_pipe(solution)),
        *results_of(solution),
        *(_lift_off(solution.first_lift) if levels.service.operating else []),
        *_screens(solution.screens),
        *pipe_notes(levels.section, levels.route, levels.service, gap=None),
        Fact("route_length", "m", np.ptp(solution.profile.distance)),
        Fact("surveyed_points", "", len(solution.profile.level)),
        *size_of(solution.loaded.state.beam.cells),
        *map(Assumption, _ASSUMPTIONS),
    ]
    return Description(notes, RouteExhibits(solution))


def _screens(screens: BedScreens) -> Notes:
    notes = results_of(screens)
    if found := screens.stability:
        text = (
            "Stability on the bed is screened by formula, with published peak loads and a friction of "
            f"{found.friction:g}. No load is reduced for a trench, a permeable bed or the pipe's sinking in, and "
            "no compliance is claimed."
        )
        notes.append(Assumption(text))
    if screens.lateral_buckling_force:
        text = "Lateral buckling is screened by the formula of Hobbs (1984). A curve in plan lowers its force."
        notes.append(Assumption(text))
    return notes


def _of_standing_pipe(case: Case, solution: RouteSolution, standing: Standing) -> Notes:
    modes, stress, allowable = standing.modes, standing.still_stress, solution.criteria.allowable_stress
    listed = [standing.span_states[each] for each in solution.free.holding(solution.spans)]
    place = solution.loaded.state.x[stress.argmax()]
    largest = f"The largest stress in still water, {stress.max() / 1e6:.4g} MPa, is at {place:.1f} m."
    if allowable:
        overstressed = sum(bool(each.stress and each.stress.value > allowable and not each.is_cut) for each in listed)
        largest += f" Overstressed spans: {overstressed} of {len(solution.spans)}."
    return [
        *refined_results(case, solution.refined),
        *results_of(standing),
        Finding(largest),
        *results_of(modes),
        *_moving_together(modes.groups, solution.free.spans),
        *tolerance_missed(case, LOWEST_KEYS.values(), modes.excess),
        MODES_ASSUMED,
        *flow_notes(case, standing.flow),
        *(_lives(case, standing, listed) if standing.fatigue else []),
        *([_SAME_FLOW] if solution.criteria.has_flow else []),
    ]


def _lives(case: Case, standing: Standing, listed: list[SpanState]) -> Notes:
    assert standing.fatigue
    needed, (lives, _) = standing.fatigue.rules.life_needed, known_lives(listed)
    short = f"Spans with a fatigue life under the {needed:g} years needed: {np.sum(lives < needed)} of {len(lives)}."
    return [Headline(short), *fatigue_notes(case, standing.fatigue)]


def _of_buckled_pipe(solution: RouteSolution) -> Notes:
    of_fatigue = ["lowest_fatigue_life"] if solution.criteria.fatigue else []
    notes: Notes = [
        *no_results([*RouteResults._fields, "stress_with_flow_max", *of_fatigue, *LOWEST_KEYS.values()]),
        Finding(
            "mudline does not follow a buckle, so there are no stresses or frequencies in service. Other places may "
            "buckle under more of the load. The figures show the last stable state."
        ),
    ]
    near_end = Caution("The buckle is near an end of the survey, past which the bed is unknown. Extend the profile.")
    return [*notes, near_end] if solution.buckles_near_an_end else notes


def _lift_off(first: FirstLift | None) -> Notes:
    if first is None:
        stays = Finding(f"The pipe nowhere lifts by {100 * LIFTED:g} cm from where it rested when it was laid.")
        return [*no_results(["lift_off_share", "lift_off_distance"]), stays]
    lifts = Finding(
        f"The pipe first lifts by {100 * LIFTED:g} cm from where it rested near {first.place.value:.0f} m, at "
        f"{first.share.value:.0%} of its pressure and temperature. It lifts most near {first.largest.place:.0f} "
        f"m, by {first.largest.gap:.2g} m."
    )
    return [*results_of(first), lifts]


def _moving_together(groups: list[list[int]], spans: RouteSpans) -> Notes:
    if not groups:
        return []
    named = [f"from {spans.start[first]:.0f} to {spans.end[last]:.0f} m" for first, last in groups[:_MOST_NAMED]]
    more = f", and {len(groups) - _MOST_NAMED} more groups" if len(groups) > _MOST_NAMED else ""
    return [
        Finding(
            f"Spans move together, by {TOGETHER:.0%} or more in each other's modes, "
            f"{'; '.join(named)}{more}. Do not assess them one by one."
        )
    ]
