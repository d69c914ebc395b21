"""A route over one trench, against finite differences."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh, spsolve

from mudline.analytic.beam.section import BeamSection
from mudline.analytic.pipe.weight import submerged_weight
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Profile
from mudline.studies import run_study
from mudline.studies.beam.setting import service_of
from mudline.validation.comparison import Comparison, near
from mudline.validation.papers.li2010_figures import PIPE

LENGTH, SHOULDER, SPRINGS = 30, 185, 5e6
EDGES = np.array([-SHOULDER, 0, 1e-3, LENGTH - 1e-3, LENGTH, LENGTH + SHOULDER]) + SHOULDER
TRENCH = Measurements(profile=Profile(EDGES, np.array([0, 0, -2, -2, 0, 0.0])))
STEP = 0.1  # m, of the finite differences
BED = {"profile": "trench", "longest_step": SHOULDER, "soil_stiffness": SPRINGS, "added_mass_coefficient": 1}
ROUTE = Case.from_dict({"analysis": "route", "pipe": PIPE.to_dict(), "route": BED})
SECTION = BeamSection.of(PIPE, ROUTE.water, 1)


def compare() -> Comparison:
    notes = "No closed form has springs that only push, so the beam is solved again by finite differences."
    found = Comparison("A route over one trench", notes)
    heated = {"operation.temperature_rise": 10, "pipe.poisson_ratio": 0.3}
    for state, changes in (("As laid", {}), ("Heated by 10 K", heated)):
        route = run_study(ROUTE.with_values(changes), TRENCH).results
        moment, frequency, _ = _by_differences(route["effective_force_min"])
        found.rows += [
            near(f"{state}: moment (N m)", route["moment_max"], moment, "Finite differences", 3e-3),
            near(f"{state}: frequency (Hz)", route["lowest_inline_frequency"], frequency, "Finite differences", 3e-3),
        ]

    # With next to no friction between its held ends, one force stretches the whole pipe.
    sliding = run_study(ROUTE.with_values(heated | {"route.axial_friction": 1e-6}), TRENCH).results
    restrained, force = route["effective_force_min"], sliding["effective_force_min"]
    laid_empty = submerged_weight(PIPE.model_copy(update={"contents_density": 0}), ROUTE.water) / SECTION.weight
    strain = _by_differences(force)[2] - laid_empty**2 * _by_differences(0)[2]
    relief = service_of(ROUTE, required(ROUTE.route, "[route]", "it is solved")).axial_stiffness * strain
    found.rows.append(near("Sliding: relief of the force (N)", force - restrained, relief, "Finite differences", 3e-3))
    return found


def _by_differences(force: float) -> tuple[float, float, float]:
    """Return the largest moment, the lowest frequency, and the mean strain that the sag causes."""
    x = np.arange(STEP / 2, LENGTH / 2 + SHOULDER, STEP)
    slope = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(len(x) - 1, len(x))) / STEP
    curvature = -slope.T @ slope
    beam = SECTION.stiffness * curvature @ curvature - force * curvature

    rests, rested = x > LENGTH / 2, np.zeros(len(x), bool)
    while (rests != rested).any():
        on_springs = sparse.csc_array(beam + sparse.diags_array(SPRINGS * rests))
        deflection = spsolve(on_springs, np.full(len(x), SECTION.weight))
        rests, rested = (x > LENGTH / 2) & (deflection > 0), rests
    (lowest,) = eigsh(on_springs, 1, sigma=0, return_eigenvectors=False)
    moment = SECTION.stiffness * np.abs(curvature @ deflection).max()
    frequency = np.sqrt(lowest / SECTION.vibrating_mass(None)) / (2 * np.pi)
    return float(moment), float(frequency), float(np.mean((slope @ deflection) ** 2) / 2)
