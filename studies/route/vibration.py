"""Find a route's modes, a stretch at a time and to the tolerance, and what each does to each span.

No mode belongs to one span. But modes stay within a few spans, so each stretch is solved in a window of cells.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, NamedTuple

import numpy as np

from mudline.analytic.beam.fatigue import ModalStress
from mudline.fem.beam.beam import BeamState
from mudline.fem.beam.hermite import BeamCells
from mudline.fem.beam.route import first_cell_size
from mudline.fem.beam.vibration import Mode, Vibration
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.outcome.catalogue import Reported
from mudline.studies.beam.checks import WAYS
from mudline.studies.beam.setting import participation
from mudline.studies.levels import Estimate
from mudline.studies.route.laying import RouteLevels
from mudline.studies.route.spans import FreeSpans, RouteSpans

TOGETHER = 0.1  # of a mode's peak: another span that moves so much moves with it
_CORE, _SPANS_IN_A_CORE = 40, 8  # at most; the length is in sagging lengths
_LEAST_MARGIN = 1  # sagging lengths, for each span of margin
_MOST_MODES = 400  # in a window
_ON_SHOULDERS = 0.45  # half wavelengths that a span gains there
_HAS_A_PART = 0.25  # of a span's share in one mode: its share in another, for that to count among its own
_SAME_SHARE = 0.98  # of the greatest: the lower of two such modes is listed, so that chance does not choose
_STIRRED = 0.005  # of a mode's largest stress: where there is less, it is not kept
_MOST_KEPT = 150  # places along a mode
_FEWEST_CELLS, _MOST_HALVINGS = 8, 4
# In tolerances, since two meshes can agree by chance. A span's frequency has twice the error of its length.
LOWEST_KEYS = {plane: f"lowest_{plane}_frequency" for plane in WAYS}
_LEAST_ERROR = {"lowest": 0.9, "frequency": 2, "screened": 2, "unit_stress": 5}


@dataclass(frozen=True)
class SpanModes:
    """What one plane's modes do to one span."""

    listed: Mode | None  # in which it has the greatest share of the motion. None if it is no slower than a resting pipe
    neighbours: list[int]  # the other spans that move in that
    screened: float  # [Hz]: the lowest of that mode and of those in which it moves more than any other span
    stresses: list[ModalStress]  # of each mode that the flow can shake, with the stress that it makes here

    @property
    def frequency(self) -> float:
        return self.listed.frequency if self.listed else math.nan

    @property
    def unit_stress(self) -> float:
        return self.listed.unit_stress if self.listed else math.nan


class PlaneModes(NamedTuple):
    lowest: float  # [Hz], over the whole route
    of_spans: list[SpanModes]

    def by_span(self, quantity: str) -> Array:
        return np.array([getattr(each, quantity) for each in self.of_spans])


class _ModesInWindow:
    """The modes of one plane in a window, and each one's share in the spans that are `inside` it."""

    def __init__(self, modes: list[Mode], free: FreeSpans, inside: slice, soil_frequency: float) -> None:
        self.modes, self._free, self._inside, self._soil_frequency = modes, free, inside, soil_frequency
        self.frequencies = np.array([mode.frequency for mode in modes])
        if modes and inside.stop > inside.start:
            x, spans = modes[0].x, free.spans
            self.shapes = np.array([mode.shape / np.linalg.norm(mode.shape) for mode in modes])
            motion_up_to = np.pad(np.cumsum(self.shapes**2, axis=1), ((0, 0), (1, 0)))
            firsts, lasts = (np.searchsorted(x, each[inside]) for each in (spans.reach_back, spans.reach_on))
            self._shares = motion_up_to[:, lasts] - motion_up_to[:, firsts]  # [mode, span]
            self._homes = self._shares.argmax(axis=1)
            self._amplitudes = spans.largest(x, np.abs([mode.shape / mode.shape.max() for mode in modes]), inside)
            self._stresses = spans.largest(x, np.abs([mode.stress for mode in modes]), inside)

    def shaken(self, partners: "_ModesInWindow | None") -> list[ModalStress]:
        """Reduce each mode to what fatigue needs. One in line follows the most alike of its cross-flow `partners`."""
        across, found = partners.shaken(None) if partners and partners.modes else [], []
        for number, (mode, home) in enumerate(zip(self.modes, self._homes.tolist(), strict=True)):
            own = self.frequencies[self._shares[:, home] >= _HAS_A_PART * self._shares[number, home]]
            spacing = own[1] / own[0] if len(own) > 1 and own[0] else math.inf
            partner = across[np.abs(partners.shapes @ self.shapes[number]).argmax()] if partners and across else None
            gap = float(self._free.gap[self._inside][home])
            found.append(
                ModalStress(mode.frequency, 0, gap, spacing, partner if partner and partner.frequency else None)
            )
        return found

    def of_span(self, span: int, clamped: float, shaken: list[ModalStress], up_to: float, by_waves: bool) -> SpanModes:
        """`clamped` is the span's frequency with clamped ends, and the flow shakes the modes `up_to` a frequency."""
        column = span - self._inside.start
        if not self.modes:
            return SpanModes(None, [], self._soil_frequency, [])
        shares = np.where(self.frequencies <= max(clamped, self.frequencies[0]), self._shares[:, column], -1)
        chosen = int(np.argmax(shares >= _SAME_SHARE * shares.max()))
        moving = (self._inside.start + np.flatnonzero(self._amplitudes[chosen] >= TOGETHER)).tolist()
        listed = self.modes[chosen] if span in moving or clamped < self._soil_frequency else None
        lowest_own = self.frequencies[self._homes == column].min(initial=self._soil_frequency)

        stresses = []
        for number, mode in enumerate(shaken):
            stress = float(self._stresses[number, column])
            is_known = not self._free.is_cut[self._inside][self._homes[number]]
            is_stirred = stress > _STIRRED * self.modes[number].unit_stress and mode.frequency <= up_to
            if mode.frequency and number == chosen and by_waves:
                stresses.append(mode._replace(unit_stress=stress, participation=self._participation(chosen, span)))
            elif mode.frequency and is_stirred and is_known:
                stresses.append(mode._replace(unit_stress=stress))
        screened = min(lowest_own, listed.frequency if listed else math.inf)
        return SpanModes(listed and _trimmed(listed), [each for each in moving if each != span], screened, stresses)

    def _participation(self, number: int, span: int) -> float:
        """Load every span, or this one alone if that drives the mode harder, as it does when two rock together."""
        mode, spans = self.modes[number], self._free.spans
        in_any = np.searchsorted(np.column_stack([spans.start, spans.end]).ravel(), mode.x) % 2 == 1
        in_own = (mode.x > spans.start[span]) & (mode.x < spans.end[span])
        return max(participation(mode, in_any), participation(mode, in_own))


