"""Print mudline's speed and memory against their targets: python benchmarks/run.py"""

import importlib.util
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import machine, median_seconds, peak_megabytes
from workloads import GASSY_SAND, PIER, TARGETS, pressure_record, surveyed_route

import mudline


def against_ngsolve() -> None:
    from ngsolve_peer import uplift

    seconds = median_seconds({"ours": partial(mudline.run, GASSY_SAND), "peer": partial(uplift, GASSY_SAND)}, 21)
    converged = mudline.run(GASSY_SAND.with_values({"solver.tolerance": 1e-6})).results["uplift_max"]
    uplifts = {"ours": mudline.run(GASSY_SAND).results["uplift_max"], "peer": uplift(GASSY_SAND)}
    for name, label in (("ours", "mudline"), ("peer", "NGSolve")):
        print(f"gassy sand, {label}: {seconds[name]:.3f} s, error in uplift {abs(uplifts[name] / converged - 1):.1e}")
    print(f"gassy sand, mudline over NGSolve: {seconds['ours'] / seconds['peer']:.2f} (target 2)")


def compare(label: str, case: mudline.Case, baseline: mudline.Case, target: float, repeats: int = 7) -> None:
    seconds = median_seconds({"case": partial(mudline.run, case), "base": partial(mudline.run, baseline)}, repeats)
    print(f"{label}: {seconds['case']:.2f} s, ratio {seconds['case'] / seconds['base']:.1f} (target {target})")


def main() -> None:
    print(machine())
    if importlib.util.find_spec("ngsolve"):
        against_ngsolve()
    else:
        print('NGSolve is not installed, so it is left out. Install it with: pip install ".[peers]"')
    print(f"gassy sand, peak memory: {peak_megabytes(GASSY_SAND):.0f} MB (target 300)")
    for name, (case, target) in TARGETS.items():
        compare(f"{name} over gassy sand", case, GASSY_SAND, target)
    print(f"pier, Biot, peak memory: {peak_megabytes(PIER):.0f} MB (target 1000)")
    with TemporaryDirectory() as scratch:
        long, short = (pressure_record(Path(scratch), samples) for samples in (72000, 7200))
        compare("record of 5 h over one of 30 min", long, short, 2, repeats=3)
        long, short = (surveyed_route(Path(scratch), kilometres) for kilometres in (100, 10))
        compare("route of 100 km over one of 10 km", long, short, 15, repeats=3)
        print(f"route of 100 km, peak memory: {peak_megabytes(long):.0f} MB (target 1500)")


if __name__ == "__main__":
    main()
