import importlib
import json
import shutil

import pytest
from cases import ROOT

from mudline import validation
from mudline.fem.bed import consolidation
from mudline.fem.core import cell_matrices
from mudline.validation import Row, laboratory


def test_every_comparison_in_the_folder_is_run():
    assert {path.stem for path in (ROOT / "validation").glob("*.py")} - {"__init__", "comparison"} == set(
        validation.NAMES
    )


@pytest.mark.parametrize("name", ["terzaghi", "half_cylinder", "sumer2014"])
def test_a_solver_passes_its_comparison(name):
    rows = importlib.import_module(f"mudline.validation.{name}").compare().rows
    statuses = {row.status for row in rows}
    assert "pass" in statuses and "FAIL" not in statuses


def test_a_sign_flipped_in_the_weak_form_fails_validation(command, monkeypatch):
    assert command("validate", "terzaghi", "--json")[0] == 0

    def flipped(*arguments):
        parts = cell_matrices.cell_matrices(*arguments)
        pressures = parts.seepage.shape[1]
        parts.undrained[:, :-pressures, -pressures:] *= -1
        parts.undrained[:, -pressures:, :-pressures] *= -1
        return parts

    monkeypatch.setattr(consolidation, "cell_matrices", flipped)
    code, out, _ = command("validate", "terzaghi", "--json")
    assert code == 1 and {row["status"] for row in json.loads(out)} == {"FAIL"}


@pytest.mark.parametrize(
    ("row", "status"),
    [
        (Row("", 1.05, 1, "", 0.1), "pass"),
        (Row("", 1.2, 1, "", 0.1), "FAIL"),
        (Row("", None, 1, "", 0.1), "FAIL"),
        (Row("", float("nan"), 1, "", relation="<"), "FAIL"),
        (Row("", 2, 1, "", relation="<"), "FAIL"),
        (Row("", 1.2, 1, "", 0.1, reason="A misprint."), "differs from the paper"),
        (Row("", 1, 1, ""), "shown"),
    ],
)
def test_only_agreement_is_a_pass(row, status):
    assert row.status == status


def test_a_known_misfit_fails_once_it_grows(monkeypatch):
    def status():
        return laboratory.compare().rows[0].status

    assert status() == "differs from the paper"
    monkeypatch.setattr(laboratory, "ON_PIPE", [each + 0.02 for each in laboratory.ON_PIPE])
    assert status() == "FAIL"


@pytest.mark.slow
def test_a_users_copy_of_a_comparison_runs_and_is_reported(command, tmp_path):
    shutil.copy(ROOT / "validation" / "mandel.py", tmp_path / "mine.py")
    code, out, _ = command("validate", "mine.py", "errata")
    page = (tmp_path / "results" / "validation" / "validation.html").read_text(encoding="utf-8")
    assert code == 0 and "Mandel's slab" in out and "differs from the paper: The sign is wrong." in out
    assert page.count("data:image/png") == 2 and "differs from the paper" in page
    code, _, error = command("validate", "mandle")
    assert code == 2 and "Did you mean mandel?" in error
