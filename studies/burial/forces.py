"""The forces on a buried pipe at one cover, by the seepage criterion and with no build-up, as in Qi et al. (2016)."""

from dataclasses import dataclass, replace

import numpy as np

from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance
from mudline.studies.burial.balance import CoverBalance
from mudline.studies.burial.uplifts import SolvedUplift, SolveSize
from mudline.studies.levels import Estimate


@dataclass(frozen=True, kw_only=True)
class ForcesAtCover:
    """The forces at the worst instant, each with its error."""

    cover: float
    time: Estimate
    forces: dict[str, Estimate]  # by their `FORCE_NAMES`
    safety_factor: Estimate | None  # None if nothing lifts the pipe
    size: SolveSize


def forces_at(cover: float, cover_error: float, seepage: CoverBalance) -> ForcesAtCover:
    balance, uplifts, sea = seepage.fine, seepage.uplifts, seepage.fine.sea
    uplift = uplifts.solve(cover)
    time, forces = balance.worst(cover, uplift.value)

    # The forces again with each thing that they rest on out by its error: the field, the liquefied depth, the cover.
    deeper = replace(balance, liquefied=balance.liquefied + seepage.depth_error)
    doubts = [seepage.coarse.worst(cover, uplift.value), deeper.worst(cover, uplift.value)]
    if cover_error:
        doubts.append(balance.worst(cover + cover_error, uplifts.at(cover + cover_error)))
    phase_error, errors = _errors_from_uplift(balance, cover, uplift)
    time_error = phase_error / sea.frequency[sea.typical]
    for other_time, other in doubts:
        time_error += min(abs(sea.in_first_cycle(other_time - time)), abs(sea.in_first_cycle(time - other_time)))
        for name in FORCE_NAMES:
            errors[name] += abs(getattr(other, name) - getattr(forces, name))

    factor, safety_factor = forces.safety_factor, None
    if factor is not None:
        safety_factor = Estimate(factor, (errors["margin"] + abs(factor - 1) * errors["uplift"]) / forces.lifting)
    return ForcesAtCover(
        cover=cover,
        time=Estimate(sea.in_first_cycle(time), time_error),
        forces={name: Estimate(getattr(forces, name), errors[name]) for name in FORCE_NAMES},
        safety_factor=safety_factor,
        size=uplifts.sizes[cover],
    )


def _errors_from_uplift(balance: Balance, cover: float, uplift: SolvedUplift) -> tuple[float, dict[str, float]]:
    """Return the radians by which the uplift's error shifts the worst instant, and each force's error from both."""
    transfers = balance.transfers(cover, uplift.value)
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
