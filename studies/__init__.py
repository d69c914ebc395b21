"""One module for each analysis: a case goes in and an outcome comes out. No files are read or written. Internal."""

import importlib

from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome


def run_study(case: Case, measurements: Measurements) -> Outcome:
    """The module named after the analysis is imported only now: importing them all takes longer than most solves."""
    outcome: Outcome = importlib.import_module(f"{__name__}.{case.analysis.replace('-', '_')}").run(case, measurements)
    return outcome
