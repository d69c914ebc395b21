"""The `pier` analysis: wave and seepage loads on a porous annular pier (Huang et al. 2013)."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.pier_diffraction import LOADS, loads, radial_mode
from mudline.analytic.pier_seepage import pressure_under_base
from mudline.analytic.two_layer_waves import vertical_mode
from mudline.fem.pier_bed import PierBedSolver
from mudline.fem.pier_water import RadialSolver, solve_vertical_mode
from mudline.fem.refinement import refine
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.pier import Pier
from mudline.model.table import required
from mudline.model.wave_modes import LayeredWave, RadialMode, VerticalMode
from mudline.studies.exhibits.pier import PierExhibits
from mudline.studies.steps.pier_wave import layered_wave
from mudline.studies.steps.reporting import warn_if_tolerance_missed, warn_of_ignored_keys
from mudline.studies.steps.soil_remarks import (
    soil_assumptions,
    soil_keys_used,
    warn_if_far_from_biot,
    with_soil_defaults,
)

_KA_RANGE = (1e-3, 60)
_WATER_ORDERS = (10, 8)  # the water is so cheap that one close comparison serves every tolerance
_ROUNDING = 1e-10
_SEEPAGE = slice(2, 4)  # among LOADS
_WAVE_KEYS = ("theory", "height", "period", "length", "breaking", "mode", "measured_on")


@dataclass(frozen=True)
class _Water:
    vertical: VerticalMode
    solver: RadialSolver
    radial: list[RadialMode]

    @classmethod
    def solved(cls, pier: Pier, wave: LayeredWave, order: int) -> "_Water":
        vertical = solve_vertical_mode(wave, order)
        solver = RadialSolver(pier, wave, vertical.wavenumber, order)
        return cls(vertical, solver, [solver.mode(0), solver.mode(1)])


def run(case: Case, measurements: Measurements) -> Outcome:
    pier = required(case.pier, "[pier]", "the pier analysis needs a pier")
    bed, outcome = Bed.from_case(case), Outcome(with_soil_defaults(case))
    wave = layered_wave(outcome)
    _check_size(outcome, pier, wave)
    used = {"water.depth", "water.density", "water.upper_layer", "pier.outer_radius", "pier.inner_radius"}
    used |= {f"wave.{key}" for key in _WAVE_KEYS} | (
        {"pier.porous_parameter"} if pier.core_radius < pier.outer_radius else set()
    )
    warn_of_ignored_keys(outcome, used | soil_keys_used(case))
    warn_if_far_from_biot(outcome, bed, wave.wavenumber, wave.frequency)
    if bed.deforms and bed.endless:
        outcome.warnings.append(
            "The pier is held still while the wave moves an endless elastic bed, the more the longer the wave. "
            "That strains the soil under the base and can inflate the seepage loads: give the bed its real thickness."
        )

    water, rough = (_Water.solved(pier, wave, order) for order in _WATER_ORDERS)
    level = UndisturbedField(bed, water.vertical.wavenumber, wave.frequency)
    first = PierBedSolver.for_wave(level, pier.outer_radius, case.solver.tolerance)
    solver, found = refine(first, lambda each: _assess(each, water, rough, pier, case.solver.tolerance))
    values, errors = found
    warn_if_tolerance_missed(outcome, list(LOADS), errors / _allowed(values, case.solver.tolerance))
    _add_loads(outcome, pier, wave, values, errors)
    _add_closed_form(outcome, pier, wave, bed)
    outcome.add_fact("cells", "", solver.section.mesh.cell_count)
    outcome.add_fact("element_order", "", solver.space.order)
    outcome.assumptions += [
        "The wave is linear, the water inviscid, and the pier pierces the surface. Drag is left out, which matters "
        "once the wave's height nears the pier's diameter.",
        "The wall is thin, and the flow through it is proportional to the pressure across it. The "
        "bed does not affect the wave.",
        *soil_assumptions(bed),
        "The base is impermeable and level with the bed" + (", rough, and held still." if bed.deforms else "."),
        "The seepage loads are those of the pore pressure alone. Forces are positive down-wave and up; moments are "
        "about the centre of the base, and positive where they tip the pier down-wave.",
        "A load is its _max times cos(ωt − its _phase), with the incident crest at the pier's centre when t = 0. "
        "Dimensionless forces are over ρ1 g A π a², and moments over ρ1 g A π a³, where A is the "
        "free surface's amplitude.",
    ]
    return outcome.showing(PierExhibits(pier, wave, water.vertical, water.solver, solver, values))


def _check_size(outcome: Outcome, pier: Pier, wave: LayeredWave) -> None:
    ka = wave.wavenumber * pier.outer_radius
    if not _KA_RANGE[0] <= ka <= _KA_RANGE[1]:
        raise InputError(
            f"pier.outer_radius = {pier.outer_radius:g} m and a wave {2 * np.pi / wave.wavenumber:.4g} m long give "
            f"ka = {ka:.3g}, outside {_KA_RANGE[0]:g} to {_KA_RANGE[1]:g}. Check the radius, and the "
            "wave's period or length."
        )
    outcome.add_fact("ka", "", ka)
    if pier.core_radius < pier.outer_radius and not pier.flooded:
        outcome.warnings.append(
            "pier.porous_parameter is 0, so no wave passes the wall and the pier acts as a solid one."
        )


def _assess(
    solver: PierBedSolver, water: _Water, rough: _Water, pier: Pier, tolerance: float
) -> tuple[tuple[Array, Array], Array]:
    """The loads and their errors on one mesh of the bed. Only orders 0 and 1 load the pier."""
    progress.report("Solving", solver.section.mesh.cell_count)
    answers = [solver.solve(n, mode).answer for n, mode in enumerate(water.radial)]
    under_base = np.array([answer.goals[0] for answer in answers])
    values = loads(water.vertical, water.radial, under_base)
    # The bed's answer is as far out, relatively, as the water's pattern at the rim is.
    rim, rough_rim = (
        np.array([[m.outside, m.slope * pier.outer_radius] for m in each.radial]) for each in (water, rough)
    )
    slip = np.abs(rim - rough_rim).sum(axis=1) / np.abs(rim).sum(axis=1)
    of_water = np.abs(values - loads(rough.vertical, rough.radial, under_base * (1 + slip))) + _ROUNDING * np.abs(
        values
    )
    nothing = [RadialMode(0, 0, 0, 0)] * 2
    influence = np.abs([loads(water.vertical, nothing, unit) for unit in np.eye(2)]).T
    by_cause = influence @ np.vstack([answer.errors for answer in answers])
    return (values, of_water + by_cause.sum(axis=1)), by_cause / _allowed(values, tolerance)[:, None] / 0.99


def _allowed(values: Array, tolerance: float) -> Array:
    allowed: Array = tolerance * np.maximum(np.abs(values), 1e-200)
    return allowed


def _described(pier: Pier, wave: LayeredWave, values: Array) -> dict[str, tuple[str, float | None, str, float]]:
    """For each key: its unit, its value, its load, and how much of that load's error it takes."""
    force = wave.densities[-1] * GRAVITY * abs(vertical_mode(wave).surface) * np.pi * pier.outer_radius**2
    sizes, phases, ratios = {}, {}, {}
    for (name, moment), value in zip(LOADS.items(), values, strict=True):
        if not np.isnan(value):
            scale = force * pier.outer_radius**moment
            sizes[f"{name}_max"] = ("N m" if moment else "N", abs(value), name, 1.0)
            phases[f"{name}_phase"] = (
                "deg",
                np.angle(value, deg=True) if value else None,
                name,
                180 / np.pi / (abs(value) or 1),
            )
            ratios[f"{name}_dimensionless"] = (
                "",
                abs(value) / scale if scale > 1e-200 else None,
                name,
                1 / max(scale, 1e-200),
            )
    return {**sizes, **phases, **ratios}


