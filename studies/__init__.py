"""A folder for each analysis, and `sea/`, `bed/` and `beam/` for what several share. Nothing here is public.

An analysis has two steps. `solve.py` computes a typed record of numbers and fields from the case, and lists in `FILES`
any keys whose files it needs. `describe.py` puts that record into results, sentences and figures, and solves nothing.
"""

import importlib
from dataclasses import replace
from types import ModuleType
from typing import Any

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Description, Notes, Outcome
from mudline.studies.ends import at_both_ends
from mudline.studies.reporting import results_of
from mudline.studies.sharing import sharing_solves

_FIXED = "The discretisation is fixed, so nothing was refined to a tolerance. See each result's error estimate."


def run_study(case: Case, measurements: Measurements) -> Outcome:
    """Solve the case's analysis and describe the solution, with what was read from any files."""

    def analyse(end: Case) -> Description:
        solution = _step(end, "solve").solve(end, measurements)
        description: Description = _step(end, "describe").describe(end, solution)
        return description

    def depths(end: Case) -> Notes:
        if not hasattr(solver := _step(end, "solve"), "liquefaction_alone"):
            return analyse(end).notes
        return results_of(solver.liquefaction_alone(end, measurements))

    with sharing_solves():
        outcome = at_both_ends(case, analyse, depths)
    sources = [file.source for file in measurements.files if file.source]
    doubts = [doubt for file in measurements.files for doubt in file.doubts]
    fixed = [_FIXED] if case.solver.refinements is not None or "solver.order" in outcome.keys_in_use else []
    return replace(outcome, findings=[*outcome.findings, *fixed, *sources], warnings=[*outcome.warnings, *doubts])


def section_for_skfem(case: Case, measurements: Measurements) -> Any:
    """Return the scikit-fem mesh of an analysis whose `solve.py` has a function `section`."""
    module = _step(case, "solve")
    if not hasattr(module, "section"):
        raise InputError(
            f'analysis = "{case.analysis}" has no one section to mesh. Use "seabed", "pipe", "section" or "pier".'
        )
    return module.section(case, measurements)


def files_needed(case: Case) -> tuple[str, ...]:
    return getattr(_step(case, "solve"), "FILES", ())


def _step(case: Case, name: str) -> ModuleType:
    """Import one step of the case's analysis. Importing every analysis would take longer than most solves."""
    return importlib.import_module(f"{__name__}.{case.analysis.replace('-', '_')}.{name}")
