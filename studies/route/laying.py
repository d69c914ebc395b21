"""Lay a pipe on its route and put it in service, on finer and finer meshes until the results meet the tolerance."""

from dataclasses import replace
from functools import cache
from typing import Annotated, NamedTuple

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.beam import BeamState
from mudline.fem.beam.hermite import by_cell
from mudline.fem.beam.route import first_cell_size, route_beam
from mudline.fem.beam.settling import ROUGHLY, Buckled, Loaded, LoadStepper, lay
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Profile
from mudline.model.outcome.catalogue import Reported
from mudline.model.settings import Solver
from mudline.studies.beam.setting import refuse_floating_when_laid
from mudline.studies.levels import FIRST_LEVEL, LAST_LEVEL, Estimate, Refined, Scales, refine_by_levels
from mudline.studies.search import passes_until

FINEST_STRIDE = 1 / 256  # of the pressure and temperature
LIFTED = 0.01  # [m]
_FIRST_STRIDE, _CLOSELY = 1 / 4, 1e-6
_SAMPLED = ("longest_span", "gap_max", "moment_max", "stress_max", "equivalent_stress_max")
_FORCES = ("effective_force_min", "effective_force_max")
_MOST_PIECES = 1_200_000  # cells and surveyed intervals together
_FEWEST_CELLS = 4
_LOOSER = 10  # times the tolerance, for the effective force


class RouteResults(NamedTuple):
    """The pipe's shape in still water. A pipe that buckles has only the share of its service that it bears."""

    longest_span: float | None = None
    gap_max: float | None = None
    moment_max: float | None = None
    stress_max: float | None = None
    equivalent_stress_max: float | None = None
    effective_force_min: float | None = None
    effective_force_max: float | None = None
    buckling_share: float | None = None


class Lift(NamedTuple):
    """The largest gap where the pipe rested when it was laid."""

    gap: float
    place: float

    @classmethod
    def of(cls, laid: BeamState, state: BeamState) -> "Lift":
        ends = np.concatenate(laid.off_bed[:2])  # the lift is often largest at the very end of such a place
        rested = np.concatenate([laid.x[laid.gap <= 0], ends[(ends > laid.x[0]) & (ends < laid.x[-1])]])
        gaps = np.interp(rested, state.x, state.gap)
        return cls(float(gaps.max()), float(rested[gaps.argmax()]))


class FirstLift(NamedTuple):
    """The share and the place at which the pipe first leaves the bed, and where it lifts most in the end."""

    share: Annotated[Estimate, Reported("lift_off_share")]
    place: Annotated[Estimate, Reported("lift_off_distance")]
    largest: Lift