def _add_loads(outcome: Outcome, pier: Pier, wave: LayeredWave, values: Array, errors: Array) -> None:
    error_of = dict(zip(LOADS, errors, strict=True))
    for key, (unit, value, load, share) in _described(pier, wave, values).items():
        outcome.add_result(key, unit, value, None if value is None else share * error_of[load])


def _add_closed_form(outcome: Outcome, pier: Pier, wave: LayeredWave, bed: Bed) -> None:
    """The series' seepage is for diffusion or potential flow in one layer."""
    vertical, radial = vertical_mode(wave), [radial_mode(pier, wave, n) for n in (0, 1)]
    exact = loads(vertical, radial, np.full(2, np.nan))
    if len(bed.soils) == 1:
        under_base = pressure_under_base(bed, pier.outer_radius, wave.wavenumber, wave.frequency, radial)
        series = loads(vertical, radial, under_base)
        exact = exact if bed.deforms else series
    for key, (unit, value, _, _) in _described(pier, wave, exact).items():
        outcome.add_analytic(key, unit, value)
    if len(bed.soils) == 1 and bed.deforms:
        for name, value in zip(list(LOADS)[_SEEPAGE], series[_SEEPAGE], strict=True):
            outcome.add_analytic(f"diffusion_{name}_max", outcome.units[f"{name}_max"], abs(value))
