"""A pipe that is to be buried: its weight, the soil's strength, and how deep it can go."""

from dataclasses import dataclass, replace

from mudline.analytic.pipe.flotation import Site
from mudline.analytic.waves.sea import TimedSea
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.outcome.outcome import Danger, Notes
from mudline.model.pipe.pipe import TOUCHING, Burial, BuriedPipe, Pipe
from mudline.studies.bed.liquefaction import GREATEST_SWING
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.pipe.placement import deepest_in_trench

_CLEARANCE = 0.02  # radii between pipe and rock at the deepest cover tried
_MOST_LIFT = 3  # times the greatest difference of pore pressures: the seepage force, and an uplift of twice as much


@dataclass(frozen=True, kw_only=True)
class BurialSetting:
    """Its covers count from the soil's surface over the pipe, which in a partly filled trench is below the bed."""

    setting: WaveOnBed
    sea: TimedSea
    pipe: Pipe
    site: Site
    rules: Burial
    room: float  # the deepest cover above the rock, or in the trench
    deepest: float  # cover worth trying

    @classmethod
    def of(cls, setting: WaveOnBed, pipe: Pipe) -> "BurialSetting":
        assert isinstance(setting.sea, TimedSea)
        if setting.centre_line.surface:
            required(pipe.cover, "pipe.cover", "in a partly filled trench the backfill is sought for a given cover")
        site, rules = Site.of(setting.case, pipe), setting.case.burial or Burial()
        room = _room(setting, site)
        deepest = min(room, _outweighing_cover(setting, site, rules.safety_factor))
        return cls(setting=setting, sea=setting.sea, pipe=pipe, site=site, rules=rules, room=room, deepest=deepest)

    def below_build_up(self, liquefied: float) -> "BurialSetting":
        """Covers are then worth trying as far again below the zone that it liquefies."""
        return replace(self, deepest=min(self.room, self.deepest + liquefied))

    @property
    def cover_after_scour(self) -> float | None:
        """At which the checks are made. None if the case gives no cover, or if scour would bare the pipe."""
        given, scour = self.given_cover, self.rules.scour_allowance
        return None if given is None or (scour and given < scour) else given - scour

    @property
    def given_cover(self) -> float | None:
        if self.pipe.cover is None:
            return None
        cover = self.pipe.cover + self.setting.centre_line.surface
        return 0.0 if abs(cover) < TOUCHING * self.site.radius else cover

    def from_bed(self, cover: float | None) -> float | None:
        """As the case and the results give a cover."""
        return None if cover is None else cover - self.setting.centre_line.surface

    @property
    def limit(self) -> str:
        """What ends the room."""
        trench = self.setting.case.trench
        if trench and trench.surface:
            return f"the trench holds {trench.fill:g} m of backfill"
        return (
            f"the trench is {trench.depth:g} m deep" if trench else f"the bed is {self.setting.bed.thickness:g} m thick"
        )

    @property
    def reach(self) -> float:
        """The depth down to which the pore pressure is needed: a diameter below the deepest pipe."""
        return max(self.deepest, self.given_cover or 0, 0) + 4 * self.site.radius

    def pipe_under(self, cover: float) -> BuriedPipe:
        return BuriedPipe(
            self.site.radius, cover - self.setting.centre_line.surface, free=self.pipe.restraint == "free"
        )

    def buoyancy_warning(self) -> Notes:
        if self.site.submerged_weight >= 0:
            return []
        return [
            Danger(
                f"The pipe is lighter than water, by {-self.site.submerged_weight:.4g} N/m. Only the soil holds it "
                "down, so it will float in an open trench, in fluid backfill, or if scour removes the cover."
            )
        ]


def _room(setting: WaveOnBed, site: Site) -> float:
    diameter, trench = 2 * site.radius, setting.case.trench
    on_rock = setting.bed.thickness - diameter - _CLEARANCE * site.radius
    if on_rock < 0:
        raise InputError(
            f"pipe.diameter gives a pipe {diameter:g} m across, which cannot be buried above the rock: the "
            f"layers are {setting.bed.thickness:g} m thick in all. Make the bed thicker, or check the diameter."
        )
    return min(on_rock, deepest_in_trench(trench, site.radius)) + trench.surface if trench else on_rock


def _outweighing_cover(setting: WaveOnBed, site: Site, safety_factor: float) -> float:
    """Where the soil's weight alone outdoes all that can lift."""
    diameter = 2 * site.radius
    lift = _MOST_LIFT * GREATEST_SWING * setting.sea.pressure_scale + max(-site.submerged_weight, 0) / diameter
    return float(safety_factor * lift / site.overburden.unit_weights.min()) + 2 * diameter
