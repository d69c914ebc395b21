"""Print mudline's speed and memory against their targets: python benchmarks/run.py"""

import importlib.util
from functools import partial

from timing import machine, median_seconds, peak_megabytes
from workloads import GASSY_SAND

import mudline


def against_ngsolve() -> None:
    from ngsolve_peer import uplift

    seconds = median_seconds({"ours": partial(mudline.run, GASSY_SAND), "peer": partial(uplift, GASSY_SAND)}, 21)
    converged = mudline.run(GASSY_SAND.with_values({"solver.tolerance": 1e-6})).results["uplift_max"]
    uplifts = {"ours": mudline.run(GASSY_SAND).results["uplift_max"], "peer": uplift(GASSY_SAND)}
    for name, label in (("ours", "mudline"), ("peer", "NGSolve")):
        print(f"gassy sand, {label}: {seconds[name]:.3f} s, error in uplift {abs(uplifts[name] / converged - 1):.1e}")
    print(f"gassy sand, mudline over NGSolve: {seconds['ours'] / seconds['peer']:.2f} (target 2)")


def main() -> None:
    print(machine())
    if importlib.util.find_spec("ngsolve"):
        against_ngsolve()
    else:
        print('NGSolve is not installed, so it is left out. Install it with: pip install ".[peers]"')
    print(f"gassy sand, peak memory: {peak_megabytes(GASSY_SAND):.0f} MB (target 300)")


if __name__ == "__main__":
    main()
