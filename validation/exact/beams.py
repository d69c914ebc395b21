"""A beam that hangs, touches and lies, against its closed forms."""

import numpy as np

from mudline.analytic.beam.spans import resting_span
from mudline.fem.beam.span import HalfSpan
from mudline.model.measurements import Measurements
from mudline.studies.beam.setting import span_loads
from mudline.studies.span.model import SpanModel
from mudline.validation.comparison import Comparison, Row, solve
from mudline.validation.papers.li2010_figures import CASE


def compare() -> Comparison:
    found = Comparison("Beams with contact", "The pipe of Li et al. (2010) in still water, 0.3 m over a rigid bed.")
    for ends, length in (("pinned", 40), ("pinned", 60), ("pinned", 110), ("clamped", 90), ("clamped", 150)):
        run = solve(CASE, {"water.current": 0, "span.ends": ends, "span.length": length})
        name = f"{ends.capitalize()}, {length} m, contact {run.results['contact']}"
        keys = {"none": ["first_frequency"], "point": ["bed_force"], "line": ["bed_force", "contact_length"]}[
            run.analytic["contact"]
        ]
        for key in ("moment_max", *keys):
            exact = run.analytic[key]
            found.rows.append(
                Row(f"{name}: {key} ({run.units[key]})", run.results[key], exact, "Closed form", 1e-3 * exact)
            )
    run = solve(CASE, {"water.current": 0, "span.ends": "pinned"})
    loads, _ = span_loads(run.case, Measurements())
    errors = [
        abs(HalfSpan(loads, 40, level).straight(0).modes(3)[2].frequency / (9 * run.analytic["first_frequency"]) - 1)
        for level in range(3)
    ]
    found.converges("Third frequency", [1, 1 / 2, 1 / 4], errors, 4, "Theory")

    # Where lift-off falls between two nodes is chance, so the error is taken over many lengths.
    def miss(length: float, level: int) -> float:
        exact = resting_span(loads.section, loads.span, length, loads.section.weight, 0.3)
        assert exact
        model = SpanModel(loads, length, level)
        return model.mesh.bed_force(model.at_rest()) / exact.bed_force - 1

    errors = [np.sqrt(np.mean([miss(length, level) ** 2 for length in np.linspace(90, 150, 41)])) for level in range(3)]
    found.converges("Bed force under a lying span", [1, 1 / 2, 1 / 4], errors, 2, "Theory")
    return found
