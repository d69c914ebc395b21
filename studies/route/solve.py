"""The `route` analysis: where a pipe on a surveyed bed spans, as laid or in service."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel, ModalStress, PipeFlow, YearlyDamage
from mudline.analytic.beam.on_bed import PeakLoads, Stability, lateral_buckling_force
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.pipe.weight import submerged_weight
from mudline.fem.beam.settling import Loaded
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Profile
from mudline.model.outcome.catalogue import Reported
from mudline.studies.beam.checks import WAYS, BedScreens, Buckle, Criteria, SpanState
from mudline.studies.beam.setting import (
    FLOW_FILES,
    LEAST_LIFE_ERROR,
    Flow,
    fatigue_model,
    flow_at_pipe,
    pipe_of,
    service_of,
    with_stiffnesses,
)
from mudline.studies.levels import Estimate, Refined
from mudline.studies.route.in_flow import FlowEnvelope, flow_envelope
from mudline.studies.route.laying import FINEST_STRIDE, FirstLift, RouteLevels, RouteResults
from mudline.studies.route.spans import FreeSpans, RouteSpans
from mudline.studies.route.vibration import PlaneModes, RouteModes, modes_to_tolerance
from mudline.studies.sharing import shared

FILES = ("route.profile", *FLOW_FILES)
_LEAST_WEIGHT = 1e-6  # N/m, for a pipe that would float
_OF_THE_SCREENS = {"lateral_friction", "stability_factor", "lightest_contents_density"}
_NEAR_AN_END = 8  # sagging lengths
_LEAST_ERROR = 25  # tolerances: a life goes as up to the fifth power of a unit stress, and meshes can agree by chance


class SpanFatigue(NamedTuple):
    life: Estimate | None  # in years, and inf with no damage. None if only a light touch keeps the span stiff
    vibration_stress: Estimate


@dataclass(frozen=True, kw_only=True)
class Standing:
    """What is found of a pipe that bears its whole service."""

    modes: RouteModes
    flow: Flow
    still_stress: Array  # the stress that is checked, at the pipe's samples
    # The largest, or None if the pipe is too near buckling.
    stress_with_flow: Annotated[Estimate | None, Reported("stress_with_flow_max", even_if_none=True)]
    span_states: list[SpanState]  # of each free span
    resting_state: SpanState  # of the pipe between them
    fatigue: FatigueModel | None
    worst_span: int | None  # of those whose length is known, the one with the lowest life, if any has damage
    worst_damage: YearlyDamage | None

    @property
    def lowest_life(self) -> Annotated[dict[str, Estimate | None], Reported()]:
        life = None if self.worst_span is None else self.span_states[self.worst_span].life
        return {"lowest_fatigue_life": life} if self.fatigue else {}


@dataclass(frozen=True, kw_only=True)
class RouteSolution:
    levels: RouteLevels
    profile: Profile
    refined: Refined[RouteResults]
    loaded: Loaded  # the last stable state, if the pipe buckles
    spans: RouteSpans  # those that are listed
    free: FreeSpans
    criteria: Criteria
    first_lift: FirstLift | None
    screens: BedScreens
    standing: Standing | None = None
    buckled: SpanState | None = None
    buckling_place: Annotated[Estimate | None, Reported("buckling_distance")] = None

    @property
    def span_count(self) -> Annotated[int | None, Reported(even_if_none=True)]:
        return len(self.spans) if self.standing else None

    @property
    def buckling_share(self) -> Annotated[Estimate | None, Reported()]:
        share, error = self.refined.estimate("buckling_share")
        return Estimate(share, error + FINEST_STRIDE) if self.buckled else None

    @property
    def buckles_near_an_end(self) -> bool:
        if self.buckling_place is None:
            return False
        to_ends = np.abs(self.loaded.state.x[[0, -1]] - self.buckling_place.value)
        return bool(to_ends.min() < _NEAR_AN_END * self.levels.section.sagging_length)


def solve(case: Case, measurements: Measurements) -> RouteSolution:
    """Solve the pipe, and screen it on the bed. Two ends that differ only in those screens share the solve."""
    problem = case.model_dump_json(exclude={"route": _OF_THE_SCREENS})
    solution = shared(problem, partial(_unscreened, case, measurements))
    return replace(solution, screens=_bed_screens(case, measurements, solution))


def _unscreened(case: Case, measurements: Measurements) -> RouteSolution:
    route = required(case.route, "[route]", "the route analysis needs it")
    profile = required(measurements.profile, "route.profile", "the route analysis needs it")
    section = BeamSection.of(pipe_of(case), case.water, route.added_mass_coefficient)
    route = with_stiffnesses(route, section)
    fatigue = fatigue_model(case, measurements, route, section)
    levels = RouteLevels(section, route, service_of(case, route), profile)
    refined = levels.to_tolerance(case.solver)
    loaded, flow = levels.loaded(refined.level), Flow.of_current(case.water)
    if not loaded.buckled:
        flow = flow_at_pipe(case, measurements, refined.values.gap_max or 0, section.diameter)
    solution = RouteSolution(
        levels=levels,
        profile=profile,
        refined=refined,
        loaded=loaded,
        spans=RouteSpans.over(route.minimum_gap, loaded.state),
        free=FreeSpans.of(route.minimum_gap, loaded.state),
        criteria=Criteria.of(case, measurements, route, levels.service, flow.kinematics),
        first_lift=levels.first_lift(refined.level),
        screens=BedScreens(None),
    )
    if loaded.buckled is None:
        return replace(solution, standing=_standing(case, solution, flow, fatigue))
    place, on_coarser_mesh, free = loaded.buckled.place, levels.loaded(abs(refined.level - 1)).buckled, solution.free
    in_cut_span = free.is_cut & (free.spans.start <= place) & (place <= free.spans.end)
    return replace(
        solution,
        buckled=SpanState(buckle=Buckle(loaded.share, place, loaded.buckled.way), is_cut=bool(in_cut_span.any())),
        buckling_place=levels.place(place, on_coarser_mesh.place if on_coarser_mesh else None),
    )


def _standing(case: Case, solution: RouteSolution, flow: Flow, fatigue: FatigueModel | None) -> Standing:
    levels, refined, rest, free = solution.levels, solution.refined, solution.loaded.state, solution.free
    spans, x, service = free.spans, rest.x, levels.service
    up_to = fatigue.highest_frequency(max(float(rest.gap.max()), 0), flow.for_vibration) if fatigue else 0
    modes = modes_to_tolerance(levels, max(refined.level, 1), free, case.solver.tolerance, up_to)
    lives = [_span_fatigue(fatigue, modes, span, flow.for_vibration) for span in range(len(spans))]

    still = FlowEnvelope.of_still_water(rest)
    in_flow = flow_envelope(levels, refined.level, case.water, flow.kinematics) if solution.criteria.has_flow else still
    still_stress = levels.checked_stress(rest, still.bending)
    # Too near buckling there is no stress with the flow, but that without it may still fail.
    envelope, is_known = (
        in_flow or still,
        in_flow or still_stress.max() > (solution.criteria.allowable_stress or math.inf),
    )
    error = refined.estimate("equivalent_stress_max" if service.operating else "stress_max").error + envelope.error
    stress, slope = levels.checked_stress(rest, envelope.bending), np.abs(np.gradient(rest.level, x))
    vibrating = levels.checked_stress(rest, envelope.bending + spans.spread(x, [each[1].value for each in lives]))

    stresses, slopes = spans.largest(x, np.array([vibrating, slope])).reshape(2, -1)
    sags = np.maximum(spans.sags(rest), spans.largest(x, envelope.sway)) / (spans.end - spans.start)
    frequencies = {
        plane: (modes.fine[plane].by_span("screened"), modes.errors_by_span(plane, "screened")) for plane in WAYS
    }
    span_states = [
        SpanState(
            stress=Estimate(stresses[span], error + vibration.error) if is_known else None,
            vibration_stress=vibration.value,
            is_lifted=envelope.is_lifted,
            sag=sags[span],
            slope=slopes[span],
            frequencies={plane: Estimate(found[span], errors[span]) for plane, (found, errors) in frequencies.items()},
            lowest_frequency=min(found[span] for found, _ in frequencies.values()),
            life=life,
            place=spans.middle[span],
            is_cut=bool(free.is_cut[span]),
        )
        for span, (life, vibration) in enumerate(lives)
    ]
    rests = spans.spread(x, np.ones(len(spans))) == 0
    resting_state = SpanState(
        stress=Estimate(float(stress[rests].max(initial=0)), error) if is_known else None,
        sag=0.0,
        slope=float(slope[rests].max(initial=0)),
        frequencies=dict.fromkeys(WAYS, Estimate(math.inf, 0.0)),
        lowest_frequency=math.inf,
        life=Estimate(math.inf, 0.0),
    )
    known = {span: each.life.value for span, each in enumerate(span_states) if each.life and not each.is_cut}
    worst = min((span for span in known if known[span] < math.inf), key=lambda span: known[span], default=None)
    return Standing(
        modes=modes,
        flow=flow,
        still_stress=still_stress,
        stress_with_flow=Estimate(float(stress.max()), error) if is_known else None,
        span_states=span_states,
        resting_state=resting_state,
        fatigue=fatigue,
        worst_span=worst,
        worst_damage=fatigue.damage(*_stresses(modes.fine, worst)) if fatigue and worst is not None else None,
    )


def _stresses(planes: dict[str, PlaneModes], span: int) -> tuple[list[ModalStress], list[ModalStress]]:
    return planes["inline"].of_spans[span].stresses, planes["cross_flow"].of_spans[span].stresses


def _span_fatigue(fatigue: FatigueModel | None, modes: RouteModes, span: int, extreme: PipeFlow) -> SpanFatigue:
    """Find a span's life and its stress of vibration, each with its error from the modes of the coarser mesh."""
    if fatigue is None or not all(plane.of_spans[span].screened for plane in modes.fine.values()):
        return SpanFatigue(None, Estimate(0, 0))
    fine, coarse = _stresses(modes.fine, span), _stresses(modes.coarse, span)
    life, rough_life = (fatigue.damage(*each).lives.fatigue_life or math.inf for each in (fine, coarse))
    stress, rough_stress = (fatigue.vibration_stress(*each, extreme) for each in (fine, coarse))
    least_error = max(_LEAST_ERROR * modes.tolerance, LEAST_LIFE_ERROR) * life
    error = 0.0 if life == math.inf else max(min(abs(life - rough_life), life), least_error)
    return SpanFatigue(Estimate(life, error), Estimate(stress, abs(stress - rough_stress)))


