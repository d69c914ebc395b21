"""The pipe's balance under one criterion of liquefaction, and whether it holds at a cover."""

from dataclasses import dataclass, replace
from typing import Any, Self

from mudline.analytic.bed.liquefaction import overburden_depth, seepage_depth
from mudline.analytic.pipe.flotation import Balance
from mudline.model.arrays import Array
from mudline.model.pipe.pipe import Criterion
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.burial.site import BurialSetting

_DEPTH_BY = {"seepage": seepage_depth, "overburden": overburden_depth}


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """Of one check at one cover. `passed` is None if it could not be made."""

    passed: bool | None
    reason: str
    safety_factor: float | None = None
    doubtful: bool = False  # the margin is smaller than its error


@dataclass(frozen=True, kw_only=True)
class CriterionBalance:
    """On the field that is trusted, and on a coarser one for the error."""

    name: Criterion
    fine: Balance
    coarse: Balance
    depth_error: float  # of the liquefied zone

    @classmethod
    def of(cls, name: Criterion, burial: BurialSetting, liquefied: Liquefaction) -> Self:
        fine, coarse = (
            Balance(burial.site, burial.sea, each.profile, getattr(each.depths, name))
            for each in (liquefied.fine, liquefied.coarse)
        )
        return cls(name=name, fine=fine, coarse=coarse, depth_error=getattr(liquefied.errors, name))

    def with_changes(self, **changes: Any) -> Self:
        return replace(self, fine=replace(self.fine, **changes), coarse=replace(self.coarse, **changes))

    def over_build_up(self, depths: Array, pressure: Array, relative_error: float) -> Self:
        """With a steady pore pressure added, and the liquefied depth found again. The coarse one has its error too."""

        def with_steady(balance: Balance, steady: Array) -> Balance:
            profile = balance.profile.with_steady(depths, steady)
            depth = _DEPTH_BY[self.name](profile, balance.site.overburden, balance.sea.highest)
            return replace(balance, profile=profile, liquefied=depth)

        fine, coarse = with_steady(self.fine, pressure), with_steady(self.coarse, (1 - relative_error) * pressure)
        return replace(
            self, fine=fine, coarse=coarse, depth_error=self.depth_error + abs(fine.liquefied - coarse.liquefied)
        )

    def margin_error(self, cover: float, uplift: Array) -> float:
        """From the field alone."""
        return abs(self.fine.least_margin(cover, uplift) - self.coarse.least_margin(cover, uplift))

    def judged(self, cover: float, uplift: Array, uplift_error: float) -> Judgement:
        balance = self.fine
        near_zone = abs(max(cover, 0) - balance.liquefied) < self.depth_error
        if max(cover, 0) < balance.liquefied:
            reason = (
                f"{'its crown' if cover >= 0 else 'it'} lies in the zone that liquefies, which is "
                f"{balance.liquefied:.3f} m deep"
            )
            return Judgement(passed=False, reason=reason, doubtful=near_zone)

        margin, (_, forces) = balance.least_margin(cover, uplift), balance.worst(cover, uplift)
        factor, net = forces.safety_factor, float(forces.margin)
        reason = f"at the worst instant the net force on it is {abs(net):.4g} N/m " + (
            "downward" if net >= 0 else "upward"
        )
        if margin < 0 <= net:
            reason = (
                f"what holds it is {factor or 0:.3g} times what lifts it, short of the {balance.safety_factor:g} "
                "asked for"
            )
        elif net < 0:
            reason += ", so it floats"
        error = self.margin_error(cover, uplift) + balance.safety_factor * uplift_error
        return Judgement(
            passed=margin >= 0, reason=reason, safety_factor=factor, doubtful=near_zone or abs(margin) < error
        )
