"""Find each span's own mode in each plane, a stretch of the route at a time, to the tolerance."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from mudline.analytic.beam.fatigue import ModalStress
from mudline.fem.beam.hermite import Beam
from mudline.fem.beam.modes import Mode, hertz
from mudline.fem.beam.route.laying import LaidPipe, first_cell_size
from mudline.fem.beam.route.vibration import RoutePlane
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.studies.beam.fatigue import MODE_COUNT, modal_stress
from mudline.studies.route.laying import RouteLevels
from mudline.studies.route.spans import RouteSpans
from mudline.studies.span.response import PLANES

TOGETHER = 0.1  # of a mode's peak: another span that moves so much moves with it
_CORE, _SPANS_IN_A_CORE = 40, 8  # at most; the length is in sagging lengths
_LEAST_MARGIN = 1  # sagging lengths, for each span of margin
_PEAK = 0.99  # spans that are alike share a mode's peak
_NEARLY, _SURELY = 0.9, 0.999  # between these, a finer mesh might move the peak to another span
_MOST_TRIES, _MOST_TRIES_FOR_FATIGUE = 2, 5
_STIRRED = 0.005  # of a mode's peak: the rest of its window is not kept
_MOST_KEPT = 150  # places along a mode
_FEWEST_CELLS, _MOST_HALVINGS = 8, 4
# In tolerances, since two meshes can agree by chance. A span's frequency has twice the error of its length.
_LEAST_ERROR = {"lowest": 0.9, "frequency": 2, "unit_stress": 5}


@dataclass(frozen=True)
class SpanMode:
    mode: Mode
    neighbours: list[int]  # the other spans that move in it
    is_surely_its_own: bool


@dataclass(frozen=True)
class PlaneModes:
    lowest: float  # [Hz], over the whole route
    lowest_place: float | None  # None where no span is slower than the resting pipe
    of_spans: list[SpanMode | None]  # None likewise
    of_soil: float  # [Hz], the resting pipe's
    for_fatigue: list[list[ModalStress]]  # of each span, if they were asked for

    def by_span(self, quantity: str) -> Array:
        return np.array([getattr(each.mode, quantity) if each else np.nan for each in self.of_spans])


def modes_along(plane: RoutePlane, pipe: LaidPipe, spans: RouteSpans, margin: int, fatigue_up_to: float) -> PlaneModes:
    """Find the modes window by window. Those for fatigue are sought up to a frequency, unless that is zero.

    Each window runs past its core by `margin` spans, or that many reaches of resting pipe if that comes first.
    """
    edges = _edges_of_cores(pipe, spans)
    rested = np.cumsum(np.diff(pipe.x, prepend=pipe.x[0]) * (pipe.gap <= 0))
    owned_from, samples_from = np.searchsorted(spans.middle, edges), np.searchsorted(pipe.x, edges)

    lowest: list[tuple[float, float | None]] = [(hertz(plane.soil_square), None)]
    of_spans: list[SpanMode | None] = []
    for_fatigue: list[list[ModalStress]] = []
    for number in range(len(edges) - 1):
        progress.report("Finding the modes", number, len(edges) - 1)
        owned = range(owned_from[number], owned_from[number + 1])
        if not owned and (pipe.gap[samples_from[number] : samples_from[number + 1] + 1] <= 0).all():
            continue
        first = min([edges[number], *spans.reach_back[owned]])
        last = max([edges[number + 1], *spans.reach_on[owned]])
        at_first, at_last = np.interp([first, last], pipe.x, rested)
        far_enough = np.searchsorted(rested, [at_first - margin * plane.reach, at_last + margin * plane.reach])
        start, end = pipe.x[np.minimum(far_enough, len(pipe.x) - 1)]
        least = margin * _LEAST_MARGIN * pipe.mesh.section.sagging_length  # short spans make poor supports
        if owned.start > margin:
            start = max(start, min(spans.end[owned.start - margin - 1], first - least))
        if owned.stop + margin < len(spans):
            end = min(end, max(spans.start[owned.stop + margin], last + least))

        inside = slice(*np.searchsorted(spans.middle, [start, end]).tolist())
        modes = _in_window(plane, spans, owned, inside, (start, end), fatigue_up_to)
        of_spans += _own_modes(modes, spans, owned, inside)
        for_fatigue += _modes_for_fatigue(modes, pipe, spans, owned, inside) if fatigue_up_to else []

        # A mode that peaks in the margin is only stiffened by the window's clamps, so it cannot be too low.
        lowest += [(mode.frequency, float(mode.x[np.abs(mode.shape).argmax()])) for mode in modes[:1]]
    frequency, place = min(lowest, key=lambda each: each[0])
    return PlaneModes(frequency, place, of_spans, hertz(plane.soil_square), for_fatigue)


def _edges_of_cores(pipe: LaidPipe, spans: RouteSpans) -> Array:
    edges, middles = [pipe.x[0]], spans.middle
    while edges[-1] < pipe.x[-1]:
        one_too_many = np.searchsorted(middles, edges[-1]) + _SPANS_IN_A_CORE
        by_count = spans.start[one_too_many] if one_too_many < len(spans) else pipe.x[-1]
        edges.append(min(edges[-1] + _CORE * pipe.mesh.section.sagging_length, by_count))
    return np.array(edges)


def _in_window(
    plane: RoutePlane, spans: RouteSpans, owned: range, inside: slice, ends: tuple[float, float], fatigue_up_to: float
) -> list[Mode]:
    """Find enough of a window's modes for the spans that it owns, which are among those `inside` it."""
    columns = [span - inside.start for span in owned]
    count = 2 * (inside.stop - inside.start) + 1 if owned else 1
    for tries in range(1, _MOST_TRIES_FOR_FATIGUE + 1):
        window = plane.modes(*ends, count)
        if window.reached_the_soil or not owned:
            break
        fewest_peaks = (_amplitudes(window.modes, spans, inside)[:, columns] >= _PEAK).sum(axis=0).min()
        lacks_own = not fewest_peaks and tries < _MOST_TRIES
        lacks_for_fatigue = fewest_peaks < MODE_COUNT and window.modes[-1].frequency < fatigue_up_to
        if not (lacks_own or lacks_for_fatigue):
            break
        count *= 2
    return window.modes


