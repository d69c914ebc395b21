"""The method of Qi et al. (2016), for comparison: the exact field, with Magda's envelope for the uplift."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.bed.liquefaction import seepage_depth
from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance, Forces, covers_to_try, critical_cover
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.arrays import Array
from mudline.model.outcome.outcome import ClosedForm, Finding, Notes
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.burial.site import BurialSetting


def envelope_cover(balance: Balance, deepest: float) -> float | None:
    """The critical cover with the envelope's uplift, at the worst instant."""

    def margin(cover: float) -> float:
        return balance.least_margin(cover, balance.envelope_uplift(cover))

    return critical_cover(margin, covers_to_try(balance, deepest))


@dataclass(frozen=True)
class UnderTrough:
    """The one instant that the paper looks at."""

    balance: Balance
    time: float
    cover: float | None  # critical

    @classmethod
    def of(cls, burial: BurialSetting, liquefied: Liquefaction) -> "UnderTrough":
        sea, profile = burial.sea, liquefied.exact.profile
        time = float(sea.peak(-sea.on_bed)[1])

        def at_trough(transfer: Array) -> Array:
            return sea.at(transfer, np.array([time]))[..., 0]

        balance = Balance(burial.site, sea, profile, seepage_depth(profile, burial.site.overburden, at_trough))

        def margin(cover: float) -> float:
            return float(balance.forces(cover, balance.envelope_uplift(cover), time).margin)

        return cls(balance, time, critical_cover(margin, covers_to_try(balance, burial.deepest)))

    def forces(self, cover: float) -> Forces:
        return self.balance.forces(cover, self.balance.envelope_uplift(cover), self.time)


@dataclass(frozen=True)
class PapersMethod:
    """At the worst instant, and under the trough if the wave has one."""

    balance: Balance
    cover: float | None  # critical
    trough: UnderTrough | None

    @classmethod
    def of(cls, burial: BurialSetting, liquefied: Liquefaction) -> "PapersMethod":
        balance = Balance(burial.site, burial.sea, liquefied.exact.profile, liquefied.exact.depths.seepage)
        trough = None if isinstance(burial.sea, SolitarySea) else UnderTrough.of(burial, liquefied)
        return cls(balance, envelope_cover(balance, burial.deepest), trough)

    def worst(self, cover: float) -> tuple[float, Forces]:
        return self.balance.worst(cover, self.balance.envelope_uplift(cover))

    def cover_notes(self, burial: BurialSetting) -> Notes:
        trough = self.trough
        return [
            ClosedForm("critical_cover", burial.from_bed(self.cover)),
            ClosedForm("critical_cover_at_trough", burial.from_bed(trough.cover if trough else None)),
            ClosedForm("liquefaction_depth_at_trough", trough.balance.liquefied if trough else None),
        ]

    def forces_at(self, cover: float) -> Notes:
        """The paper has no exposed pipe."""
        if cover < 0:
            return []
        time, forces = self.worst(cover)
        notes: Notes = [
            ClosedForm("worst_time", self.balance.sea.in_first_cycle(time)),
            ClosedForm("submerged_weight", forces.submerged_weight),
            *self._varying_forces(cover, time, forces, suffix=""),
        ]
        if self.trough:
            notes += self._varying_forces(cover, self.trough.time, self.trough.forces(cover), suffix="_at_trough")
        return notes

    def comparison(self) -> Notes:
        trough, sea = self.trough, self.balance.sea
        if self.cover is None or trough is None or trough.cover is None:
            return []
        when = ""
        if isinstance(sea, PeriodicSea):
            worst_time, _ = self.worst(self.cover)
            lag = (360 * (worst_time - trough.time) / sea.period + 180) % 360 - 180
            when = f", {abs(lag):.0f}° {'after' if lag >= 0 else 'before'} the trough,"
        return [
            Finding(
                "For comparison, Qi et al. (2016) use the seepage criterion alone and look only under the trough, and "
                f"their method gives {trough.cover:.3f} m. But the pore pressure is out of step with the wave, and at "
                f"the worst instant{when} it gives {self.cover:.3f} m. The critical cover here differs from that only "
                "in solving for the uplift, where the paper uses Magda's envelope."
            )
        ]

    def _varying_forces(self, cover: float, time: float, forces: Forces, suffix: str) -> Notes:
        names = [name for name in FORCE_NAMES if name != "submerged_weight"]
        undisturbed = self.balance.sea.at(self.balance.undisturbed_uplift(cover), np.array([time])).item()
        return [
            *(ClosedForm(name + suffix, getattr(forces, name)) for name in names),
            ClosedForm("safety_factor" + suffix, forces.safety_factor),
            ClosedForm("undisturbed_uplift" + suffix, undisturbed),
        ]
