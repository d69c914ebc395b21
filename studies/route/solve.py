"""The `route` analysis: where a pipe on a surveyed bed spans, as laid or in service."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.analytic.beam.loads import WaveKinematics
from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.route.flow import flow_response
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Profile
from mudline.studies.beam.checks import BedScreens, Buckle, Criteria, SpanState, slope_ratio
from mudline.studies.beam.fatigue import fatigue_model
from mudline.studies.beam.setting import (
    FLOW_FILES,
    Flow,
    flow_at_pipe,
    pipe_of,
    service_of,
    with_design_wave,
    with_stiffnesses,
)
from mudline.studies.levels import Estimate, Refined
from mudline.studies.route.fatigue import RouteFatigue, route_fatigue
from mudline.studies.route.laying import RouteLevels, RouteResults
from mudline.studies.route.loading import FINEST_STRIDE, LIFTED, Lift, Loaded
from mudline.studies.route.screens import bed_screens
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.vibration import RouteModes, modes_to_tolerance
from mudline.studies.sea.irregular import SeaSpectrum
from mudline.studies.span.response import PLANES

FILES = ("route.profile", *FLOW_FILES)
_NEAR_AN_END = 8  # sagging lengths


class FirstLift(NamedTuple):
    """The share and the place at which the pipe first leaves the bed, and where it lifts most in the end."""

    share: Estimate
    place: Estimate
    largest: Lift


@dataclass(frozen=True, kw_only=True)
class Standing:
    """What is found of a pipe that bears its whole service."""

    modes: RouteModes
    flow: Flow
    still_stress: Array  # the stress that is checked, at the pipe's samples
    span_states: list[SpanState]  # of each listed span
    fatigue: RouteFatigue | None


@dataclass(frozen=True, kw_only=True)
class RouteSolution:
    levels: RouteLevels
    profile: Profile
    spectrum: SeaSpectrum | None  # for which the flow's wave stands
    refined: Refined[RouteResults]
    loaded: Loaded  # the last stable state, if the pipe buckles
    spans: RouteSpans
    criteria: Criteria
    state: SpanState  # the worst of each quantity along the whole route
    first_lift: FirstLift | None
    screens: BedScreens
    standing: Standing | None = None
    places: dict[str, float | None] = field(default_factory=dict)  # of that worst, by the name of each check
    buckling_place: Estimate | None = None

    @property
    def buckles_near_an_end(self) -> bool:
        if self.buckling_place is None:
            return False
        to_ends = np.abs(self.loaded.pipe.x[[0, -1]] - self.buckling_place.value)
        return bool(to_ends.min() < _NEAR_AN_END * self.levels.section.sagging_length)


def solve(case: Case, measurements: Measurements) -> RouteSolution:
    route = required(case.route, "[route]", "the route analysis needs it")
    profile = required(measurements.profile, "route.profile", "the route analysis needs it")
    section = BeamSection.of(pipe_of(case), case.water, route.added_mass_coefficient)
    route = with_stiffnesses(route, section)
    case, spectrum = with_design_wave(case, measurements)
    fatigue = fatigue_model(case, measurements, route, section)
    levels = RouteLevels(section, route, service_of(case, route), profile)
    refined = levels.to_tolerance(case.solver)
    loaded = levels.loaded(refined.level)
    no_flow = Flow(WaveKinematics.still(), None)  # a buckled pipe needs none
    flow = no_flow if loaded.buckled else flow_at_pipe(case, refined.values.gap_max or 0, section.diameter)
    solution = RouteSolution(
        levels=levels,
        profile=profile,
        spectrum=spectrum,
        refined=refined,
        loaded=loaded,
        spans=RouteSpans.of(route, loaded.pipe),
        criteria=Criteria.of(case, route, levels.service, flow.kinematics),
        state=SpanState(),
        first_lift=_first_lift(levels, loaded),
        screens=bed_screens(case, levels, refined.values.effective_force_min, loaded.buckled is not None),
    )
    if loaded.buckled is None:
        return _with_flow_and_modes(case, solution, flow, fatigue)
    place, on_coarser_mesh = loaded.buckled.place, levels.loaded(abs(refined.level - 1)).buckled
    return replace(
        solution,
        state=SpanState(buckle=Buckle(loaded.share, place, loaded.buckled.way)),
        buckling_place=_place(levels, place, on_coarser_mesh.place if on_coarser_mesh else None),
    )


def _with_flow_and_modes(case: Case, solution: RouteSolution, flow: Flow, model: FatigueModel | None) -> RouteSolution:
    levels, refined, pipe, spans = solution.levels, solution.refined, solution.loaded.pipe, solution.spans
    modes, fatigue = _modes_and_lives(solution, model, case.solver.tolerance)
    still_stress = levels.checked_stress(pipe, pipe.moment)
    stress, sway = _in_flow(case, solution, flow, refined.level)
    slope = np.abs(np.gradient(pipe.pipe, pipe.x))
    sags = np.maximum(spans.sags(pipe), spans.largest(pipe.x, sway)) / (spans.end - spans.start)

    error = refined.estimate("equivalent_stress_max" if levels.service.operating else "stress_max").error
    if stress is not None and solution.criteria.has_flow:
        on_coarser_mesh, _ = _in_flow(case, solution, flow, abs(refined.level - 1))
        error += 0 if on_coarser_mesh is None else abs(stress.max() - on_coarser_mesh.max())
    if stress is None and still_stress.max() > (solution.criteria.allowable_stress or math.inf):
        stress = still_stress  # it fails even without the flow

    # A span with no mode of its own is no slower than the resting pipe.
    by_span = {plane: np.nan_to_num(each.by_span("frequency"), nan=each.of_soil) for plane, each in modes.fine.items()}
    stresses = (
        [None] * len(spans) if stress is None else [Estimate(each, error) for each in spans.largest(pipe.x, stress)]
    )
    span_states = [
        SpanState(
            stress=stresses[span],
            sag=sags[span],
            slope=steepest,
            frequencies={plane: Estimate(by_span[plane][span], 0.0) for plane in PLANES},
            lowest_frequency=min(by_span[plane][span] for plane in PLANES),
            life=Estimate(fatigue.lives[span], fatigue.errors[span]) if fatigue else None,
        )
        for span, steepest in enumerate(spans.largest(pipe.x, slope))
    ]

    # A large minimum_gap shortens the list of spans, but must not hide one from the screening.
    spans_somewhere = pipe.gap.max() > min(levels.route.minimum_gap, LIFTED)
    lowest = {plane: Estimate(modes.fine[plane].lowest, modes.lowest_error(plane)) for plane in PLANES}
    lowest = lowest if spans_somewhere else dict.fromkeys(PLANES, Estimate(math.inf, 0.0))
    slowest = min(PLANES, key=lambda plane: lowest[plane].value)
    state = SpanState(
        stress=None if stress is None else Estimate(float(stress.max()), error),
        sag=float(sags.max(initial=0)),
        slope=float(slope.max()),
        frequencies=lowest,
        lowest_frequency=lowest[slowest].value,
        life=fatigue.lowest if fatigue else None,
    )
    if (solution.criteria.has_flow or fatigue) and not lowest[slowest].value:
        state = replace(state, buckle=Buckle(1.0, modes.fine[slowest].lowest_place or pipe.x[0]))
    places = {plane.replace("_", "-"): modes.fine[plane].lowest_place for plane in PLANES}
    places["wave-response"] = modes.fine[slowest].lowest_place
    places["stress"] = None if stress is None else pipe.x[stress.argmax()]
    places["fatigue"] = fatigue.worst_place if fatigue else None
    by_sag = slope_ratio(state.sag or 0, 0) > slope_ratio(0, state.slope)
    places["small-slopes"] = spans.middle[sags.argmax()] if by_sag else pipe.x[slope.argmax()]
    standing = Standing(modes=modes, flow=flow, still_stress=still_stress, span_states=span_states, fatigue=fatigue)
    return replace(solution, state=state, standing=standing, places=places)


def _modes_and_lives(
    solution: RouteSolution, model: FatigueModel | None, tolerance: float
) -> tuple[RouteModes, RouteFatigue | None]:
    levels, pipe, listed = solution.levels, solution.loaded.pipe, solution.spans
    modes_of = partial(modes_to_tolerance, levels, max(solution.refined.level, 1), tolerance=tolerance)
    if model is None:
        return modes_of(listed, fatigue_up_to=0), None

    # A large minimum_gap shortens the list of spans, but must not hide one from the check of fatigue.
    spans = RouteSpans.of(levels.route.model_copy(update={"minimum_gap": min(levels.route.minimum_gap, LIFTED)}), pipe)
    modes = modes_of(spans, fatigue_up_to=model.highest_frequency(max(float(pipe.gap.max()), 0)))
    fatigue = route_fatigue(model, modes, pipe, spans, np.searchsorted(spans.start, listed.start))
    return (modes if len(spans) == len(listed) else modes_of(listed, fatigue_up_to=0)), fatigue


def _in_flow(case: Case, solution: RouteSolution, flow: Flow, level: int) -> tuple[Array | None, Array]:
    """Return the checked stress and the sway at the samples of one mesh. Too near buckling there is no such stress."""
    levels = solution.levels
    pipe = levels.loaded(level).pipe
    moment, sway = pipe.moment, np.zeros_like(pipe.x)
    if solution.criteria.has_flow:
        try:
            moment, sway = flow_response(pipe, levels.route, case.water, flow.kinematics)
        except Unstable:
            return None, sway
    return levels.checked_stress(pipe, moment), sway


def _first_lift(levels: RouteLevels, loaded: Loaded) -> FirstLift | None:
    """Follow the whole path of loading, which is affordable only on the two coarsest meshes."""
    first = levels.first_lift_off(1) if levels.service.operating else None
    if first is None:
        return None
    coarser = levels.first_lift_off(0)
    share_error = abs(first.share - (coarser.share if coarser else loaded.share)) + FINEST_STRIDE
    place = _place(levels, first.place, coarser.place if coarser else None)
    return FirstLift(Estimate(float(first.share), share_error), place, loaded.lift)


def _place(levels: RouteLevels, place: float, on_coarser_mesh: float | None) -> Estimate:
    cell = float(levels.loaded(0).pipe.mesh.beam.sizes[0])
    return Estimate(place, cell + abs(place - (place if on_coarser_mesh is None else on_coarser_mesh)))
