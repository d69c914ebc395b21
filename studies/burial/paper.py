"""The method of Qi et al. (2016), for comparison: the exact field, with Magda's envelope for the uplift."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.liquefaction import seepage_depth
from mudline.analytic.pipe.flotation import Balance, Forces, covers_to_try, critical_cover
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.arrays import Array
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.burial.site import BurialSite, envelope_cover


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

        return cls(balance, time, critical_cover(margin, covers_to_try(balance, site.deepest)))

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
