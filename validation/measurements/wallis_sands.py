"""The pore pressure under the surf at Wallis Sands, New Hampshire, on 19 January 2025.

It was measured by M. Marry and D. Foster, University of New Hampshire (doi:10.5281/zenodo.19261991).
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mudline.analytic.ratios import pore_pressure_ratio
from mudline.analytic.waves.linear import wavenumber
from mudline.model import Case, Layer, Water, Wave
from mudline.model.arrays import Array
from mudline.validation.comparison import At, Comparison, Misfit, Row, complex_pressure, rms, solve


class _Rod(NamedTuple):
    """A vertical rod of sensors. Its p / p0 and its lags in degrees are by frequency, and then by depth."""

    water_depth: float
    depths: list[float]
    amplitudes: list[list[float]]
    lags: list[list[float]]


FREQUENCIES = (0.0617, 0.1283, 0.2617, 0.3950, 0.5283)  # [Hz]
RODS = (
    _Rod(
        water_depth=1.16,
        depths=[0.074, 0.227, 0.38],
        amplitudes=[
            [0.996, 0.974, 0.962],
            [0.983, 0.924, 0.895],
            [0.974, 0.846, 0.795],
            [0.935, 0.772, 0.709],
            [0.917, 0.693, 0.615],
        ],
        lags=[[0.9, 1.8, 2.3], [-0.2, 1.9, 2.7], [0.4, 0.3, 0.4], [0.8, -0.3, -0.5], [3.0, 1.5, 1.6]],
    ),
    _Rod(
        water_depth=1.07,
        depths=[0.037, 0.137, 0.237, 0.337, 0.437],
        amplitudes=[
            [0.997, 0.991, 0.973, 0.961, 0.947],
            [1.012, 0.972, 0.943, 0.913, 0.875],
            [1.008, 0.96, 0.881, 0.815, 0.741],
            [1.008, 0.95, 0.846, 0.759, 0.667],
            [1.016, 0.905, 0.775, 0.662, 0.554],
        ],
        lags=[
            [0.2, 2.0, 1.4, 2.2, 3.2],
            [-0.6, -0.6, 0.9, 2.5, 4.0],
            [-0.4, 0.3, 0.3, 0.6, 0.8],
            [-0.2, -5.0, -1.2, -2.3, -3.6],
            [0.0, 0.6, -0.3, -1.7, -3.2],
        ],
    ),
)
SAND = Layer(thickness=np.inf, hydraulic_conductivity=9.81e-4, shear_modulus=2e7, poisson_ratio=0.33, porosity=0.33)
AUTHORS_GAS = {"layer.1.fluid_bulk_modulus": 1e7}
SOURCE = "Marry and Foster (2025)"
ALLOWED = 0.05  # of p0, by which the sensors in the water differ
ALLOWED_LAG = float(np.degrees(ALLOWED))  # the same error, at right angles


def compare() -> Comparison:
    notes = (
        "Two rods of sensors in about 1.1 m of water, at five frequencies. None of the soil was measured in place: "
        "its values are those of the authors' own model. We take it as saturated, and tune nothing. Their pore fluid "
        "has a modulus of about 10 MPa, which looks chosen or fitted, and is tried too. The bed moved by centimetres "
        "an hour. In so permeable a sand the profile is close to that of potential flow, so this is a weak test of "
        "the soil."
    )
    found = Comparison("Wallis Sands beach", notes, subject="Amplitude and phase under the surf")
    (amplitude, lag, error), (gassy_amplitude, gassy_lag, gassy_error) = _misfits({}), _misfits(AUTHORS_GAS)
    found.rows += [
        Row("Saturated: RMS misfit in p / p0", amplitude, 0, SOURCE, ALLOWED),
        Row("Saturated: RMS misfit in phase (deg)", lag, 0, SOURCE, ALLOWED_LAG),
        Row("With the authors' gas: RMS misfit in p / p0", gassy_amplitude, 0, SOURCE, ALLOWED),
    ]
    reason = "With the authors' gas the pressure lags by more than was measured."
    found.differs(
        Row("With the authors' gas: RMS misfit in phase (deg)", gassy_lag, 0, SOURCE, ALLOWED_LAG, reason=reason),
        Row("Largest error in our complex p / p0", max(error, gassy_error), 0, "Exact solution", 1e-4),
    )
    found.misfits.append(
        Misfit(
            f"Under a beach: {SOURCE}",
            f"Sand: k = {SAND.hydraulic_conductivity:.1e} m/s, not measured in place",
            "Surf of 1.9 to 16 s, in 1.1 m of water",
            f"Saturated, {amplitude:.3f} p0 and {lag:.1f}°; with the authors' gas, {gassy_amplitude:.3f} p0 and "
            f"{gassy_lag:.1f}°. Our limits are {ALLOWED} and {ALLOWED_LAG:.1f}°",
        )
    )
    for number, rod in enumerate(RODS, 1):
        _draw(found, f"Rod {number}", rod)
    return found


def _case(rod: _Rod, frequency: float) -> Case:
    wave = Wave(bed_pressure=100, period=1 / frequency)
    return Case(analysis="seabed", water=Water(depth=rod.water_depth), wave=wave, layer=(SAND,))


def _solved(case: Case, depths: Array) -> Array:
    """Return the complex p / p0, whose angle is the lag."""
    run = solve(case)
    return complex_pressure(run.exhibits.sample(0 * depths, 0 * depths, -depths)) / float(
        run.results["bed_pressure_max"]
    )


def _misfits(changes: Mapping[str, float]) -> tuple[float, float, float]:
    """Return the RMS misfits in amplitude and in phase, and the largest error against the exact solution."""
    of_amplitude, of_lag, errors = [], [], []
    for rod in RODS:
        for frequency, amplitudes, lags in zip(FREQUENCIES, rod.amplitudes, rod.lags, strict=True):
            case, period = _case(rod, frequency).with_values(changes), 1 / frequency
            ours = _solved(case, np.array(rod.depths))
            of_amplitude += list(np.abs(ours) - amplitudes)
            of_lag += list(np.angle(ours, deg=True) - lags)
            errors += list(
                np.abs(ours - pore_pressure_ratio(case, wavenumber(period, rod.water_depth), period, rod.depths))
            )
    return rms(of_amplitude), rms(of_lag), float(max(errors))


def _draw(found: Comparison, title: str, rod: _Rod) -> None:
    line, of_amplitude, of_lag = np.linspace(0, 0.45, 46), dict[str, Any](), dict[str, Any]()
    for frequency, amplitudes, lags in zip(FREQUENCIES, rod.amplitudes, rod.lags, strict=True):
        ours, name = _solved(_case(rod, frequency), line), f"{frequency:.2f} Hz"
        of_amplitude |= {name: np.abs(ours), f"{name} (on line)": At(rod.depths, amplitudes)}
        of_lag |= {name: np.angle(ours, deg=True), f"{name} (on line)": At(rod.depths, lags)}
    caption = "Lines are finite elements in saturated sand, and points are measured."
    found.plot(title, "Depth (m)", line, {"p / p0 (-)": of_amplitude, "Lag (deg)": of_lag}, caption=caption)