def _amplitudes(modes: list[Mode], spans: RouteSpans, inside: slice) -> Array:
    """Return how far each mode moves each span, over its own peak: [mode, span]."""
    shapes = np.abs([mode.shape for mode in modes])
    return spans.largest(modes[0].x, shapes / shapes.max(), inside)


def _own_modes(modes: list[Mode], spans: RouteSpans, owned: range, inside: slice) -> list[SpanMode | None]:
    if not (modes and owned):
        return [None] * len(owned)
    amplitudes = _amplitudes(modes, spans, inside)
    found: list[SpanMode | None] = []
    for span in owned:
        column = span - inside.start
        # If no mode peaks in a span, it takes the one in which it moves most.
        chosen = int(np.minimum(amplitudes[:, column], _PEAK).argmax())
        moving = (inside.start + np.flatnonzero(amplitudes[chosen] >= TOGETHER)).tolist()
        others = [other for other in moving if other != span]
        nearly_peaking = amplitudes[: chosen + 1, column] > _NEARLY
        is_sure = bool(amplitudes[chosen, column] > _SURELY and nearly_peaking.sum() == 1)
        found.append(SpanMode(_trimmed(modes[chosen]), others, is_sure) if span in moving else None)
    return found


def _modes_for_fatigue(
    modes: list[Mode], pipe: LaidPipe, spans: RouteSpans, owned: range, inside: slice
) -> list[list[ModalStress]]:
    """Take for each span the lowest modes that peak in it, with their stress over the span and its shoulders.

    A span in which none peaks is still bent by its neighbours' modes. So their stress covers it too, and it takes
    those of the neighbour that bends it most.
    """
    modes = [mode for mode in modes if mode.frequency]  # with none, the route has buckled
    if not (modes and owned):
        return [[] for _ in owned]
    x = modes[0].x
    peaks = _amplitudes(modes, spans, inside) >= _PEAK
    stresses = spans.largest(x, np.abs([mode.stress for mode in modes]), inside)  # [mode, span]
    has_modes, off_bed = np.asarray(peaks.any(axis=0)), np.interp(x, pipe.x, pipe.gap) > 0
    firsts = peaks.argmax(axis=0)[has_modes]  # of each span that has any

    found = []
    for column in (span - inside.start for span in owned):
        owner, covered = column, [column]
        if has_modes[column]:
            covered += np.flatnonzero(~has_modes).tolist()
        elif has_modes.any():
            owner = int(np.flatnonzero(has_modes)[stresses[firsts, column].argmax()])
        lowest = np.flatnonzero(peaks[:, owner])[:MODE_COUNT]
        found.append([modal_stress(modes[n], float(stresses[n, covered].max()), off_bed) for n in lowest])
    return found


