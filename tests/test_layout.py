import ast
import subprocess
import sys
import tomllib

import pytest
from cases import ROOT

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


def test_every_package_is_installed():
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"].values()
    found = [*ROOT.glob("*/__init__.py"), *ROOT.glob("app/*/__init__.py"), *ROOT.glob("studies/*/__init__.py")]
    assert {path.parent.relative_to(ROOT).as_posix() for path in found} == set(folders)


def test_a_solve_loads_none_of_the_slow_libraries():
    program = (
        "import sys, mudline; mudline.run(mudline.load_case(sys.argv[1]));"
        "print([name for name in ('matplotlib', 'meshio', 'pint', 'vtk') if name in sys.modules])"
    )
    example = ROOT / "examples" / "buried_pipe.toml"
    assert subprocess.check_output([sys.executable, "-c", program, example], text=True).strip() == "[]"
