"""What a burial reports beside its checks: the forces by the seepage criterion, and those of Qi et al. (2016)."""

from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np

from mudline.analytic.bed.liquefaction import seepage_depth
from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance, Forces
from mudline.analytic.waves.solitary import SolitarySea
from mudline.fem.section.solver import SectionSolver
from mudline.model.arrays import Array
from mudline.model.outcome.catalogue import Reported
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.uplift import SolveSize, Uplift
from mudline.studies.burial.waves import WaveAction, envelope_cover
from mudline.studies.levels import Estimate
from mudline.studies.pipe.section import keulegan_carpenter_number, on_own_mesh


@dataclass(frozen=True, kw_only=True)
class ForcesAtCover:
    """The forces at the worst instant, each with its error."""

    cover: float
    time: Annotated[Estimate, Reported("worst_time")]
    forces: Annotated[dict[str, Estimate], Reported()]  # by their `FORCE_NAMES`
    safety_factor: Annotated[Estimate | None, Reported(even_if_none=True)]  # None if nothing lifts the pipe
    size: SolveSize


def seepage_balances(site: BurialSite, waves: WaveAction) -> list[Balance]:
    """Return the balance on the field that is trusted, on a coarser one, and on the exact one."""
    fields = waves.liquefied.fine, waves.liquefied.coarse, waves.liquefied.exact
    return [Balance(site.in_soil, waves.sea, each.profile, each.depths.seepage) for each in fields]


def _forces_at(site: BurialSite, waves: WaveAction, cover: float, cover_error: float) -> ForcesAtCover:
    (balance, coarse, _), sea, uplift = seepage_balances(site, waves), waves.sea, waves.uplifts.at(cover)
    time, forces = balance.worst(cover, uplift.transfer)

    # The forces again with each thing that they rest on out by its error: the field, the liquefied depth, the cover.
    deeper = replace(balance, liquefied=balance.liquefied + waves.liquefied.errors.seepage)
    doubts = [coarse.worst(cover, uplift.transfer), deeper.worst(cover, uplift.transfer)]
    if cover_error:
        nearby = next(waves.uplifts.ever_closer(cover + cover_error, may_interpolate=True))
        doubts.append(balance.worst(cover + cover_error, nearby.transfer))
    phase_error, errors = _errors_from_uplift(balance, cover, uplift)
    time_error = phase_error / sea.frequency[sea.typical]
    for other_time, other in doubts:
        time_error += min(abs(sea.in_first_cycle(other_time - time)), abs(sea.in_first_cycle(time - other_time)))
        for name in FORCE_NAMES:
            errors[name] += abs(getattr(other, name) - getattr(forces, name))

    factor, safety_factor = forces.safety_factor, None
    if factor is not None:
        safety_factor = Estimate(factor, (errors["margin"] + abs(factor - 1) * errors["uplift"]) / forces.lifting)
    assert uplift.size
    return ForcesAtCover(
        cover=cover,
        time=Estimate(sea.in_first_cycle(time), time_error),
        forces={name: Estimate(getattr(forces, name), errors[name]) for name in FORCE_NAMES},
        safety_factor=safety_factor,
        size=uplift.size,
    )


def _errors_from_uplift(balance: Balance, cover: float, uplift: Uplift) -> tuple[float, dict[str, float]]:
    """Return the radians by which the uplift's error shifts the worst instant, and each force's error from both."""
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


class PapersForces(NamedTuple):
    time: float
    forces: Forces
    undisturbed_uplift: float


@dataclass(frozen=True)
class PapersMethod:
    """The method of Qi et al. (2016): under the trough, which is its `time`, or else at the worst instant."""

    balance: Balance
    time: float | None
    cover: float | None  # critical

    @classmethod
    def at_worst(cls, site: BurialSite, waves: WaveAction) -> Self:
        *_, balance = seepage_balances(site, waves)
        return cls(balance, None, envelope_cover(site, balance, waves.deepest))

    @classmethod
    def under_trough(cls, site: BurialSite, waves: WaveAction) -> Self:
        sea, profile = waves.sea, waves.liquefied.exact.profile
        time = float(sea.peak(-sea.on_bed)[1])

        def at_trough(transfer: Array) -> Array:
            return sea.at(transfer, np.array([time]))[..., 0]

        balance = Balance(site.in_soil, sea, profile, seepage_depth(profile, site.in_soil.overburden, at_trough))
        return cls(balance, time, envelope_cover(site, balance, waves.deepest, time))

    def at(self, cover: float) -> PapersForces:
        balance, uplift = self.balance, self.balance.envelope_uplift(cover)
        time = balance.worst(cover, uplift)[0] if self.time is None else self.time
        undisturbed = balance.sea.at(balance.undisturbed_uplift(cover), np.array([time])).item()
        return PapersForces(time, balance.forces(cover, uplift, time), undisturbed)


@dataclass(frozen=True, kw_only=True)
class WaveResults:
    forces: ForcesAtCover | None  # at the given cover, or else the critical one
    first_solver: SectionSolver  # unrefined, at that cover or else the deepest
    keulegan_carpenter_number: float | None
    paper: PapersMethod
    paper_under_trough: PapersMethod | None  # a solitary wave has none

    @classmethod
    def of(cls, site: BurialSite, waves: WaveAction, critical: Estimate | None) -> Self:
        cover = critical if site.given_cover is None else Estimate(site.given_cover, 0.0)
        first_solver = on_own_mesh(waves.setting, site.pipe_under(cover.value if cover else max(waves.deepest, 0)))
        return cls(
            forces=_forces_at(site, waves, *cover) if cover else None,
            first_solver=first_solver,
            keulegan_carpenter_number=keulegan_carpenter_number(waves.setting, first_solver, site.in_soil.radius),
            paper=PapersMethod.at_worst(site, waves),
            paper_under_trough=None if isinstance(waves.sea, SolitarySea) else PapersMethod.under_trough(site, waves),
        )
