"""Lay a pipe on its route and put it in service, on finer and finer meshes until the results meet the tolerance."""

from functools import cache
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.route.laying import LaidPipe, RouteMesh, first_cell_size, lay_pipe, stretches
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Profile
from mudline.model.settings import Solver
from mudline.studies.beam.setting import refuse_floating_when_laid
from mudline.studies.levels import FIRST_LEVEL, LAST_LEVEL, Refined, Scales, refine_by_levels
from mudline.studies.route.loading import FINEST_STRIDE, LiftOff, Loaded, LoadStepper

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


class RouteLevels:
    """The pipe on each mesh, solved when it is first asked for."""

    def __init__(self, section: BeamSection, route: Route, service: Service, profile: Profile) -> None:
        self.section, self.route, self.service, self._profile = section, route, service, profile
        self._springs = required(route.soil_stiffness, "route.soil_stiffness", "the bed needs it, or else route.soil")
        if section.weight <= 0:
            raise InputError(
                f"pipe: it is buoyant, with a submerged weight of {section.weight:.4g} N/m, so it would float off a "
                "bed that only pushes. Add coating or wall thickness, or check pipe.contents_density."
            )
        refuse_floating_when_laid(service)
        self._cell_size = min(first_cell_size(section, self._springs), float(np.ptp(profile.distance)) / _FEWEST_CELLS)
        self.last = _last_level_that_fits(route, profile, self._cell_size)
        self._loading = LoadStepper(route, service)
        self._changes = service.changes_force or service.laid_weight != section.weight
        self.loaded, self._laid = cache(self._put_in_service), cache(self._lay)
        self._path = cache(lambda level: self._loading.whole_path(self._laid(level)))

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
        # With friction the force converges slowly and by fits, and the gaps follow it. Its error is alike all along
        # the route, so it is no smaller where the force is.
        largest = max(abs(getattr(refined.values, name) or 0) for name in _FORCES)
        refined = refined.with_least_errors(_FORCES, _LOOSER * tolerance / 4, of=largest)
        return refined.with_least_errors(_SAMPLED, tolerance)

    def first_lift_off(self, level: int) -> LiftOff | None:
        return self._loading.first_lift_off(self._path(level)) if self._changes else None

    def equivalent_stress(self, pipe: LaidPipe) -> Array:
        return self.service.equivalent_stress(pipe.force, np.abs(pipe.moment) * self.section.stress_per_moment)

    def checked_stress(self, pipe: LaidPipe, moment: Array) -> Array:
        """Return the stress that `allowable_stress` limits, under these moments at the pipe's samples."""
        bending: Array = np.abs(moment) * self.section.stress_per_moment
        return self.service.equivalent_stress(pipe.force, bending) if self.service.operating else bending

    def _lay(self, level: int) -> LaidPipe:
        progress.report("Laying the pipe", level)
        mesh = RouteMesh(self.section, self._profile, self._springs, self._cell_size / 2**level)
        try:
            return lay_pipe(mesh, self.service.laid_weight, self.route.tension)
        except Unstable:
            raise InputError(self._why_it_cannot_be_laid()) from None

    def _put_in_service(self, level: int) -> Loaded:
        if not self._changes:
            return Loaded.as_laid(self._laid(level))
        return self._loading.on_finer_mesh(self.loaded(level - 1), self._laid(level)) if level else self._path(0)[-1]

    def _results(self, loaded: Loaded) -> RouteResults:
        if loaded.buckled:
            return RouteResults(buckling_share=float(loaded.share))
        pipe = loaded.pipe
        off_bed, moment = stretches(pipe), float(np.abs(pipe.moment).max())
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
