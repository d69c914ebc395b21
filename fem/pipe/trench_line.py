"""The field on the axis of a trench with no pipe in it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.waves.sea import Sea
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

    def on_axis(self, z: Array) -> SolvedField:
        """Return the field at these levels of the axis. Every harmonic is asked for the same ones, so they are kept."""
        if (key := z.tobytes()) not in self._on_axis:
            self._on_axis[key] = SolvedField(self, points_on_axis(self.section.patches, z))
        return self._on_axis[key]

    @cached_property
    def without_matrices(self) -> "TrenchSolver":
        """A copy that is only for reading the solutions, and so can outlive this solver's large matrices."""
        return replace(self)

    @cached_property
    def _on_axis(self) -> dict[bytes, SolvedField]:
        return {}

    def _weights(self, part: Part) -> dict[int, Array]:
        return {0: np.zeros(self.space.size)}

    def _known_readings(self, level: VerticalField, incoming: IncidentPart) -> Array:
        return np.zeros(1)


class TrenchLine:
    """A `VerticalField` for x = 0, with z from the soil's surface there."""

    def __init__(
        self, solver: TrenchSolver, line: CentreLine, sea: Sea, rough: bool, wavenumber: float, frequency: float
    ) -> None:
        self._solver, self._line, self.wavenumber = solver.without_matrices, line, wavenumber
        self._solution = solver.solve(wavenumber, frequency, is_weak=sea.is_weak(frequency))
        if rough:
            self._solution = solver.solve_roughly(wavenumber, frequency)

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        levels, z = self._line.bed.levels, np.asarray(z, float)
        layer = self._line.bed.layer_at(z) if layer is None else layer
        within = np.clip(z, levels[layer + 1] + _INSIDE, levels[layer] - _INSIDE)
        field = self._solver.on_axis(within + self._line.surface)
        level = field.profile(self._solution.undisturbed, datum=None)
        return SoilState(level.rows + field.rest(self._solution).rows)
