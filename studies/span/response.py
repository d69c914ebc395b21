"""One span's bending and modes on finer and finer meshes, or else the share of its service at which it buckles."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, NamedTuple

from mudline.analytic.beam.fatigue import FatigueModel, Lives, PipeFlow, YearlyDamage
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.hermite import BeamCells
from mudline.fem.beam.span import HalfSpan
from mudline.fem.beam.vibration import Mode
from mudline.model.errors import InputError
from mudline.model.outcome.catalogue import Reported
from mudline.model.settings import Solver
from mudline.studies.beam.checks import WAYS, Buckle, SpanState
from mudline.studies.beam.setting import LEAST_LIFE_ERROR
from mudline.studies.levels import FIRST_LEVEL, Estimate, Refined, Scales, refine_by_levels
from mudline.studies.search import passes_until
from mudline.studies.span.model import MODE_COUNT, Snapped, SpanModel, WaveEnvelope

PLANES = ("cross_flow", "inline")
MODE_KEYS = (
    *(f"{plane}_{name}" for plane in PLANES for name in ("frequency", "frequencies", "unit_stress")),
    "cross_flow_screening_frequency",
)
_LOOSER = 10  # times the tolerance, for what only the edge of contact settles: unit stresses and higher modes
_LOOSER_FOR_LIFE = 30  # times the tolerance: a life is about so much more sensitive than a frequency
_ONLY_ROUNDING_LEFT = 1e-6  # of the stiffness
_SHARE_PRECISION = 2.0**-9
_SHORT_OF_BUCKLING = 0.9  # of the share, for the figures: at the limit itself the sag may have no bound


class BendingResults(NamedTuple):
    """The worst of each quantity as the wave passes. A span that snaps has only its contact and its frequencies."""

    deflection_max: float
    lateral_deflection_max: float | None = None
    moment_max: float | None = None
    moment_midspan: float | None = None
    stress_max: float | None = None
    equivalent_stress_max: float | None = None
    effective_force: float | None = None
    contact: str = "snapped"
    contact_length: float | None = None
    bed_force: float | None = None
    first_frequency: float | None = None  # of the straight pipe, bonded to its shoulders
    second_frequency: float | None = None
    third_frequency: float | None = None


class ModeResults(NamedTuple):
    """The frequencies of the span as it lies. A mode above the soil's own frequency is None."""

    cross_flow_screening_frequency: float  # with no credit for a touch on the bed
    buckling_utilisation: float
    cross_flow_unit_stress: float
    inline_unit_stress: float
    cross_flow_frequency: float
    second_cross_flow: float | None
    third_cross_flow: float | None
    inline_frequency: float
    second_inline: float | None
    third_inline: float | None


@dataclass(frozen=True)
class ModesOfSpan:
    by_plane: dict[str, list[Mode]]
    refined: Refined[ModeResults]

    @property
    def by_key(self) -> Annotated[dict[str, Estimate], Reported()]:
        values, errors = (_with_lists(each) for each in (self.refined.values, self.refined.errors))
        return {key: Estimate(values[key], errors[key]) for key in MODE_KEYS}


def _with_lists(found: ModeResults) -> dict[str, Any]:
    return found._asdict() | {
        "cross_flow_frequencies": [found.cross_flow_frequency, found.second_cross_flow, found.third_cross_flow],
        "inline_frequencies": [found.inline_frequency, found.second_inline, found.third_inline],
    }


class FatigueResults(NamedTuple):
    """The lives in years, which are None where there is no damage, and the largest stress of vibration."""

    fatigue_life: float | None = None
    fatigue_life_inline: float | None = None
    fatigue_life_cross_flow: float | None = None
    vibration_stress_max: float | None = None


class FatigueLife(NamedTuple):
    refined: Annotated[Refined[FatigueResults], Reported()]
    damage: YearlyDamage


class LimitState(NamedTuple):
    """The share of its pressure and temperature that a span bears, and the smaller share at which it is drawn."""

    share: Annotated[Estimate, Reported("buckling_share")]
    share_shown: float


