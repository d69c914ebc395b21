"""The forces on a buried pipe at one cover, and the verdict on it."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance, Forces
from mudline.fem.pipe.parts import Load
from mudline.model.outcome.notes import Caution, Fact, Finding, Notes, Solved
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.bed.wave_on_bed import discretisation
from mudline.studies.burial.cover_search import SolvedUplift
from mudline.studies.burial.critical import CriticalCover
from mudline.studies.reporting import tolerance_missed


@dataclass(frozen=True, kw_only=True)
class ForcesAtCover:
    """At the worst instant."""

    cover: float
    margin: float
    margin_error: float
    notes: Notes


def forces_at(cover: float, critical: CriticalCover, liquefied: Liquefaction, cover_error: float) -> ForcesAtCover:
    search, balance, sea = critical.search, critical.search.balance, critical.search.burial.sea
    response, uplift = search.response(cover), search.solved[cover]
    time, forces = balance.worst(cover, uplift.transfer)

    # The forces again with each thing that they rest on out by its error: the field, the liquefied depth, the cover.
    deeper = Balance(balance.site, sea, balance.profile, balance.liquefied + liquefied.errors.seepage)
    doubts = [critical.coarse.worst(cover, uplift.transfer), deeper.worst(cover, uplift.transfer)]
    if cover_error:
        doubts.append(balance.worst(cover + cover_error, search.uplift(cover + cover_error)))
    phase_error, errors = _errors_from_uplift(balance, cover, uplift)
    time_error = phase_error / sea.frequency[sea.typical]
    for other_time, other in doubts:
        time_error += min(abs(sea.in_first_cycle(other_time - time)), abs(sea.in_first_cycle(time - other_time)))
        for name in FORCE_NAMES:
            errors[name] += abs(getattr(other, name) - getattr(forces, name))

    notes = [
        *tolerance_missed(search.burial.setting.case, ["uplift"], [response.excess[Load.UPLIFT] * search.care]),
        *discretisation(response.solver.mesh.cell_count, response.solver.space.order, response.sampling),
        Fact("cover_checked", "m", cover),
        *(Solved(name, "N/m", getattr(forces, name), errors[name]) for name in FORCE_NAMES),
        _safety_factor(forces, errors),
        Solved("worst_time", "s", sea.in_first_cycle(time), time_error),
    ]
    return ForcesAtCover(cover=cover, margin=float(forces.margin), margin_error=errors["margin"], notes=notes)


def verdict(forces: ForcesAtCover, critical: CriticalCover) -> Notes:
    cover, margin, liquefied = forces.cover, forces.margin, critical.search.balance.liquefied
    safe = margin >= 0 and cover >= liquefied
    word = "safe" if safe else "unsafe"
    if cover < liquefied:
        reason = f"its crown lies in the zone that liquefies, which is {liquefied:.3f} m deep"
    else:
        way = "downward" if safe else "upward, so it floats"
        reason = f"at the worst instant the net force on it is {abs(margin):.4g} N/m {way}"
    notes: Notes = [Solved("verdict", "", word), Finding(f"With {cover:g} m of cover the pipe is {word}: {reason}.")]
    if abs(margin) < forces.margin_error:
        notes.append(Caution("The margin is smaller than its error estimate, so the verdict could go either way."))
    if safe and (critical.cover is None or cover < critical.cover):
        warning = (
            f"The pipe is safe at {cover:g} m of cover, but not at every deeper one: see the forces against cover."
        )
        notes.append(Caution(warning))
    return notes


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


def _safety_factor(forces: Forces, errors: dict[str, float]) -> Solved:
    factor = forces.safety_factor
    if factor is None:
        return Solved("safety_factor", "", None)
    return Solved("safety_factor", "", factor, (errors["margin"] + abs(factor - 1) * errors["uplift"]) / forces.lifting)
