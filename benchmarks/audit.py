"""Hold the error estimate to the true error on seeded random cases: python benchmarks/audit.py KIND [FIRST LAST]

The true error is the difference from the same case at a thirtieth of the tolerance, less that run's own estimate.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import mudline

Keys = dict[str, Any]
TIGHTER = 30
_SAME_START = 1  # [m]
_SCRATCH = TemporaryDirectory()


def _spread(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _soil(rng: np.random.Generator) -> Keys:
    conductivity = _spread(rng, 1e-7, 1e-2)
    return {
        "hydraulic_conductivity": conductivity,
        "horizontal_conductivity": conductivity * rng.choice([1, 1, 4]),
        "shear_modulus": _spread(rng, 3e6, 6e7),
        "poisson_ratio": rng.uniform(0.2, 0.4),
        "porosity": rng.uniform(0.35, 0.5),
        "saturation": rng.choice([1, 0.995, 0.98]),
        "submerged_unit_weight": rng.uniform(8e3, 1e4),
        "friction_angle": 32,
        "cyclic_strength": "inf",
    }


def buried(rng: np.random.Generator) -> Keys:
    depth, diameter = rng.uniform(8, 30), _spread(rng, 0.2, 1.4)
    layers = [_soil(rng) | {"thickness": thickness} for thickness in (rng.uniform(0.5, 5), rng.uniform(8, 25))]
    return {
        "analysis": "pipe",
        "water": {"depth": depth},
        "wave": {"height": depth * rng.uniform(0.1, 0.35), "period": rng.uniform(8, 13)},
        "pipe": {"diameter": diameter, "cover": _spread(rng, 0.1, 2), "restraint": rng.choice(["free", "fixed"])},
        "layer": layers[rng.integers(2) :],
        "solver": {"model": rng.choice(["biot", "biot", "diffusion", "potential"])},
    }


def trench(rng: np.random.Generator) -> Keys:
    case = buried(rng)
    diameter = case["pipe"]["diameter"]
    depth = case["pipe"]["cover"] + diameter * rng.uniform(1, 1.6)
    shape = {"depth": depth, "base_width": diameter * rng.uniform(1.3, 5), "side_slope": rng.uniform(0, 3)}
    return case | {"trench": shape | {"backfill": _soil(rng)}}


def graded(rng: np.random.Generator) -> Keys:
    case = (buried, trench)[rng.integers(2)](rng)
    for layer in case["layer"]:
        tighter = _spread(rng, 0.01, 3)
        layer["base"] = {key: layer[key] * tighter for key in ("hydraulic_conductivity", "horizontal_conductivity")}
        layer["base"] |= {"shear_modulus": layer["shear_modulus"] * _spread(rng, 0.5, 30), "submerged_unit_weight": 1e4}
    return case


def exposed(rng: np.random.Generator) -> Keys:
    if rng.random() < 0.5:
        case = trench(rng)
        case["trench"]["backfill_thickness"] = case["trench"]["depth"] * rng.uniform(0.1, 0.98)
        return case
    case = buried(rng)
    case["pipe"]["cover"] = -case["pipe"]["diameter"] * rng.uniform(0, 0.98)
    return case


def sea(rng: np.random.Generator) -> Keys:
    case = (buried, trench, exposed)[rng.integers(3)](rng)
    height, period = case["wave"]["height"], case["wave"]["period"]
    waves = [
        {"theory": "spectrum", "significant_height": height, "peak_period": period},
        {"theory": "solitary", "height": height},
        {"theory": "stream", "height": 1.5 * height, "period": period},
    ]
    return case | {"wave": waves[rng.integers(3)], "water": case["water"] | {"current": rng.choice([0, 0.8])}}


def spectrum(rng: np.random.Generator) -> Keys:
    """Narrow or broad, with a gauge beside the pipe."""
    case = (buried, trench, exposed)[rng.integers(3)](rng)
    height, period = case["wave"]["height"], case["wave"]["period"]
    wave = {"theory": "spectrum", "significant_height": height, "peak_period": period}
    gauge = [2 * case["pipe"]["diameter"], -case.get("trench", {}).get("depth", 0) - 0.3]
    return case | {"wave": wave | {"peak_enhancement": rng.choice([1, 3.3, 7])}, "output": {"points": [gauge]}}


def section(rng: np.random.Generator) -> Keys:
    """Of two pipes, a tunnel, a pipe under a berm, or a caisson."""
    case = buried(rng)
    pipe, size, depth = case.pop("pipe"), rng.uniform(1, 6), case["water"]["depth"]
    across, level = pipe["diameter"], -pipe["cover"] - pipe["diameter"] / 2
    circle = {"diameter": across, "centre": [0, level], "restraint": pipe["restraint"]}
    steel = {"wall_thickness": across / 40, "youngs_modulus": 207e9, "poisson_ratio": 0.3}
    twin = steel | {"diameter": across, "centre": [across * rng.uniform(1.2, 3), level]}
    berm = _soil(rng) | {"corners": [[-2 * size, 0], [2 * size, 0], [size / 2, size / 3], [-size / 2, size / 3]]}

    def box(bottom: float, top: float) -> Keys:
        return {"corners": [[-size, bottom], [size, bottom], [size, top], [-size, top]], "restraint": pipe["restraint"]}

    shapes = [
        {"body": [circle, twin]},
        {"body": [box(level - size / 2, level)]},
        {"body": [circle], "region": [berm]},
        {"body": [box(level, depth + 3)]},
    ]
    return case | shapes[rng.integers(4)] | {"analysis": "section"}


def burial(rng: np.random.Generator) -> Keys:
    case = trench(rng)
    case["trench"]["backfill_thickness"] = case["trench"]["depth"] * rng.choice([1, rng.uniform(0.6, 1)])
    case["pipe"] |= {"specific_gravity": rng.uniform(1.05, 1.8), "restraint": "free"}
    return case | {"analysis": "burial"}


def pier(rng: np.random.Generator) -> Keys:
    case, radius = buried(rng), _spread(rng, 1, 15)
    thickness = sum(layer["thickness"] for layer in case["layer"])
    embedment = rng.choice([0, case["layer"][0]["thickness"] % thickness, thickness * rng.uniform(0.1, 0.8)])
    if rng.random() < 0.3:
        case["water"]["upper_layer"] = {"thickness": case["water"]["depth"] / 3, "density": 1000}
    table = {"outer_radius": radius, "embedment": embedment, "restraint": case.pop("pipe")["restraint"]}
    return case | {"analysis": "pier", "pier": table, "output": {"points": [[-1.2 * radius, 0.3 * radius, -0.7]]}}


def build_up(rng: np.random.Generator) -> Keys:
    """Of a level bed, a pipe or a trench, in silt."""
    case = (buried, buried, trench)[rng.integers(3)](rng)
    for soil in [*case["layer"], *([case["trench"]["backfill"]] if "trench" in case else [])]:
        conductivity = _spread(rng, 1e-7, 1e-5)
        soil |= {"hydraulic_conductivity": conductivity, "horizontal_conductivity": conductivity}
        soil |= {"cyclic_strength": rng.uniform(0.2, 0.4), "cyclic_exponent": rng.uniform(0.15, 0.35)}
    if "trench" not in case and rng.random() < 0.5:
        del case["pipe"]
    case["wave"]["duration"] = _spread(rng, 600, 10800)
    return case | {"analysis": "build-up", "solver": {}}


def _flowline(rng: np.random.Generator) -> Keys:
    diameter = _spread(rng, 0.2, 0.9)
    steel = {"wall_thickness": diameter / rng.uniform(15, 25), "youngs_modulus": 207e9, "density": 7850}
    return {
        "water": {"depth": rng.uniform(30, 100), "current": rng.uniform(0, 0.7)},
        "pipe": steel | {"diameter": diameter, "contents_density": rng.uniform(100, 900), "allowable_stress": 4e8},
        "operation": {"pressure": rng.uniform(0, 8e6), "temperature_rise": rng.uniform(0, 8)},
    }


def _supports(rng: np.random.Generator) -> Keys:
    soil = rng.choice(["loose sand", "medium sand", "dense sand"])
    return {"soil": soil, "tension": rng.uniform(0, 3e5), "axial_friction": rng.uniform(0.3, 0.8)}


def span(rng: np.random.Generator) -> Keys:
    case = _flowline(rng)
    diameter = case["pipe"]["diameter"]
    shape = {"length": diameter * rng.uniform(20, 120), "gap": diameter * _spread(rng, 0.1, 2), "ends": "soil"}
    return case | {"analysis": "span", "span": shape | _supports(rng)}


def route(rng: np.random.Generator) -> Keys:
    """A kilometre of sand waves."""
    distance = np.arange(1001.0)
    lengths = [_spread(rng, 30, 300) for _ in range(3)]
    depth = 40 + sum(length * rng.uniform(0.001, 0.006) * np.sin(2 * np.pi * distance / length) for length in lengths)
    profile = Path(_SCRATCH.name) / "profile.csv"
    np.savetxt(profile, np.column_stack([distance, depth]), "%.3f", ",", header="distance,depth", comments="")
    return _flowline(rng) | {"analysis": "route", "route": {"profile": profile} | _supports(rng)}


def ratios(case: mudline.Case) -> Iterator[tuple[float, str]]:
    """Of each result's true error to its estimate."""
    usual = mudline.run(case)
    close = mudline.run(case.with_values({"solver.tolerance": case.solver.tolerance / TIGHTER}))
    for key, estimate in usual.error_estimate.items():
        if estimate is not None and close.results.get(key) is not None and not key.endswith(("_phase", "_angle")):
            yield _worst(usual.results[key], estimate, close.results[key], close.error_estimate[key]), key
    if case.analysis == "route":
        yield from _ratios_of_each_span(usual.tables["spans"], close.tables["spans"])


