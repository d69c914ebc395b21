"""The long-term flow of a case, and what its fatigue needs of the modes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from mudline.analytic.beam.climate import SeaVelocities, currents_in_classes, seas_in_classes, weibull_currents
from mudline.analytic.beam.fatigue import FatigueModel, Lives, ModalStress, YearlyDamage
from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.modes import Mode
from mudline.fem.beam.span.model import SpanModel
from mudline.fem.beam.span.vibration import SpanVibration
from mudline.model.arrays import Array
from mudline.model.beam.span import OnSeabed
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Currents, Measurements
from mudline.model.settings import Solver
from mudline.studies.levels import Estimate, Refined, Scales, refine_by_levels

MODE_COUNT = 3  # each way
LEAST_LIFE_ERROR = 0.01  # of a life: the sums over the currents and the seas are no closer
_LOOSER = 30  # times the tolerance: a life is about so much more sensitive than a frequency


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
        density=case.water.density,
        drag_coefficient=seabed.drag_coefficient,
        currents=currents,
        seas=seas,
        velocities=velocities,
    )


def modal_stress(mode: Mode, unit_stress: float, off_bed: Array) -> ModalStress:
    """Reduce a mode to what fatigue needs. `off_bed` flags those of its samples that the flow loads."""
    shape = mode.shape / np.abs(mode.shape).max()
    loaded = np.trapezoid(np.where(off_bed, shape, 0), mode.x)
    return ModalStress(mode.frequency, unit_stress, float(loaded / np.trapezoid(shape**2, mode.x)))


def span_damage(fatigue: FatigueModel, model: SpanModel) -> YearlyDamage | None:
    """Find one span's damage, with no credit for a touch on the bed. It is None if only that touch keeps it stiff."""
    vibration, gap = SpanVibration(model), model.span.gap
    planes = vibration.inline(MODE_COUNT), vibration.cross_flow(MODE_COUNT, bed=False)
    if not planes[1][0].frequency:
        return None
    if gap is not None:
        sag = model.mesh.samples.of(model.at_rest().state.deflection)[model.mesh.in_span].max()
        gap = max(gap - float(sag), 0)
    inline, cross_flow = (
        [modal_stress(mode, mode.unit_stress, np.abs(mode.x) <= model.mesh.half) for mode in modes] for modes in planes
    )
    return fatigue.damage(inline, cross_flow, gap)


@dataclass(frozen=True)
class FatigueLife:
    lives: Refined[Lives]
    damage: YearlyDamage

    @property
    def shortest(self) -> Estimate:
        life, error = self.lives.values.fatigue_life, self.lives.errors.fatigue_life
        return Estimate(life or math.inf, error or 0.0)


def span_life(fatigue: FatigueModel, model: Callable[[int], SpanModel], solver: Solver) -> FatigueLife | None:
    """Find a span's lives from its modes on finer and finer meshes."""
    damage = cache(lambda level: span_damage(fatigue, model(level)))

    def lives(level: int) -> Lives:
        found = damage(level)
        return found.lives if found else Lives(None, None, None)

    def scales(values: Lives) -> Scales:
        return {name: _LOOSER * (life or 0) for name, life in values._asdict().items()}

    refined = refine_by_levels(lives, solver.tolerance, scales, fixed=solver.refinements)
    found = damage(refined.level)
    return FatigueLife(refined.with_least_errors(Lives._fields, LEAST_LIFE_ERROR), found) if found else None
