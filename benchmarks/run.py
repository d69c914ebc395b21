"""Print mudline's speed and memory against their targets: python benchmarks/run.py [PART ...]"""

import importlib.util
import json
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import sparse_lu
from timing import as_installed, machine, median_seconds, peak_megabytes
from workloads import (
    BUILD_UP,
    GASSY_SAND,
    MONOPILE,
    PIER,
    TARGETS,
    buoy_storm,
    drawn_mesh,
    in_service,
    pressure_record,
    probed_field,
    surveyed_route,
)

import mudline
from mudline.model import progress


def compare(label: str, case: mudline.Case, baseline: mudline.Case, target: float, repeats: int = 5) -> None:
    seconds = median_seconds({"case": partial(mudline.run, case), "base": partial(mudline.run, baseline)}, repeats)
    print(f"{label}: {seconds['case']:.2f} s, ratio {seconds['case'] / seconds['base']:.1f} (target {target})")


def ngsolve(_: Path) -> None:
    from ngsolve_peer import uplift

    solvers = {
        "mudline": lambda: mudline.run(GASSY_SAND).results["uplift_max"],
        "NGSolve at order 4": partial(uplift, GASSY_SAND),
        "NGSolve at our error": partial(uplift, GASSY_SAND, order=5, coarseness=3),
    }
    seconds = median_seconds(solvers, 21)
    converged = mudline.run(GASSY_SAND.with_values({"solver.tolerance": 1e-6})).results["uplift_max"]
    for name, solve in solvers.items():
        error, ratio = abs(solve() / converged - 1), seconds["mudline"] / seconds[name]
        print(f"gassy sand, {name}: {seconds[name]:.4f} s, error in uplift {error:.1e}, mudline over it {ratio:.2f}")
    print("The target is 0.5.")


def ogs(scratch: Path) -> None:
    from ogs_peer import seconds_and_error

    command = [sys.executable, "-m", "mudline", "run", Path(__file__).parent / "standing_wave.toml", "--json"]
    (theirs, their_error), saved = seconds_and_error(scratch), json.loads(subprocess.check_output(command))
    settings = as_installed(scratch) | {"OMP_NUM_THREADS": "1"}  # one thread, like the peer
    ours = median_seconds({"ours": partial(subprocess.check_output, command, env=settings)}, 11)["ours"]
    error = np.abs(np.subtract(*(saved[part]["pore_pressure_max"] for part in ("results", "analytic")))).max() / 1e4
    print(
        f"standing wave, OpenGeoSys: {theirs:.0f} s, error {their_error:.1e}; mudline: {ours:.2f} s, error {error:.1e}"
    )
    print(f"standing wave, times as fast: {theirs / ours:.0f} (target 100)")


def analyses(scratch: Path) -> None:
    for name, (case, target) in TARGETS.items():
        compare(f"{name} over gassy sand", case, GASSY_SAND, target)
    for name, case, target in (
        ("gassy sand", GASSY_SAND, 300),
        ("pier, Biot", PIER, 1000),
        ("monopile", MONOPILE, 1000),
    ):
        print(f"{name}, peak memory: {peak_megabytes(case):.0f} MB (target {target})")


def examples(scratch: Path) -> None:
    for example in sorted((Path(__file__).parents[1] / "examples").glob("*.toml")):
        command, folder = [sys.executable, "-m", "mudline", "run", example], scratch / example.stem
        jobs = {"all": [*command, "--out", folder], "json": [*command, "--json"]}
        launch = partial(subprocess.check_output, env=as_installed(scratch))
        repeats, target = (15, 3) if example.stem == "buried_pipe" else (3, 4)
        seconds = median_seconds({name: partial(launch, job) for name, job in jobs.items()}, repeats)
        megabytes = sum(path.stat().st_size for path in folder.rglob("*")) / 1e6
        ratio = seconds["all"] / seconds["json"]
        print(f"{example.stem}: {seconds['all']:.1f} s, {megabytes:.1f} MB, over --json {ratio:.1f} (target {target})")


