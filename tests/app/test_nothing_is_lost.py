import csv
import subprocess
import sys
from contextlib import contextmanager

import openpyxl
import pytest
from cases import ROOT, seabed_case
from distributed import Client, LocalCluster

import mudline
from mudline import running
from mudline.model import progress
from mudline.sweeps import cluster, workers
from mudline.writers.staging import staged

PIPE = ROOT / "examples" / "buried_pipe.toml"
HEIGHTS = {"wave.height": [1, 2]}


@pytest.mark.parametrize("name", ["a.msh", "a.inp", "a.vtu", "a.xdmf"])
def test_a_mesh_replaces_only_one_that_mudline_wrote(command, tmp_path, name):
    assert command("mesh", ROOT / "examples" / "trench.toml", name)[0] == command("mesh", PIPE, name)[0] == 0
    edited = (tmp_path / name).read_bytes().replace(b"seabed", b"my_bed")
    (tmp_path / name).write_bytes(edited)
    code, _, error = command("mesh", PIPE, name)
    assert code == 2 and "did not write it" in error and (tmp_path / name).read_bytes() == edited


def test_a_killed_runs_scratch_is_cleared_but_not_a_live_ones(tmp_path):
    program = (
        "import os, sys, pathlib; from mudline.writers.staging import staged\n"
        "with staged(pathlib.Path(sys.argv[1])) as new: (new / 'half').touch(); os._exit(1)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path])
    (tmp_path / ".mudline-notes").mkdir()
    (tmp_path / ".mudline-notes" / "mine").touch()
    assert len(list(tmp_path.iterdir())) == 2
    with staged(tmp_path) as live:
        with staged(tmp_path):
            pass
        (live / "whole").touch()
    assert sorted(path.name for path in tmp_path.iterdir()) == [".mudline-notes", "whole"]


def test_a_sweep_resumes_from_a_journal_with_windows_line_ends(tmp_path, monkeypatch):
    first = mudline.sweep(seabed_case(), HEIGHTS, out=tmp_path, workers=1)
    journal = tmp_path / "sweep.journal"
    journal.write_bytes(journal.read_bytes().replace(b"\n", b"\r\n"))
    monkeypatch.setattr(workers, "study", None)
    assert mudline.sweep(seabed_case(), HEIGHTS, out=tmp_path, workers=1) == first


def out_of_memory(*_):
    raise MemoryError


def test_a_case_that_ran_out_of_memory_is_tried_again(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "study", out_of_memory)
        assert "not enough memory" in mudline.sweep(seabed_case(), HEIGHTS, out=tmp_path, workers=1)[0]["error"]
    assert not any(row["error"] for row in mudline.sweep(seabed_case(), HEIGHTS, out=tmp_path, workers=1))


def test_running_out_of_memory_is_a_message(command, monkeypatch):
    monkeypatch.setattr(running, "run_study", out_of_memory)
    code, _, error = command("run", PIPE)
    assert code == 3 and "not enough memory" in error


def test_a_table_of_cases_carries_its_remarks_and_skips_its_total(command, tmp_path, caplog):
    book = openpyxl.Workbook()
    for row in [
        ["Case", "wave.height", "pipe.cover", "Checked by"],
        [1, 2, 0.5, "=no"],
        [2, None, 1],
        ["Total", 2, 1.5],
    ]:
        book.active.append(row)
    book.active["D2"].data_type = "s"
    book.active.merge_cells("B2:B3")
    book.save(tmp_path / "cases.xlsx")
    assert command("sweep", PIPE, "--table", "cases.xlsx", "--out", "out", "--workers", 1)[0] == 0
    rows = list(csv.DictReader((tmp_path / "out" / "sweep.csv").read_text(encoding="utf-8").splitlines()))
    assert [(row["Case"], row["Checked by"], row["wave.height"]) for row in rows] == [
        ("1", "'=no", "2.0"),
        ("2", "", "2.0"),
    ]
    assert "line 4: this row is a total" in caplog.text


def test_a_key_cut_short_is_no_remark():
    with pytest.raises(mudline.InputError, match=r"head it:\s+wave.height"):
        mudline.sweep(seabed_case(), rows=[{"wave.period": 8, "height": 2}])


def test_a_cluster_is_waited_for_aloud_and_must_have_this_version(monkeypatch, caplog):
    with LocalCluster(n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        waiting = Client.wait_for_workers
        monkeypatch.setattr(Client, "wait_for_workers", lambda self, count, **_: (local.scale(1), waiting(self, count)))
        monkeypatch.setattr(cluster, "__version__", "9.9")
        with pytest.raises(
            mudline.InputError, match=r"a worker has version 0\.\S+ of mudline, and this is version 9\.9"
        ):
            mudline.sweep(seabed_case(), HEIGHTS, scheduler=local.scheduler_address)
    assert "s for workers" in caplog.text


@contextmanager
def own_cluster(file):
    """Start a scheduler and one worker of two threads, each as a process that can be killed outright."""
    options = {
        "scheduler": ["distributed.cli.dask_scheduler", "--port", "0"],
        "workers": ["distributed.cli.dask_worker", "--no-nanny", "--nthreads", "2"],
    }
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file]
    processes = {name: subprocess.Popen([sys.executable, "-m", *own, *shared]) for name, own in options.items()}
    try:
        with Client(scheduler_file=str(file), timeout=60, set_as_default=False) as client:
            address = client.scheduler.address
        yield address, processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


@pytest.mark.slow
@pytest.mark.parametrize(("lost", "said"), [("workers", "Every worker"), ("scheduler", "connection to the scheduler")])
def test_a_cluster_that_goes_in_mid_sweep_is_named_and_the_sweep_resumes(tmp_path, monkeypatch, lost, said):
    monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 2)
    heights = {"wave.height": [1 + n / 100 for n in range(100)]}
    with own_cluster(tmp_path / "scheduler.json") as (address, processes):

        def sabotage(task, done, total):
            if done == 2:
                processes[lost].kill()

        with progress.reported_to(sabotage), pytest.raises(mudline.ConvergenceError, match=f"{said}.*same command"):
            mudline.sweep(seabed_case(), heights, scheduler=address, out=tmp_path)
    assert (tmp_path / "sweep.journal").read_text().count("\n") > 2
    assert not any(row["error"] for row in mudline.sweep(seabed_case(), heights, workers=1, out=tmp_path))


def test_the_limit_on_threads_lasts_until_the_last_user_leaves_and_no_longer():
    program = """
from threadpoolctl import threadpool_info, threadpool_limits
from mudline.process import one_thread
def threads():
    return max(each["num_threads"] for each in threadpool_info())
import scipy.linalg
threadpool_limits(2)
first, second = one_thread(), one_thread()
first.__enter__(), second.__enter__(), first.__exit__()
during = threads()
second.__exit__()
print(during, threads())
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["1", "2"]
