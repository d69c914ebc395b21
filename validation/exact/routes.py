"""A route over one trench, against the same span by the solver for one span."""

import numpy as np

from mudline.model.case import Case
from mudline.model.measurements import Measurements, Profile
from mudline.studies import run_study
from mudline.validation.comparison import Comparison, near, solve
from mudline.validation.papers.li2010_figures import PIPE

LENGTH, SHOULDER, SPRINGS = 30, 185, 5e6
EDGES = np.array([-SHOULDER, 0, 1e-3, LENGTH - 1e-3, LENGTH, LENGTH + SHOULDER]) + SHOULDER
TRENCH = Measurements(profile=Profile(EDGES, np.array([0, 0, -2, -2, 0, 0.0])))
COMMON = {"soil_stiffness": SPRINGS}
SPAN = Case.from_dict({"analysis": "span", "pipe": PIPE.to_dict(), "span": COMMON | {"length": LENGTH, "ends": "soil"}})
ROUTE = SPAN.with_values(
    {"analysis": "route", "span": None, "route": COMMON | {"profile": "trench", "longest_step": SHOULDER}}
)


def compare() -> Comparison:
    notes = (
        "No closed form has springs that only push. The solver for one span, which `beams` checks, stands in for one."
    )
    found = Comparison("A route over one trench", notes)
    heated = {"operation.temperature_rise": 10, "pipe.poisson_ratio": 0.3}
    for state, changes in (("As laid", {}), ("Heated by 10 K", heated)):
        route, span = run_study(ROUTE.with_values(changes), TRENCH), solve(SPAN, changes)
        same = {"moment_max": "moment_max", "lowest_inline_frequency": "inline_frequency"}
        found.rows += [
            near(f"{state}: {key} ({route.units[key]})", route.results[key], span.results[of_span], "One span", 3e-3)
            for key, of_span in same.items()
        ]
    return found