def _trimmed(mode: Mode) -> Mode:
    """Keep a mode only where it moves, at enough places to draw it, and at its two peaks."""
    stirred = np.flatnonzero(np.abs(mode.stress) >= _STIRRED * mode.unit_stress)
    spread = np.linspace(stirred[0], stirred[-1], _MOST_KEPT).astype(int)
    kept = np.union1d(spread, [np.abs(mode.shape).argmax(), np.abs(mode.stress).argmax()])
    return replace(mode, x=mode.x[kept], shape=mode.shape[kept], stress=mode.stress[kept])


@dataclass(frozen=True)
class RouteModes:
    """A route's modes on one mesh, and on the one before with narrower windows."""

    fine: dict[str, PlaneModes]
    coarse: dict[str, PlaneModes]
    tolerance: float

    def lowest_error(self, plane: str) -> float:
        fine, coarse = self.fine[plane].lowest, self.coarse[plane].lowest
        return max(abs(fine - coarse), _LEAST_ERROR["lowest"] * self.tolerance * fine)

    def errors_by_span(self, plane: str, quantity: str) -> Array:
        fine, coarse = self.fine[plane].by_span(quantity), self.coarse[plane].by_span(quantity)
        errors = np.maximum(np.abs(fine - np.nan_to_num(coarse)), _LEAST_ERROR[quantity] * self.tolerance * fine)
        in_doubt = [bool(each and not each.is_surely_its_own) for each in self.fine[plane].of_spans]
        return np.where(in_doubt, fine, errors)

    @property
    def excess(self) -> list[float]:
        return [self.lowest_error(plane) / (self.tolerance * (self.fine[plane].lowest or 1)) for plane in PLANES]

    @property
    def neighbours(self) -> list[list[int]]:
        """The spans that move with each span, in either plane."""
        by_plane = [[each.neighbours if each else [] for each in self.fine[plane].of_spans] for plane in PLANES]
        return [sorted({*across, *inline}) for across, inline in zip(*by_plane, strict=True)]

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


def modes_to_tolerance(
    levels: RouteLevels, level: int, spans: RouteSpans, tolerance: float, fatigue_up_to: float
) -> RouteModes:
    """Refine the modes on a mesh of their own, since they are smoother than the contact.

    Each halving of it goes with a finer shape, starting from that on the mesh before `level`.
    """
    route, section = levels.route, levels.section
    stiffest = max(route.vertical_dynamic_stiffness or 0, route.lateral_dynamic_stiffness or 0)
    length = levels.loaded(level).pipe.mesh.beam.nodes[-1]
    first_cells = max(round(length / first_cell_size(section, stiffest)), _FEWEST_CELLS)

    def shape_level(halvings: int) -> int:
        return min(level - 1 + halvings, levels.last)

    @cache
    def solved(halvings: int) -> dict[str, PlaneModes]:
        pipe = levels.loaded(shape_level(halvings)).pipe
        beam = Beam(np.linspace(0, length, first_cells * 2**halvings + 1), section.stiffness)
        planes = {plane: RoutePlane(pipe, beam, route, levels.service, plane == "inline") for plane in PLANES}
        return {name: modes_along(plane, pipe, spans, 3 + halvings, fatigue_up_to) for name, plane in planes.items()}

    for halvings in range(1, _MOST_HALVINGS + 1):
        modes = RouteModes(solved(halvings), solved(halvings - 1), tolerance)
        if (
            max(modes.excess) <= 1
            or shape_level(halvings) == levels.last
            or levels.loaded(shape_level(halvings + 1)).buckled
        ):
            break
    return modes
