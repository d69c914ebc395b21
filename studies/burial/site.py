"""A pipe that is to be buried: its weight, the soil's strength, and how deep it can go."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.pipe.flotation import Site
from mudline.analytic.pipe.weight import submerged_weight
from mudline.analytic.waves.sea import TimedSea
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.outcome.notes import Caution, Notes
from mudline.model.pipe.pipe import BuriedPipe, Pipe
from mudline.studies.bed.liquefaction import GREATEST_SWING
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.pipe.placement import deepest_in_trench

_CLEARANCE = 0.02  # radii between pipe and rock at the deepest cover tried
_MOST_LIFT = 3  # times the greatest difference of pore pressures: the seepage force, and an uplift of twice as much


@dataclass(frozen=True, kw_only=True)
class Burial:
    setting: WaveOnBed
    sea: TimedSea
    pipe: Pipe
    site: Site
    deepest: float  # cover worth trying

    @classmethod
    def of(cls, setting: WaveOnBed, pipe: Pipe) -> "Burial":
        assert isinstance(setting.sea, TimedSea)
        site = _site(setting, pipe)
        return cls(setting=setting, sea=setting.sea, pipe=pipe, site=site, deepest=_deepest_cover(setting, site))

    @property
    def reach(self) -> float:
        """The depth down to which the pore pressure is needed: a diameter below the deepest pipe."""
        return max(self.deepest, self.pipe.cover or 0) + 4 * self.site.radius

    def pipe_under(self, cover: float) -> BuriedPipe:
        return BuriedPipe(self.site.radius, cover, free=self.pipe.restraint == "free")

    def buoyancy_warning(self) -> Notes:
        if self.site.submerged_weight >= 0:
            return []
        return [
            Caution(
                f"The pipe is lighter than water, by {-self.site.submerged_weight:.4g} N/m. Only the soil holds it "
                "down, so it will float in an open trench, in fluid backfill, or if scour removes the cover."
            )
        ]


def _site(setting: WaveOnBed, pipe: Pipe) -> Site:
    soils, reason = setting.centre_line.soils, "the soil's resistance needs it"
    top_soil = next(iter(soils))
    return Site(
        radius=pipe.outer_diameter / 2,
        submerged_weight=submerged_weight(pipe, setting.case.water),
        overburden=required(setting.centre_line.overburden, f"{top_soil}.submerged_unit_weight", reason),
        cohesions=np.array([soil.cohesion for soil in soils.values()]),
        friction_angles=np.array(
            [required(soil.friction_angle, f"{key}.friction_angle", reason) for key, soil in soils.items()]
        ),
    )


def _deepest_cover(setting: WaveOnBed, site: Site) -> float:
    """On the rock or the trench's floor, or else where the soil's weight alone outdoes all that can lift."""
    diameter, trench = 2 * site.radius, setting.case.trench
    on_rock = setting.bed.thickness - diameter - _CLEARANCE * site.radius
    if on_rock < 0:
        raise InputError(
            f"pipe.diameter gives a pipe {diameter:g} m across, which cannot be buried above the rock: the "
            f"layers are {setting.bed.thickness:g} m thick in all. Make the bed thicker, or check the diameter."
        )
    in_trench = deepest_in_trench(trench, site.radius) if trench else np.inf
    lift = _MOST_LIFT * GREATEST_SWING * setting.sea.pressure_scale + max(-site.submerged_weight, 0) / diameter
    outweighed = float(lift / site.overburden.unit_weights.min()) + 2 * diameter
    return min(on_rock, in_trench, outweighed)
