"""The long-term flow of a case, and what its fatigue needs of the modes."""

import numpy as np

from mudline.analytic.beam.climate import SeaVelocities, currents_in_classes, seas_in_classes, weibull_currents
from mudline.analytic.beam.fatigue import FatigueModel, thickness_factor
from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.vibration import Mode
from mudline.model.arrays import Array
from mudline.model.beam.span import OnSeabed
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Currents, Measurements
from mudline.studies.beam.setting import pipe_of

LEAST_LIFE_ERROR = 0.01  # of a life: the sums over the currents and the seas are no closer
_DAYS_OF_SEAS, _DAYS_OF_CURRENTS, _DAY = 330, 14, 86400


def fatigue_model(
    case: Case, measurements: Measurements, seabed: OnSeabed, section: BeamSection
) -> FatigueModel | None:
    if (rules := case.fatigue) is None:
        return None
    currents, seas, velocities = Currents(np.zeros(1), np.ones(1)), None, SeaVelocities.calm()
    if measurements.currents:
        currents = currents_in_classes(measurements.currents)
    elif rules.current_scale and rules.current_shape:
        currents = weibull_currents(rules.current_scale, rules.current_shape)
    if measurements.seas:
        seas = seas_in_classes(measurements.seas)
        velocities = SeaVelocities.of(
            seas, required(case.water.depth, "water.depth", "fatigue.seas need it"), rules.damping
        )
    return FatigueModel(
        rules=rules,
        section=section,
        thickness_factor=thickness_factor(rules.curve, pipe_of(case).wall_thickness or 0),
        density=case.water.density,
        drag_coefficient=seabed.drag_coefficient,
        currents=currents,
        seas=seas,
        velocities=velocities,
    )


def participation(mode: Mode, loaded: Array) -> float:
    """Return how well a uniform load drives a mode, if it acts on those of the mode's samples that are flagged."""
    shape = mode.shape / np.abs(mode.shape).max()
    return abs(float(np.trapezoid(np.where(loaded, shape, 0), mode.x) / np.trapezoid(shape**2, mode.x)))


def short_records(measurements: Measurements) -> str:
    """Say which records are too short to be a climate, if any are."""
    records = {"seas": (measurements.seas, _DAYS_OF_SEAS), "currents": (measurements.currents, _DAYS_OF_CURRENTS)}
    return " and ".join(
        f"fatigue.{key} covers {record.duration / _DAY:.3g} days, where {days} or more are needed"
        for key, (record, days) in records.items()
        if record and record.duration is not None and record.duration < days * _DAY * (1 - 1e-9)
    )
