"""A pipe that is to be buried under waves: its sea, and the covers that are worth trying."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property

from mudline.analytic.pipe.flotation import Balance, covers_to_try, critical_cover
from mudline.analytic.waves.linear import pressure_response
from mudline.analytic.waves.sea import TimedSea
from mudline.model.bed.layers import missing_biot_key
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import BuriedPipe, Pipe
from mudline.studies.bed.liquefaction import GREATEST_SWING, LOOSER_IN_TRENCH, exact_liquefaction
from mudline.studies.bed.setting import WaveOnBed, wave_on_bed, with_shear
from mudline.studies.bed.strength import bed_shear
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.levels import Estimate
from mudline.studies.pipe.placement import check_placement
from mudline.studies.sea.incident import water_felt
from mudline.studies.sea.irregular import heaviest_rows

_SURF_HEIGHT, _SURF_SIGNIFICANT_HEIGHT = 0.5, 0.4  # of the water's depth
_MOST_LIFT = 3  # times the greatest difference of pore pressures: the seepage force, and an uplift of twice as much


@dataclass(frozen=True, kw_only=True)
class BurialSite(PipeSite):
    setting: WaveOnBed
    sea: TimedSea
    deepest: float  # cover worth trying

    @classmethod
    def of(cls, setting: WaveOnBed, pipe: Pipe) -> "BurialSite":
        assert isinstance(setting.sea, TimedSea)
        site = PipeSite.of_case(setting.case, pipe)
        deepest = site.outweighing_cover(_MOST_LIFT * GREATEST_SWING * setting.sea.pressure_scale)
        shared = {field.name: getattr(site, field.name) for field in fields(site)}
        return cls(**shared, setting=setting, sea=setting.sea, deepest=deepest)

    @property
    def tolerance(self) -> float:
        """The case's, but looser in a trench, where the field without the pipe is itself a 2D solve."""
        return self.setting.tolerance * (LOOSER_IN_TRENCH if self.setting.case.trench else 1)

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

    @cached_property
    def clay_shear(self) -> Estimate | None:
        """The largest shear of any clay over its strength: in the layers, or in a backfill taken as a level layer.

        It needs Biot's stresses, whatever model the case solves, and is None without their keys.
        """
        setting, case = self.setting, self.setting.case
        if missing_biot_key(case):
            return None
        if not setting.bed.deforms:
            setting = with_shear(
                WaveOnBed.of(case.with_values({"solver.model": "biot"}), setting.incident), Measurements()
            )
        line, found = setting.centre_line, [setting.shear]
        if any(soil.is_clay for soil in case.other_soils.values()):
            found.append(bed_shear(line.bed, line.soils, line.overburden, self.sea))
        return max((each.clay_ratio for each in found if each and each.clay_ratio), default=None)

    def below_build_up(self, liquefied: float) -> "BurialSite":
        """Extend the covers worth trying by the depth of the zone that the build-up liquefies."""
        return replace(self, deepest=min(self.room, self.deepest + liquefied))

    @property
    def reach(self) -> float:
        """The depth down to which the pore pressure is needed: a diameter below the deepest pipe."""
        return max(self.deepest, self.given_cover or 0, 0) + 4 * self.radius

    def pipe_under(self, cover: float) -> BuriedPipe:
        return BuriedPipe(self.radius, cover - self.setting.centre_line.surface, free=self.pipe.restraint == "free")


def burial_site(case: Case, pipe: Pipe, measurements: Measurements) -> BurialSite:
    site = BurialSite.of(wave_on_bed(case, measurements, timed=True), pipe)
    if storm := site.setting.incident.storm:
        rows = heaviest_rows(water_felt(case, measurements), storm.rows)
        sites = [BurialSite.of(wave_on_bed(case, measurements, timed=True, storm_row=row), pipe) for row in rows]
        site = max(sites, key=_cover_by_paper) if len(sites) > 1 else site
    check_placement(site.setting, site.pipe_under(site.given_cover or 0))
    return replace(site, setting=with_shear(site.setting, measurements))


def envelope_cover(balance: Balance, deepest: float) -> float | None:
    """Find the critical cover at the worst instant, with the uplift from Magda's envelope (Qi et al. 2016)."""

    def margin(cover: float) -> float:
        return balance.least_margin(cover, balance.envelope_uplift(cover))

    return critical_cover(margin, covers_to_try(balance.site, balance.liquefied, deepest))


def _cover_by_paper(site: BurialSite) -> float:
    """Rank a storm's row by the cover that the paper's method asks for, which needs no mesh."""
    profile, depths = exact_liquefaction(site.setting, site.in_soil.overburden, site.reach)
    factor = site.rules.safety_factor
    balances = [Balance(site.in_soil, site.sea, profile, getattr(depths, name), factor) for name in site.rules.criteria]
    covers = [envelope_cover(balance, site.deepest) for balance in balances]
    return max(math.inf if cover is None else cover for cover in covers)
