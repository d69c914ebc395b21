import json

import numpy as np
import pytest
from cases import ROOT, SAND, assert_agree, pipe_case, seabed_case

import mudline
from mudline import InputError
from mudline.model import Layer, Pipe

EXAMPLE = ROOT / "examples" / "buried_pipe.toml"
TEXT = EXAMPLE.read_text()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("porosity", "porosty", ["layer.1.porosty = 0.42", "Did you mean porosity?"]),
        ("[pipe]", "[pipes]", ["pipes", "Did you mean pipe?"]),
        ("depth = 12", "depth = 12\ncover = 1", ["water.cover = 1", "pipe.cover"]),
        ('analysis = "pipe"', "", ["analysis is missing", "seabed"]),
        ('"pipe"', '"pype"', ['analysis = "pype"', 'Did you mean "pipe"?']),
        ("diameter = 0.61", "", ["pipe.diameter is missing"]),
        ("cover = 0.7", "", ["pipe.cover is missing"]),
        ("porosity = 0.42", "", ["layer.1.porosity is missing", "biot"]),
        ("depth = 12", "", ["water.depth is missing"]),
        ("period = 8", "", ["wave.period (or length) is missing"]),
        ("period = 8", "period = 8\nlength = 70", ["period = 8", "length = 70", "Remove one"]),
        ("porosity = 0.42", "porosity = 0.42\nshear_modulus = 1e7", ["layer.1", "shear_modulus", "Remove one"]),
        ("saturation = 0.98", "saturation = 98", ["layer.1.saturation = 98", '"98%"']),
        ("25e6", "25", ["layer.1.youngs_modulus = 25", "MPa"]),
        ("2e-4", '"1e-11 m^2"', ["layer.1.hydraulic_conductivity", "measures something else", "permeability"]),
        ("0.61", "-0.61", ["pipe.diameter = -0.61", "out of range"]),
        ("0.61", "nan", ["pipe.diameter = nan"]),
        ("0.61", "true", ["pipe.diameter = true", "not a number"]),
        ("0.61", '"0,61 m"', ["pipe.diameter", "decimal point"]),
        ("0.61", '"2 m**9**9**9"', ["pipe.diameter", "not a unit"]),
        ("0.61", "0,61", ["line 14", "decimal point"]),
        ("0.61", "24 in", ["line 14", "in quotes"]),
        ("[[layer]]", "[layer]", ["[[layer]]"]),
        ("thickness = 20", "thickness = 1.31", ["pipe.cover = 0.7", "rock"]),
        ("height = 4.5", "height = 9", ["wave.height = 9", "break", '"limit"']),
        ("height = 4.5\nperiod = 8", "height = 1.2\nperiod = 2", ["wave.height = 1.2", "break"]),
    ],
)
def test_bad_input_is_refused_with_its_key_and_a_remedy(command, tmp_path, old, new, said):
    assert old in TEXT
    (tmp_path / "case.toml").write_text(TEXT.replace(old, new))
    code, out, error = command("run", "case.toml")
    assert (code, out) == (2, "")
    assert all(words in error for words in said), error
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"layer.1.thickness": "inf", "pipe.restraint": "fixed"}, 'pipe.restraint = "fixed"'),
        ({"layer": [SAND | {"thickness": np.inf}, SAND]}, "only the last layer"),
        ({"layer": [SAND] * 51}, "limit is 50"),
        ({"layer": []}, "layer is missing"),
        ({"layer.2.porosity": 0.4}, 'no table "2"'),
        ({"analysis": "seabed", "output.depths": [1, 30]}, "output.depths holds 30 m"),
        ({"water.depth": 5000, "wave.period": 2, "wave.height": 0.1}, "too short"),
    ],
)
def test_python_gets_the_same_refusals(changes, said):
    with pytest.raises(InputError, match=said):
        mudline.run(pipe_case().with_values(changes))


def test_a_table_on_its_own_explains_its_faults():
    with pytest.raises(InputError, match="diameter = 610: this is out of range"):
        Pipe(diameter=610)


def test_units_convert_to_si():
    layer = Layer(thickness="10 ft", hydraulic_conductivity="8.64 m/day", youngs_modulus="20 N/mm²", porosity="45%")
    values = (layer.thickness, layer.hydraulic_conductivity, layer.youngs_modulus, layer.porosity)
    assert values == pytest.approx((3.048, 1e-4, 20e6, 0.45))
    assert pipe_case(water={"density": "1.025 t/m3"}).water.density == pytest.approx(1025)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = "# Küste\n" + TEXT.replace("[pipe]", "[Pipe]").replace('"pipe"', '"PIPE"').replace("cover =", "Cover =")
    (tmp_path / "case.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert mudline.load_case(tmp_path / "case.toml") == mudline.load_case(EXAMPLE)


def test_text_in_an_unknown_code_page_is_not_guessed(tmp_path):
    (tmp_path / "case.toml").write_bytes(TEXT.replace("A 24-inch", "海底管道").encode("gbk"))
    with pytest.raises(InputError, match=r"title.*Save the file as UTF-8"):
        mudline.load_case(tmp_path / "case.toml")


@pytest.mark.parametrize(
    ("content", "said"),
    [(None, "no such file"), (b"\0\1\2\0\0\0" * 9, "not a text"), (b"#" * 2_000_000, "1 MB")],
    ids=["absent", "binary", "huge"],
)
def test_an_unreadable_file_is_named(command, tmp_path, content, said):
    if content:
        (tmp_path / "case.toml").write_bytes(content)
    code, _, error = command("run", "case.toml")
    assert code == 2 and "case.toml" in error and said in error


def test_ignored_keys_get_a_warning():
    assert not mudline.run(pipe_case()).warnings
    assert "ignores output.depths" in mudline.run(pipe_case(depths=[1])).warnings[0]
    assert "pipe.diameter, pipe.cover" in mudline.run(pipe_case().with_values({"analysis": "seabed"})).warnings[0]


def test_a_broken_wave_can_be_limited():
    limited = mudline.run(seabed_case(wave={"height": 9, "period": 20, "breaking": "limit"}))
    assert "7.8 m" in limited.warnings[0]
    assert_agree(limited, mudline.run(seabed_case(wave={"height": 7.8, "period": 20})))


def test_results_json_is_strict_and_runs_again(command, tmp_path):
    (tmp_path / "case.toml").write_text(
        TEXT.replace("thickness = 20", "thickness = inf").replace("saturation = 0.98", "")
    )
    code, out, error = command("run", "case.toml", "--json")
    assert (code, error) == (0, "") and [path.name for path in tmp_path.iterdir()] == ["case.toml"]
    saved = json.loads(out, parse_constant=pytest.fail)
    assert saved["case"]["layer"][0]["thickness"] == "inf" and saved["case"]["layer"][0]["saturation"] == 1
    assert set(saved["error_estimate"]) == set(saved["results"]) <= set(saved["units"])
    (tmp_path / "results.json").write_text(out)
    assert mudline.load_result(tmp_path / "results.json").to_dict() == saved
    assert json.loads(command("run", "results.json", "--json")[1]) == saved


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "results.json").write_text('{"format": 3}')
    with pytest.raises(InputError, match="format 3"):
        mudline.load_result(tmp_path / "results.json")
