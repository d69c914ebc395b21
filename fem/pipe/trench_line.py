"""The field on the axis of a trench with no pipe in it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mudline.fem.pipe.fields import SolvedField
from mudline.fem.pipe.parts import EVEN, Part
from mudline.fem.pipe.right_hand_sides import IncidentPart
from mudline.fem.pipe.section_solver import SectionSolver
from mudline.meshes.pipe.empty_trench import points_on_axis
from mudline.model.arrays import Array
from mudline.model.bed.ground import CentreLine
from mudline.model.bed.state import SoilState, VerticalField
from mudline.model.pipe.section import Trench

_INSIDE = 1e-9  # m: a point on an interface is put this far into its own layer


@dataclass(frozen=True, eq=False)
class TrenchSolver(SectionSolver):
    """A solver for the even part, which alone has a pressure on the axis. Its one reading is not used."""

    trench: Trench

    @property
    def parts(self) -> tuple[Part, ...]:
        return (EVEN,)

    @property
    def _size(self) -> float:
        return self.trench.half_width(0)

    def _weights(self, part: Part) -> dict[int, Array]:
        return {0: np.zeros(self.space.size)}

    def _known_readings(self, level: VerticalField, incoming: IncidentPart) -> Array:
        return np.zeros(1)


class TrenchLine:
    """A `VerticalField` for x = 0, with z from the soil's surface there."""

    def __init__(
        self, solver: TrenchSolver, line: CentreLine, rough: bool, wavenumber: float, frequency: float
    ) -> None:
        self._solver, self._line, self.wavenumber = solver, line, wavenumber
        self._solution = (solver.solve_roughly if rough else solver.solve)(wavenumber, frequency)

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        section, levels, z = self._solver.section, self._line.bed.levels, np.asarray(z, float)
        layer = self._line.bed.layer_at(z) if layer is None else layer
        within = np.clip(z, levels[layer + 1] + _INSIDE, levels[layer] - _INSIDE)
        field = SolvedField(self._solver, points_on_axis(section.patches, within + self._line.surface))
        level = field.profile(self._solution.undisturbed, datum=None)
        return SoilState(level.rows + field.rest(self._solution).rows)
