"""Input past a limit is refused before the work that it would take."""

import tomllib

import openpyxl
import pytest
from cases import ROOT

import mudline
from mudline.readers.gauges import MOST_GAUGES
from mudline.readers.tables import workbooks
from mudline.readers.tables.files import read_table


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", ' "a, b" ', "'='"])
def test_a_key_of_very_many_parts_is_never_parsed(tmp_path, monkeypatch, form, part):
    monkeypatch.setattr(tomllib, "loads", None)
    (tmp_path / "case.toml").write_text("# A case\n" + form.format(".".join([part] * 40_000)))
    with pytest.raises(mudline.InputError, match=r"line 2.*dotted parts"):
        mudline.load_case(tmp_path / "case.toml")


@pytest.mark.parametrize(
    "values", ["1:3:1000000", "1:3:" + "9" * 5000, "1:3:1e6", "1:3:0", "1:3:0.5", "1:3", "1:3:4:ln"]
)
def test_a_range_that_cannot_be_run_is_refused_whole(command, tmp_path, values):
    code, _, error = command("sweep", ROOT / "examples" / "buried_pipe.toml", "--vary", f"wave.height={values}")
    assert code == 2 and "--vary wave.height" in error and not any(tmp_path.iterdir())


def workbook(path, rows):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [["x", "z"], *([n, -n] for n in range(rows))]:
        sheet.append(row)
    book.save(path)
    return path


def test_a_long_workbook_is_refused_before_its_cells_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "_as_text", None)
    with pytest.raises(mudline.InputError, match="more than 10,000 rows"):
        read_table(workbook(tmp_path / "long.xlsx", 11_000), most_rows=MOST_GAUGES)


def test_a_workbooks_limit_is_exact(tmp_path):
    assert len(read_table(workbook(tmp_path / "full.xlsx", 50), most_rows=50).lines) == 50
    with pytest.raises(mudline.InputError, match="more than 50 rows"):
        read_table(workbook(tmp_path / "over.xlsx", 51), most_rows=50)
