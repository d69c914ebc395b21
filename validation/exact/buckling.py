"""Upheaval against Palmer's curve and an exact beam, and lateral buckling against Hobbs's infinite mode."""

import math
from dataclasses import replace

import numpy as np
import scipy

from mudline.analytic.beam.on_bed import infinite_mode_force, lateral_buckling_force
from mudline.analytic.pipe.hump import PipeOnHump, palmer_download
from mudline.fem.beam.limit_point import limit_point
from mudline.validation.comparison import At, Comparison, Row

STIFFNESS, AXIAL_STIFFNESS, FRICTION, CELLS = 3.8e7, 3.2e9, 550.0, 24
PIPE = PipeOnHump(stiffness=STIFFNESS, compression=2e6, weight=900, laid_weight=350, height=0.3, mobilisation=0.02)
HEIGHTS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6])


def compare() -> Comparison:
    found = Comparison(
        "Upheaval and lateral buckling",
        "A 12-inch flowline under 2 MN. Palmer's is a design curve, so only rough agreement is due, and less on low "
        "humps.",
    )
    pipes = [replace(PIPE, height=height) for height in HEIGHTS.tolist()]
    ours, palmers = np.array([(limit_point(pipe, CELLS).download, palmer_download(pipe)) for pipe in pipes]).T
    for height, ratio in zip(HEIGHTS[2:5], (ours / palmers)[2:5], strict=True):
        found.rows.append(Row(f"Download over Palmer's, on {height:g} m", ratio, 1, "Palmer et al. (1990)", 0.1))

    # A heavy pipe on a short hump lifts off as from a point, and needs no soil. Its length then has tan kL = kL.
    heavy = replace(PIPE, compression=2e5, weight=5000, laid_weight=5000)
    length = scipy.optimize.brentq(lambda kl: math.tan(kl) - kl, 4.4, 4.6)
    exact = heavy.height * heavy.compression**2 / STIFFNESS / (length**2 / 2 + 1 - 1 / math.cos(length))
    found.rows.append(
        Row("Download on a point prop (N/m)", limit_point(heavy, CELLS).download, exact, "The exact beam", 1e-4 * exact)
    )

    scale = STIFFNESS / (STIFFNESS**3 / (FRICTION**2 * AXIAL_STIFFNESS)) ** (1 / 4)
    snaking, local = (
        force(STIFFNESS, AXIAL_STIFFNESS, FRICTION) for force in (infinite_mode_force, lateral_buckling_force)
    )
    found.rows += [
        Row("Least force of the infinite mode, over EI / L²", snaking / scale, 2.29, "Hobbs (1984)", 0.005),
        Row("Share by which the screen's force exceeds it", max(local / snaking - 1, 0), 0, "Hobbs (1984)", 1e-9),
    ]
    curves = {"Palmer et al.": palmers, "Solved": At(HEIGHTS, ours)}
    found.plot("The download", "Height of the hump (m)", HEIGHTS, {"Download (N/m)": curves})
    return found
