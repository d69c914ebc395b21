"""The forces on a buried pipe at one cover, and the verdict on it."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.flotation import Balance, Forces
from mudline.analytic.sea import PeriodicSea
from mudline.model.arrays import Array
from mudline.model.outcome import Outcome
from mudline.studies.steps.cover_search import CoverSearch
from mudline.studies.steps.reporting import warn_if_tolerance_missed
from mudline.studies.steps.wave_on_bed import WaveOnBed, largest

_FORCES = (
    "submerged_weight",
    "soil_weight",
    "seepage_force",
    "shear_resistance",
    "soil_resistance",
    "uplift",
    "margin",
)


@dataclass(frozen=True)
class PapersMethod:
    """The exact field with Magda's envelope: at the worst instant, and under the trough if the wave has one."""

    worst: Balance
    trough: Balance | None = None
    trough_time: float = 0.0


def add_forces(
    setting: WaveOnBed, search: CoverSearch, coarse: Balance, paper: PapersMethod, cover: float, given: bool
) -> None:
    """The forces at the worst instant, for the cover that the case gives or else for the critical one."""
    outcome, balance = setting.outcome, search.balance
    response = search.response(cover)
    warn_if_tolerance_missed(outcome, ["uplift"], response.excess[:1] * search.care)
    setting.add_method(response.solver.mesh.cell_count, response.solver.space.order, response.sampling)
    uplift, uplift_error = search.solved[cover]
    time, forces = _at_worst(balance, cover, uplift)
    estimates = outcome.error_estimate
    # The forces again with each thing that they rest on out by its error: the field, the liquefied depth, the cover.
    deeper = Balance(balance.site, balance.sea, balance.profile, balance.liquefied + estimates["liquefaction_depth"])
    doubts = [_at_worst(coarse, cover, uplift), _at_worst(deeper, cover, uplift)]
    if not given:
        shifted = cover + estimates["critical_cover"]
        doubts.append(_at_worst(balance, shifted, search.uplift(shifted)))
    times, others = zip(*doubts, strict=True)
    # An error in the uplift also shifts the worst instant, and each force with it. The margin is level there.
    transfers = balance.transfers(cover, uplift)
    slip = min(uplift_error / max(float(largest(setting.sea, transfers.sum(axis=0))), 1e-300), 1.0)
    seepage, shear, lift = slip * largest(setting.sea, transfers)
    shifts = (0, 0, seepage, shear, seepage + shear, lift + uplift_error, uplift_error)
    outcome.add_fact("cover_checked", "m", cover)
    for name, shift in zip(_FORCES, shifts, strict=True):
        value = getattr(forces, name)
        outcome.add_result(name, "N/m", value, sum(abs(getattr(other, name) - value) for other in others) + shift)
    factor = forces.safety_factor
    lifting = float(forces.uplift) + max(-forces.submerged_weight, 0)
    factor_error = None if factor is None else (estimates["margin"] + abs(factor - 1) * estimates["uplift"]) / lifting
    outcome.add_result("safety_factor", "", factor, factor_error)
    drift = sum(min(abs(_in_cycle(balance, way * (other - time))) for way in (1, -1)) for other in times)
    outcome.add_result("worst_time", "s", _in_cycle(balance, time), drift + slip / setting.typical_harmonic[1])

    exact, envelope = paper.worst, paper.worst.envelope_uplift(cover)
    papers_time = exact.worst_time(cover, envelope)
    outcome.add_analytic("worst_time", "s", _in_cycle(exact, papers_time))
    _add_papers_forces(outcome, exact, cover, papers_time, "")
    if paper.trough:
        _add_papers_forces(outcome, paper.trough, cover, paper.trough_time, "_at_trough")
    if given:
        _add_verdict(outcome, forces, cover, balance.liquefied)


def _at_worst(balance: Balance, cover: float, uplift: Array) -> tuple[float, Forces]:
    time = balance.worst_time(cover, uplift)
    return time, balance.forces(cover, uplift, time)


def _in_cycle(balance: Balance, time: float) -> float:
    return time % balance.sea.period if isinstance(balance.sea, PeriodicSea) else time


def _add_papers_forces(outcome: Outcome, balance: Balance, cover: float, time: float, suffix: str) -> None:
    forces = balance.forces(cover, balance.envelope_uplift(cover), time)
    for name in _FORCES[1:] if suffix else _FORCES:
        outcome.add_analytic(name + suffix, "N/m", getattr(forces, name))
    outcome.add_analytic("safety_factor" + suffix, "", forces.safety_factor)
    undisturbed = balance.sea.at(balance.undisturbed_uplift(cover), np.array([time]))[0]
    outcome.add_analytic("undisturbed_uplift" + suffix, "N/m", undisturbed)


def _add_verdict(outcome: Outcome, forces: Forces, cover: float, liquefied: float) -> None:
    margin, critical = float(forces.margin), outcome.results["critical_cover"]
    safe = margin >= 0 and cover >= liquefied
    outcome.add_result("verdict", "", "safe" if safe else "unsafe")
    if cover < liquefied:
        reason = f"its crown lies in the zone that liquefies, which is {liquefied:.3f} m deep"
    else:
        way = "downward" if safe else "upward, so it floats"
        reason = f"at the worst instant the net force on it is {abs(margin):.4g} N/m {way}"
    outcome.findings.append(f"With {cover:g} m of cover the pipe is {'safe' if safe else 'unsafe'}: {reason}.")
    if abs(margin) < outcome.error_estimate["margin"]:
        outcome.warnings.append("The margin is smaller than its error estimate, so the verdict could go either way.")
    if safe and (critical is None or cover < critical):
        outcome.warnings.append(
            f"The pipe is safe at {cover:g} m of cover, but not at every deeper one: see the forces against cover."
        )