@dataclass(frozen=True, kw_only=True)
class SpanResponse:
    loads: SpanLoads
    length: float
    cells: BeamCells
    envelope: WaveEnvelope | None  # None if there is no shape to show
    bending: Refined[BendingResults] | None = None  # None if it buckles in service
    modes: ModesOfSpan | None = None  # None if it buckles at all
    life: FatigueLife | None = None
    limit_state: LimitState | None = None
    force_at_rest: float = 0.0
    worst_time: float | None = None  # of the largest moment
    slope: float = 0.0
    checked_stress: Estimate | None = None

    @property
    def snapped(self) -> bool:
        return self.bending is not None and self.bending.values.contact == "snapped"

    @property
    def state(self) -> SpanState:
        state = SpanState(
            snapped=self.snapped, buckle=Buckle(self.limit_state.share.value if self.limit_state else None)
        )
        if self.bending and not self.snapped:
            values, errors = self.bending.values, self.bending.errors
            state = replace(
                state,
                stress=self.checked_stress,
                is_lifted=self.loads.floats_off,
                deflection=Estimate(values.deflection_max / self.length, errors.deflection_max / self.length),
                sag=max(values.deflection_max, values.lateral_deflection_max or 0) / self.length,
                slope=self.slope,
            )
        if self.modes is None:
            return state
        if self.life:
            (life, *_, vibration), error = self.life.refined.values, self.life.refined.errors.fatigue_life
            state = replace(state, life=Estimate(life or math.inf, error or 0.0), vibration_stress=vibration or 0.0)
        modes = self.modes.refined
        return replace(
            state,
            buckle=None,
            buckling=modes.estimate("buckling_utilisation"),
            frequencies={
                "inline": modes.estimate("inline_frequency"),
                "cross_flow": modes.estimate("cross_flow_screening_frequency"),
            },
            lowest_frequency=min(modes.values.inline_frequency, modes.values.cross_flow_frequency),
        )


def span_response(
    loads: SpanLoads, length: float, solver: Solver, fatigue: FatigueModel | None, extreme: PipeFlow
) -> SpanResponse:
    refuse_buckling_tension(loads, length)
    try:
        return _standing_response(loads, length, solver, fatigue, extreme)
    except Unstable:
        return buckled_response(loads, length)


def buckled_response(loads: SpanLoads, length: float) -> SpanResponse:
    """Find the limit state of a span that buckles in service. One that buckles as it is laid is refused."""
    if loads.service.thrust <= 0 or not _stands(loads, length, 0, FIRST_LEVEL):
        raise InputError(
            f"span.tension = {loads.span.tension:g} N buckles this span, or all but does: the pipe lifts off its "
            "shoulders and bends without limit. Reduce the compression or the length."
        )
    share, coarser = (_share_borne(loads, length, level) for level in (FIRST_LEVEL, FIRST_LEVEL - 1))
    error, shown = abs(share - coarser) + _SHARE_PRECISION, _SHORT_OF_BUCKLING * share
    envelope: WaveEnvelope | None = WaveEnvelope(_model(loads, length, shown, FIRST_LEVEL))
    try:
        assert envelope
        envelope.peak(envelope.moment)
    except (Snapped, Unstable):
        envelope = None
    cells, limit = HalfSpan(loads, length, FIRST_LEVEL).cells, LimitState(Estimate(share, error), shown)
    return SpanResponse(loads=loads, length=length, cells=cells, envelope=envelope, limit_state=limit)


def refuse_buckling_tension(loads: SpanLoads, length: float) -> None:
    if loads.span.tension >= 0:
        return
    buckling_load = SpanModel(loads, length, FIRST_LEVEL).straight_buckling_load
    if -loads.span.tension >= (1 - _ONLY_ROUNDING_LEFT) * buckling_load:
        raise InputError(
            f"span.tension = {loads.span.tension:g} N is a compression past the buckling load of this span, "
            f"{buckling_load:.5g} N, so there is no equilibrium. Reduce the compression or the length."
        )


def _standing_response(
    loads: SpanLoads, length: float, solver: Solver, fatigue: FatigueModel | None, extreme: PipeFlow
) -> SpanResponse:
    """Raise `Unstable` if the span buckles in service."""
    envelopes = cache(lambda level: WaveEnvelope(SpanModel(loads, length, level)))

    def scales(values: BendingResults) -> Scales:
        """Judge each result that passes through zero against its own kind."""
        forces = [values.effective_force or 0, loads.service.restrained_force, loads.section.stiffness / length**2]
        return {
            "moment_midspan": values.moment_max,
            "contact_length": length,
            "bed_force": loads.largest * length,
            "effective_force": max(map(abs, forces)),
        }

    bending = refine_by_levels(
        lambda level: _bending(envelopes(level)), solver.tolerance, scales, fixed=solver.refinements
    )
    envelope = envelopes(bending.level)
    response = SpanResponse(loads=loads, length=length, cells=envelope.model.mesh.cells, envelope=None, bending=bending)
    try:
        modes = _modes(lambda level: envelopes(level).model, solver)
        life = _life(fatigue, extreme, lambda level: envelopes(level).model, solver) if fatigue else None
        response = replace(
            response, modes=modes, life=life, force_at_rest=float(envelope.model.at_rest().cell_forces[0])
        )
    except Unstable:
        if loads.service.thrust > 0:
            raise
    if response.snapped:
        return response
    stress = bending.estimate("equivalent_stress_max" if loads.service.operating else "stress_max")
    vibration = Estimate(0.0, 0.0)
    if response.life and response.life.refined.values.vibration_stress_max:
        vibration = response.life.refined.estimate("vibration_stress_max")
    stress = Estimate(envelope.worst_checked_stress(vibration.value), stress.error + vibration.error)
    slope, worst_time = envelope.peak(envelope.slope, closely=False).value, envelope.peak(envelope.moment).time
    return replace(response, envelope=envelope, worst_time=worst_time, slope=slope, checked_stress=stress)


