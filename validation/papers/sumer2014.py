"""Sumer (2014): the build-up of pore pressure in a layer of silt."""

from dataclasses import replace

import numpy as np
import scipy

from mudline.analytic.bed.build_up import Cycles, generation_rate, series_depths, series_pressure
from mudline.analytic.ratios import skeleton_response
from mudline.analytic.waves.linear import pressure_response, wavenumber
from mudline.model import Case, Layer, Output, Water, Wave
from mudline.model.bed.cyclic import CyclicSoils
from mudline.model.bed.layers import Bed
from mudline.validation.comparison import PRINTED, Comparison, charts_of, near, solve

SILT = Layer(
    thickness=1,
    hydraulic_conductivity=1e-6,
    youngs_modulus=2.5e6,
    poisson_ratio=0.35,
    porosity=0.333,
    fluid_bulk_modulus=1.9e9,
    submerged_unit_weight=10800,
    earth_pressure_coefficient=0.4,
    cyclic_strength=0.246,
    cyclic_exponent=0.165,
)
DEPTHS = np.array([0.01, 1.0])
EXAMPLE = Case(
    analysis="build-up",
    water=Water(depth=19, density=1000),
    wave=Wave(height=6, period=13.7),
    layer=(SILT,),
    output=Output(depths=tuple(DEPTHS)),
)
MEAN_STRESS = (1 + 2 * 0.4) / 3 * 10800 * DEPTHS
NULIMAS = {2: (0.201, 0.164), 4: (0.393, 0.301), 8: (0.733, 0.524)}  # P / σ0' at the DEPTHS, by the minute


def compare() -> Comparison:
    notes = (
        "A layer of silt 1 m thick on rock, under waves 6 m high in 19 m of water. The NuLIMAS project's values are "
        "computed, from a short series, and are allowed 3%. Nothing here is measured."
    )
    found = Comparison("Sumer (2014)", notes, subject="The build-up of pore pressure in silt")
    for minutes, published in NULIMAS.items():
        run = solve(EXAMPLE, {"wave.duration": 60 * minutes})
        ratios = run.results["residual_pressure_max"] / MEAN_STRESS
        near_the_bed, at_base = (
            near(f"P / σ0' {place} after {minutes} min", ratio, reference, f"{PRINTED} by NuLIMAS", 0.03)
            for place, ratio, reference in zip(("near the bed", "at 1 m"), ratios, published, strict=True)
        )
        if minutes == 2:
            found.differs(
                replace(near_the_bed, reason="Early and near the bed, a short series has not converged."),
                near(
                    "Our value",
                    ratios[0],
                    run.analytic["residual_pressure_max"][0] / MEAN_STRESS[0],
                    "The whole series",
                ),
                near("The first three terms of the series", _short_series(120, terms=3), published[0], "NuLIMAS", 0.03),
            )
        else:
            found.rows.append(near_the_bed)
        found.rows.append(at_base)

    series = run.analytic["residual_pressure_max"][-1]
    found.rows.append(
        near("P at 1 m after 8 min (Pa)", run.results["residual_pressure_max"][-1], series, "The whole series")
    )
    with_pipe = solve(run.case, {"pipe": {"diameter": 0.1, "cover": 0.4}})
    far_away = with_pipe.exhibits.sample(np.array([8.0]), np.zeros(1), -DEPTHS[-1:])["residual_pressure"][0]
    found.rows.append(near("The same 8 m from a buried pipe (Pa)", far_away, series, "The whole series", 0.01))
    found.charts.append(charts_of(run)["residual_profile"])
    return found


def _short_series(time: float, terms: int) -> float:
    """Return P / σ0' near the bed, from only the first terms of the series."""
    depths, (soil,) = series_depths(1.0), Bed.from_case(EXAMPLE).soils
    k = wavenumber(13.7, 19)
    bed_pressure = EXAMPLE.water.unit_weight * 3 * pressure_response(k, 19)
    cycles = Cycles(
        amplitude=bed_pressure * np.abs(skeleton_response(EXAMPLE, k, 13.7, depths)["shear_stress"]), period=13.7
    )
    rate = generation_rate(
        cycles,
        MEAN_STRESS[-1] * depths,
        CyclicSoils.of(EXAMPLE.soils).at(np.array([0, -1]), np.zeros(len(depths), int), -depths),
    )
    amounts = scipy.fft.dst(series_pressure(rate, 1.0, soil.mobility / soil.storage, time), type=4)
    amounts[terms:] = 0
    return float(np.interp(DEPTHS[0], depths, scipy.fft.idst(amounts, type=4)) / MEAN_STRESS[0])
