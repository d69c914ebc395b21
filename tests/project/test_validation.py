import json
import shutil

import pytest
from cases import ROOT, compared

from mudline import validation
from mudline.fem.bed import consolidation
from mudline.fem.core import equations
from mudline.validation import Row
from mudline.validation.comparison import PRINTED, Comparison
from mudline.writers.validation_table import summary


def test_every_comparison_in_the_folders_is_run():
    files = [
        path for path in (ROOT / "validation").glob("*/*.py") if "\ndef compare(" in path.read_text(encoding="utf-8")
    ]
    assert {path.stem: path.parent.name for path in files} == validation.FOLDER_OF


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in validation.NAMES if name not in ("fu2015", "fu2024", "huang2013")])
def test_every_row_of_a_comparison_has_a_test_and_none_fails(name):
    statuses = {row.status for row in compared(name).rows}
    assert "pass" in statuses and statuses <= {"pass", "differs from the paper"}


@pytest.mark.parametrize(
    ("ours", "explanation", "status"), [(1, 1, "differs from the paper"), (2, 1, "FAIL"), (1, 2, "FAIL")]
)
def test_a_known_difference_fails_with_either_of_its_tests(ours, explanation, status):
    found = Comparison("", "")
    found.differs(
        Row("", 1, 5, "", 0.1, reason="A misprint."), Row("", ours, 1, "", 0.1), Row("", explanation, 1, "", 0.1)
    )
    assert found.rows[0].status == status and len(found.rows) == 3


def test_the_summary_keeps_each_kind_of_evidence_apart():
    rows = [Row("", 1, 1, PRINTED, 0), Row("", 1, 1, "Closed form", 0), Row("", 1, 2, PRINTED, 0, reason="Why.")]
    supporting = [Row("↳ Passes", 1, 1, "", 0), Row("↳ Fails", 1, 2, "", 0)]
    found = {name: Comparison(name, "", rows) for name in ("liu2015", "li2010")}
    found |= {"errata": Comparison("", "", rows[:2]), "mandel": Comparison("", "", rows[:1] + supporting)}
    assert [part.tally.split(".")[0] for part in summary(found)] == [
        "1 pass and 1 FAIL",
        "2 pass (1 against a printed number) and 1 differ",
        "2 pass and 1 miss our limit",
        "2 pass",
    ]


def test_a_sign_flipped_in_the_weak_form_fails_validation(command, monkeypatch):
    assert command("validate", "terzaghi", "--json")[0] == 0

    def flipped(*arguments):
        parts = equations.cell_matrices(*arguments)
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


@pytest.mark.parametrize(("name", "worst"), [("laboratory", 0.08), ("liu2015", 0.3)])
def test_the_misfit_of_a_measurement_does_not_grow(name, worst):
    assert max(row.value for row in compared(name).rows if "RMS misfit" in row.quantity) < worst


@pytest.mark.slow
def test_a_users_copy_of_a_comparison_runs_and_is_reported(command, tmp_path):
    shutil.copy(ROOT / "validation" / "exact" / "mandel.py", tmp_path / "mine.py")
    code, out, _ = command("validate", "mine.py", "cyclic_triaxial")
    page = (tmp_path / "results" / "validation" / "validation.html").read_text(encoding="utf-8")
    assert code == 0 and "Mandel's slab" in out and "misses our limit: In denser sand" in out
    assert page.count("data:image/png") == 3 and "Your own comparisons" in page
    code, _, error = command("validate", "mandle")
    assert code == 2 and "Did you mean mandel?" in error
