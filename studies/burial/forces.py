"""The forces on a buried pipe at one cover, by the seepage criterion and with no build-up, as in Qi et al. (2016)."""

from dataclasses import replace

import numpy as np

from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance, Forces
from mudline.fem.pipe.parts import Load
from mudline.model.outcome.outcome import Fact, Finding, Notes, Solved
from mudline.studies.bed.wave_on_bed import discretisation
from mudline.studies.burial.criterion import CriterionBalance
from mudline.studies.burial.uplifts import SolvedUplift, Uplifts
from mudline.studies.pipe.section import water_notes
from mudline.studies.reporting import tolerance_missed


def forces_at(cover: float, cover_error: float, criterion: CriterionBalance, uplifts: Uplifts) -> Notes:
    """At the worst instant."""
    balance, sea = criterion.fine, uplifts.burial.sea
    response, uplift = uplifts.response(cover), uplifts.solve(cover)
    solver, (time, forces) = response.solver, balance.worst(cover, uplift.transfer)

    # The forces again with each thing that they rest on out by its error: the field, the liquefied depth, the cover.
    deeper = replace(balance, liquefied=balance.liquefied + criterion.depth_error)
    doubts = [criterion.coarse.worst(cover, uplift.transfer), deeper.worst(cover, uplift.transfer)]
    if cover_error:
        doubts.append(balance.worst(cover + cover_error, uplifts.at(cover + cover_error)))
    phase_error, errors = _errors_from_uplift(balance, cover, uplift)
    time_error = phase_error / sea.frequency[sea.typical]
    for other_time, other in doubts:
        time_error += min(abs(sea.in_first_cycle(other_time - time)), abs(sea.in_first_cycle(time - other_time)))
        for name in FORCE_NAMES:
            errors[name] += abs(getattr(other, name) - getattr(forces, name))

    excess = response.excess[Load.UPLIFT] * min(uplifts.care, 1)  # in a trench it is meant to be looser
    return [
        *tolerance_missed(uplifts.burial.setting.case, ["uplift"], [excess]),
        *discretisation(solver.mesh.cell_count, solver.space.order, solver.unknown_count, response.sampling),
        *water_notes(uplifts.burial.setting, solver),
        Fact("cover_checked", "m", uplifts.burial.from_bed(cover)),
        *(Solved(name, getattr(forces, name), errors[name]) for name in FORCE_NAMES),
        *_safety_factor(forces, errors),
        Solved("worst_time", sea.in_first_cycle(time), time_error),
    ]


def _errors_from_uplift(balance: Balance, cover: float, uplift: SolvedUplift) -> tuple[float, dict[str, float]]:
    """Its error also shifts the worst instant by some radians, and each force with it. The margin is level there."""
    transfers = balance.transfers(cover, uplift.transfer)
    swing_of_margin = max(float(balance.sea.largest(transfers.sum(axis=0))), np.finfo(float).tiny)
    phase_error = min(uplift.error, swing_of_margin) / swing_of_margin
    seepage, shear, lift = phase_error * balance.sea.largest(transfers)
    return phase_error, {
        "submerged_weight": 0.0,
        "soil_weight": 0.0,
        "seepage_force": seepage,
        "shear_resistance": shear,
        "soil_resistance": seepage + shear,
        "uplift": lift + uplift.error,
        "margin": uplift.error,
    }


def _safety_factor(forces: Forces, errors: dict[str, float]) -> Notes:
    factor = forces.safety_factor
    if factor is None:
        why = Finding(
            "There is no safety factor, since nothing lifts the pipe at the instant of least margin: it is heavier "
            "than water, and the wave then pushes it down."
        )
        return [Solved("safety_factor", None), why]
    error = (errors["margin"] + abs(factor - 1) * errors["uplift"]) / forces.lifting
    return [Solved("safety_factor", factor, error)]
