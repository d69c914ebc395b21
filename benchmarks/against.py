"""Time case files against another install of mudline: python benchmarks/against.py OTHER_PYTHON CASE ...

Each ratio is this install's time over the other's. The two take turns, and each keeps its least time.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from timing import as_installed, machine

_TURNS = 3
# The first run loads the modules, so the peak memory is read after it and the time after the second.
_IN_PYTHON = """
import resource, sys, timeit, mudline
case = mudline.load_case(sys.argv[1])
first = timeit.timeit(lambda: mudline.run(case), number=1)
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
print(first if first > 20 else timeit.timeit(lambda: mudline.run(case), number=1), megabytes)
"""


def measured(python: str, case: Path, scratch: Path) -> list[float]:
    """Return the seconds in Python, the peak megabytes, and the seconds of the whole command with its files."""
    settings = as_installed(scratch) | {"OMP_NUM_THREADS": "1"}
    in_python = subprocess.check_output([python, "-c", _IN_PYTHON, case], env=settings, cwd=scratch)
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.check_output([python, "-m", "mudline", "run", case, "--out", folder], env=settings, cwd=scratch)
        return [*map(float, in_python.split()), time.perf_counter() - start]


def main() -> None:
    print(machine())
    pythons = (sys.executable, sys.argv[1])
    with TemporaryDirectory() as scratch:
        for case in (Path(name).resolve() for name in sys.argv[2:]):
            turns = [[measured(python, case, Path(scratch)) for python in pythons] for _ in range(_TURNS)]
            ours, theirs = np.min(turns, axis=0)
            figures = zip(("s in Python", "MB", "s by command"), ours, ours / theirs, strict=True)
            print(case.stem, *(f"{value:.3g} {unit} ({ratio:.2f})" for unit, value, ratio in figures), sep=", ")


if __name__ == "__main__":
    main()
