"""A sweep along a line by KP."""

import csv
import json

import pytest
from cases import ROOT

import mudline
from mudline.sweeps.cases import read_cases
from mudline.sweeps.line import KPLine

HOT = mudline.load_case(ROOT / "examples" / "hot_flowline.toml").with_values({"wave": None})
SPAN = ROOT / "examples" / "span_fatigue.toml"


def sections(*rows):
    return [{"KP from": start, "KP to": end, "pipe.cover": cover} for start, end, cover in rows]


def page(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "labels",
    [
        {"KP from": 1.2, "KP to": "2.5"},
        {"Start KP [m]": 1200, "End KP [m]": 2500},
        {"KPStart": "1+200", "KPEnd": "KP 2+500"},
        {"kp_from_km": 2.5, "kp_to_km": 1.2},
        {"KP": "1200 m", "To": "2.5 km"},
        {"Chainage from": 1200, "Chainage to": 2500},
    ],
)
def test_a_section_lies_in_the_same_place_however_it_is_written(labels):
    line = KPLine.of([labels | {"Soil": "sand"}], are_spans=False)
    assert line.places[0] == pytest.approx((1.2, 2.5)) and line.labels == [{"Soil": "sand"}]


def test_gaps_and_overlaps_are_found_in_any_order():
    ends = [(6, 7), (0, 4), (1, 2), (4, 5)]
    line = KPLine.of([{"KP from": start, "KP to": end} for start, end in ends], are_spans=False)
    assert line.gaps == [(5, 6)] and line.overlaps == [(1, 2)]


@pytest.mark.parametrize(
    ("rows", "verdict", "said"),
    [
        (sections((0, 1, 1), (1, 2, 1)), "Safe", "2 safe"),
        (sections((0, 1, 1), (1.5, 2, 1)), "Unproven", "gap at KP 1.000 to 1.500"),
        (sections((0, 1, 1), (1, 2, "deep")), "Unproven", "1 not solved"),
        (sections((0, 1, 1), (0.5, 2, 0.2)), "Unsafe", "overlap at KP 0.500 to 1.000"),
    ],
)
def test_a_line_is_safe_only_if_all_of_it_was_checked_and_passed(tmp_path, rows, verdict, said):
    mudline.sweep(HOT, rows=rows, out=tmp_path, workers=1)
    assert f'<p class="verdict">{verdict}</p>' in page(tmp_path) and said in page(tmp_path)


def test_the_report_opens_with_what_is_not_safe_and_is_the_same_when_resumed(tmp_path):
    rows = [row | {"Soil": "<b>sand</b>", "Owner": "=A1"} for row in sections((0, 1, 1), (1, 2, 0.2))]
    table = mudline.sweep(HOT, rows=rows, out=tmp_path, workers=1)
    assert [row["check.upheaval"] for row in table] == ["passed", "failed"] and table[0]["Soil"] == "<b>sand</b>"
    first = page(tmp_path)
    order = ["KP 1.000 to 2.000", "It needs 0.52 m of cover", "Upheaval buckling, failed", "<img", "Every row", "--row"]
    assert sorted(order, key=first.index) == order and "<b>sand" not in first
    assert mudline.sweep(HOT, rows=rows, out=tmp_path, workers=1) == table and page(tmp_path) == first


def test_a_list_of_spans_from_a_file_and_one_rows_full_report(command, tmp_path, caplog):
    (tmp_path / "spans.csv").write_text(
        "Span;KP;Note: soil;span.length [m];SPAN.GAP [CM]\nA;-0,25;sand;30;80\nB;3,125;sand;55,5;60\n"
    )
    arguments = ("sweep", SPAN, "--table", "spans.csv", "--out", "out", "--workers", 1)
    code, out, _ = command(*arguments)
    rows = list(csv.DictReader((tmp_path / "out" / "sweep.csv").read_text(encoding="utf-8").splitlines()))
    assert code == 0 and "report.html" in out and "label" not in caplog.text
    assert [(row["KP"], row["check.fatigue"]) for row in rows] == [("-0.25", "passed"), ("3.125", "failed")]

    assert command(*arguments, "--row", 2)[0] == 0 and command(*arguments, "--row", 3)[0] == 2
    alone = json.loads((tmp_path / "out" / "row_2" / "results.json").read_text())
    assert alone["results"]["fatigue_life"] == float(rows[1]["fatigue_life"])


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({"KP": 1, "pipe.covr": 1}, "Did you mean pipe.cover"),
        *(
            ({"KP": 1, heading: 0.2}, r"head it:\n    pipe.cover")
            for heading in ("Cover [m]", "covre", "Depth of cover")
        ),
        ({"KP": 1, "Diam (in)": 12}, r"pipe.diameter \[in\]$"),
        ({"KP": "about 3", "pipe.cover": 1}, "Row 1.*no place"),
        ({"KP": None, "pipe.cover": 1}, "Row 1.*no place"),
        ({"KP": 1, "KP from": 1, "pipe.cover": 1}, "do not give one place"),
    ],
)
def test_a_slip_is_refused_before_anything_is_solved(tmp_path, row, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.sweep(HOT, rows=[row], out=tmp_path)
    assert not any(tmp_path.iterdir())


def test_a_unit_in_a_heading_and_under_it_is_one_unit(tmp_path):
    (tmp_path / "rows.csv").write_text("KP,pipe.cover [cm]\nkm,cm\n1,20\n")
    assert read_cases(tmp_path / "rows.csv")[0]["pipe.cover"] == "20 cm"
    (tmp_path / "rows.csv").write_text("KP,pipe.cover [m]\nkm,cm\n1,20\n")
    with pytest.raises(mudline.InputError, match="two units"):
        read_cases(tmp_path / "rows.csv")


def test_a_run_does_not_replace_a_lines_report(tmp_path):
    mudline.sweep(HOT, rows=sections((0, 1, 1)), out=tmp_path, workers=1)
    before = page(tmp_path)
    with pytest.raises(mudline.InputError, match="report of a line"):
        mudline.run(HOT).write(tmp_path, paraview=False)
    assert page(tmp_path) == before
