"""A pipe in an infinite bed, against multipoles."""

from dataclasses import replace

import numpy as np

from mudline.analytic import wavenumber
from mudline.analytic.pipe.multipoles import PipeMultipoles
from mudline.fem.section.bodies import Load, Solid
from mudline.fem.section.first_mesh import first_section
from mudline.fem.section.solver import SectionSolver
from mudline.meshes.grading import Resolution
from mudline.model.bed.ground import Ground
from mudline.model.pipe.pipe import BuriedPipe
from mudline.validation.comparison import Comparison, Row, solve
from mudline.validation.papers.qi2016 import EXAMPLE

CASE = EXAMPLE.with_values({"analysis": "pipe", "pipe": {"diameter": 0.5, "cover": 0.6}, "solver.model": "diffusion"})


def compare() -> Comparison:
    found = Comparison("The pipe's multipoles", "A pipe 0.5 m across in infinite gassy sand, at the default tolerance.")
    for model in ("diffusion", "potential"):
        for cover in (0.01, 0.6, 5):
            run = solve(CASE, {"solver.model": model, "pipe.cover": cover})
            exact = run.analytic["uplift_max"]
            found.rows.append(
                Row(
                    f"Uplift, {model}, cover {cover:g} m (N/m)",
                    run.results["uplift_max"],
                    exact,
                    "Multipoles",
                    1e-3 * exact,
                )
            )
    ground, pipe = Ground.of(CASE), BuriedPipe.from_table(CASE.pipe)
    section = first_section(
        ground, pipe, None, Resolution(boundary_layer_thicknesses=[0.6], extent=8, tolerance=1e-3, order=2)
    )
    errors = []
    for pieces in (2, 4, 8):
        solver = SectionSolver(
            ground, replace(section, mesh=section.patches.subdivided(pieces)), (Solid.of_pipe(pipe),)
        )
        solution = solver.solve(float(wavenumber(8, 10)), 2 * np.pi / 8)
        uplift, _ = PipeMultipoles(solution.undisturbed, pipe.radius, pipe.cover).forces()
        errors.append(abs(solution.values[Load.UPLIFT] / uplift - 1))
    found.converges("Uplift on quadratic cells", [1 / 2, 1 / 4, 1 / 8], errors, 4, "Theory")
    return found
