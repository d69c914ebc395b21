import csv
import gc
import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from cases import INFINITE_SAND, ROOT, pipe_case, seabed_case
from distributed import Client, LocalCluster

import mudline
from mudline.model.measurements import Measurements
from mudline.sweeps.cases import read_cases
from mudline.sweeps.cluster import on_cluster
from mudline.sweeps.plan import parse_vary
from mudline.sweeps.workers import KILLED, on_this_machine

CASE = pipe_case([INFINITE_SAND], model="diffusion")
VARY = {"pipe.cover": [0.3, "60 cm", -1, 1.2], "layer.1.hydraulic_conductivity": [1e-4, 1e-3, 1e-2]}
EXAMPLE = ROOT / "examples" / "pipe_multipoles.toml"


def read(folder):
    return (folder / "sweep.csv").read_text(encoding="utf-8")


def two_workers():
    return LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def test_each_row_is_its_single_run_and_a_failure_stops_no_other(tmp_path):
    table = mudline.sweep(CASE, VARY, workers=1, out=tmp_path)
    single = mudline.run(CASE.with_values({"pipe.cover": 0.6, "layer.1.hydraulic_conductivity": 1e-3}))
    assert list(table[4].values())[:2] == pytest.approx([0.6, 1e-3])
    for part, prefix in (
        (single.results, ""),
        (single.analytic, "analytic."),
        (single.error_estimate, "error_estimate."),
    ):
        assert table[4][prefix + "uplift_max"] == pytest.approx(part["uplift_max"], rel=1e-6)
    assert [bool(row["error"]) for row in table] == [False] * 6 + [True] * 3 + [False] * 3
    saved = list(csv.DictReader(read(tmp_path).splitlines()))
    assert float(saved[4]["uplift_max"]) == table[4]["uplift_max"] and "pipe.cover = -1" in saved[6]["error"]
    assert (tmp_path / "sweep.png").stat().st_size > 10_000


@pytest.mark.slow
def test_two_workers_give_the_same_table():
    assert mudline.sweep(CASE, VARY, workers=2) == mudline.sweep(CASE, VARY, workers=1)


def test_a_new_worker_keeps_every_blas_to_one_thread():
    program = (
        "import threadpoolctl; from mudline.process import one_thread\n"
        "with one_thread():\n"
        "    import scipy.linalg; print({pool['num_threads'] for pool in threadpoolctl.threadpool_info()})"
    )
    settings = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", program], env=settings, text=True).strip() == "{1}"


def kill_after(rows, arguments, folder):
    """Returns once the output has closed, which is when the last worker has ended too."""
    journal = folder / "sweep.journal"
    with subprocess.Popen([sys.executable, "-m", "mudline", *arguments, folder], stdout=subprocess.PIPE) as process:
        while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") > rows):
            time.sleep(0.01)
        process.kill()
        return process.communicate(timeout=120)[0]


@pytest.mark.slow
def test_a_killed_sweep_resumes_to_the_same_table(tmp_path, command):
    arguments = ["sweep", EXAMPLE, "--vary", "pipe.cover=0.1:2:40", "--workers", "1", "--out"]
    kill_after(5, arguments, tmp_path / "killed")
    journal = tmp_path / "killed" / "sweep.journal"
    journal.write_bytes(kept := journal.read_bytes()[:-20])  # as if it died in the middle of a line
    assert kept.count(b"\n") < 40 and command(*arguments, "killed")[0] == command(*arguments, "whole")[0] == 0
    assert read(tmp_path / "killed") == read(tmp_path / "whole") and (tmp_path / "whole" / "sweep.png").exists()
    assert journal.read_bytes().startswith(kept) and journal.read_text().count("\n") == 42


@pytest.mark.slow
def test_a_killed_sweep_leaves_no_workers(tmp_path):
    arguments = ["sweep", EXAMPLE, "--vary", "pipe.cover=0.1:2:2000", "--workers", "2", "--out"]
    assert kill_after(60, arguments, tmp_path) == b"" and not (tmp_path / "sweep.csv").exists()


