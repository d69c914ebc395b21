import json
import re

import pytest
from cases import EXAMPLES, ROOT
from reading import read_vtu

import mudline
from mudline import cli
from mudline.model.outcome.catalogue import stem_of

MANUAL = " ".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md") if page.stem != "results")


@pytest.mark.slow
@pytest.mark.parametrize("name", [path.stem for path in EXAMPLES])
def test_each_example_prints_runs_and_writes(command, tmp_path, name):
    assert name in command("example")[1]
    (tmp_path / "mine.toml").write_text(command("example", name)[1], encoding="utf-8")
    code, out, error = command("run", "mine.toml")
    assert (code, error) == (0, "") and "Finite elements" in out
    folder = tmp_path / "results" / "mine"
    saved = json.loads((folder / "results.json").read_text())
    assert not any("ignores" in warning or "not met" in warning for warning in saved["warnings"])
    stems = {stem_of(key) for key in saved["results"] | saved["analytic"]}
    assert [stem for stem in stems if not re.search(rf"[`.]{stem}(_max)?`", MANUAL)] == []
    assert not re.search(r"\d\.\d{8}|e\+\d", out.replace("0.000", "")), "needless digits"
    assert (folder / "report.html").stat().st_size > 50_000
    assert all(read_vtu(path)[1] for path in folder.glob("paraview/*.vtu")) and any(folder.glob("paraview/*.vtu"))


def test_an_unknown_example_suggests_the_nearest(command):
    code, _, error = command("example", "burried_pipe")
    assert code == 2 and "Did you mean buried_pipe?" in error


@pytest.mark.parametrize("name", ["", *(each.name or each.callback.__name__ for each in cli.app.registered_commands)])
def test_every_help_shows_an_example(command, name):
    code, out, _ = command(*name.split(), "--help")
    assert code == 0 and f"Example: mudline {name}" in out


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "saved").glob("*/*.json")), ids=lambda path: path.stem)
def test_saved_results_open_whole(path):
    saved, opened = json.loads(path.read_text(encoding="utf-8")), mudline.load_result(path)

    def holds(now, then):
        if isinstance(then, dict):
            return all(key in now and holds(now[key], value) for key, value in then.items())
        return len(now) == len(then) and all(map(holds, now, then)) if isinstance(then, list) else now == then

    assert holds(opened.to_dict(), saved) and "Finite elements" in str(opened)