def sizes(scratch: Path) -> None:
    compare("build-up through 96 sea states over one", buoy_storm(scratch, 96), BUILD_UP, 3)
    compare(
        "build-up through 10,000 sea states over 1000", buoy_storm(scratch, 10_000), buoy_storm(scratch, 1000), 10, 1
    )
    long_field = probed_field(scratch, 200, 20_000)
    compare("field of 20,000 times over one of 2000", long_field, probed_field(scratch, 200, 2000), 10, 1)
    print(f"the same, peak memory: {peak_megabytes(long_field):.0f} MB (target 2000)")
    compare("record of 5 h over one of 30 min", pressure_record(scratch, 72000), pressure_record(scratch, 7200), 2, 3)
    compare(
        "route of 100 km over one of 10 km", long := surveyed_route(scratch, 100), surveyed_route(scratch, 10), 15, 1
    )
    print(f"route of 100 km, peak memory: {peak_megabytes(long):.0f} MB (target 1500)")
    print(f"mesh of 47,000 cells, peak memory: {peak_megabytes(drawn_mesh(scratch, 23)):.0f} MB (target 2000)")
    large, usual = drawn_mesh(scratch, 13), drawn_mesh(scratch, 4)
    compare("mesh of 10.6 times the cells over the usual", large, usual, 25, 3)
    print(
        f"the same, peak memory: {(peak := peak_megabytes(large)):.0f} MB, ratio {peak / peak_megabytes(usual):.1f} "
        "(target 15)"
    )


def service(scratch: Path) -> None:
    short, long = surveyed_route(scratch, 10), in_service(surveyed_route(scratch, 100))
    compare("route of 10 km in service, over the same as laid", in_service(short), short, 10, 3)
    compare("route of 100 km in service, over one of 10 km", long, in_service(short), 15, 1)
    print(f"the same, peak memory: {peak_megabytes(long):.0f} MB (target 2000)")


def solver(scratch: Path) -> None:
    def with_sparse_lu(case: mudline.Case) -> None:
        with sparse_lu.in_use():
            mudline.run(case)

    large = drawn_mesh(scratch, 22)
    on_beds = {name: TARGETS[name][0] for name in ("JONSWAP spectrum", "solitary wave", "critical cover", "pier, Biot")}
    for name, case in {"gassy sand": GASSY_SAND, **on_beds, "41,624 cells": large}.items():
        jobs = {"ours": partial(mudline.run, case), "splu": partial(with_sparse_lu, case)}
        seconds = median_seconds(jobs, 1 if case is large else 7)
        print(f"{name}: {seconds['ours']:.3f} s, {seconds['ours'] / seconds['splu']:.2f} of the time with splu")
    ours, theirs = peak_megabytes(large), peak_megabytes(large, first="import sparse_lu; kept = sparse_lu.in_use()")
    print(f"the same, peak memory: {ours:.0f} MB, {ours / theirs:.2f} of that with splu")


def sweeps(scratch: Path) -> None:
    key, soils = "layer.1.hydraulic_conductivity", np.geomspace(1e-4, 1e-2, 200).tolist()
    singles, waiting = [], iter(soils)

    def single_run(*_: object) -> None:
        start = time.perf_counter()
        with progress.silenced():
            mudline.run(GASSY_SAND.with_values({key: next(waiting)})).to_dict()
        singles.append(time.perf_counter() - start)

    # The two differ by less than the machine's speed drifts, so a single run follows each row of the sweep.
    mudline.sweep(GASSY_SAND, {key: soils[:2]}, workers=1)
    with progress.reported_to(single_run):
        start = time.perf_counter()
        mudline.sweep(GASSY_SAND, {key: soils}, workers=1)
        swept = time.perf_counter() - start - sum(singles)
    print(f"200 soils, one worker: {swept:.1f} s, over single runs {swept / sum(singles):.2f} (target 1)")
    seconds = median_seconds({n: partial(mudline.sweep, GASSY_SAND, {key: soils}, workers=int(n)) for n in "12"}, 7)
    print(f"two workers, times as fast: {seconds['1'] / seconds['2']:.2f} (target 1.7)")
    peaks = [peak_megabytes(GASSY_SAND, {key: soils[::step]}) for step in (10, 1)]
    print(f"peak memory of 20 and of 200 soils: {peaks[0]:.0f} and {peaks[1]:.0f} MB")


def main() -> None:
    print(machine())
    for part in (ngsolve, ogs, analyses, examples, sizes, service, solver, sweeps):
        if sys.argv[1:] and part.__name__ not in sys.argv[1:]:
            continue
        if part in (ngsolve, ogs) and not importlib.util.find_spec(part.__name__):
            print(f'{part.__name__} is not installed, so it is left out. Install it with: pip install ".[peers]"')
            continue
        with TemporaryDirectory() as scratch:
            part(Path(scratch))


if __name__ == "__main__":
    main()
