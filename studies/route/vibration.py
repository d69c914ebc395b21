"""A route's modes as results, to the tolerance."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from mudline.fem.beam.hermite import Beam
from mudline.fem.beam.route.laying import first_cell_size
from mudline.fem.beam.route.vibration import RoutePlane
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.outcome.outcome import Finding, Notes, Solved
from mudline.studies.reporting import tolerance_missed
from mudline.studies.route.laying import RouteLevels
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.windows import TOGETHER, PlaneModes, modes_along
from mudline.studies.span.vibration import MODES_ASSUMED, PLANES

_MOST_NAMED = 6  # groups of spans
_FEWEST_CELLS, _MOST_HALVINGS = 8, 4
_LEAST_ERROR = {"frequency": 0.9, "unit_stress": 5}  # tolerances: two meshes can agree by chance


@dataclass(frozen=True)
class RouteModes:
    """On one mesh, and on the one before with narrower windows."""

    fine: dict[str, PlaneModes]
    coarse: dict[str, PlaneModes]
    tolerance: float

    def lowest_error(self, plane: str) -> float:
        fine, coarse = self.fine[plane].lowest, self.coarse[plane].lowest
        return max(abs(fine - coarse), _LEAST_ERROR["frequency"] * self.tolerance * fine)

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
        """Of each span, in either plane."""
        by_plane = [[each.neighbours if each else [] for each in self.fine[plane].of_spans] for plane in PLANES]
        return [sorted({*across, *inline}) for across, inline in zip(*by_plane, strict=True)]

    def notes(self, case: Case, spans: RouteSpans) -> Notes:
        keys = [f"lowest_{plane}_frequency" for plane in PLANES]
        lowest = [Solved(key, self.fine[p].lowest, self.lowest_error(p)) for key, p in zip(keys, PLANES, strict=True)]
        return [*lowest, *self._groups(spans), *tolerance_missed(case, keys, self.excess), MODES_ASSUMED]

    def _groups(self, spans: RouteSpans) -> Notes:
        # A short span's fast mode shakes any long neighbour, which hardly moves it in return.
        neighbours = self.neighbours
        mutual = [(n, other) for n, others in enumerate(neighbours) for other in others if n in neighbours[other]]
        groups: list[list[int]] = []  # the first span and the last
        for first, last in sorted(pair for pair in mutual if pair[0] < pair[1]):
            if groups and first <= groups[-1][1]:
                groups[-1][1] = max(groups[-1][1], last)
            else:
                groups.append([first, last])
        if not groups:
            return []
        named = [
            f"{first + 1} {'and' if last == first + 1 else 'to'} {last + 1} ({spans.start[first]:.0f} to "
            f"{spans.end[last]:.0f} m)"
            for first, last in groups[:_MOST_NAMED]
        ]
        more = f", and {len(groups) - _MOST_NAMED} more groups" if len(groups) > _MOST_NAMED else ""
        return [
            Finding(
                f"These spans move together, by {TOGETHER:.0%} or more in each other's modes: "
                f"{'; '.join(named)}{more}. Do not assess them one by one."
            )
        ]


def modes_to_tolerance(levels: RouteLevels, level: int, spans: RouteSpans, tolerance: float) -> RouteModes:
    """The modes have their own mesh, since they are smoother than the contact. Each halving of it goes with a finer
    shape, starting from that on the mesh before `level`."""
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
        return {name: modes_along(plane, pipe, spans, margin=3 + halvings) for name, plane in planes.items()}

    for halvings in range(1, _MOST_HALVINGS + 1):
        modes = RouteModes(solved(halvings), solved(halvings - 1), tolerance)
        if (
            max(modes.excess) <= 1
            or shape_level(halvings) == levels.last
            or levels.loaded(shape_level(halvings + 1)).buckled
        ):
            break
    return modes
