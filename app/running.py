"""Run a case."""

from os import PathLike
from pathlib import Path
from typing import Any

from mudline.meshes.views import files
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Outcome
from mudline.process import keep_freed_memory, one_thread
from mudline.readers.measurements import read_measurements
from mudline.result import Result
from mudline.studies import run_study, section_for_skfem
from mudline.writers.own_files import write_mesh_file


def run(case: Case) -> Result:
    """Solve a case. Raises `InputError` for a case that has no answer, and `ConvergenceError` if a solver fails."""
    return Result(solved(case))


def write_mesh(case: Case, path: str | PathLike[str]) -> list[str]:
    """Solve a case and write the mesh that it ended on. Returns the run's warnings."""
    path = Path(path)
    files.check_suffix(path)
    if case.mesh and case.mesh.file and path.resolve() == Path(case.mesh.file).resolve():
        raise InputError(f"{path} is this case's own mesh.file, and would be replaced. Choose another name.")
    outcome = solved(case)
    write_mesh_file(outcome.exhibits.mesh(), path)
    return outcome.warnings


def section_of(case: Case) -> Any:
    require_case(case)
    return section_for_skfem(case, read_measurements(case))


def solved(case: Case) -> Outcome:
    """Read the case's files, and then solve it."""
    require_case(case)
    return study(case, read_measurements(case))


def require_case(case: object) -> None:
    if not isinstance(case, Case):
        raise InputError(f"mudline needs a Case, and was given a {type(case).__name__}. Read a file with load_case.")


def study(case: Case, measurements: Measurements) -> Outcome:
    keep_freed_memory()
    with one_thread():
        return run_study(case, measurements)