def test_a_different_sweep_is_not_resumed(tmp_path):
    (data := tmp_path / "spectrum.csv").write_text("0.1,1\n0.2,2\n")
    case, vary = CASE.with_values({"wave": {"theory": "spectrum", "file": data}}), {"pipe.cover": [0.5]}
    first = mudline.sweep(case, vary, out=tmp_path / "out")
    assert mudline.sweep(case, vary, out=tmp_path / "out") == first
    with pytest.raises(mudline.InputError, match="different sweep"):
        mudline.sweep(case, {"pipe.cover": [0.6]}, out=tmp_path / "out")
    data.write_text("0.1,1\n0.2,3\n")
    with pytest.raises(mudline.InputError, match="different sweep"):
        mudline.sweep(case, vary, out=tmp_path / "out")


@pytest.mark.slow
def test_a_cluster_gives_the_same_table_though_a_worker_dies_and_the_file_is_gone(tmp_path):
    shutil.copy(ROOT / "examples" / "made_up_buoy.txt", data := tmp_path / "buoy.txt")
    case, vary = (
        CASE.with_values({"wave": {"theory": "spectrum", "file": data}}),
        {"pipe.cover": [0.2 + n / 10 for n in range(12)]},
    )
    expected = mudline.sweep(case, vary, workers=1)
    with two_workers() as cluster, Client(cluster) as client:
        victim = next(iter(cluster.workers.values())).process.process
        assert len(client.nthreads()) == 2

        def sabotage(task, done, total):
            data.unlink(missing_ok=True)
            if done == 3:
                victim.kill()

        with mudline.model.progress.reported_to(sabotage):
            assert mudline.sweep(case, vary, scheduler=cluster.scheduler_address) == expected
        assert not victim.is_alive()


def deadly_tasks():
    """The second ends whichever process runs it, as the kernel would for lack of memory."""

    class Deadly:
        def without_stand_ins(self):
            os._exit(1)

    return [(number, Deadly() if number == 1 else CASE, Measurements()) for number in range(9)]


def assert_only_the_deadly_case_failed(finished):
    assert sorted(number for number, _ in finished) == list(range(9))
    assert all(row == KILLED if number == 1 else row["uplift_max"] > 0 for number, row in finished)


@pytest.mark.slow
def test_a_case_that_kills_its_worker_costs_no_other():
    assert_only_the_deadly_case_failed(list(on_this_machine(deadly_tasks(), 2, 9)))


@pytest.mark.slow
def test_a_case_that_kills_a_clusters_workers_costs_no_other():
    with two_workers() as cluster:
        assert_only_the_deadly_case_failed(list(on_cluster(deadly_tasks(), cluster.scheduler_address)))


def test_a_killed_case_is_tried_again_on_resuming(tmp_path, monkeypatch):
    vary = {"pipe.cover": [0.5, 1]}
    with monkeypatch.context() as patch:
        patch.setattr("mudline.sweeps.workers.solved_row", lambda number, *_: (number, KILLED))
        assert all("killed" in row["error"] for row in mudline.sweep(CASE, vary, workers=1, out=tmp_path))
    assert mudline.sweep(CASE, vary, workers=1, out=tmp_path) == mudline.sweep(CASE, vary, workers=1)


def test_a_row_says_what_its_run_filled_in(tmp_path):
    case, periods = seabed_case([INFINITE_SAND], {"height": 1, "period": 8}), [4, 12]
    table = mudline.sweep(case, {"wave.period": periods}, workers=1, out=tmp_path)
    singles = [mudline.run(case.with_values({"wave.period": period})) for period in periods]
    assert [row["output.depths"] for row in table] == [list(each.case.output.depths) for each in singles]
    assert table[0]["output.depths"] != table[1]["output.depths"]
    assert mudline.sweep(case, {"wave.period": periods}, workers=1, out=tmp_path) == table


def test_depths_can_be_varied():
    table = mudline.sweep(seabed_case(), dict([parse_vary("output.depths=[0.5, 1], 2, [30 cm]")]), workers=1)
    assert [row["output.depths"] for row in table] == [[0.5, 1], [2], [0.3]]
    assert [len(row["pore_pressure_max"]) for row in table] == [2, 1, 1]


def test_a_file_name_is_no_case():
    with pytest.raises(mudline.InputError, match="load_case"):
        mudline.sweep("pipe.toml", VARY)


