"""A pier's complex loads as results: each one's size, phase and dimensionless size."""

import numpy as np

from mudline.analytic.pier.diffraction import LOADS, loads, radial_mode
from mudline.analytic.pier.seepage import pressure_under_base
from mudline.analytic.waves.two_layers import vertical_mode
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.outcome.notes import ClosedForm, Notes, Solved
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.pier.loads import SolvedPier, allowed_errors
from mudline.studies.reporting import tolerance_missed

_UNDERFLOWED = 1e-200  # an internal wave may move the free surface by less than a number can hold


def load_results(case: Case, pier: Pier, wave: LayeredWave, solved: SolvedPier) -> Notes:
    excess = solved.errors / allowed_errors(solved.loads, case.solver.tolerance)
    return [*tolerance_missed(case, LOADS, excess), *_described(pier, wave, solved.loads, solved.errors)]


def series_results(pier: Pier, wave: LayeredWave, bed: Bed) -> Notes:
    """The series' seepage is for diffusion or potential flow in one layer. Beside Biot's it goes by another name."""
    vertical, radial = vertical_mode(wave), [radial_mode(pier, wave, n) for n in (0, 1)]
    without_seepage = with_seepage = loads(vertical, radial, under_base=np.full(2, np.nan))
    if len(bed.soils) == 1:
        under_base = pressure_under_base(bed, pier.outer_radius, wave.wavenumber, wave.frequency, radial)
        with_seepage = loads(vertical, radial, under_base)

    same_problem = without_seepage if bed.deforms else with_seepage
    described = _described(pier, wave, same_problem, errors=np.zeros(len(LOADS)))
    notes: Notes = [ClosedForm(each.key, each.unit, each.value) for each in described]
    if bed.deforms and len(bed.soils) == 1:
        by_name = dict(zip(LOADS, with_seepage, strict=True))
        for name in ("seepage_uplift", "seepage_moment"):
            notes.append(ClosedForm(f"diffusion_{name}_max", _unit(name), abs(by_name[name])))
    return notes


def _described(pier: Pier, wave: LayeredWave, values: Array, errors: Array) -> list[Solved]:
    """A load that is NaN is left out."""
    weight_of_crest = wave.densities[-1] * GRAVITY * abs(vertical_mode(wave).surface) * np.pi * pier.outer_radius**2
    sizes, phases, ratios = [], [], []
    for (name, is_moment), value, error in zip(LOADS.items(), values, errors, strict=True):
        if np.isnan(value):
            continue
        sizes.append(Solved(f"{name}_max", _unit(name), abs(value), error))
        phase = (np.angle(value, deg=True), np.degrees(error / abs(value))) if value else (None, None)
        phases.append(Solved(f"{name}_phase", "deg", *phase))
        scale = weight_of_crest * (pier.outer_radius if is_moment else 1)
        ratio = (abs(value) / scale, error / scale) if scale > _UNDERFLOWED else (None, None)
        ratios.append(Solved(f"{name}_dimensionless", "", *ratio))
    return [*sizes, *phases, *ratios]


def _unit(load: str) -> str:
    return "N m" if LOADS[load] else "N"
