"""A pipe that is to be buried: its weight, the soil over it, and the covers that there is room for."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np

from mudline.analytic.pipe.flotation import PipeInSoil
from mudline.model.bed.ground import CentreLine
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.outcome.catalogue import Reported
from mudline.model.pipe.pipe import TOUCHING, Burial, BuriedPipe, Pipe
from mudline.studies.burial.upheaval import Upheaval
from mudline.studies.levels import Estimate
from mudline.studies.pipe.section import deepest_in_trench

_CLEARANCE = 0.02  # radii between pipe and rock at the deepest cover tried
_PRECISION = 0.01  # of the tolerance, for a search


@dataclass(frozen=True, kw_only=True)
class BurialSite:
    """Its covers count from the soil's surface over the pipe, which in a partly filled trench is below the bed."""

    case: Case
    pipe: Pipe
    rules: Burial
    line: CentreLine
    in_soil: PipeInSoil
    upheaval: Upheaval | None  # None if the pipe is not in compression, or if its upheaval cannot be computed
    room: float  # the deepest cover above the rock, or in the trench

    @classmethod
    def of(cls, case: Case) -> Self:
        pipe = required(case.pipe, "[pipe]", "the burial analysis needs a pipe")
        if case.mesh:
            raise InputError(
                "[mesh] fixes the pipe's cover, which the burial analysis must vary. Use [trench], or analysis = "
                '"pipe".'
            )
        line, in_soil = CentreLine.of(case), PipeInSoil.of(case, pipe)
        if line.surface:
            required(pipe.cover, "pipe.cover", "in a partly filled trench the backfill is sought for a given cover")
        return cls(
            case=case,
            pipe=pipe,
            rules=case.burial or Burial(),
            line=line,
            in_soil=in_soil,
            upheaval=Upheaval.of(case, pipe, line, in_soil),
            room=_room(case, in_soil.radius),
        )

    @property
    def diameter(self) -> float:
        return 2 * self.in_soil.radius

    @property
    def weight_of_a_metre(self) -> float:
        """What a metre of the lightest soil over the pipe weighs. It turns a margin of force into one of cover."""
        return self.diameter * self.in_soil.overburden.lightest

    @property
    def weight_alone(self) -> Annotated[Estimate, Reported("submerged_weight")]:
        return Estimate(self.in_soil.submerged_weight, 0.0)

    @property
    def given_cover(self) -> float | None:
        if self.pipe.cover is None:
            return None
        cover = self.pipe.cover + self.line.surface
        return 0.0 if abs(cover) < TOUCHING * self.in_soil.radius else cover

    @property
    def cover_after_scour(self) -> float | None:
        """The cover at which the checks are made. None if the case gives no cover, or if scour would bare the pipe."""
        given, scour = self.given_cover, self.rules.scour_allowance
        is_bared = given is not None and scour > 0 and given < scour - TOUCHING * self.in_soil.radius
        return None if given is None or is_bared else max(given - scour, 0.0) if scour else given

    @property
    def precision(self) -> float:
        """How closely a search finds a cover."""
        return _PRECISION * self.case.solver.tolerance * self.in_soil.radius

    def from_bed(self, cover: float | None) -> float | None:
        """Count a cover from the original bed, as the case and the results do."""
        return None if cover is None else cover - self.line.surface

    def pipe_under(self, cover: float) -> BuriedPipe:
        return BuriedPipe(self.in_soil.radius, cover - self.line.surface, free=self.pipe.restraint == "free")

    def outweighing_cover(self, pressure: float) -> float:
        """Return the cover at which the soil's weight alone outdoes this upward pressure, and all else that lifts."""
        download = 2 * self.upheaval.largest_download if self.upheaval else 0  # with room for higher humps
        lift = pressure * self.diameter + max(-self.in_soil.submerged_weight, 0) + download
        return min(self.room, self.rules.safety_factor * lift / self.weight_of_a_metre + 2 * self.diameter)

    def trial_covers(self, deepest: float, shallowest: float = 0.0) -> list[float]:
        """List covers from the deepest up: ever closer together, and wherever the pipe would pass an interface."""
        radius = self.in_soil.radius
        if shallowest > deepest:
            return []
        # The first step is an eighth of a radius, and each deeper one is an eighth longer.
        widening = shallowest + radius * np.expm1(np.arange(0, np.log1p((deepest - shallowest) / radius), 1 / 8))
        # A hair deeper, since a margin may drop just as the pipe's centre enters another soil.
        crown_from_interface = radius * (np.linspace(-3, 1, 17) + TOUCHING)
        passing = np.add.outer(self.in_soil.overburden.faces[1:-1], crown_from_interface).ravel()
        covers = {deepest, *widening.tolist(), *passing[(passing > shallowest) & (passing < deepest)].tolist()}
        return sorted(covers, reverse=True)


def _room(case: Case, radius: float) -> float:
    diameter, trench, thickness = 2 * radius, case.trench, sum(layer.thickness for layer in case.layer)
    on_rock = thickness - diameter - _CLEARANCE * radius
    if on_rock < 0:
        raise InputError(
            f"pipe.diameter gives a pipe {diameter:g} m across, which cannot be buried above the rock: the "
            f"layers are {thickness:g} m thick in all. Make the bed thicker, or check the diameter."
        )
    return min(on_rock, deepest_in_trench(trench, radius)) + trench.surface if trench else on_rock
