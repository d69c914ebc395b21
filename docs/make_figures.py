"""Redraw the figures of the README and the docs: python docs/make_figures.py"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.figure import Figure

import mudline
from mudline.analytic import breaking_height, wavenumber
from mudline.model.constants import GRAVITY
from mudline.studies.sea.regular import LONG_WAVES

DOCS = Path(__file__).parent
FROM_EXAMPLES = {"buried_pipe": "pressure_field", "allowable_span": "safe_zones"}


def theory_chart() -> None:
    depth = np.geomspace(5e-4, 0.2, 300)  # over gT², as is the height
    k = GRAVITY * wavenumber(1, GRAVITY * depth)
    broken = breaking_height(k, depth)
    ursell = depth**3 * (k / (2 * np.pi)) ** 2  # the height at which the Ursell number is 1
    # Stokes's second harmonic is then 5% of the first.
    linear = 0.05 * 8 / k * np.sinh(k * depth) ** 3 / (np.cosh(k * depth) * (2 + np.cosh(2 * k * depth)))
    edges = [0 * depth, *(np.minimum(edge, broken) for edge in (linear, LONG_WAVES * ursell)), broken]
    figure = Figure(figsize=(7, 5), layout="constrained")
    axes = figure.subplots()
    for low, high, colour in zip(edges, edges[1:], ("#e3eef6", "#dcefdc", "#fbe8d3"), strict=False):
        axes.fill_between(depth, low, high, color=colour)
    axes.plot(depth, broken, color="0.2")
    labels = {
        "linear": (0.04, 2e-4),
        "stokes or stream": (0.05, 6e-3),
        "stream or cnoidal;\nsolitary at far left": (1.25e-3, 2.2e-4),
        "broken": (2.5e-3, 1e-2),
    }
    for text, place in labels.items():
        axes.text(*place, text, ha="center")
    axes.set(
        xscale="log",
        yscale="log",
        xlim=depth[[0, -1]],
        ylim=(2e-5, 0.05),
        xlabel="Depth, d / gT² (-)",
        ylabel="Height, H / gT² (-)",
    )
    figure.savefig(DOCS / "figures" / "wave_theories.png", dpi=110)


if __name__ == "__main__":
    theory_chart()
    for example, name in FROM_EXAMPLES.items():
        with TemporaryDirectory() as folder:
            mudline.run(mudline.load_case(DOCS.parent / "examples" / f"{example}.toml")).write(folder)
            shutil.copy(Path(folder) / "figures" / f"{name}.png", DOCS / "figures")
