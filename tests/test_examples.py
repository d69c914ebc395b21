import json
import re

import pytest
from cases import EXAMPLES, ROOT
from reading import read_vtu

import mudline
import mudline.analytic
import mudline.model
import mudline.validation
from mudline.model import Case

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def snippets(language):
    for page in PAGES:
        for number, code in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)):
            yield pytest.param(code, id=f"{page.stem}-{number}")


@pytest.mark.parametrize("name", [path.stem for path in EXAMPLES])
def test_each_example_prints_runs_and_writes(command, tmp_path, name):
    assert name in command("example")[1]
    (tmp_path / "mine.toml").write_text(command("example", name)[1], encoding="utf-8")
    code, out, error = command("run", "mine.toml")
    assert (code, error) == (0, "") and "Finite elements" in out
    folder = tmp_path / "results" / "mine"
    warnings = json.loads((folder / "results.json").read_text())["warnings"]
    assert not any("ignores" in warning or "not met" in warning for warning in warnings)
    assert (folder / "report.html").stat().st_size > 50_000
    assert all(read_vtu(path)[1] for path in folder.glob("paraview/*.vtu")) and any(folder.glob("paraview/*.vtu"))


def test_an_unknown_example_suggests_the_nearest(command):
    code, _, error = command("example", "burried_pipe")
    assert code == 2 and "Did you mean buried_pipe?" in error


@pytest.mark.parametrize("code", list(snippets("python")))
def test_python_in_the_docs_runs(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    exec(code, {})
    assert capsys.readouterr().out


def test_the_docs_name_every_key_and_every_public_name():
    keys, names = ((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("case-file.md", "python.md"))
    assert [key for key in Case.declared_keys() if f"`{key.rpartition('.')[2]}`" not in keys] == []
    public = [
        name for module in (mudline, mudline.model, mudline.analytic, mudline.validation) for name in module.__all__
    ]
    assert [name for name in public if f"`{name}" not in names] == []


def test_the_docs_links_lead_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), (page.name, link)


def test_ci_runs_the_readmes_test_command():
    (line,) = re.findall(r"^python3 .*pytest$", PAGES[0].read_text(encoding="utf-8"), re.M)
    assert line in (ROOT / ".ci" / "run").read_text()


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "saved").glob("*/*.json")), ids=lambda path: path.stem)
def test_saved_results_open_whole(path):
    saved, opened = json.loads(path.read_text(encoding="utf-8")), mudline.load_result(path)

    def holds(now, then):
        if isinstance(then, dict):
            return all(key in now and holds(now[key], value) for key, value in then.items())
        return len(now) == len(then) and all(map(holds, now, then)) if isinstance(then, list) else now == then

    assert holds(opened.to_dict(), saved) and "Finite elements" in str(opened)
