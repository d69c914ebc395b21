"""Each test has a process of its own, since pytest's workers have threads and so would never fork."""

import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest
from cases import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere no helper is forked")

EXAMPLE = ROOT / "examples" / "layered_seabed.toml"
START = """
import os, pathlib, threading, time
from mudline.writers.helpers import helpers_allowed, meanwhile
os.sched_getaffinity = lambda _: range(3)
main = os.getpid()
def warm_up(): pass
def say_where(): print("main" if os.getpid() == main else "helper", flush=True)
"""


def printed(program, folder):
    command = [sys.executable, "-c", START + dedent(program)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_a_helper_starts_only_where_it_is_allowed_and_no_other_thread_runs(tmp_path):
    program = """
        with meanwhile(say_where): pass
        with helpers_allowed(warm_up):
            with meanwhile(say_where): pass
            with meanwhile(say_where): pass
            threading.Thread(target=time.sleep, args=[60], daemon=True).start()
            with meanwhile(say_where): pass
    """
    assert printed(program, tmp_path) == ["main", "helper", "helper", "main"]


@pytest.mark.parametrize("failure", ["raise OSError('full')", "os.kill(os.getpid(), 9)", "raise KeyboardInterrupt"])
def test_the_job_of_a_helper_that_fails_is_done_again_without_a_traceback(tmp_path, failure):
    program = f"""
        def job():
            say_where()
            if os.getpid() != main: {failure}
        with helpers_allowed(warm_up), meanwhile(job): pass
    """
    assert printed(program, tmp_path) == ["helper", "main"]


def test_a_helper_that_dies_warming_up_is_not_missed(tmp_path):
    program = """
        with helpers_allowed(lambda: os.kill(os.getpid(), 9)):
            time.sleep(0.5)
            with meanwhile(say_where): pass
    """
    assert printed(program, tmp_path) == ["main"]


@pytest.mark.parametrize("end", ["pass", "os._exit(0)"])
def test_a_helper_with_no_job_ends_with_the_main_process(tmp_path, end):
    assert printed(f"with helpers_allowed(warm_up): {end}", tmp_path) == []  # it holds the output open until it ends


def test_a_run_that_is_interrupted_leaves_no_helper_writing(tmp_path):
    program = """
        def job():
            time.sleep(20)
            pathlib.Path("late").touch()
        try:
            with helpers_allowed(warm_up), meanwhile(job): raise KeyboardInterrupt
        except KeyboardInterrupt: say_where()
    """
    assert printed(program, tmp_path) == ["main"]
    assert not (tmp_path / "late").exists()


def test_helpers_write_the_same_files_as_one_process(tmp_path):
    program = f"""
        import mudline
        from mudline.writers import figures
        save = figures.save_figure
        figures.save_figure = lambda *arguments: (save(*arguments), say_where())
        result = mudline.run(mudline.load_case({str(EXAMPLE)!r}))
        with helpers_allowed(warm_up): result.write("helped")
        result.write("alone")
    """
    assert "helper" in printed(program, tmp_path)
    alone, helped = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        for folder in (tmp_path / "alone", tmp_path / "helped")
    )
    assert helped == alone
    assert Path("paraview/fields.vtu") in helped
