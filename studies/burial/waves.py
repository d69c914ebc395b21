"""What single waves do at a buried pipe's place: the wave to design for, the soil that it liquefies, and its uplift."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Self

from mudline.analytic.pipe.flotation import Balance
from mudline.analytic.waves.linear import pressure_response
from mudline.analytic.waves.sea import TimedSea
from mudline.model.bed.layers import missing_biot_key
from mudline.model.measurements import Measurements
from mudline.studies.bed.liquefaction import (
    GREATEST_SWING,
    LOOSER_IN_TRENCH,
    Liquefaction,
    exact_liquefaction,
    liquefaction,
)
from mudline.studies.bed.setting import WaveOnBed, with_shear
from mudline.studies.bed.strength import ClayShear, bed_shear
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.uplift import Uplifts
from mudline.studies.sea.incident import IncidentSea, incident_sea, water_felt, with_highest_of_storm
from mudline.studies.sea.irregular import heaviest_rows
from mudline.studies.search import passes_until
from mudline.studies.sharing import shared

_SURF_HEIGHT, _SURF_SIGNIFICANT_HEIGHT = 0.5, 0.4  # of the water's depth
_TRIALS_APART = 4  # where a cover only ranks the rows of a storm
_MOST_LIFT = 3  # times the greatest difference of pore pressures: the seepage force, and an uplift of twice as much


@dataclass(frozen=True, kw_only=True)
class WaveAction:
    setting: WaveOnBed
    sea: TimedSea
    liquefied: Liquefaction
    uplifts: Uplifts
    deepest: float  # cover worth trying
    tolerance: float  # the case's, but looser in a trench, where the field without the pipe is itself a 2D solve

    @classmethod
    def of(cls, site: BurialSite, setting: WaveOnBed, built_up_depth: float) -> Self:
        """`built_up_depth` is that to which the build-up liquefies the level bed."""
        assert isinstance(setting.sea, TimedSea)
        deepest = min(site.room, _deepest_worth_trying(site, setting) + built_up_depth)
        reach = _reach(site, deepest)
        liquefied = shared((setting.problem, reach), partial(liquefaction, setting, site.in_soil.overburden, reach))
        tolerance = setting.tolerance * (LOOSER_IN_TRENCH if site.case.trench else 1)
        uplifts = Uplifts(site, setting, liquefied.fine.profile, tolerance)
        return cls(
            setting=setting, sea=setting.sea, liquefied=liquefied, uplifts=uplifts, deepest=deepest, tolerance=tolerance
        )

    @property
    def in_surf_zone(self) -> bool:
        incident, water = self.setting.incident, self.setting.case.water
        depth = water.depth_under_wave
        if incident.storm:
            return bool(incident.storm.rows.significant_height.max() > _SURF_SIGNIFICANT_HEIGHT * depth)
        if incident.spectrum:
            return incident.spectrum.significant_height > _SURF_SIGNIFICANT_HEIGHT * depth
        height = incident.record.swing if incident.record else incident.height
        if height is None:  # the wave is given by its pressure on the bed
            wavenumber, _ = self.sea.typical_harmonic
            head = 2 * self.sea.pressure_scale / water.unit_weight
            return bool(head > _SURF_HEIGHT * depth * pressure_response(wavenumber, depth))
        return height > _SURF_HEIGHT * depth


def design_sea(site: BurialSite, measurements: Measurements) -> IncidentSea:
    """Return the case's sea with a history. A storm's highest wave gets the period of the row that needs most cover."""
    case = site.case
    incident = incident_sea(case, measurements, timed=True)
    if incident.storm is None:
        return incident
    water = water_felt(case, measurements)
    rivals = [incident_sea(case, measurements, True, row) for row in heaviest_rows(water, incident.storm.rows)[1:]]
    if rivals:
        incident = max([incident, *rivals], key=lambda each: _cover_by_paper(site, WaveOnBed.of(case, each)))
    return with_highest_of_storm(incident, case, water)


def clay_shear(setting: WaveOnBed) -> ClayShear | None:
    """Return the largest shear of any clay over its strength: in the layers, or in a backfill taken as a level layer.

    It needs Biot's stresses, whatever model the case solves, and is None without their keys.
    """
    case = setting.case
    if missing_biot_key(case) or not any(soil.is_cohesive for soil in case.soils.values()):
        return None
    if not setting.bed.deforms:
        setting = with_shear(WaveOnBed.of(case.with_values({"solver.model": "biot"}), setting.incident), Measurements())
    line, found = setting.centre_line, [setting.shear]
    if any(soil.is_cohesive for soil in case.other_soils.values()):
        assert isinstance(setting.sea, TimedSea)
        found.append(bed_shear(line.bed, line.soils, line.overburden, setting.sea))
    ratios = [each.clay_ratio for each in found if each and each.clay_ratio]
    return ClayShear(max(ratios), any(each.is_outrun for each in found if each)) if ratios else None


def envelope_cover(
    site: BurialSite, balance: Balance, deepest: float, time: float | None = None, roughly: bool = False
) -> float | None:
    """Find the critical cover by Magda's envelope (Qi et al. 2016, eq. 1), at a `time` or else at the worst instant."""

    def margin(cover: float) -> float:
        uplift = balance.envelope_uplift(cover)
        return (
            balance.least_margin(cover, uplift) if time is None else float(balance.forces(cover, uplift, time).margin)
        )

    trials = site.trial_covers(deepest, balance.liquefied)
    if roughly:
        return passes_until(margin, trials[:-1:_TRIALS_APART] + trials[-1:], site.precision)
    return passes_until(margin, trials, precision=1e-9 * site.diameter)


def _cover_by_paper(site: BurialSite, setting: WaveOnBed) -> float:
    """Rank a storm's row by the cover that the paper's method asks for, which needs no mesh."""
    assert isinstance(setting.sea, TimedSea)
    deepest = _deepest_worth_trying(site, setting)
    profile, depths = exact_liquefaction(setting, site.in_soil.overburden, _reach(site, deepest))
    factor = site.rules.safety_factor
    balances = [
        Balance(site.in_soil, setting.sea, profile, getattr(depths, each), factor) for each in site.rules.criteria
    ]
    covers = [envelope_cover(site, balance, deepest, roughly=True) for balance in balances]
    return max(math.inf if cover is None else cover for cover in covers)


def _deepest_worth_trying(site: BurialSite, setting: WaveOnBed) -> float:
    return site.outweighing_cover(_MOST_LIFT * GREATEST_SWING * setting.sea.pressure_scale)


def _reach(site: BurialSite, deepest: float) -> float:
    """Return the depth down to which the pore pressure is needed: a diameter below the deepest pipe."""
    return max(deepest, site.given_cover or 0, 0) + 2 * site.diameter
