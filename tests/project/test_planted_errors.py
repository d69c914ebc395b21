"""A small error in any one solver turns a test red, so the suite can be trusted when the code is moved."""

import runpy
from dataclasses import replace
from typing import NamedTuple

import pytest
from cases import ROOT

from mudline.fem.beam.hermite import Beam
from mudline.fem.beam.route import laying
from mudline.fem.beam.route import vibration as route_vibration
from mudline.fem.beam.route.in_service import RouteInService
from mudline.fem.beam.span import in_service
from mudline.fem.beam.span import vibration as span_vibration
from mudline.fem.bed import column, consolidation
from mudline.fem.build_up.column import BuildUpColumn
from mudline.fem.build_up.section import BuildUpSection
from mudline.fem.pier import bed as pier_bed
from mudline.fem.pier.water import RadialSolver
from mudline.fem.pipe import section_solver
from mudline.fem.pipe.water import WaterSolver

ERROR = 1.01


def scaled(value, path):
    """Return a copy of the value in which the attribute at this path of names is one percent too large."""
    if not path:
        return ERROR * value
    change = {path[0]: scaled(getattr(value, path[0]), path[1:])}
    return value._replace(**change) if isinstance(value, tuple) else replace(value, **change)


class Plant(NamedTuple):
    """An error in what a function returns, or in what a constructor sets, and the test that must notice it."""

    owner: object
    function: str
    path: str
    test: str
    arguments: tuple = ()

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


VALIDATION = "project/test_validation.py::test_a_solver_passes_its_comparison"
PLANTS = {
    "level bed": Plant(
        column,
        "cell_matrices",
        "seepage",
        "bed/test_seabed.py::test_the_estimate_holds_at_every_depth_of_a_thin_boundary_layer",
    ),
    "consolidation": Plant(consolidation, "cell_matrices", "seepage", VALIDATION, ("terzaghi",)),
    "soil round a pipe": Plant(
        section_solver, "cell_matrices", "seepage", "pipe/test_trench.py::test_a_trench_agrees_with_ngsolve"
    ),
    "water over a pipe": Plant(WaterSolver, "_loading", "loads", VALIDATION, ("half_cylinder",)),
    "water round a pier": Plant(
        RadialSolver, "solve", "", "pier/test_pier.py::test_a_solid_pier_has_maccamy_and_fuchss_force", (0.8,)
    ),
    "soil round a pier": Plant(
        pier_bed, "cell_matrices", "seepage", "pier/test_pier.py::test_biot_agrees_with_an_independent_solution"
    ),
    "build-up in a level bed": Plant(BuildUpColumn, "__init__", "bed storage_at_points", VALIDATION, ("sumer2014",)),
    "build-up round a pipe": Plant(
        BuildUpSection,
        "_nodal_bed",
        "stress_at_points",
        "bed/test_build_up.py::test_a_pipe_raises_the_pressure_at_its_invert_but_not_far_away",
    ),
    "bending of a beam": Plant(
        Beam, "__init__", "bending", "beam/test_spans.py::test_the_limits_match_their_closed_forms"
    ),
    "modes of a span": Plant(
        span_vibration,
        "lowest_eigenpairs",
        "values",
        "beam/test_service.py::test_the_modes_of_a_pinned_span_are_sines",
    ),
    "feed-in of a span": Plant(
        in_service, "drawn_in", "", "beam/test_service.py::test_an_anchored_span_is_stretched_by_its_own_sag"
    ),
    "laying on a route": Plant(
        laying, "solve_beam", "moment", "beam/test_route.py::test_a_trench_is_the_span_on_soil", ("tmp_path",)
    ),
    "a route in service": Plant(
        RouteInService,
        "_end_forces",
        "",
        "beam/test_service.py::test_a_route_over_one_trench_is_the_span_on_soil",
        ("tmp_path",),
    ),
    "modes of a route": Plant(
        route_vibration,
        "lowest_eigenpairs",
        "values",
        "beam/test_service.py::test_a_route_over_one_trench_is_the_span_on_soil",
        ("tmp_path",),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("solver", PLANTS)
def test_an_error_of_one_percent_turns_a_test_red(solver, monkeypatch, tmp_path):
    plant = PLANTS[solver]
    file, name = plant.test.split("::")
    test = runpy.run_path(ROOT / "tests" / file)[name]  # a new copy of the module, which remembers no results
    arguments = [tmp_path if each == "tmp_path" else each for each in plant.arguments]
    plant.apply(monkeypatch)
    with pytest.raises(AssertionError):
        test(*arguments)
