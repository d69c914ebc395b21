"""Cases that many tests start from."""

import importlib
from pathlib import Path

import numpy as np

from mudline.analytic.waves.linear import wavenumber
from mudline.model import Case
from mudline.validation import FOLDER_OF

ROOT = Path(__file__).parent.parent
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
K, OMEGA = float(wavenumber(8, 10)), 2 * np.pi / 8

SAND = {
    "thickness": 25,
    "hydraulic_conductivity": 1e-4,
    "youngs_modulus": 20e6,
    "poisson_ratio": 0.3,
    "porosity": 0.45,
    "saturation": 0.98,
}
SILT = SAND | {"hydraulic_conductivity": 1e-6, "youngs_modulus": 10e6, "poisson_ratio": 0.35, "saturation": 0.995}
INFINITE_SAND = SAND | {"thickness": np.inf}
NATIVE = SAND | {"thickness": 10, "hydraulic_conductivity": 5e-4, "youngs_modulus": 60e6}
BACKFILL = {
    "hydraulic_conductivity": 2e-4,
    "youngs_modulus": 8e6,
    "poisson_ratio": 0.3,
    "porosity": 0.45,
    "saturation": 0.98,
}
# The pipe of Li et al. (2010).
COATED = {
    "diameter": 0.8,
    "wall_thickness": 0.012,
    "youngs_modulus": 211e9,
    "density": 7800,
    "contents_density": 800,
    "allowable_stress": 300e6,
    "coating": {"thickness": 0.1, "density": 2400, "youngs_modulus": 21.1e9, "bonded": True},
}


def seabed_case(layers=(SAND,), wave=None, depths=None, water=None, **solver):
    return Case(
        analysis="seabed",
        water={"depth": 10, "density": 1000} | (water or {}),
        wave=wave or {"height": 4, "period": 8},
        layer=layers,
        solver={"gas_pressure": "gauge"} | solver,
        output={"depths": depths},
    )


def pipe_case(layers=(SAND,), wave=None, pipe=None, **others):
    pipe = {"diameter": 0.5, "cover": 0.6} | (pipe or {})
    return seabed_case(layers, wave, **others).with_values({"analysis": "pipe", "pipe": pipe})


def trench_case(layers=(NATIVE,), cover=0.7, wave=None, model="biot", **trench):
    trench = {"depth": 1.5, "base_width": 1.2, "side_slope": 2, "backfill": BACKFILL} | trench
    return pipe_case(layers, wave, {"diameter": 0.6, "cover": cover}, model=model).with_values({"trench": trench})


def assert_agree(one, other, keys=None):
    """Two runs of the same problem differ by no more than their estimates."""
    for key in keys or one.results:
        allowed = np.add(one.error_estimate[key], other.error_estimate[key]) + 1e-9 * np.abs(one.results[key])
        assert np.all(np.abs(np.subtract(one.results[key], other.results[key])) <= allowed), key


def compared(name):
    return importlib.import_module(f"mudline.validation.{FOLDER_OF[name]}.{name}").compare()