def test_ranges_lists_and_tables(tmp_path):
    assert parse_vary("pipe.cover=1:2:3") == ("pipe.cover", [1, 1.5, 2])
    assert parse_vary("a=1e-6:1e-4:3:log")[1] == [1e-6, 1e-5, 1e-4]
    assert parse_vary("a=10 MPa:30 MPa:2")[1] == ["10 MPa", "30 MPa"]
    assert parse_vary("a=biot, 2 m,true,inf")[1] == ["biot", "2 m", "true", "inf"]
    (tmp_path / "cases.csv").write_text("Covers\n\npipe.cover;Solver.Model\n0,5;potential\n;biot\n", encoding="utf-16")
    assert read_cases(tmp_path / "cases.csv") == [
        {"pipe.cover": "0.5", "Solver.Model": "potential"},
        {"Solver.Model": "biot"},
    ]


def test_a_table_of_cases_may_have_units_in_its_headings_or_its_cells(tmp_path):
    (path := tmp_path / "cases.csv").write_text('pipe.cover [cm],wave.height\n50,"1,5 m"\n1 m,"1,500 m"\n')
    assert read_cases(path) == [
        {"pipe.cover": "50 cm", "wave.height": "1.5 m"},
        {"pipe.cover": "1 m", "wave.height": "1.500 m"},  # ambiguous, so left for the case to refuse
    ]
    path.write_text('pipe.cover,title\ncm,\n50,"№ 1\n海底"\n', encoding="utf-8")
    assert read_cases(path) == [{"pipe.cover": "50 cm", "title": "№ 1\n海底"}]
    path.write_text("title,layer.1.hydraulic_conductivity\n,1e-4m/s\n# a remark\n#2,1e-3\n")
    assert [list(case.values()) for case in read_cases(path)] == [["1e-4m/s"], ["#2", "1e-3"]]
    path.write_text("pipe.cover,title\n1,海底\n", encoding="gbk")
    with pytest.raises(mudline.InputError, match="UTF-8"):
        read_cases(path)
    path.write_text("pipe.cover,Pipe.Cover\n1,2\n")
    with pytest.raises(mudline.InputError, match="no key of its own"):
        read_cases(path)


def test_each_key_reads_typed_text_in_its_own_way(command, tmp_path):
    (tmp_path / "cases.csv").write_text(
        "title,pipe.cover,wave.standing\n007,０．５,TRUE\n12,-1,false\n", encoding="utf-8"
    )
    assert command("sweep", EXAMPLE, "--table", "cases.csv", "--workers", 1, "--out", "out")[0] == 0
    _, good, bad = csv.reader(read(tmp_path / "out").splitlines())
    assert (good[:3], good[-1]) == (["007", "0.5", "true"], "")
    assert float(bad[1]) == -1 and "clear of the soil" in bad[-1]


def test_a_finished_case_leaves_no_matrices_for_the_garbage_collector():
    def solvers():
        return sum(type(each).__name__ == "SectionSolver" for each in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = solvers()
        mudline.sweep(CASE, {"pipe.cover": [0.5, 1]}, workers=1)
        assert solvers() == before
    finally:
        gc.enable()


def test_text_stays_text_in_the_table(tmp_path):
    mudline.sweep(CASE, rows=[{"title": "=1+1"}, {"title": "海底"}], workers=1, out=tmp_path)
    assert [row[0] for row in csv.reader(read(tmp_path).splitlines())] == ["title", "'=1+1", "海底"]
    assert json.loads((tmp_path / "sweep.journal").read_text().splitlines()[1])[0] == 0


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ([], "0 cases"),
        (["--vary", "pipe.covr=1,2"], "Did you mean pipe.cover?"),
        (["--vary", "pipe.cover"], "gives no values"),
        (["--vary", "pipe.cover=0:1:3:log"], "one sign"),
        (["--vary", "pipe.cover=1:2:999", "--vary", "wave.height=1:2:999"], "998001 cases"),
        (["--vary", "pipe.cover=1,2", "--vary", "pipe.cover=3"], "twice"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_starts(command, tmp_path, options, said):
    code, _, error = command("sweep", EXAMPLE, *options)
    assert code == 2 and said in error and not any(tmp_path.iterdir())


@pytest.mark.slow
def test_a_sweep_does_not_wait_for_ever_for_a_first_worker(monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("mudline.sweeps.cluster._SECONDS_FOR_FIRST_WORKER", 1)
    with (
        LocalCluster(n_workers=0, dashboard_address=None) as cluster,
        pytest.raises(mudline.ConvergenceError, match="No worker has joined"),
    ):
        mudline.sweep(CASE, VARY, scheduler=cluster.scheduler_address)
