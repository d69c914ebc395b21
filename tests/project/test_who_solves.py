"""Only `solve`, and the lazy curves of its record, factorise a matrix. Words and figures never do."""

import importlib
from functools import cached_property

import pytest
from cases import ROOT

import mudline
from mudline.fem.beam import banded
from mudline.fem.core.linear_solver.condensation import LinearSolver
from mudline.readers.measurements import read_measurements

EXAMPLES = ["layered_seabed", "trench", "half_buried", "hot_flowline", "backfill_build_up", "monopile", "free_span"]


@pytest.fixture
def factorisations(monkeypatch):
    made = []

    def counted(owner, name):
        sound = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments, **keys: made.append(name) or sound(*arguments, **keys))

    counted(LinearSolver, "solve")
    counted(banded, "dpbtrf")
    return made


def lazy_parts(solution):
    envelope = getattr(getattr(solution, "response", None), "envelope", None)
    for part in filter(None, [getattr(solution, "curves", None), envelope]):
        yield from (getattr(part, name) for name, each in vars(type(part)).items() if isinstance(each, cached_property))


@pytest.mark.slow
@pytest.mark.parametrize("example", [*EXAMPLES, "allowable_span", "route_in_service"])
def test_describing_and_drawing_solve_nothing(example, factorisations):
    case = mudline.load_case(ROOT / "examples" / f"{example}.toml")
    folder = f"mudline.studies.{case.analysis.replace('-', '_')}"
    solution = importlib.import_module(f"{folder}.solve").solve(case, read_measurements(case))
    solved = len(factorisations)
    assert solved
    _, exhibits, details = importlib.import_module(f"{folder}.describe").describe(case, solution)
    assert len(factorisations) == solved

    list(lazy_parts(solution))
    details()
    factorisations.clear()
    assert exhibits.figures() and exhibits.scenes() and exhibits.sketch()
    assert not factorisations
