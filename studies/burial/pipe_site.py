"""A pipe that is to be buried, with or without a wave: its weight, the soil's strength, and how deep it can go."""

from dataclasses import dataclass
from functools import cached_property

from mudline.analytic.pipe.flotation import PipeInSoil
from mudline.model.bed.ground import CentreLine
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.pipe.pipe import TOUCHING, Burial, Pipe
from mudline.studies.burial.upheaval import Upheaval, in_compression, why_unchecked
from mudline.studies.pipe.placement import deepest_in_trench

_CLEARANCE = 0.02  # radii between pipe and rock at the deepest cover tried


@dataclass(frozen=True, kw_only=True)
class PipeSite:
    """Its covers count from the soil's surface over the pipe, which in a partly filled trench is below the bed."""

    case: Case
    pipe: Pipe
    in_soil: PipeInSoil
    rules: Burial
    surface: float  # the level of the soil over the pipe
    room: float  # the deepest cover above the rock, or in the trench

    @staticmethod
    def of_case(case: Case, pipe: Pipe) -> "PipeSite":
        surface, in_soil = CentreLine.of(case).surface, PipeInSoil.of(case, pipe)
        if surface:
            required(pipe.cover, "pipe.cover", "in a partly filled trench the backfill is sought for a given cover")
        rules, room = case.burial or Burial(), _room(case, in_soil.radius)
        return PipeSite(case=case, pipe=pipe, in_soil=in_soil, rules=rules, surface=surface, room=room)

    @property
    def radius(self) -> float:
        return self.in_soil.radius

    @property
    def has_scour_allowance(self) -> bool:
        return "scour_allowance" in self.rules.model_fields_set

    @property
    def cover_after_scour(self) -> float | None:
        """The cover at which the checks are made. None if the case gives no cover, or if scour would bare the pipe."""
        given, scour = self.given_cover, self.rules.scour_allowance
        return None if given is None or (scour and given < scour) else given - scour

    @property
    def given_cover(self) -> float | None:
        if self.pipe.cover is None:
            return None
        cover = self.pipe.cover + self.surface
        return 0.0 if abs(cover) < TOUCHING * self.radius else cover

    def from_bed(self, cover: float | None) -> float | None:
        """Count a cover from the original bed, as the case and the results do."""
        return None if cover is None else cover - self.surface

    @property
    def in_surf_zone(self) -> bool:
        return False

    @cached_property
    def upheaval(self) -> Upheaval | None:
        """None if the pipe is not in compression, or if its upheaval cannot be computed."""
        case, pipe, rules = self.case, self.pipe, self.rules
        if not in_compression(case, pipe, rules) or why_unchecked(case, pipe, rules):
            return None
        return Upheaval.of(case, pipe, self.in_soil, rules, self.given_cover)

    def outweighing_cover(self, pressure: float) -> float:
        """Return the cover at which the soil's weight alone outdoes this upward pressure, and all else that lifts."""
        diameter, factor = 2 * self.radius, self.rules.safety_factor
        lift = pressure + max(-self.in_soil.submerged_weight, 0) / diameter
        for_upheaval = self.upheaval.outweighing_cover(factor) if self.upheaval else 0
        return min(self.room, float(factor * lift / self.in_soil.overburden.lightest) + 2 * diameter + for_upheaval)


def _room(case: Case, radius: float) -> float:
    diameter, trench, thickness = 2 * radius, case.trench, sum(layer.thickness for layer in case.layer)
    on_rock = thickness - diameter - _CLEARANCE * radius
    if on_rock < 0:
        raise InputError(
            f"pipe.diameter gives a pipe {diameter:g} m across, which cannot be buried above the rock: the "
            f"layers are {thickness:g} m thick in all. Make the bed thicker, or check the diameter."
        )
    return min(on_rock, deepest_in_trench(trench, radius)) + trench.surface if trench else on_rock
