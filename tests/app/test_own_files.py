"""mudline replaces only what it wrote, and a solved case is saved whatever the shell does."""

import json
import os
import shutil
import stat
import subprocess
import sys

import pytest
from cases import ROOT, seabed_case

import mudline
from mudline import console
from mudline.writers.own_files import RECORD
from mudline.writers.staging import INCOMPLETE, staged

MUDLINE = [sys.executable, "-c", "from mudline.cli import main; main()"]
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's file names and signals")


@pytest.fixture(scope="module")
def result():
    return mudline.run(seabed_case(model="potential"))


def test_a_users_results_are_kept_whatever_keys_they_have(result, tmp_path):
    (tmp_path / "results.json").write_text(mine := json.dumps({"error_estimate": 0.1, "results": []}))
    with pytest.raises(mudline.InputError, match="no record"):
        result.write(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == [mine]


@pytest.mark.parametrize("has_record", [True, False])
def test_a_users_report_outlives_a_run_without_one(result, tmp_path, has_record):
    (tmp_path / "report.html").write_text("mine")
    result.write(tmp_path, report=False)
    if not has_record:
        (tmp_path / RECORD).unlink()
    with pytest.raises(mudline.InputError, match=r"report\.html would be replaced"):
        result.write(tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_a_file_that_the_user_has_edited_is_kept(result, tmp_path):
    result.write(tmp_path, report=False)
    (tmp_path / "paraview" / "view.py").write_text("mine")
    with pytest.raises(mudline.InputError, match="changed since"):
        result.write(tmp_path, report=False)


def test_a_folder_that_was_copied_without_its_record_keeps_every_file(result, tmp_path):
    mudline.run(seabed_case()).write(tmp_path)
    (tmp_path / RECORD).unlink()
    with (tmp_path / "report.html").open("a") as report:
        report.write("my own remark")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    with pytest.raises(mudline.InputError, match="Choose another folder"):
        result.write(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["sweep", "case.toml", "--vary", "wave.height=1,2", "--workers", 1], "sweep.png"),
        (["sweep", "case.toml", "--vary", "wave.height=1,2", "--workers", 1], "sweep.journal"),
        (["converge", "case.toml"], "convergence.png"),
        (["validate", "terzaghi"], "validation.html"),
    ],
)
def test_every_command_replaces_its_own_files_and_no_others(command, tmp_path, arguments, name):
    shutil.copy(ROOT / "examples" / "layered_seabed.toml", tmp_path / "case.toml")
    assert command(*arguments, "--out", "out")[0] == command(*arguments, "--out", "out")[0] == 0
    (tmp_path / "out" / name).write_text("mine")
    assert command(*arguments, "--out", "out")[0] == 2 and (tmp_path / "out" / name).read_text() == "mine"


@posix_only
def test_a_kill_among_the_renames_is_plain_from_the_folder_and_the_next_run_mends_it(tmp_path):
    program = """
import os, pathlib, sys
from mudline.writers.staging import staged
replace = pathlib.Path.replace
pathlib.Path.replace = lambda path, to: os._exit(1) if path.name == "b" else replace(path, to)
with staged(pathlib.Path(sys.argv[1])) as new:
    for name in "ab":
        (new / name).write_text("new")
"""
    for name in "ab":
        (tmp_path / name).write_text("old")
    subprocess.run([sys.executable, "-c", program, tmp_path])
    assert "two different runs" in (tmp_path / INCOMPLETE).read_text()
    with staged(tmp_path):
        pass
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "new", "b": "new"}


@posix_only
@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["run", "--no-report"], "results.json"), (["run", "--json"], "results.json"), (["converge"], "convergence.csv")],
)
def test_the_files_are_written_though_nobody_reads_the_answer(tmp_path, arguments, name):
    reading, writing = os.pipe()
    os.close(reading)
    case = ROOT / "examples" / "layered_seabed.toml"
    done = subprocess.run([*MUDLINE, *arguments, case, "--out", tmp_path], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"") and (tmp_path / name).exists()


@posix_only
def test_a_case_in_a_folder_whose_name_is_not_utf8_is_saved_and_runs_again(command, tmp_path):
    (folder := tmp_path / os.fsdecode(b"K\xf8ge")).mkdir()
    shutil.copy(ROOT / "examples" / "made_up_seas.csv", folder / "made_up_seas.csv")
    (folder / "case.toml").write_text((ROOT / "examples" / "span_fatigue.toml").read_text().replace("example:", ""))
    assert command("run", folder / "case.toml", "--out", folder / "out")[0] == 0
    assert command("run", folder / "out" / "results.json", "--json")[0] == 0
    assert command("sweep", folder / "case.toml", "--vary", "fatigue.currents=none", "--out", folder / "many")[0] == 0


@posix_only
def test_the_scratch_folder_is_as_open_as_any_other(tmp_path):
    (tmp_path / "plain").mkdir()
    with staged(tmp_path) as scratch:
        assert stat.S_IMODE(scratch.parent.stat().st_mode) == stat.S_IMODE((tmp_path / "plain").stat().st_mode)


@pytest.mark.parametrize("is_classic", [True, False])
def test_the_classic_console_of_windows_gets_no_colour_codes(monkeypatch, is_classic):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: is_classic)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert console.shows_colour() != is_classic


def test_the_sweep_of_an_earlier_release_is_set_aside_whole(tmp_path):
    earlier = {"sweep.journal": "0.3.0 " + "a" * 64 + '\n[0, {"error": "old"}]\n', "sweep.csv": "old"}
    for name, text in earlier.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(mudline.InputError, match="another folder"):
        mudline.sweep(seabed_case(), {"wave.height": [1]}, out=tmp_path)
    (tmp_path / RECORD).write_text("{}")
    assert not mudline.sweep(seabed_case(), {"wave.height": [1]}, out=tmp_path)[0]["error"]
    assert {path.name: path.read_text() for path in (tmp_path / "mudline_0.3.0").iterdir()} == earlier
