import ast
import re
import subprocess
import sys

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
    assert (folder / "study.py").exists() and (folder / "figures.py").exists()
    assert analysis in {mudline.load_case(path).analysis for path in EXAMPLES}
    assert all(f"\n## {heading}\n" in page for heading in ("Example", "Results", "Method", "Limits"))


def test_the_application_knows_no_analysis_by_name():
    assert len(list((ROOT / "studies").glob("*/study.py"))) == len(ANALYSES)
    for path in (ROOT / "app").rglob("*.py"):
        assert not re.search(r"\.analysis (==|!=|in|not in) ", path.read_text(encoding="utf-8")), path


def test_a_solve_loads_none_of_the_slow_libraries():
    program = (
        "import sys, mudline; mudline.run(mudline.load_case(sys.argv[1]));"
        "print([name for name in ('matplotlib', 'meshio', 'pint', 'vtk') if name in sys.modules])"
    )
    example = ROOT / "examples" / "buried_pipe.toml"
    assert subprocess.check_output([sys.executable, "-c", program, example], text=True).strip() == "[]"
