import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from cases import ROOT

import mudline
from mudline import analytic, fem, meshes, model, validation

PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
INSTALLS = (
    "README",
    "install",
    "speed",
)  # their commands make environments, which is left to .ci/run and the benchmarks
SNIPPETS = {page: re.findall(r"```(\w*)\n(.*?)```", text, re.S) for page, text in PAGES.items()}
# test_examples.py runs every example just so, and once is enough.
RUN_OF_AN_EXAMPLE = re.compile(r"(?P<saving>mudline example \w+ > (?P<file>\S+)\n)mudline run (?P=file)\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if SNIPPETS[page] and page.stem not in INSTALLS], ids=lambda page: page.stem
)
def test_a_pages_snippets_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, code in SNIPPETS[page]:
        if file := re.match(r"# (\w+\.\w+)\n", code):
            assert file[1] in SNIPPETS[page][-1][1], "a later command must use the file"
            Path(file[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        else:
            assert language == "sh"
            commands = RUN_OF_AN_EXAMPLE.sub(r"\g<saving>", code).splitlines()
            subprocess.run(" && ".join(commands), shell=True, check=True)


def test_ci_runs_the_readmes_two_commands():
    (_, run), (_, test) = SNIPPETS[ROOT / "README.md"]
    script = (ROOT / ".ci" / "run").read_text()
    assert test.strip() in script and "install clone" in script and run.startswith("python3 ")


def test_each_key_of_a_case_is_described_under_its_own_table():
    sections = dict(re.findall(r"^## ([^\n]*)\n(.*?)(?=^## )", PAGES[ROOT / "docs" / "case-file.md"], re.M | re.S))

    def described(key):
        *tables, name = re.sub(
            r"^(trench\.backfill|mesh\.soil|layer\.base|region(?!\.name|\.corners))\b", "layer", key
        ).split(".")
        heading = f"[{tables[0]}]" if tables else "Top level"
        rows = [row for title, text in sections.items() if heading in title for row in text.split("\n")]
        inner = f"`[{'.'.join(tables)}]`" if len(tables) > 1 else ""
        return any(f"`{name}`" in cell and inner in cell for row in rows for cell in row.split("|")[1:2])

    assert [key for key in mudline.Case.declared_keys() if not described(key)] == []
    assert not described("pier.density") and not described("pipe.inner.density")


def test_every_public_name_is_listed():
    public = [name for module in (mudline, model, analytic, fem, meshes, validation) for name in module.__all__]
    public += [name for name in dir(mudline.load_result(next(ROOT.glob("tests/saved/*/*")))) if name[0] != "_"]
    assert [name for name in public if f"`{name}" not in PAGES[ROOT / "docs" / "python.md"]] == []


def test_the_page_of_results_is_the_catalogue():
    assert PAGES[ROOT / "docs" / "results.md"] == runpy.run_path(ROOT / "docs" / "make_results.py")["page"]()


def test_links_lead_to_a_file_and_a_heading():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.M)
            anchors = {"", *(re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings)}
            assert target.exists() and anchor in anchors, (page.name, file, anchor)
