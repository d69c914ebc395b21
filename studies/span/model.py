"""One span on one mesh: at rest, as a wave passes, and in vibration."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.fatigue import ModalStress
from mudline.analytic.beam.lift import NARROWEST
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.beam import BeamState
from mudline.fem.beam.flow import BeamInFlow
from mudline.fem.beam.settling import Loaded, LoadStepper, lay
from mudline.fem.beam.span import HalfSpan, Touch
from mudline.fem.beam.vibration import Mode, Vibration
from mudline.model.arrays import Array
from mudline.studies.beam.setting import participation

MODE_COUNT = 3  # each way
_INSTANTS = 80
_MOST_LOAD_STEPS = 8
_PEAK_SAMPLES = 65  # between the neighbours of the sample with the largest moment


class Snapped(Exception):
    """Raised where suction pulls the span onto the bed."""


class SpanModel:
    """Each method raises `Unstable` if the span buckles."""

    def __init__(self, loads: SpanLoads, length: float, level: int) -> None:
        self.loads, self.length, self.span = loads, length, loads.span
        self.mesh = HalfSpan(loads, length, level)
        self._settled = cache(self._settle)
        self._in_flow = cache(self._expose)
        self._vibration = cache(self._linearise)
        self._instant = cache(self._at)
        self.modes = cache(self._modes)

    def at_rest(self, bed: bool = True) -> BeamState:
        """Return the span in service under its weight alone. Without the `bed` it may sag through it."""
        return self._settled(bed and self.span.gap is not None, False)

    def at(self, time: float, bed: bool = True) -> BeamState:
        """Return the span at one instant of the flow, or raise `Snapped`."""
        return self._instant(time, bed)

    def _at(self, time: float, bed: bool) -> BeamState:
        if not self.loads.is_sucked:
            return self._standing(self._in_flow(bed and self.span.gap is not None).at(time))
        self.at_rest()  # to buckle is not to snap
        try:
            state = self._standing(self._in_flow(False).at(time))
        except Unstable:
            raise Snapped from None
        if state.deflection[0] >= (self.span.gap or 0) - NARROWEST * self.loads.section.diameter:
            raise Snapped
        return state

    @property
    def touches(self) -> bool:
        """Whether at rest it touches the bed under the span."""
        return self.mesh.bed_force(self.at_rest()) > 0

    @cached_property
    def straight_buckling_load(self) -> float:
        return self.mesh.straight(0).buckling_load()

    def buckling_utilisation(self) -> float:
        """Return the compression over the least load that would buckle the span as it lies.

        Feed-in rules out buckling in the vertical plane, since more sag relieves the force.
        """
        compression = -float(self.at_rest().cell_forces[0])
        if compression <= 0:
            return 0.0
        loads = [self.straight_buckling_load, self._vibration(True, False).buckling_load()]
        if not self.loads.service.friction:
            loads.append(self._vibration(False, self.touches).buckling_load(self.span.soil_stiffness))
        return compression / min(loads)

    def modal_stresses(self) -> tuple[list[ModalStress], list[ModalStress]] | None:
        """Reduce the modes in line and across to what fatigue needs. None if only a touch on the bed keeps it stiff."""
        inline, across = self.modes("inline", MODE_COUNT), self.modes("cross_flow", MODE_COUNT)
        if not across[0].frequency:
            return None
        gap = None if self.span.gap is None else max(float(self.at_rest().gap[self.mesh.in_span].min()), 0)
        spacing = across[1].frequency / across[0].frequency if len(across) > 1 else math.inf
        cross_flow = [ModalStress(mode.frequency, mode.unit_stress, gap, spacing) for mode in across]
        partners = [*cross_flow, *[None] * MODE_COUNT]
        first, *higher = (
            ModalStress(mode.frequency, mode.unit_stress, gap, partner=partner)
            for mode, partner in zip(inline, partners, strict=False)
        )
        by_waves = participation(inline[0], np.abs(inline[0].x) <= self.mesh.half)
        return [first._replace(participation=by_waves), *higher], cross_flow

    def _modes(self, plane: str, count: int, with_touch: bool = False) -> list[Mode]:
        """Find the lowest modes. Without its touch on the bed, a span that needs that has a frequency of zero."""
        inline = plane == "inline"
        modes = self._vibration(inline, with_touch and not inline and self.touches).modes(count)
        if not modes[0].frequency and (inline or with_touch or not self.touches):
            raise Unstable
        return modes

    def _linearise(self, inline: bool, bed: bool) -> Vibration:
        return self.mesh.vibration(self.at_rest(), inline, bed)

    def _settle(self, bed: bool, held_down: bool) -> BeamState:
        beam, service, section = self.mesh.beam(bed, held_down), self.loads.service, self.loads.section
        unheated = lay(beam, section.weight, service.tension)
        if not service.changes_force:
            return unheated
        laid_shape = 0 * unheated.shape
        if self.span.formed_by == "laying" and service.friction:
            laid_shape = lay(beam, service.laid_weight, service.tension).shape
        # The steps are small enough that the first way to bend is the one taken.
        clamped_buckling = 4 * math.pi**2 * section.stiffness / self.length**2
        stride = 1 / min(max(math.ceil(2 * service.thrust / clamped_buckling), 1), _MOST_LOAD_STEPS)
        *_, loaded = LoadStepper(beam, service, laid_shape, self.length).onwards(Loaded(unheated), stride, stride)
        if loaded.buckled:
            raise loaded.buckled
        return self._standing(loaded.state)

    def _expose(self, bed: bool) -> BeamInFlow:
        gap = self.span.gap or math.inf
        return BeamInFlow(
            rest=self._settled(bed, self.loads.floats_off),
            loads=self.loads,
            in_span=self.mesh.over_gap,
            depth=gap,
            own_gap=gap,
            sideways_springs=self.mesh.shoulder_springs,
        )

    def _standing(self, state: BeamState) -> BeamState:
        """Pass on a state, unless its compression would buckle the span sideways."""
        if state.cell_forces[0] < 0 and -state.cell_forces[0] >= self.straight_buckling_load:
            raise Unstable
        return state


class Peak(NamedTuple):
    value: float
    time: float


class WaveEnvelope:
    """A span's states as a wave passes, in which each quantity has its own worst instant.

    Given some `instants`, it tries no others.
    """

    def __init__(self, model: SpanModel, bed: bool = True, instants: Sequence[float] = ()) -> None:
        self.model, self._instants, self.worst_instants = model, instants, list[float]()
        self.state: Callable[[float], BeamState] = partial(model.at, bed=bed)
        self.moment: Callable[[BeamState], float] = cache(self._largest_resultant)

    def peak(self, quantity: Callable[[BeamState], float], closely: bool = True) -> Peak:
        """Find a quantity's largest value at the instants worth trying, and if `closely` between them too."""
        loads = self.model.loads

        def history(times: Array) -> Array:
            return np.array([quantity(self.state(time)) for time in times.tolist()])

        if closely and not self._instants:
            found = Peak(*loads.wave.peak(history, loads.instants))
        else:
            found = max(Peak(quantity(self.state(time)), time) for time in self._instants or loads.instants.tolist())
        self.worst_instants.append(found.time)
        return found

    @cached_property
    def moment_history(self) -> tuple[Array, Array]:
        """Instants all through the wave, and the largest moment at each."""
        every_time = self.model.loads.wave.times
        times = every_time[:: max(len(every_time) // _INSTANTS, 1)]
        return times, np.array([self.moment(self.state(time)) for time in times.tolist()])

    @cached_property
    def at_largest_moment(self) -> BeamState:
        return self.state(self.peak(self.moment).time)

    def checked_stress(self, state: BeamState, vibration: float = 0.0) -> float:
        bending = self.moment(state) * self.model.loads.section.stress_per_moment + vibration
        return float(self.model.loads.service.checked_stress(state.cell_forces[0], bending))

    def worst_checked_stress(self, vibration: float) -> float:
        """Count still water too, since the lift relieves a span near the bed only while the flow lasts."""
        in_flow = self.peak(partial(self.checked_stress, vibration=vibration)).value
        return max(in_flow, self.checked_stress(self.model.at_rest(), vibration))

    def equivalent_stress(self, state: BeamState) -> float:
        bending = self.moment(state) * self.model.loads.section.stress_per_moment
        return float(self.model.loads.service.equivalent_stress(state.cell_forces[0], bending))

    def deflection(self, state: BeamState) -> float:
        return float(np.abs(state.deflection[self.model.mesh.in_span]).max())

    def sway(self, state: BeamState) -> float:
        return float(np.abs(state.sway).max())

    def sag(self, state: BeamState) -> float:
        return float(state.deflection[self.model.mesh.in_span].max())

    def slope(self, state: BeamState) -> float:
        """Return the steepest slope, vertically and sideways together."""
        rise, run = np.hypot(np.diff(state.deflection), np.diff(state.sway)), np.diff(self.model.mesh.x)
        return float(np.max(rise[run > 0] / run[run > 0]))

    def most_contact(self) -> tuple[float, Touch]:
        """Return the bed's hardest push, and the kind of touch then, with the longest at any instant."""
        mesh, loads = self.model.mesh, self.model.loads

        def push_or_nearness(state: BeamState) -> float:
            """A brief touch lies between the instants tried, and only the closing gap leads to it."""
            return mesh.bed_force(state) or self.sag(state) - (loads.span.gap or 0)

        def touch(time: float) -> Touch:
            _, down, lift = loads.terms(time)
            return mesh.touch(self.state(time), float(down - lift * loads.lift_coefficient(np.zeros(()))[0]))

        hardest = self.peak(push_or_nearness).time
        found = touch(hardest)
        if found.kind == "line":
            longest, _ = loads.wave.peak(
                lambda times: np.array([touch(t).length for t in times.tolist()]), loads.instants
            )
            found = found._replace(length=longest)
        return mesh.bed_force(self.state(hardest)), found

    def _largest_resultant(self, state: BeamState) -> float:
        mesh = self.model.mesh
        round_best = state.resultant.argmax() + np.linspace(-1, 1, _PEAK_SAMPLES)
        close = replace(state.beam, samples=mesh.cells.at(np.interp(round_best, np.arange(len(mesh.x)), mesh.x)))
        return float(replace(state, beam=close).resultant.max())
