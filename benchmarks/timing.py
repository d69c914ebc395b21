"""Time and memory of runs, on one thread."""

import json
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from threadpoolctl import threadpool_limits

from mudline import Case

_SHORTEST_TURN = 1.0  # seconds


def median_seconds(jobs: dict[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """The jobs take turns, so that a busy moment slows them all alike. A first, untimed turn warms them up."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    with threadpool_limits(1):
        for _ in range(1 + repeats):
            for name, job in jobs.items():
                seconds[name].append(_mean_seconds(job))
    return {name: statistics.median(times[1:]) for name, times in seconds.items()}


def _mean_seconds(job: Callable[[], object]) -> float:
    """A short job is repeated, since one run of it would catch only a single moment of the machine's speed."""
    start, runs = time.perf_counter(), 0
    while time.perf_counter() - start < _SHORTEST_TURN:
        job()
        runs += 1
    return (time.perf_counter() - start) / runs


def as_installed(scratch: Path) -> dict[str, str]:
    """The environment for a process whose modules are compiled, as pip leaves them."""
    return os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "compiled")}


def peak_megabytes(case: Case, vary: dict[str, list[float]] | None = None, first: str = "pass") -> float:
    """The peak resident memory of a new process that imports mudline and runs the case, or a sweep. Linux only.

    It starts with the statement `first`, which may import from this folder.
    """
    program = (
        f"{first}; import json, sys, mudline; case, vary = json.load(sys.stdin); case = mudline.Case.from_dict(case);"
        "mudline.sweep(case, vary, workers=1) if vary else mudline.run(case);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    given = json.dumps([case.to_dict(), vary])
    kilobytes = subprocess.check_output(
        [sys.executable, "-c", program], input=given, text=True, cwd=Path(__file__).parent
    )
    return int(kilobytes) * 1024 / 1e6


def machine() -> str:
    return f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