class RouteLevels:
    """The pipe on each mesh, solved when it is first asked for."""

    def __init__(self, section: BeamSection, route: Route, service: Service, profile: Profile) -> None:
        self.section, self.route, self.service, self._profile = section, route, service, profile
        if route.soil == "rigid" and route.soil_stiffness is None:
            raise InputError('route.soil = "rigid" is only for a span. Name a real soil, or give route.soil_stiffness.')
        self._springs = required(route.soil_stiffness, "route.soil_stiffness", "the bed needs it, or else route.soil")
        if section.weight <= 0:
            raise InputError(
                f"pipe: it is buoyant, with a submerged weight of {section.weight:.4g} N/m, so it would float off a "
                "bed that only pushes. Add coating or wall thickness, or check pipe.contents_density."
            )
        refuse_floating_when_laid(service)
        self._cell_size = min(first_cell_size(section, self._springs), float(np.ptp(profile.distance)) / _FEWEST_CELLS)
        self.last = _last_level_that_fits(route, profile, self._cell_size)
        self._changes = service.changes_force or service.laid_weight != section.weight
        self.loaded, self._laid = cache(self._put_in_service), cache(self._lay)
        self._path = cache(self._whole_path)
        self._stepper = cache(lambda level: LoadStepper.along_route(self._laid(level), service))

    def to_tolerance(self, solver: Solver) -> Refined[RouteResults]:
        section, tolerance = self.section, solver.tolerance

        def scales(results: RouteResults) -> Scales:
            """On a level bed every result is zero, so none is judged against less than the weight would cause."""
            values = results._asdict()
            if results.buckling_share is not None:
                return {"buckling_share": 4 * FINEST_STRIDE / tolerance}
            moment = max(values["moment_max"], section.weight * np.sqrt(section.stiffness / self._springs))
            stress = moment * section.stress_per_moment
            # The force peaks in a corner, where the slip changes its direction.
            forces = [values["effective_force_min"], values["effective_force_max"], self.service.restrained_force]
            force = _LOOSER * max(*np.abs(forces), moment / section.diameter if self.service.friction else 0)
            return {
                "gap_max": max(values["gap_max"], section.weight / self._springs),
                "moment_max": moment,
                "stress_max": stress,
                "equivalent_stress_max": max(values["equivalent_stress_max"], stress),
                "effective_force_min": force,
                "effective_force_max": force,
            }

        def results(level: int) -> RouteResults:
            return self._results(self.loaded(level))

        refined = refine_by_levels(results, tolerance, scales, self.last, solver.refinements)
        # Where the survey is finer than the cells, the samples hardly change from mesh to mesh, nor does their error.
        if not self.service.friction:
            return refined.with_least_errors(_SAMPLED, tolerance / 2)
        # With friction the force converges slowly and unevenly, and the gaps follow it. Its error is alike all along
        # the route, so it is no smaller where the force is.
        largest = max(abs(getattr(refined.values, name) or 0) for name in _FORCES)
        refined = refined.with_least_errors(_FORCES, _LOOSER * tolerance / 4, of=largest)
        return refined.with_least_errors(_SAMPLED, tolerance)

    def first_lift(self, level: int) -> FirstLift | None:
        """Follow the whole path of loading, which is affordable only on the two coarsest meshes."""
        if not (self._changes and self.service.operating):
            return None
        loaded, on_coarsest = self.loaded(level), self._first_lift_off(0)
        in_the_end = Lift.of(self._laid(level), loaded.state)
        if (on_coarsest is None and in_the_end.gap < LIFTED) or (first := self._first_lift_off(1)) is None:
            return None
        (share, place), (coarser_share, coarser_place) = first, on_coarsest or (loaded.share, None)
        error = abs(share - coarser_share) + FINEST_STRIDE
        return FirstLift(Estimate(share, error), self.place(place, coarser_place), in_the_end)

    def place(self, place: float, on_coarser_mesh: float | None) -> Estimate:
        cell = float(self._laid(0).beam.cells.sizes[0])
        return Estimate(place, cell + abs(place - (place if on_coarser_mesh is None else on_coarser_mesh)))

    def equivalent_stress(self, state: BeamState) -> Array:
        return self.service.equivalent_stress(state.force, np.abs(state.moment) * self.section.stress_per_moment)

    def checked_stress(self, state: BeamState, bending: Array) -> Array:
        return self.service.checked_stress(state.force, bending)

    def _lay(self, level: int) -> BeamState:
        progress.report("Laying the pipe", level)
        beam = route_beam(self.section, self.route, self._profile, self._cell_size / 2**level)
        near = self._laid(level - 1).carried_to(beam) if level else None
        try:
            return lay(beam, self.service.laid_weight, self.route.tension, near)
        except Unstable:
            raise InputError(self._why_it_cannot_be_laid()) from None

    def _put_in_service(self, level: int) -> Loaded:
        """Load the pipe from where the coarser mesh ended, which saves the steps."""
        laid, stepper = self._laid(level), self._stepper(level)
        if not self._changes:
            return Loaded(replace(laid, beam=stepper.beam))
        if not level:
            return self._path(0)[-1]
        progress.report("Putting the pipe in service", level)
        coarser, cells, nodes = self.loaded(level - 1), self._laid(level - 1).beam.cells, laid.beam.cells.nodes
        moved = by_cell(cells.carried_to(nodes, coarser.state.shape - self._laid(level - 1).shape))
        slips = None if coarser.state.slips is None else np.interp(nodes, cells.nodes, coarser.state.slips)
        share = max(coarser.share - 2 * FINEST_STRIDE, 0) if coarser.buckled else coarser.share
        try:
            loaded = stepper.under(share, replace(laid, shape=laid.shape + moved, slips=slips), _CLOSELY)
        except Buckled:
            return self._path(level)[-1]
        return stepper.onwards(loaded, 4 * FINEST_STRIDE, FINEST_STRIDE, _CLOSELY)[-1] if coarser.buckled else loaded

    def _whole_path(self, level: int) -> list[Loaded]:
        """Fill the pipe first, and then apply its pressure and temperature together, in steps."""
        laid, stepper = self._laid(level), self._stepper(level)
        try:
            filled = stepper.under(0, laid, ROUGHLY if self.service.thrust else _CLOSELY)
        except Buckled as buckled:
            return [Loaded(laid, buckled=buckled)]
        return stepper.onwards(filled, _FIRST_STRIDE, FINEST_STRIDE, _CLOSELY) if self.service.thrust else [filled]

    def _first_lift_off(self, level: int) -> tuple[float, float] | None:
        """Find the share and the place at which the pipe first rises by `LIFTED` from a bed on which it was laid."""
        laid, steps = self._laid(level), {step.share: step.state for step in self._path(level)}

        def margin(share: float) -> float:
            if share not in steps:
                before = steps[max(each for each in steps if each < share)]
                try:
                    steps[share] = self._stepper(level).under(share, before, ROUGHLY).state
                except Buckled:
                    return -LIFTED
            return LIFTED - Lift.of(laid, steps[share]).gap

        shares = list(steps)
        if (last_resting := passes_until(margin, shares, FINEST_STRIDE)) == shares[-1]:
            return None
        first_lifted = 0.0 if last_resting is None else min(each for each in steps if each > last_resting)
        return last_resting or 0.0, Lift.of(laid, steps[first_lifted]).place

    def _results(self, loaded: Loaded) -> RouteResults:
        if loaded.buckled:
            return RouteResults(buckling_share=float(loaded.share))
        pipe = loaded.state
        off_bed, moment = pipe.off_bed, float(np.abs(pipe.moment).max())
        return RouteResults(
            longest_span=np.max(off_bed.end - off_bed.start, initial=0),
            gap_max=off_bed.gap.max(initial=0),
            moment_max=moment,
            stress_max=moment * self.section.stress_per_moment,
            equivalent_stress_max=self.equivalent_stress(pipe).max(),
            effective_force_min=pipe.cell_forces.min(),
            effective_force_max=pipe.cell_forces.max(),
        )

    def _why_it_cannot_be_laid(self) -> str:
        if self.route.tension >= 0:
            return (
                f"route.soil_stiffness = {self._springs:g} N/m^2 makes the equations singular. Use a real soil's value."
            )
        return (
            f"route.tension = {self.route.tension:g} N buckles the pipe on this bed, or all but does, so there is no "
            "equilibrium. Reduce the compression."
        )


def _last_level_that_fits(route: Route, profile: Profile, cell_size: float) -> int:
    length, points = float(np.ptp(profile.distance)), len(profile.level)
    fitting = [n for n in range(FIRST_LEVEL, LAST_LEVEL + 1) if length / cell_size * 2**n + points <= _MOST_PIECES]
    if not fitting:
        raise InputError(
            f'route.profile = "{route.profile}" is {length / 1000:.4g} km long with {points} points, '
            f"which needs more than the limit of {_MOST_PIECES:,} pieces. Check the unit of its distances, or "
            "split it into overlapping parts."
        )
    return fitting[-1]