def modes_along(
    planes: dict[str, Vibration], rest: BeamState, free: FreeSpans, margin: int, up_to: float
) -> dict[str, PlaneModes]:
    """Find the modes window by window. Those for fatigue are sought `up_to` a frequency, unless that is zero."""
    spans = free.spans
    lowest = {name: plane.soil_frequency for name, plane in planes.items()}
    of_spans: dict[str, list[SpanModes]] = {name: [] for name in planes}
    clamped = {name: free.clamped_frequencies(rest, bool(plane.axial_stiffness)) for name, plane in planes.items()}
    for owned, start, end in _windows(rest, spans, margin, max(plane.reach for plane in planes.values())):
        inside, windows = slice(*np.searchsorted(spans.middle, [start, end]).tolist()), {}
        for name, plane in planes.items():
            if not (owned or plane.has_mode_under(lowest[name], start, end)):
                continue
            highest = min(max(up_to, *clamped[name][owned]), plane.soil_frequency) if owned else 0
            modes = _modes_up_to(plane, highest, (spans.end - spans.start)[inside], start, end)
            windows[name] = _ModesInWindow(modes, free, inside, plane.soil_frequency)
            # A mode that peaks in the margin is only stiffened by the window's clamps, so it cannot be too low.
            lowest[name] = min([lowest[name], *(mode.frequency for mode in modes)])
        for name, window in windows.items() if owned else ():
            is_inline = name == "inline"
            shaken = window.shaken(windows["cross_flow"] if is_inline else None) if up_to and window.modes else []
            of_spans[name] += [window.of_span(each, clamped[name][each], shaken, up_to, is_inline) for each in owned]
    return {name: PlaneModes(lowest[name], of_spans[name]) for name in planes}


def _windows(rest: BeamState, spans: RouteSpans, margin: int, reach: float) -> Iterator[tuple[range, float, float]]:
    """Yield the spans of each core, and the ends of a window round it.

    A window runs past its core by `margin` spans, or by that many reaches of resting pipe if that comes first.
    """
    x, sagging_length, edges = rest.x, rest.beam.section.sagging_length, [rest.x[0]]
    while edges[-1] < x[-1]:
        one_too_many = np.searchsorted(spans.middle, edges[-1]) + _SPANS_IN_A_CORE
        by_count = spans.start[one_too_many] if one_too_many < len(spans) else x[-1]
        edges.append(min(edges[-1] + _CORE * sagging_length, by_count))
    rested = np.cumsum(np.diff(x, prepend=x[0]) * (rest.gap <= 0))
    owned_from, samples_from = np.searchsorted(spans.middle, edges), np.searchsorted(x, edges)
    for number in range(len(edges) - 1):
        progress.report("Finding the modes", number, len(edges) - 1)
        owned = range(owned_from[number], owned_from[number + 1])
        if not owned and (rest.gap[samples_from[number] : samples_from[number + 1] + 1] <= 0).all():
            continue
        first = min([edges[number], *spans.reach_back[owned]])
        last = max([edges[number + 1], *spans.reach_on[owned]])
        at_first, at_last = np.interp([first, last], x, rested)
        far_enough = np.searchsorted(rested, [at_first - margin * reach, at_last + margin * reach])
        start, end = x[np.minimum(far_enough, len(x) - 1)]
        least = margin * _LEAST_MARGIN * sagging_length  # short spans make poor supports
        if owned.start > margin:
            start = max(start, min(spans.end[owned.start - margin - 1], first - least))
        if owned.stop + margin < len(spans):
            end = min(end, max(spans.start[owned.stop + margin], last + least))
        yield owned, start, end


