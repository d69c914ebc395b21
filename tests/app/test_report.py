"""What a reader meets first, and what the answer depends on."""

import csv
import re

import numpy as np
import pytest
from cases import EXAMPLES, ROOT, pipe_case, seabed_case, trench_case
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import mudline
from mudline.summary.entries import shown_values

BURIAL = ROOT / "examples" / "burial.toml"


def in_order(text, *parts):
    places = [text.index(part) for part in parts]
    return places == sorted(places)


@pytest.fixture(scope="module")
def burial():
    title_block = {"project": "<b>Landfall</b> & co", "author": "=1+1", "revision": 2}
    return mudline.run(mudline.load_case(BURIAL).with_values({"report": title_block, "pipe.specific_gravity": 0.95}))


def test_the_verdict_comes_first_then_checks_warnings_and_tables(burial, tmp_path):
    burial.write(tmp_path, paraview=False)
    page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<body")[2]
    for text in (str(burial), page):
        assert in_order(text, "Required cover", "Momentary balance, seepage", "lighter than water", "Numerical error")
        assert text.lower().index(burial.results["verdict"]) < text.index("Required cover")
    assert "&lt;b&gt;Landfall&lt;/b&gt; &amp; co" in page and "<dd>2</dd>" in page
    assert re.search(r"solver\.tolerance.*?>default<", page, re.S) and "<li>Qi et al. (2016). " in page


def test_a_papers_method_compares_and_only_the_same_problem_verifies(burial, tmp_path):
    assert not any(each in str(burial) for each in ("Qi et al", "seepage alone", "not applicable"))
    burial.write(tmp_path, paraview=False)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    first_page, _, rest = re.sub(r"<[^>]*>", " ", page).partition("Verification")
    assert "Qi et al" not in first_page and "Safety factor by seepage alone" in first_page.partition("Numerical")[2]
    verified, _, compared = rest.partition("Comparison with simpler methods")
    assert "Liquefied depth by seepage" in verified and "Critical cover" not in verified
    assert re.search(r"Critical cover by seepage +m +Qi et al\. \(2016\)", compared)


def test_a_required_cover_is_never_printed_as_less_than_it_is(burial):
    (shown,) = shown_values(burial._outcome, "required_cover")
    assert [shown.text(each) for each in (0.7001, 0.7, 1.231)] == ["0.701", "0.7", "1.24"]


def test_the_section_is_at_true_scale_and_shows_the_liquefied_zone(burial):
    figure = burial.figures["section"]
    labels = " ".join(text.get_text() for legend in figure.legends for text in legend.get_texts())
    assert all(axes.get_aspect() == 1 for axes in figure.axes) and "iquefied" in labels and "Pipe" in labels


def test_a_pipe_in_a_wide_trench_is_drawn_round():
    for axes in mudline.run(trench_case(base_width=20, model="potential")).figures["pressure_field"].axes[:2]:
        assert axes.get_box_aspect() == pytest.approx(np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim()))


@pytest.mark.parametrize(("flag", "gone"), [("--no-report", "report.html"), ("--no-paraview", "paraview/fields.vtu")])
def test_a_flag_leaves_out_its_own_files_alone(command, tmp_path, flag, gone):
    assert command("run", ROOT / "examples" / "layered_seabed.toml", flag, "--out", "out")[0] == 0
    kinds = ("results.json", "report.html", "paraview/fields.vtu")
    assert [name for name in kinds if not (tmp_path / "out" / name).exists()] == [gone]


def test_paraview_is_told_the_first_field_its_components_and_units(tmp_path):
    mudline.run(pipe_case()).write(tmp_path, report=False)
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "paraview" / "frames" / "fields_000.vtu"))
    reader.Update()
    fields = reader.GetOutput().GetPointData()
    stress = fields.GetArray("effective_stress")
    assert fields.GetScalars().GetName() == "pore_pressure" and (tmp_path / "paraview" / "pipe.vtu").exists()
    assert [stress.GetComponentName(number) for number in (0, 1, 3)] == ["xx", "zz", "xz"]
    assert stress.GetInformation().Get(stress.UNITS_LABEL()) == "Pa"


@pytest.mark.slow
def test_sensitivity_finds_the_input_that_matters_and_where_the_verdict_changes(command, tmp_path):
    (tmp_path / "a.toml").write_text(BURIAL.read_text().replace("[solver]", "[solver]\ntolerance = 0.02"))
    code, out, _ = command("sensitivity", "a.toml", "--range", "pipe.cover=50 cm,1.3", "--workers", 1, "--out", "out")
    with (tmp_path / "out" / "sensitivity.csv").open() as file:
        rows = list(csv.DictReader(file))
    covers = [(float(row["value"]), row["verdict"]) for row in rows if row["key"] == "pipe.cover"]
    assert code == 0 and covers[0] == (0.5, "unsafe") and covers[-1] == (1.3, "safe") and len(covers) == 5
    assert "matters most is layer.1." in " ".join(out.split()) and "The verdict changes" in out
    assert (tmp_path / "out" / "sensitivity.png").exists()


def test_each_row_of_a_sensitivity_is_a_run_with_one_input_changed():
    case = pipe_case(model="diffusion")
    study = mudline.sensitivity(case, workers=1)
    values = [row["value"] for row in study.rows if row["key"] == "layer.1.hydraulic_conductivity"]
    assert values == pytest.approx([1e-5, 10**-4.5, 1e-4, 10**-3.5, 1e-3])
    row = study.rows[-1]
    assert row["uplift_max"] == mudline.run(case.with_values({row["key"]: row["value"]})).results["uplift_max"]
    assert (study.headline, study.verdict_changes) == ("uplift_max", False)


def test_a_named_soils_stiffness_is_varied_too():
    (path,) = (each for each in EXAMPLES if each.stem == "flowline")
    rows = mudline.sensitivity(mudline.load_case(path).with_values({"solver.tolerance": 1e-2}), workers=1).rows
    assert {"span.soil_stiffness", "span.length"} <= {row["key"] for row in rows if not row["error"]}


@pytest.mark.parametrize(
    ("ranges", "remedy"),
    [
        ({"wave.height": (3, 2)}, "low end first"),
        ({"wave.height": 3}, "two values"),
        ({"wave.hieght": (1, 2)}, "height"),
    ],
)
def test_a_bad_range_is_refused_with_the_remedy(ranges, remedy):
    with pytest.raises(mudline.InputError, match=remedy):
        mudline.sensitivity(seabed_case(), ranges)
