"""A folder for each analysis, and `sea/` and `bed/` for what several share. No files are read or written. Internal.

An analysis's `study.py` has a function `run(case, measurements)` that returns an `Outcome`, and lists in `FILES` any
keys whose files it needs. Its steps change nothing: each returns what it found, and any `Notes` on it.
"""

import importlib
from dataclasses import replace
from types import ModuleType
from typing import Any

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Outcome

_FIXED = "The discretisation is fixed, so nothing was refined to a tolerance. See each result's error estimate."


def run_study(case: Case, measurements: Measurements) -> Outcome:
    outcome: Outcome = _study(case).run(case, measurements)
    sources = [file.source for file in measurements.files if file.source]
    doubts = [doubt for file in measurements.files for doubt in file.doubts]
    fixed = [_FIXED] if case.solver.refinements is not None or "solver.order" in outcome.keys_in_use else []
    return replace(outcome, findings=[*outcome.findings, *fixed, *sources], warnings=[*outcome.warnings, *doubts])


def section_for_skfem(case: Case, measurements: Measurements) -> Any:
    """A study that has one has a function `section`."""
    if not hasattr(_study(case), "section"):
        raise InputError(f'analysis = "{case.analysis}" has no one section to mesh. Use "seabed", "pipe" or "pier".')
    return _study(case).section(case, measurements)


def files_needed(case: Case) -> tuple[str, ...]:
    return getattr(_study(case), "FILES", ())


def _study(case: Case) -> ModuleType:
    """Imported only now: importing them all takes longer than most solves."""
    return importlib.import_module(f"{__name__}.{case.analysis.replace('-', '_')}.study")
