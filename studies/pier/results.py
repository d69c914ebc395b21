"""A pier's complex loads, motions and pressures as results, and in words."""

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.analytic.pier.seepage import has_seepage_series, series_loads
from mudline.analytic.waves.two_layers import vertical_mode
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.outcome.outcome import Caution, ClosedForm, Danger, Headline, Notes, Solved
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.pier.solution import MOTIONS, SolvedPier
from mudline.studies.reporting import tolerance_missed

_UNDERFLOWED = 1e-200  # an internal wave may move the free surface by less than a number can hold
_HOLDING_GOVERNS = 1.5  # the ratio, either way, of the uplifts when held and when free


def load_results(case: Case, solved: SolvedPier) -> Notes:
    errors = solved.load_errors.sum(axis=1) + solved.relative_error * np.abs(solved.loads)
    described = _described(solved.water.pier, solved.water.wave, dict(zip(LOADS, solved.loads, strict=True)), errors)
    return [*tolerance_missed(case, LOADS, errors / solved.allowed(solved.loads)), *described]


def loads_in_words(solved: SolvedPier) -> Headline:
    size = dict(zip(LOADS, np.abs(solved.loads), strict=True))
    return Headline(
        f"The wave pushes the pier with up to {_force(size['horizontal_force'])}, and the pore pressure lifts its base "
        f"by up to {_force(size['seepage_uplift'])}."
    )


def motion_results(case: Case, solved: SolvedPier) -> Notes:
    if not len(solved.motions):
        return []
    errors = solved.motion_errors.sum(axis=1) + solved.relative_error * np.abs(solved.motions)
    to_units = np.array([1, 1, 180 / np.pi])
    notes = tolerance_missed(case, MOTIONS, errors / solved.allowed(solved.motions))
    for name, value, error in zip(MOTIONS, to_units * solved.motions, to_units * errors, strict=True):
        notes += [Solved(f"{name}_max", abs(value), error), _phase(name, value, error)]
    heave, sway, rotation = np.abs(to_units * solved.motions)
    moves = (
        f"It heaves by {1e3 * heave:.3g} mm, sways by {1e3 * sway:.3g} mm at the mudline, and rocks by {rotation:.2g}°."
    )
    return [*notes, Headline(moves)]


def effect_of_holding(solved: SolvedPier) -> Notes:
    """For a fixed pier in a bed that deforms."""
    heaving = solved.order(0)
    if heaving.under_base_if_free is None:
        return []
    held, (free, error) = 2 * np.pi * abs(heaving.under_base), 2 * np.pi * np.abs(heaving.under_base_if_free)
    notes: Notes = [Solved("seepage_uplift_max_if_free", free, error + solved.relative_error * free)]
    if max(held, free) <= _HOLDING_GOVERNS * min(held, free):
        return notes
    weight = Danger if free > held else Caution
    warning = weight(
        f"How the pier is held governs its seepage uplift: {_force(held)} when held still, as by piles to the rock, "
        f"and {_force(free)} when free. The bed settles under each crest, and a fixed pier cannot follow it. If the "
        'soil alone carries the pier, set pier.restraint = "free".'
    )
    return [*notes, warning]


def gauge_results(case: Case, solved: SolvedPier, pressures: Array) -> Notes:
    """The gauges are the first of the solver's probes."""
    if not len(pressures):
        return []
    errors = solved.probe_errors(solved.order_count)[: len(pressures)].sum(axis=1)
    errors += solved.pressure_left_out + solved.relative_error * np.abs(pressures)
    excess = errors.max() / solved.allowed(np.array(solved.water.vertical.bed_pressure))
    return [
        Solved("point_pressure_max", np.abs(pressures), errors),
        *tolerance_missed(case, ["point_pressure"], [float(excess)]),
    ]


def series_results(pier: Pier, wave: LayeredWave, bed: Bed) -> Notes:
    """The series' seepage is for diffusion or potential flow. Beside Biot's it goes by another name."""
    with_seepage = series_loads(pier, wave, bed if has_seepage_series(pier, bed) else None)
    same_problem = series_loads(pier, wave, None) if bed.deforms else with_seepage
    described = _described(pier, wave, same_problem, errors=np.zeros(len(same_problem)))
    notes: Notes = [ClosedForm(each.key, each.value) for each in described]
    for name in ("seepage_uplift", "seepage_moment"):
        if bed.deforms and name in with_seepage:
            notes.append(ClosedForm(f"diffusion_{name}_max", abs(with_seepage[name])))
    return notes


def _described(pier: Pier, wave: LayeredWave, values: dict[str, complex], errors: Array) -> list[Solved]:
    """Each load's size, phase and dimensionless size."""
    weight_of_crest = wave.densities[-1] * GRAVITY * abs(vertical_mode(wave).surface) * np.pi * pier.outer_radius**2
    sizes, phases, ratios = [], [], []
    for (name, value), error in zip(values.items(), errors, strict=True):
        sizes.append(Solved(f"{name}_max", abs(value), error))
        phases.append(_phase(name, value, error))
        scale = weight_of_crest * (pier.outer_radius if LOADS[name] else 1)
        ratio = (abs(value) / scale, error / scale) if scale > _UNDERFLOWED else (None, None)
        ratios.append(Solved(f"{name}_dimensionless", *ratio))
    return [*sizes, *phases, *ratios]


def _phase(name: str, value: complex, error: float) -> Solved:
    if not value:
        return Solved(f"{name}_phase", None)
    return Solved(f"{name}_phase", np.angle(value, deg=True), np.degrees(error / abs(value)))


def _force(newtons: float) -> str:
    prefix, multiple = ("M", 1e6) if newtons >= 999_500 else ("k", 1e3) if newtons >= 999.5 else ("", 1)
    return f"{float(f'{newtons / multiple:.3g}'):g} {prefix}N"
