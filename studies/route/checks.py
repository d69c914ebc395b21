"""What a route is checked for, and what is said of it."""

from dataclasses import replace

import numpy as np

from mudline.fem.beam.route.laying import LaidPipe
from mudline.model.arrays import Array
from mudline.model.outcome.outcome import Caution, Finding, Headline, Notes, Solved
from mudline.studies.levels import Refined
from mudline.studies.route.laying import RouteLevels
from mudline.studies.route.loading import FINEST_STRIDE, LIFTED, Loaded
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.vibration import RouteModes
from mudline.studies.span.checks import buckled
from mudline.studies.span.verdict import (
    WAYS,
    Check,
    each_check,
    stress_check,
    usages,
    verdict,
    vibration_check,
)

_NEAR_AN_END = 8  # sagging lengths


def checked_stress(levels: RouteLevels, pipe: LaidPipe) -> Array:
    """That which `allowable_stress` limits."""
    bending: Array = np.abs(pipe.moment) * levels.section.stress_per_moment
    return levels.equivalent_stress(pipe) if levels.service.operating else bending


def of_standing_pipe(
    levels: RouteLevels,
    pipe: LaidPipe,
    refined: Refined,
    modes: RouteModes,
    onsets: dict[str, float],
    allowable: float | None,
) -> list[Check]:
    operating = levels.service.operating
    key = "equivalent_stress_max" if operating else "stress_max"
    stress = stress_check(refined.values[key], refined.errors[key], allowable, operating)
    checks = [replace(stress, reason=f"{stress.reason}, in still water") if allowable else stress]
    # A large minimum_gap shortens the list of spans, but must not hide one from the screening.
    spans_somewhere = pipe.gap.max() > min(levels.route.minimum_gap, LIFTED)
    for plane in WAYS:
        found = modes.fine[plane]
        check = vibration_check(plane, onsets[plane], found.lowest, modes.lowest_error(plane))
        if onsets[plane] and not spans_somewhere:
            check = replace(check, usage=0.0, error=0.0, verdict="safe", reason="the pipe does not span")
        elif onsets[plane] and not found.lowest:
            check = buckled(f"it buckles near {found.lowest_place or pipe.x[0]:.0f} m")
        elif onsets[plane] and found.lowest_place is not None:
            check = replace(check, reason=f"at {found.lowest_place:.0f} m: {check.reason}")
        checks.append(check)
    return checks


def place_error(levels: RouteLevels, place: float, on_coarser_mesh: float | None) -> float:
    cell = float(levels.loaded(0).pipe.mesh.beam.sizes[0])
    return cell + abs(place - (place if on_coarser_mesh is None else on_coarser_mesh))


def of_buckled_pipe(levels: RouteLevels, level: int) -> tuple[list[Check], Notes]:
    loaded, coarser = levels.loaded(level), levels.loaded(abs(level - 1)).buckled
    assert loaded.buckled
    place, section, x = loaded.buckled.place, levels.section, loaded.pipe.x
    check = buckled(
        f"it buckles {loaded.buckled.way} near {place:.0f} m, at {loaded.share:.0%} of its pressure and temperature"
    )
    notes: Notes = [
        Solved("buckling_distance", place, place_error(levels, place, coarser.place if coarser else None)),
        Finding(
            "mudline does not follow a buckle, so there are no stresses or frequencies in service. Other places may "
            "buckle under more of the load. The figures show the last stable state."
        ),
    ]
    if min(place - x[0], x[-1] - place) < _NEAR_AN_END * section.sagging_length:
        warning = "The buckle is near an end of the survey, where nothing holds the pipe. Extend the profile past it."
        notes.append(Caution(warning))
    return [check], notes


def judged(made: list[Check], levels: RouteLevels, has_verdict: bool) -> Notes:
    blank = [Solved(f"{name}_usage", None) for name in ("stress", *WAYS)]
    headline = verdict("route", made, levels.service.operating) if has_verdict else []
    return [*headline, *each_check(made), *blank, *usages([check for check in made if check.name != "buckling"])]


def largest_stress(levels: RouteLevels, pipe: LaidPipe, spans: RouteSpans, allowable: float | None) -> Finding:
    stress = checked_stress(levels, pipe)
    largest = f"The largest stress, {stress.max() / 1e6:.4g} MPa, is at {pipe.x[stress.argmax()]:.1f} m."
    if not allowable:
        return Headline(f"{largest} With no pipe.allowable_stress there is no verdict.")
    return Finding(
        f"{largest} Overstressed spans: {np.sum(spans.largest(pipe.x, stress) > allowable)} of {len(spans)}."
    )


def lift_off(levels: RouteLevels, loaded: Loaded) -> Notes:
    """It needs the whole path, so it is found on the two coarsest meshes."""
    if not levels.service.operating:
        return []
    first = levels.first_lift_off(1)
    if first is None:
        stays = Finding(f"The pipe nowhere lifts by {100 * LIFTED:g} cm from where it rested when it was laid.")
        return [Solved("lift_off_share", None), Solved("lift_off_distance", None), stays]
    coarser = levels.first_lift_off(0)
    error = abs(first.share - (coarser.share if coarser else loaded.share)) + FINEST_STRIDE
    lift = loaded.lift
    return [
        Solved("lift_off_share", float(first.share), error),
        Solved("lift_off_distance", first.place, place_error(levels, first.place, coarser.place if coarser else None)),
        Finding(
            f"The pipe first lifts by {100 * LIFTED:g} cm from where it rested near {first.place:.0f} m, at "
            f"{first.share:.0%} of its pressure and temperature. It lifts most near {lift.place:.0f} "
            f"m, by {lift.gap:.2g} m."
        ),
    ]
