"""A pipe that is to be buried: its weight, the soil's strength, and how deep it can go."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from mudline.analytic.beam.service import Service
from mudline.analytic.pipe.flotation import Balance, PipeInSoil, covers_to_try, critical_cover
from mudline.analytic.waves.linear import pressure_response
from mudline.analytic.waves.sea import TimedSea
from mudline.model.beam.span import OnSeabed
from mudline.model.bed.layers import missing_biot_key
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import TOUCHING, Burial, BuriedPipe, Pipe
from mudline.studies.bed.liquefaction import GREATEST_SWING, LOOSER_IN_TRENCH, exact_liquefaction
from mudline.studies.bed.setting import WaveOnBed, wave_on_bed, with_shear
from mudline.studies.bed.strength import bed_shear
from mudline.studies.levels import Estimate
from mudline.studies.pipe.placement import check_placement, deepest_in_trench
from mudline.studies.sea.incident import water_felt
from mudline.studies.sea.irregular import heaviest_rows

_SURF_HEIGHT, _SURF_SIGNIFICANT_HEIGHT = 0.5, 0.4  # of the water's depth
_CLEARANCE = 0.02  # radii between pipe and rock at the deepest cover tried
_MOST_LIFT = 3  # times the greatest difference of pore pressures: the seepage force, and an uplift of twice as much


@dataclass(frozen=True, kw_only=True)
class BurialSite:
    """A pipe to be buried, in its sea and its soil.

    Its covers count from the soil's surface over the pipe, which in a partly filled trench is below the bed.
    """

    setting: WaveOnBed
    sea: TimedSea
    pipe: Pipe
    in_soil: PipeInSoil
    rules: Burial
    room: float  # the deepest cover above the rock, or in the trench
    deepest: float  # cover worth trying

    @classmethod
    def of(cls, setting: WaveOnBed, pipe: Pipe) -> "BurialSite":
        assert isinstance(setting.sea, TimedSea)
        if setting.centre_line.surface:
            required(pipe.cover, "pipe.cover", "in a partly filled trench the backfill is sought for a given cover")
        site, rules = PipeInSoil.of(setting.case, pipe), setting.case.burial or Burial()
        room = _room(setting, site)
        deepest = min(room, _outweighing_cover(setting, site, rules.safety_factor))
        return cls(setting=setting, sea=setting.sea, pipe=pipe, in_soil=site, rules=rules, room=room, deepest=deepest)

    @property
    def radius(self) -> float:
        return self.in_soil.radius

    @property
    def tolerance(self) -> float:
        """The case's, but looser in a trench, where the field without the pipe is itself a 2D solve."""
        return self.setting.tolerance * (LOOSER_IN_TRENCH if self.setting.case.trench else 1)

    @property
    def has_scour_allowance(self) -> bool:
        return "scour_allowance" in self.rules.model_fields_set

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

    @property
    def in_compression(self) -> bool:
        """Whether `[operation]` pushes the pipe lengthwise. Without its section, any pressure or heat is taken to."""
        case, operation = self.setting.case, self.setting.case.operation
        if operation is None:
            return False
        if self.pipe.wall_thickness and self.pipe.youngs_modulus and not self.pipe.inner:
            return Service.of(self.pipe, case.water, OnSeabed(), operation).restrained_force < 0
        return operation.pressure > 0 or operation.temperature_rise > 0

    def below_build_up(self, liquefied: float) -> "BurialSite":
        """Extend the covers worth trying by the depth of the zone that the build-up liquefies."""
        return replace(self, deepest=min(self.room, self.deepest + liquefied))

    @property
    def cover_after_scour(self) -> float | None:
        """The cover at which the checks are made. None if the case gives no cover, or if scour would bare the pipe."""
        given, scour = self.given_cover, self.rules.scour_allowance
        return None if given is None or (scour and given < scour) else given - scour

    @property
    def given_cover(self) -> float | None:
        if self.pipe.cover is None:
            return None
        cover = self.pipe.cover + self.setting.centre_line.surface
        return 0.0 if abs(cover) < TOUCHING * self.radius else cover

    def from_bed(self, cover: float | None) -> float | None:
        """Count a cover from the original bed, as the case and the results do."""
        return None if cover is None else cover - self.setting.centre_line.surface

    @property
    def reach(self) -> float:
        """The depth down to which the pore pressure is needed: a diameter below the deepest pipe."""
        return max(self.deepest, self.given_cover or 0, 0) + 4 * self.radius

    def pipe_under(self, cover: float) -> BuriedPipe:
        return BuriedPipe(self.radius, cover - self.setting.centre_line.surface, free=self.pipe.restraint == "free")


def burial_site(case: Case, measurements: Measurements) -> BurialSite:
    pipe = required(case.pipe, "[pipe]", "the burial analysis needs a pipe")
    if case.mesh:
        raise InputError(
            '[mesh] fixes the pipe\'s cover, which the burial analysis must vary. Use [trench], or analysis = "pipe".'
        )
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

    return critical_cover(margin, covers_to_try(balance, deepest))


def _cover_by_paper(site: BurialSite) -> float:
    """Rank a storm's row by the cover that the paper's method asks for, which needs no mesh."""
    profile, depths = exact_liquefaction(site.setting, site.in_soil.overburden, site.reach)
    factor = site.rules.safety_factor
    balances = [Balance(site.in_soil, site.sea, profile, getattr(depths, name), factor) for name in site.rules.criteria]
    covers = [envelope_cover(balance, site.deepest) for balance in balances]
    return max(math.inf if cover is None else cover for cover in covers)


def _room(setting: WaveOnBed, site: PipeInSoil) -> float:
    diameter, trench = 2 * site.radius, setting.case.trench
    on_rock = setting.bed.thickness - diameter - _CLEARANCE * site.radius
    if on_rock < 0:
        raise InputError(
            f"pipe.diameter gives a pipe {diameter:g} m across, which cannot be buried above the rock: the "
            f"layers are {setting.bed.thickness:g} m thick in all. Make the bed thicker, or check the diameter."
        )
    return min(on_rock, deepest_in_trench(trench, site.radius)) + trench.surface if trench else on_rock


def _outweighing_cover(setting: WaveOnBed, site: PipeInSoil, safety_factor: float) -> float:
    """Return the cover at which the soil's weight alone outdoes all that can lift."""
    diameter = 2 * site.radius
    lift = _MOST_LIFT * GREATEST_SWING * setting.sea.pressure_scale + max(-site.submerged_weight, 0) / diameter
    return float(safety_factor * lift / site.overburden.lightest) + 2 * diameter
