import compileall
import sys

import pytest
from cases import ROOT
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from mudline import cli
from mudline.process import one_thread

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever modules a worker has imported, which would undo the seeding.
providers.is_local_module_file = lambda path: False


def pytest_configure(config):
    """Where Python is told to keep no bytecode, each command that a test starts would compile the package anew."""
    if sys.platform == "darwin":  # on Apple's M4, NumPy 2.2 warns of overflows that did not happen (NumPy 28687)
        config.addinivalue_line("filterwarnings", "ignore:.* encountered in matmul:RuntimeWarning")
    if not hasattr(config, "workerinput"):
        for marker in ROOT.glob("*/__init__.py"):
            compileall.compile_dir(marker.parent, quiet=2)


@pytest.fixture(scope="session", autouse=True)
def _one_thread_for_each_worker():
    with one_thread():
        yield


@pytest.fixture
def command(monkeypatch, capfd, tmp_path):
    """Runs the command line in a scratch folder, and gives its exit code, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["mudline", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capfd.readouterr()

    return run
