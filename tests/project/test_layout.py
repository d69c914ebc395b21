import ast
import re
import subprocess
import sys
from collections import Counter

import pytest
from cases import EXAMPLES, ROOT

import mudline
from mudline.model.keys.declarations import choices

ANALYSES = choices(mudline.Case.model_fields["analysis"])

MAY_IMPORT = {
    "model": {"model"},
    "analytic": {"model", "analytic"},
    "meshes": {"model", "meshes"},
    "fem": {"model", "analytic", "meshes", "fem"},
    "studies": {"model", "analytic", "meshes", "fem", "studies"},
    "validation": {"model", "analytic", "meshes", "fem", "studies", "validation"},
}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from ((name + ".").split(".")[1] for name in names if name.split(".")[0] == "mudline")


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_from_those_above_it(folder):
    for path in (ROOT / folder).rglob("*.py"):
        assert set(imported_parts(path)) <= MAY_IMPORT[folder], path


@pytest.mark.parametrize("analysis", ANALYSES)
def test_an_analysis_is_a_study_with_its_exhibits_an_example_and_a_page(analysis):
    folder = ROOT / "studies" / analysis.replace("-", "_")
    page = (ROOT / "docs" / f"{analysis}.md").read_text(encoding="utf-8")
    assert all((folder / f"{step}.py").exists() for step in ("solve", "describe", "figures"))
    assert analysis in {mudline.load_case(path).analysis for path in EXAMPLES}
    assert all(f"\n## {heading}\n" in page for heading in ("Example", "Results", "Method", "Limits"))


def test_the_application_knows_no_analysis_by_name():
    assert len(list((ROOT / "studies").glob("*/solve.py"))) == len(ANALYSES)
    for path in (ROOT / "app").rglob("*.py"):
        assert not re.search(r"\.analysis (==|!=|in|not in) ", path.read_text(encoding="utf-8")), path


def test_a_solve_loads_none_of_the_slow_libraries():
    program = (
        "import sys, mudline; mudline.run(mudline.load_case(sys.argv[1]));"
        "print([name for name in ('matplotlib', 'meshio', 'pint', 'vtk') if name in sys.modules])"
    )
    example = ROOT / "examples" / "buried_pipe.toml"
    assert subprocess.check_output([sys.executable, "-c", program, example], text=True).strip() == "[]"


def source_files():
    return [path for folder in ("app", *MAY_IMPORT) for path in (ROOT / folder).rglob("*.py")]


def test_only_the_describing_steps_make_notes():
    for path in (ROOT / "studies").glob("*/*.py"):
        makes_notes = "mudline.model.outcome.outcome" in path.read_text(encoding="utf-8")
        assert path.stem.startswith("describe") or not makes_notes, path


def test_no_study_lists_its_results_by_hand():
    for path in (ROOT / "studies").glob("*/*.py"):
        assert not re.search(r"\bSolved\b(?! )", path.read_text(encoding="utf-8")), path


def test_each_class_has_a_name_of_its_own():
    texts = [path.read_text(encoding="utf-8") for path in source_files()]
    names = Counter(name for text in texts for name in re.findall(r"^class _?(\w+)", text, re.M))
    assert [name for name, count in names.items() if count > 1] == []


def test_one_file_alone_chooses_the_level_beds_field_for_the_solvers():
    naming = [path for path in (ROOT / "fem").rglob("*.py") if "UndisturbedField" in path.read_text(encoding="utf-8")]
    assert naming == [ROOT / "fem" / "bed" / "column.py"]


def test_the_page_on_the_code_names_files_that_exist():
    known = [path.relative_to(ROOT).as_posix() for path in ROOT.glob("[a-z]*/**/*.py") if "build" not in path.parts]
    page = (ROOT / "docs" / "code.md").read_text(encoding="utf-8")
    named = re.findall(r"`([a-z_/]+\.py)`", page)
    assert [name for name in named if not any(f"/{each}".endswith(f"/{name}") for each in known)] == []
