"""Step the pore pressure through a run of sea states.

The steps are Alexander's (1977) two implicit stages: of second order, free of ringing in soil that drains at once, and
with no memory of the sea state before. Each stage is an obstacle problem, solved by a primal-dual active set.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mudline.fem.build_up.equations import NodalBed
from mudline.model import progress
from mudline.model.arrays import Array

_STAGE = 1 - math.sqrt(0.5)  # of a step
_FEWEST_STEPS = 6  # in the whole duration, before they are cut into pieces
_FIRST_STEP = 1 / 4  # of the time in which a new sea could liquefy the soil
_SHORTEST_STEP = 1e-6  # of a sea state
_SNAPSHOTS = 200
LIQUEFIED = 1 - 1e-9


@dataclass(frozen=True, kw_only=True)
class History:
    times: Array  # of every step
    worst_ratio: Array  # [time]: the largest P/σ0' among the watched nodes
    readings: Array  # [time, reading]
    largest: Array  # [node]: at any time
    snapshot_times: Array
    snapshots: Array  # [snapshot, node], from the start to the end

    def at(self, time: float) -> Array:
        """Interpolate the pressure between the snapshots."""
        after = int(np.clip(np.searchsorted(self.snapshot_times, time), 1, len(self.snapshot_times) - 1))
        share = np.interp(time, self.snapshot_times[after - 1 : after + 1], [0, 1])
        pressure: Array = (1 - share) * self.snapshots[after - 1] + share * self.snapshots[after]
        return pressure

    @property
    def time_to_liquefaction(self) -> float | None:
        """The time at which the rise before it was heading for the cap, within the step that first reaches it."""
        (liquefied,) = np.nonzero(self.worst_ratio >= LIQUEFIED)
        if not len(liquefied):
            return None
        first = liquefied[0]
        times, ratios = self.times[max(first - 2, 0) : first], self.worst_ratio[max(first - 2, 0) : first]
        rise = ratios[-1] - ratios[0]
        heading_for = times[-1] + (1 - ratios[-1]) * (times[-1] - times[0]) / rise if rise > 0 else np.inf
        return float(min(heading_for, self.times[first]))


def build_up(
    bed: NodalBed,
    durations: Sequence[float],
    rate_in: Callable[[int], Array],
    *,
    pieces: int,
    watched: Array,
    read: Callable[[Array], Array],
) -> History:
    """Step through the sea states. `rate_in` gives each one's generation, and `read` what to keep at every step.

    The steps are sized for the `watched` nodes, and then cut into `pieces`.
    """
    pressure, total = np.zeros(len(bed.cap)), sum(durations)
    times, ratios, readings, largest = [0.0], [0.0], [read(pressure)], pressure
    snapshots = {0.0: pressure}
    for step, pressure in _stepped(bed, durations, rate_in, pieces, watched):
        times.append(times[-1] + step)
        ratios.append(float((pressure[watched] / bed.cap[watched]).max()))
        readings.append(read(pressure))
        largest = np.maximum(largest, pressure)
        if int(_SNAPSHOTS * times[-1] / total) > int(_SNAPSHOTS * times[-2] / total):
            snapshots[times[-1]] = pressure
            progress.report("Building up", int(100 * times[-1] / total), 100)
    snapshots[times[-1]] = pressure
    return History(
        times=np.array(times),
        worst_ratio=np.array(ratios),
        readings=np.array(readings),
        largest=largest,
        snapshot_times=np.array(list(snapshots)),
        snapshots=np.array(list(snapshots.values())),
    )


def _stepped(
    bed: NodalBed, durations: Sequence[float], rate_in: Callable[[int], Array], pieces: int, watched: Array
) -> Iterator[tuple[float, Array]]:
    """Yield each step's length, and the pressure after it."""
    stage, pressure = _Stage(bed), np.zeros(len(bed.cap))
    to_liquefy = (stage.storage * bed.cap)[watched]  # the inflow that would, with no drainage
    longest, last_speed = sum(durations) / _FEWEST_STEPS, 0.0
    for state, duration in enumerate(durations):
        inflow = bed.inflow(rate_in(state))
        speed = np.divide(inflow[watched], to_liquefy, out=np.zeros_like(to_liquefy), where=to_liquefy > 0).max()
        first = _FIRST_STEP / (speed - last_speed) if speed > max(2 * last_speed, _FIRST_STEP / duration) else duration
        last_speed = speed
        for step in np.repeat(_steps(duration, first, longest) / pieces, pieces).tolist():
            early = stage.solve(pressure, inflow, _STAGE * step)
            carried_on = pressure + (early - pressure) * (1 - _STAGE) / _STAGE
            pressure = stage.solve(carried_on, inflow, _STAGE * step)
            yield step, pressure


def _steps(duration: float, first: float, longest: float) -> Array:
    """Divide one sea state into steps, which double the time from about the `first` until they are the `longest`."""
    count = math.ceil(duration / longest - 1e-9)
    even = duration / count
    halvings = math.ceil(math.log2(even / min(max(first, _SHORTEST_STEP * duration), even)))
    within_first = np.diff(even / 2.0 ** np.arange(halvings, -1, -1), prepend=0)
    return np.append(within_first, np.full(count - 1, even))


class _Stage:
    """One implicit step. It remembers which nodes were at the cap, and its factors for as long as they serve."""

    def __init__(self, bed: NodalBed) -> None:
        self._bed, self.storage = bed, bed.storage
        self._capped = np.zeros(len(bed.cap), bool)
        self._factorised_for: tuple[float, bytes] | None = None

    def solve(self, start: Array, inflow: Array, step: float) -> Array:
        bed, diagonal = self._bed, self.storage / step
        supply, tried = inflow + diagonal * start, set()

        def surplus(pressure: Array) -> Array:
            """Return the water that has nowhere to go. At the cap it is lost."""
            left: Array = supply - diagonal * pressure - bed.conduction.times(pressure)
            return left

        while (key := self._capped.tobytes()) not in tried:  # it ends on a repeat, which nearly always is the answer
            tried.add(key)
            if self._factorised_for != (step, key):
                self._factorised_for = (step, key)
                self._solve_free = bed.conduction.factorised(diagonal, free=~(self._capped | bed.drained))
            at_cap = bed.cap * self._capped
            pressure = at_cap + self._solve_free(surplus(at_cap))
            self._capped = np.where(self._capped, surplus(pressure) > 0, pressure > bed.cap) & ~bed.drained
        return np.asarray(np.minimum(pressure, bed.cap))