def _ratios_of_each_span(usual: Keys, close: Keys) -> Iterator[tuple[float, str]]:
    """A span whose gap is all but `minimum_gap` may be listed only once, so they are matched by their starts."""
    in_usual, in_close = np.nonzero(np.abs(usual["start"][:, None] - close["start"]) < _SAME_START)
    for error_key in [key for key in usual if key.endswith("_error") and key in close]:
        key = error_key.removesuffix("_error")
        found, estimate = usual[key][in_usual], usual[error_key][in_usual]
        yield _worst(found, estimate, close[key][in_close], close[error_key][in_close]), f"a span's {key}"


def _worst(found: Any, estimate: Any, closer: Any, its_estimate: Any) -> float:
    found, estimate, closer, its_estimate = (np.array(each, float) for each in (found, estimate, closer, its_estimate))
    error = np.abs(found - closer) - its_estimate
    rounding = 1e-9 * np.abs(closer) + 1e-300
    return float(np.nanmax(error / (estimate + rounding), initial=0))


def main() -> None:
    makers = (buried, trench, exposed, graded, sea, spectrum, section, burial, pier, build_up, span, route)
    kinds = {kind.__name__: kind for kind in makers}
    first, last = map(int, sys.argv[2:] or (0, 20))
    for seed in range(first, last):
        start = time.perf_counter()
        try:
            ratio, key = max(ratios(mudline.Case.from_dict(kinds[sys.argv[1]](np.random.default_rng(seed)))))
            said = f"{ratio:.2f} times the estimate, in {key}"
        except mudline.InputError as error:
            said = f"refused: {error}"
        print(f"{sys.argv[1]} {seed} ({time.perf_counter() - start:.0f} s): {said}", flush=True)


if __name__ == "__main__":
    main()