def _bed_screens(case: Case, measurements: Measurements, solution: RouteSolution) -> BedScreens:
    """Screen the pipe for movement across the bed."""
    assert case.route
    route, section, service = case.route, solution.levels.section, solution.levels.service
    weight, least_force = section.weight, solution.refined.values.effective_force_min
    if route.lightest_contents_density is not None:
        lightest = pipe_of(case).model_copy(update={"contents_density": route.lightest_contents_density})
        weight = max(min(submerged_weight(lightest, case.water), weight), _LEAST_WEIGHT)
    on_clay = "clay" in (route.soil or "")
    friction, stability = route.lateral_friction or (0.2 if on_clay else 0.6), None
    if (case.wave or case.water.current) and not (case.wave and solution.loaded.buckled):
        wave = flow_at_pipe(case, measurements, 0, section.diameter).kinematics
        period = math.inf if case.wave and case.wave.theory == "solitary" else float(np.ptp(wave.times))
        velocity = wave.top_speed(0) if case.wave else 0.0
        stability = Stability(
            loads=PeakLoads.of(case.water.density, section.diameter, abs(case.water.current), velocity, period),
            weight=weight,
            friction=friction,
            passive_resistance=route.passive_resistance,
            factor=route.stability_factor or (1.4 if on_clay else 1.32),
        )
    if service.restrained_force >= 0:
        return BedScreens(stability)
    along = route.axial_friction * weight if route.axial_friction < math.inf else None
    force = lateral_buckling_force(section.stiffness, service.axial_stiffness, friction * weight, along)
    return BedScreens(stability, force, max(-(service.restrained_force if least_force is None else least_force), 0))
