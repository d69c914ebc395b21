"""One span's bending and modes on finer and finer meshes, or else the share of its service at which it buckles."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.hermite import Beam
from mudline.fem.beam.modes import Mode
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.fem.beam.span.model import Snapped, SpanModel
from mudline.fem.beam.span.straight import StraightSpan
from mudline.fem.beam.span.vibration import SpanVibration
from mudline.model.errors import InputError
from mudline.model.settings import Solver
from mudline.studies.beam.checks import Buckle, SpanState
from mudline.studies.beam.fatigue import MODE_COUNT, FatigueLife, span_life
from mudline.studies.levels import FIRST_LEVEL, Estimate, Refined, Scales, refine_by_levels
from mudline.studies.span.envelope import WaveEnvelope

PLANES = ("cross_flow", "inline")
_LOOSER = 10  # times the tolerance, for what only the edge of contact settles: unit stresses and higher modes

_HALVINGS = 9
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
class SpanModes:
    by_plane: dict[str, list[Mode]]
    refined: Refined[ModeResults]


class LimitState(NamedTuple):
    """The share of its pressure and temperature that a span bears, and the smaller share at which it is drawn."""

    share: Estimate
    share_shown: float


@dataclass(frozen=True, kw_only=True)
class SpanResponse:
    loads: SpanLoads
    length: float
    beam: Beam
    envelope: WaveEnvelope | None  # None if there is no shape to show
    bending: Refined[BendingResults] | None = None  # None if it buckles in service
    modes: SpanModes | None = None  # None if it buckles at all
    life: FatigueLife | None = None
    limit_state: LimitState | None = None
    force_at_rest: float = 0.0
    worst_time: float | None = None  # of the largest moment
    slope: float = 0.0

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
            stress = "equivalent_stress_max" if self.loads.service.operating else "stress_max"
            state = replace(
                state,
                stress=self.bending.estimate(stress),
                deflection=Estimate(values.deflection_max / self.length, errors.deflection_max / self.length),
                sag=max(values.deflection_max, values.lateral_deflection_max or 0) / self.length,
                slope=self.slope,
            )
        if self.modes is None:
            return state
        modes = self.modes.refined
        return replace(
            state,
            buckle=None,
            buckling=Estimate(min(modes.values.buckling_utilisation, 1), modes.errors.buckling_utilisation),
            frequencies={
                "inline": modes.estimate("inline_frequency"),
                "cross_flow": modes.estimate("cross_flow_screening_frequency"),
            },
            lowest_frequency=min(modes.values.inline_frequency, modes.values.cross_flow_frequency),
            life=self.life.shortest if self.life else None,
        )


def span_response(loads: SpanLoads, length: float, solver: Solver, fatigue: FatigueModel | None) -> SpanResponse:
    refuse_buckling_tension(loads, length)
    try:
        return _standing_response(loads, length, solver, fatigue)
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
    error, shown = abs(share - coarser) + 2.0**-_HALVINGS, _SHORT_OF_BUCKLING * share
    envelope: WaveEnvelope | None = WaveEnvelope(_model(loads, length, shown, FIRST_LEVEL))
    try:
        assert envelope
        envelope.peak(envelope.moment)
    except (Snapped, Unstable):
        envelope = None
    beam, limit = HalfSpan(loads, length, FIRST_LEVEL).beam, LimitState(Estimate(share, error), shown)
    return SpanResponse(loads=loads, length=length, beam=beam, envelope=envelope, limit_state=limit)


def refuse_buckling_tension(loads: SpanLoads, length: float) -> None:
    straight = (
        StraightSpan(HalfSpan(loads, length, FIRST_LEVEL), loads.span.tension) if loads.span.tension < 0 else None
    )
    if straight and straight.buckles:
        raise InputError(
            f"span.tension = {loads.span.tension:g} N is a compression past the buckling load of this span, "
            f"{straight.buckling_load:.5g} N, so there is no equilibrium. Reduce the compression or the length."
        )


def _standing_response(loads: SpanLoads, length: float, solver: Solver, fatigue: FatigueModel | None) -> SpanResponse:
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
    response = SpanResponse(loads=loads, length=length, beam=envelope.model.mesh.beam, envelope=None, bending=bending)
    try:
        modes = _modes(lambda level: envelopes(level).model, solver)
        life = span_life(fatigue, lambda level: envelopes(level).model, solver) if fatigue else None
        response = replace(response, modes=modes, life=life, force_at_rest=envelope.model.at_rest().force)
    except Unstable:
        if loads.service.thrust > 0:
            raise
    if response.snapped:
        return response
    slope = envelope.peak(envelope.slope, closely=False).value
    return replace(response, envelope=envelope, worst_time=envelope.peak(envelope.moment).time, slope=slope)


def _bending(envelope: WaveEnvelope) -> BendingResults:
    model = envelope.model
    force_at_rest = model.at_rest().force if model.loads.service.changes_force else model.span.tension
    first, second, third = StraightSpan(model.mesh, force_at_rest).frequencies(3)
    snapped = BendingResults(
        model.span.gap or 0.0, first_frequency=first, second_frequency=second, third_frequency=third
    )
    try:
        moment = envelope.peak(envelope.moment)
        worst = envelope.state(moment.time)
        pressed, longest_contact = envelope.most_contact()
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
            effective_force=worst.force,
            contact=pressed.touch.kind,
            contact_length=longest_contact,
            bed_force=pressed.bed_force,
        )
    except Snapped:
        return snapped


def _modes(model: Callable[[int], SpanModel], solver: Solver) -> SpanModes:
    """Raise `Unstable` if the span has buckled."""

    @cache
    def solved(level: int) -> tuple[dict[str, list[Mode]], ModeResults]:
        vibration = SpanVibration(model(level))
        across, inline = vibration.cross_flow(MODE_COUNT), vibration.inline(MODE_COUNT)
        untouched = vibration.cross_flow(1, bed=False) if vibration.touches else across
        results = [
            untouched[0].frequency,
            vibration.buckling_utilisation(),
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
    return SpanModes(solved(refined.level)[0], refined)


def _share_borne(loads: SpanLoads, length: float, level: int) -> float:
    share = 0.0
    for halving in range(1, _HALVINGS + 1):
        if _stands(loads, length, share + 2.0**-halving, level):
            share += 2.0**-halving
    return share


def _model(loads: SpanLoads, length: float, share: float, level: int) -> SpanModel:
    return SpanModel(replace(loads, service=loads.service.at_share(share)), length, level)


def _stands(loads: SpanLoads, length: float, share: float, level: int) -> bool:
    """Say whether the span is stable both in still water and in the flow."""
    envelope = WaveEnvelope(_model(loads, length, share, level))
    try:
        vibration = SpanVibration(envelope.model)
        vibration.inline(1)
        vibration.cross_flow(1)
        with suppress(Snapped):
            envelope.peak(envelope.moment, closely=False)
    except Unstable:
        return False
    return True