def _modes_up_to(plane: Vibration, frequency: float, lengths: Array, start: float, end: float) -> list[Mode]:
    """Find a window's modes up to a frequency. A span has about one for each half wavelength of bending in it."""
    wavenumber = (plane.mass.max() * (2 * math.pi * frequency) ** 2 / plane.beam.section.stiffness) ** 0.25
    count = math.ceil(np.sum(lengths * wavenumber / math.pi + _ON_SHOULDERS)) + 1
    while True:
        modes = plane.modes(count, start, end)
        if len(modes) < count or modes[-1].frequency >= frequency or count >= _MOST_MODES:
            return modes
        count += max(count // 2, 2)


def _trimmed(mode: Mode) -> Mode:
    """Keep a mode only where it moves, at enough places to draw it, and at its two peaks."""
    stirred = np.flatnonzero(np.abs(mode.stress) >= _STIRRED * mode.unit_stress)
    spread = np.linspace(stirred[0], stirred[-1], _MOST_KEPT).astype(int)
    kept = np.union1d(spread, [np.abs(mode.shape).argmax(), np.abs(mode.stress).argmax()])
    return replace(mode, x=mode.x[kept], shape=mode.shape[kept], stress=mode.stress[kept])


@dataclass(frozen=True)
class RouteModes:
    """A route's modes on one mesh, and on the one before with narrower windows. Its spans are the free ones."""

    fine: dict[str, PlaneModes]
    coarse: dict[str, PlaneModes]
    tolerance: float

    @property
    def lowest(self) -> Annotated[dict[str, Estimate], Reported()]:
        return {key: Estimate(self.fine[plane].lowest, self.lowest_error(plane)) for plane, key in LOWEST_KEYS.items()}

    def lowest_error(self, plane: str) -> float:
        fine, coarse = self.fine[plane].lowest, self.coarse[plane].lowest
        return max(abs(fine - coarse), _LEAST_ERROR["lowest"] * self.tolerance * fine)

    def errors_by_span(self, plane: str, quantity: str) -> Array:
        fine, coarse = self.fine[plane].by_span(quantity), self.coarse[plane].by_span(quantity)
        return np.asarray(
            np.maximum(np.abs(fine - np.nan_to_num(coarse)), _LEAST_ERROR[quantity] * self.tolerance * fine)
        )

    @property
    def excess(self) -> list[float]:
        return [self.lowest_error(plane) / (self.tolerance * (self.fine[plane].lowest or 1)) for plane in WAYS]

    @property
    def neighbours(self) -> list[list[int]]:
        """The spans that move with each span, in either plane."""
        by_plane = [self.fine[plane].of_spans for plane in WAYS]
        return [sorted({*one.neighbours, *other.neighbours}) for one, other in zip(*by_plane, strict=True)]

    @property
    def groups(self) -> list[list[int]]:
        """The first and the last span of each run of spans that move together."""
        # A short span's fast mode shakes any long neighbour, which hardly moves it in return.
        neighbours = self.neighbours
        mutual = [(n, other) for n, others in enumerate(neighbours) for other in others if n in neighbours[other]]
        groups: list[list[int]] = []
        for first, last in sorted(pair for pair in mutual if pair[0] < pair[1]):
            if groups and first <= groups[-1][1]:
                groups[-1][1] = max(groups[-1][1], last)
            else:
                groups.append([first, last])
        return groups


def modes_to_tolerance(levels: RouteLevels, level: int, free: FreeSpans, tolerance: float, up_to: float) -> RouteModes:
    """Refine the modes on a mesh of their own, since they are smoother than the contact.

    Each halving of it goes with a finer shape, starting from that on the mesh before `level`.
    """
    route, section = levels.route, levels.section
    stiffest = max(route.vertical_dynamic_stiffness or 0, route.lateral_dynamic_stiffness or 0)
    length = levels.loaded(level).state.beam.cells.nodes[-1]
    first_cells = max(round(length / first_cell_size(section, stiffest)), _FEWEST_CELLS)

    def shape_level(halvings: int) -> int:
        return min(level - 1 + halvings, levels.last)

    @cache
    def solved(halvings: int) -> dict[str, PlaneModes]:
        rest = levels.loaded(shape_level(halvings)).state
        cells = BeamCells(np.linspace(0, length, first_cells * 2**halvings + 1), section.stiffness)
        resting = free.supporting(rest, cells)
        planes = {plane: Vibration.of(rest, cells, resting, plane == "inline", levels.service) for plane in WAYS}
        return modes_along(planes, rest, free, 3 + halvings, up_to)

    for halvings in range(1, _MOST_HALVINGS + 1):
        modes = RouteModes(solved(halvings), solved(halvings - 1), tolerance)
        is_finest = shape_level(halvings) == levels.last
        if max(modes.excess) <= 1 or is_finest or levels.loaded(shape_level(halvings + 1)).buckled:
            break
    return modes
