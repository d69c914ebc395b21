"""A small error in any one solver fails a row of `mudline validate`, and so a test of this suite too."""

from dataclasses import replace
from typing import NamedTuple

import pytest
from cases import compared

from mudline.fem.beam import axial, vibration
from mudline.fem.beam.hermite import BeamCells
from mudline.fem.bed import column, consolidation
from mudline.fem.build_up.equations import BuildUpColumn
from mudline.fem.build_up.section import BuildUpSection
from mudline.fem.pier import bed as pier_bed
from mudline.fem.pier.water import RadialSolver
from mudline.fem.section import solver as section_solver
from mudline.fem.section.water import WaterSolver
from mudline.studies.route import laying

ERROR = 1.01


def scaled(value, path):
    """Return a copy of the value in which the attribute at this path of names is one percent too large."""
    if not path:
        return ERROR * value
    change = {path[0]: scaled(getattr(value, path[0]), path[1:])}
    return value._replace(**change) if isinstance(value, tuple) else replace(value, **change)


class Plant(NamedTuple):
    """An error in what a function returns, or in what a constructor sets, and the comparison that must notice it."""

    owner: object
    function: str
    path: str
    comparison: str

    def apply(self, monkeypatch):
        sound, path = getattr(self.owner, self.function), self.path.split()

        def faulty(*arguments, **keywords):
            returned = sound(*arguments, **keywords)
            if self.function != "__init__":
                return scaled(returned, path)
            built = arguments[0]
            setattr(built, path[0], scaled(getattr(built, path[0]), path[1:]))
            return None

        monkeypatch.setattr(self.owner, self.function, faulty)


PLANTS = {
    "level bed": Plant(column, "cell_matrices", "seepage", "level_bed"),
    "consolidation": Plant(consolidation, "cell_matrices", "seepage", "terzaghi"),
    "soil round a pipe": Plant(section_solver, "cell_matrices", "seepage", "multipoles"),
    "skeleton round a free pipe": Plant(section_solver, "cell_matrices", "undrained", "plain_solve"),
    "water over a pipe": Plant(WaterSolver, "_loading", "loads", "half_cylinder"),
    "water round a pier": Plant(RadialSolver, "solve", "", "maccamy_fuchs"),
    "soil round a pier": Plant(pier_bed, "cell_matrices", "seepage", "rigid_disc"),
    "build-up in a level bed": Plant(BuildUpColumn, "__init__", "bed storage_at_points", "sumer2014"),
    "build-up round a pipe": Plant(BuildUpSection, "_nodal_bed", "stress_at_points", "sumer2014"),
    "bending of a beam": Plant(BeamCells, "__init__", "bending", "beams"),
    "modes of a span": Plant(vibration, "lowest_eigenpairs", "values", "fyrileiv_mork2002"),
    "feed-in of a span": Plant(axial, "drawn_in", "", "fyrileiv_mork2002"),
    "laying on a route": Plant(laying, "lay", "moment_field", "routes"),
    "a route in service": Plant(axial.Sliding, "forces", "", "routes"),
    "modes of a route": Plant(vibration, "lowest_eigenpairs", "values", "routes"),
}


@pytest.mark.slow
@pytest.mark.parametrize("solver", PLANTS)
def test_an_error_of_one_percent_turns_a_row_red(solver, monkeypatch):
    PLANTS[solver].apply(monkeypatch)
    assert "FAIL" in {row.status for row in compared(PLANTS[solver].comparison).rows}
