"""The forces on a buried pipe by the seepage criterion: by finite elements, and by the method of Qi et al. (2016)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.liquefaction import seepage_depth
from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance, Forces, covers_to_try, critical_cover
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.arrays import Array
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.burial.balance import CoverBalance
from mudline.studies.burial.site import BurialSite, envelope_cover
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


class PapersForces(NamedTuple):
    time: float
    forces: Forces
    undisturbed_uplift: float

    @classmethod
    def of(cls, balance: Balance, cover: float, time: float) -> "PapersForces":
        undisturbed = balance.sea.at(balance.undisturbed_uplift(cover), np.array([time])).item()
        return cls(time, balance.forces(cover, balance.envelope_uplift(cover), time), undisturbed)


@dataclass(frozen=True)
class UnderTrough:
    """The one instant that the paper looks at."""

    balance: Balance
    time: float
    cover: float | None  # critical

    @classmethod
    def of(cls, site: BurialSite, liquefied: Liquefaction) -> "UnderTrough":
        sea, profile = site.sea, liquefied.exact.profile
        time = float(sea.peak(-sea.on_bed)[1])

        def at_trough(transfer: Array) -> Array:
            return sea.at(transfer, np.array([time]))[..., 0]

        balance = Balance(site.in_soil, sea, profile, seepage_depth(profile, site.in_soil.overburden, at_trough))

        def margin(cover: float) -> float:
            return float(balance.forces(cover, balance.envelope_uplift(cover), time).margin)

        return cls(balance, time, critical_cover(margin, covers_to_try(balance.site, balance.liquefied, site.deepest)))

    def forces(self, cover: float) -> Forces:
        return self.balance.forces(cover, self.balance.envelope_uplift(cover), self.time)


@dataclass(frozen=True)
class PapersMethod:
    """The method of Qi et al. (2016) at the worst instant, and under the trough if the wave has one."""

    balance: Balance
    cover: float | None  # critical
    trough: UnderTrough | None

    @classmethod
    def of(cls, site: BurialSite, liquefied: Liquefaction) -> "PapersMethod":
        balance = Balance(site.in_soil, site.sea, liquefied.exact.profile, liquefied.exact.depths.seepage)
        trough = None if isinstance(site.sea, SolitarySea) else UnderTrough.of(site, liquefied)
        return cls(balance, envelope_cover(balance, site.deepest), trough)

    def worst(self, cover: float) -> tuple[float, Forces]:
        return self.balance.worst(cover, self.balance.envelope_uplift(cover))

    def forces_at(self, cover: float) -> list[PapersForces]:
        """Return the forces at the worst instant, and under any trough. The paper has no exposed pipe."""
        if cover < 0:
            return []
        at_worst = PapersForces.of(self.balance, cover, self.worst(cover)[0])
        return [at_worst, PapersForces.of(self.trough.balance, cover, self.trough.time)] if self.trough else [at_worst]

    @property
    def lag_behind_trough(self) -> float | None:
        """The phase of the worst instant at the critical cover, in degrees after the trough of a regular wave."""
        sea = self.balance.sea
        if self.cover is None or self.trough is None or not isinstance(sea, PeriodicSea):
            return None
        worst_time, _ = self.worst(self.cover)
        return (360 * (worst_time - self.trough.time) / sea.period + 180) % 360 - 180