def _bending(envelope: WaveEnvelope) -> BendingResults:
    model = envelope.model
    force_at_rest = model.at_rest().cell_forces[0] if model.loads.service.changes_force else model.span.tension
    straight = [mode.frequency for mode in model.mesh.straight(force_at_rest).modes(3)]
    first, second, third, *_ = (*straight, None, None)
    snapped = BendingResults(
        model.span.gap or 0.0, first_frequency=first, second_frequency=second, third_frequency=third
    )
    try:
        moment = envelope.peak(envelope.moment)
        worst = envelope.state(moment.time)
        bed_force, touch = envelope.most_contact()
        force_varies = model.loads.service.friction > 0
        return snapped._replace(
            deflection_max=envelope.peak(envelope.deflection).value,
            lateral_deflection_max=envelope.peak(envelope.sway).value,
            moment_max=moment.value,
            moment_midspan=float(worst.moment[0]),
            stress_max=moment.value * model.loads.section.stress_per_moment,
            equivalent_stress_max=(
                envelope.peak(envelope.equivalent_stress).value if force_varies else envelope.equivalent_stress(worst)
            ),
            effective_force=float(worst.cell_forces[0]),
            contact=touch.kind,
            contact_length=touch.length,
            bed_force=bed_force,
        )
    except Snapped:
        return snapped


def _modes(model: Callable[[int], SpanModel], solver: Solver) -> ModesOfSpan:
    """Raise `Unstable` if the span has buckled."""

    @cache
    def solved(level: int) -> tuple[dict[str, list[Mode]], ModeResults]:
        span = model(level)
        inline, untouched = span.modes("inline", MODE_COUNT), span.modes("cross_flow", MODE_COUNT)
        across = span.modes("cross_flow", MODE_COUNT, True) if span.touches else untouched
        results = [
            untouched[0].frequency,
            span.buckling_utilisation(),
            across[0].unit_stress,
            inline[0].unit_stress,
        ]
        frequencies = [
            modes[n].frequency if n < len(modes) else None for modes in (across, inline) for n in range(MODE_COUNT)
        ]
        return {"cross_flow": across, "inline": inline}, ModeResults._make([*results, *frequencies])

    def scales(values: ModeResults) -> Scales:
        loosely = {
            name: _LOOSER * (value or 0) for name, value in values._asdict().items() if not name.endswith("_frequency")
        }
        return loosely | {"buckling_utilisation": _LOOSER}

    refined = refine_by_levels(lambda level: solved(level)[1], solver.tolerance, scales, fixed=solver.refinements)
    return ModesOfSpan(solved(refined.level)[0], refined)


def _life(
    fatigue: FatigueModel, extreme: PipeFlow, model: Callable[[int], SpanModel], solver: Solver
) -> FatigueLife | None:
    """Find a span's lives from its modes on finer and finer meshes. None if only a touch on the bed keeps it stiff."""

    @cache
    def solved(level: int) -> tuple[FatigueResults, YearlyDamage | None]:
        if (modes := model(level).modal_stresses()) is None:
            return FatigueResults(), None
        damage = fatigue.damage(*modes)
        return FatigueResults(*damage.lives, fatigue.vibration_stress(*modes, extreme)), damage

    def scales(values: FatigueResults) -> Scales:
        return {name: _LOOSER_FOR_LIFE * (value or 0) for name, value in values._asdict().items()}

    refined = refine_by_levels(lambda level: solved(level)[0], solver.tolerance, scales, fixed=solver.refinements)
    _, damage = solved(refined.level)
    return FatigueLife(refined.with_least_errors(Lives._fields, LEAST_LIFE_ERROR), damage) if damage else None


def _share_borne(loads: SpanLoads, length: float, level: int) -> float:
    @cache
    def margin(share: float) -> float:
        return 1 if share == 0 or (share < 1 and _stands(loads, length, share, level)) else -1

    return passes_until(margin, [0, 1], _SHARE_PRECISION / 2) or 0.0


def _model(loads: SpanLoads, length: float, share: float, level: int) -> SpanModel:
    return SpanModel(replace(loads, service=loads.service.at_share(share)), length, level)


def _stands(loads: SpanLoads, length: float, share: float, level: int) -> bool:
    """Say whether the span is stable both in still water and in the flow."""
    envelope = WaveEnvelope(_model(loads, length, share, level))
    try:
        for plane in WAYS:
            envelope.model.modes(plane, 1, True)
        with suppress(Snapped):
            envelope.peak(envelope.moment, closely=False)
    except Unstable:
        return False
    return True
