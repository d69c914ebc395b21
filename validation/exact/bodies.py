"""The `section` analysis, against `pipe` and against closed forms for a thin ring and a caisson."""

from typing import Any

import numpy as np

from mudline.analytic import wavenumber
from mudline.model import Case, Layer, Water, Wave
from mudline.model.constants import GRAVITY
from mudline.validation.comparison import Comparison, near, solve

_SAND = Layer(
    thickness=12, hydraulic_conductivity=2e-4, shear_modulus=1e7, poisson_ratio=0.3, porosity=0.4, saturation=0.98
)
_WATER, _WAVE = Water(depth=10, density=1025), Wave(height=2, period=8)
CASE = Case(analysis="section", water=_WATER, wave=_WAVE, layer=(_SAND,))
_PIPE: dict[str, Any] = {"diameter": 0.8, "centre": [0, -1.2]}
_TWO_TOLERANCES = 2e-3
_RADIUS, _THICKNESS, _STEEL, _POISSON_RATIO, _SHEAR_MODULUS = 0.2, 0.001, 2e11, 0.3, 3e8


def compare() -> Comparison:
    notes = (
        "Pipes 0.8 m across in gassy sand. The thin ring lies 25 radii deep under a very long standing wave, in stiff "
        "soil with so much gas that its skeleton carries the load. Its closed form leaves out the wall's thickness "
        "beside its radius, the bed's surface and the pore pressure, each of which is worth up to 0.5%."
    )
    found = Comparison("Any section", notes)
    pipe = solve(CASE, {"analysis": "pipe", "pipe": {"diameter": 0.8, "cover": 0.8}}).results
    stiff_wall = {"wall_thickness": 0.08, "youngs_modulus": 1e14, "poisson_ratio": 0.3}
    sections = {
        "One body": [_PIPE],
        "One of two bodies 60 m apart": [_PIPE, _PIPE | {"centre": [60, -1.2]}],
        "A very stiff ring": [_PIPE | stiff_wall],
    }
    for name, bodies in sections.items():
        results = solve(CASE, {"body": bodies}).results
        for load in ("uplift", "horizontal_force"):
            ours, of_pipe = results[f"body_{load}_max"][0], pipe[f"{load}_max"]
            label = f"{name}: {load.replace('_', ' ')} (N/m)"
            found.rows.append(near(label, ours, of_pipe, "The pipe analysis", _TWO_TOLERANCES))

    wall = {"wall_thickness": _THICKNESS, "youngs_modulus": _STEEL, "poisson_ratio": _POISSON_RATIO}
    changes = {
        "wave": {"height": 1, "period": 300, "standing": True},
        "body": [wall | {"diameter": 2 * _RADIUS, "centre": [0, -25 * _RADIUS]}],
        "layer.1.shear_modulus": _SHEAR_MODULUS,
        "layer.1.saturation": 0.85,
        "layer.1.hydraulic_conductivity": 1e-6,
    }
    ring = solve(CASE, changes).results
    stress, exact = ring["body_hoop_stress_max"][0] / ring["bed_pressure_max"], _hoop_stress_in_plane()
    found.rows.append(near("A thin ring: hoop stress over the bed's pressure", stress, exact, "Elastic plane", 0.015))

    caisson = {"corners": [[0, 0], [10, 0], [10, 14], [0, 14]], "restraint": "fixed"}
    (force,) = solve(CASE, {"body": [caisson], "solver.model": "potential"}).results["body_horizontal_force_max"]
    k = float(wavenumber(8, 10))
    of_standing_wave = 1025 * GRAVITY * 2 * np.tanh(10 * k) / k
    found.rows.append(near("A caisson: horizontal force (N/m)", force, of_standing_wave, "Standing wave"))
    return found


def _hoop_stress_in_plane() -> float:
    """Return the largest stress in a ring bonded to Kirsch's hole, for a unit vertical stress with no lateral strain.

    This is the problem of Burns and Richard (1964) without slip. The ring moves by w0 + W cos 2θ, and V sin 2θ round.
    """
    nu, shear, modulus = _POISSON_RATIO, _SHEAR_MODULUS, _STEEL / (1 - _POISSON_RATIO**2)
    sideways = nu / (1 - nu)
    mean, deviator = (1 + sideways) / 2, (1 - sideways) / 2
    stretching, bending = modulus * _THICKNESS / _RADIUS**2, modulus * _THICKNESS**3 / (12 * _RADIUS**4)
    uniform = mean * _RADIUS * (1 - nu) / shear / (1 + stretching * _RADIUS / (2 * shear))

    of_strain, of_curvature = np.array([1, 2]), np.array([4, 2])
    of_ring = stretching * np.outer(of_strain, of_strain) + bending * np.outer(of_curvature, of_curvature)
    compliance = _RADIUS / (6 * shear) * np.array([[5 - 6 * nu, 6 * nu - 4], [6 * nu - 4, 5 - 6 * nu]])
    of_empty_hole = deviator * _RADIUS * 2 * (1 - nu) / shear * np.array([1, -1])
    oval = np.linalg.solve(np.eye(2) + compliance @ of_ring, of_empty_hole)
    strains = abs(uniform) + abs(of_strain @ oval) + _THICKNESS / (2 * _RADIUS) * abs(of_curvature @ oval)
    return float(modulus * strains / _RADIUS)
