"""A route's screens for movement across the bed: by the flow, and by its own compression."""

import math

import numpy as np

from mudline.analytic.beam.on_bed import PeakLoads, Stability, lateral_buckling_force
from mudline.model.case import Case
from mudline.studies.beam.checks import BedScreens
from mudline.studies.beam.setting import flow_at_pipe
from mudline.studies.route.laying import RouteLevels


def bed_screens(case: Case, levels: RouteLevels, least_force: float | None, has_buckled: bool) -> BedScreens:
    """`least_force` is the least effective force on the route, if it was solved."""
    route, section, service = levels.route, levels.section, levels.service
    on_clay = "clay" in (route.soil or "")
    friction, stability = route.lateral_friction or (0.2 if on_clay else 0.6), None
    if (case.wave or case.water.current) and not (case.wave and has_buckled):
        wave = flow_at_pipe(case, 0, section.diameter).kinematics
        period = math.inf if case.wave and case.wave.theory == "solitary" else float(np.ptp(wave.times))
        velocity = wave.top_speed(0) if case.wave else 0.0
        stability = Stability(
            loads=PeakLoads.of(case.water.density, section.diameter, abs(case.water.current), velocity, period),
            weight=section.weight,
            friction=friction,
            passive_resistance=route.passive_resistance,
            factor=route.stability_factor or (1.4 if on_clay else 1.32),
        )
    if service.restrained_force >= 0:
        return BedScreens(stability)
    force = lateral_buckling_force(section.stiffness, service.axial_stiffness, friction * section.weight)
    return BedScreens(stability, force, max(-(service.restrained_force if least_force is None else least_force), 0))
