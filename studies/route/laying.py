"""Lay a pipe on its route, on finer and finer meshes until the results meet the tolerance."""

from functools import cache

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.route import LaidPipe, first_cell_size, lay_pipe, stretches
from mudline.model import progress
from mudline.model.beam.span import Route
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Profile
from mudline.studies.levels import FIRST_LEVEL, LAST_LEVEL, Refined, Values, refine_by_levels

UNITS = {"longest_span": "m", "gap_max": "m", "moment_max": "N m", "stress_max": "Pa"}
_MOST_PIECES = 1_200_000  # cells and surveyed intervals together
_FEWEST_CELLS = 4


def lay_to_tolerance(
    section: BeamSection, route: Route, profile: Profile, tolerance: float
) -> tuple[Refined, LaidPipe]:
    springs = required(route.soil_stiffness, "route.soil_stiffness", "the bed is modelled as springs")
    if section.weight <= 0:
        raise InputError(
            f"pipe: it is buoyant, with a submerged weight of {section.weight:.4g} N/m, so it would float off a bed "
            "that only pushes. Add coating or wall thickness, or check pipe.contents_density."
        )
    cell_size = min(first_cell_size(section, springs), float(np.ptp(profile.distance)) / _FEWEST_CELLS)
    last_level = _last_level_that_fits(route, profile, cell_size)

    @cache
    def laid(level: int) -> LaidPipe:
        progress.report("Laying the pipe", level)
        return lay_pipe(section, profile, springs, route.tension, cell_size / 2**level)

    def scales(values: Values) -> Values:
        """On a level bed every result is zero, so none is judged against less than the pipe's weight would cause."""
        moment = max(values["moment_max"], section.weight * np.sqrt(section.stiffness / springs))
        gap = max(values["gap_max"], section.weight / springs)
        return {"gap_max": gap, "moment_max": moment, "stress_max": moment * section.stress_per_moment}

    try:
        refined = refine_by_levels(lambda level: _results(section, laid(level)), tolerance, scales, last_level)
    except Unstable:
        if route.tension >= 0:
            fault = f"route.soil_stiffness = {springs:g} N/m^2 makes the equations singular. Use a real soil's value."
            raise InputError(fault) from None
        raise InputError(
            f"route.tension = {route.tension:g} N buckles the pipe on this bed, or all but does, so there is no "
            "equilibrium. Reduce the compression."
        ) from None
    return refined, laid(refined.level)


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


def _results(section: BeamSection, laid: LaidPipe) -> Values:
    off_bed, moment = stretches(laid), float(np.abs(laid.moment).max())
    return {
        "longest_span": np.max(off_bed.end - off_bed.start, initial=0),
        "gap_max": off_bed.gap.max(initial=0),
        "moment_max": moment,
        "stress_max": moment * section.stress_per_moment,
    }
