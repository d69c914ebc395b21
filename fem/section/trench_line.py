"""The field on the axis of a trench with no pipe in it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.waves.sea import Sea
from mudline.fem.section.fields import SolvedField
from mudline.fem.section.solver import SectionSolution, SectionSolver
from mudline.meshes.pipe.empty_trench import points_on_axis
from mudline.model.arrays import Array
from mudline.model.bed.ground import CentreLine
from mudline.model.bed.state import SoilState

_INSIDE = 1e-9  # m: a point on an interface is put this far into its own layer


class TrenchAxis:
    """The field on the axis of a solver's half mesh, for any harmonic of a sea."""

    def __init__(self, solver: SectionSolver, line: CentreLine, sea: Sea) -> None:
        self._solver, self._line, self._sea = solver, line, sea
        # Every harmonic is asked for the same levels. The copy is only for reading, so it holds no large matrices.
        self._fields_at = cache(partial(_field_on_axis, replace(solver)))

    def fine(self, wavenumber: float, frequency: float) -> "TrenchLine":
        solution = self._solver.solve(wavenumber, frequency, is_weak=self._sea.is_weak(frequency))
        return TrenchLine(self._fields_at, self._line, solution, wavenumber)

    def rough(self, wavenumber: float, frequency: float) -> "TrenchLine":
        """Return the field an order lower, on a smaller domain."""
        return TrenchLine(self._fields_at, self._line, self._solver.solve_roughly(wavenumber, frequency), wavenumber)


@dataclass
class TrenchLine:
    """A `VerticalField` for x = 0, with z from the soil's surface there."""

    fields_at: Callable[[bytes], SolvedField]
    line: CentreLine
    solution: SectionSolution
    wavenumber: float

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        levels, z = self.line.bed.levels, np.asarray(z, float)
        layer = self.line.bed.layer_at(z) if layer is None else layer
        within = np.clip(z, levels[layer + 1] + _INSIDE, levels[layer] - _INSIDE)
        field = self.fields_at((within + self.line.surface).tobytes())
        return SoilState(field.profile(self.solution.undisturbed, datum=None).rows + field.rest(self.solution).rows)


def _field_on_axis(solver: SectionSolver, levels: bytes) -> SolvedField:
    return SolvedField(solver, points_on_axis(solver.section.patches, np.frombuffer(levels)))
