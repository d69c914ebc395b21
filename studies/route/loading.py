"""Put a laid pipe in service step by step, and watch where it lifts or buckles."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.route.in_service import Buckled, RouteInService, carried_over
from mudline.fem.beam.route.laying import LaidPipe, stretches
from mudline.fem.beam.route.vibration import RoutePlane
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.beam.span import Route

FINEST_STRIDE = 1 / 256  # of the pressure and temperature
LIFTED = 0.01  # [m]
_FIRST_STRIDE = 1 / 4
_ROUGHLY, _CLOSELY = 1e-3, 1e-6


@dataclass(frozen=True, kw_only=True)
class Loaded:
    """The pipe under the largest share of its pressure and temperature that it bears."""

    laid: LaidPipe
    pipe: LaidPipe
    unknowns: Array
    share: float = 0.0
    buckled: Buckled | None = None

    @classmethod
    def as_laid(cls, laid: LaidPipe) -> "Loaded":
        return cls(laid=laid, pipe=laid, unknowns=RouteInService.as_laid(laid))

    @property
    def lift(self) -> "Lift":
        """The largest gap where the pipe rested when it was laid. It is often at the very end of such a place."""
        laid, off_bed = self.laid, stretches(self.laid)
        ends = np.concatenate([off_bed.start, off_bed.end])
        rested = np.concatenate([laid.x[laid.gap <= 0], ends[(ends > laid.x[0]) & (ends < laid.x[-1])]])
        gaps = np.interp(rested, self.pipe.x, self.pipe.gap)
        return Lift(float(gaps.max()), float(rested[gaps.argmax()]))


class Lift(NamedTuple):
    gap: float
    place: float


class LiftOff(NamedTuple):
    share: float
    place: float


@dataclass(frozen=True)
class LoadStepper:
    route: Route
    service: Service

    def whole_path(self, laid: LaidPipe) -> list[Loaded]:
        """Fill the pipe first, and then apply its pressure and temperature together, in steps."""
        start = Loaded.as_laid(laid)
        try:
            filled = self._under(0, laid, start.unknowns, _ROUGHLY if self.service.thrust else _CLOSELY)
        except Buckled as buckled:
            return [Loaded(laid=laid, pipe=laid, unknowns=start.unknowns, buckled=buckled)]
        return self._onwards(filled, _FIRST_STRIDE) if self.service.thrust else [filled]

    def on_finer_mesh(self, coarser: Loaded, laid: LaidPipe) -> Loaded:
        """Load the pipe from where the coarser mesh ended, which saves the steps."""
        start = carried_over(coarser.unknowns, coarser.laid, laid)
        share = max(coarser.share - 2 * FINEST_STRIDE, 0) if coarser.buckled else coarser.share
        try:
            loaded = self._under(share, laid, start, _CLOSELY)
        except Buckled:
            return self.whole_path(laid)[-1]
        return self._onwards(loaded, 4 * FINEST_STRIDE)[-1] if coarser.buckled else loaded

    def first_lift_off(self, path: list[Loaded]) -> LiftOff | None:
        """Find where the pipe first rises by `LIFTED` from a bed on which it was laid."""
        first = next((number for number, step in enumerate(path) if step.lift.gap > LIFTED), None)
        if first is None:
            return None
        before, after = path[max(first - 1, 0)], path[first]
        while after.share - before.share > FINEST_STRIDE:
            try:
                middle = self._under((before.share + after.share) / 2, before.laid, before.unknowns, _ROUGHLY)
            except Buckled:
                break
            before, after = (before, middle) if middle.lift.gap > LIFTED else (middle, after)
        return LiftOff(after.share, after.lift.place)

    def _onwards(self, start: Loaded, stride: float) -> list[Loaded]:
        path = [start]
        while (last := path[-1]).share < 1:
            progress.report("Putting the pipe in service", round(100 * last.share), 100)
            share = min(last.share + stride, 1)
            try:
                path.append(self._under(share, last.laid, last.unknowns, _CLOSELY if share == 1 else _ROUGHLY))
            except Buckled as buckled:
                if stride <= FINEST_STRIDE:
                    return [*path[:-1], replace(last, buckled=buckled)]
                stride /= 2
        return path

    def _under(self, share: float, laid: LaidPipe, start: Array, closely: float) -> Loaded:
        """Solve the pipe under a share of its pressure and temperature, or raise `Buckled`."""
        service = self.service.at_share(share)
        energy = RouteInService(laid, service, start)
        unknowns = energy.settled(closely)
        pipe = energy.pipe(unknowns)
        if pipe.cell_forces.min() < 0:
            place = RoutePlane(pipe, pipe.mesh.beam, self.route, service, inline=True).where_it_buckles()
            if place is not None:
                raise Buckled(place, "sideways")
        return Loaded(laid=laid, pipe=pipe, unknowns=unknowns, share=share)
