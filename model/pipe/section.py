"""Sections other than a level, layered bed: a trench, or the user's own mesh."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from mudline.model.bed.soil import Material
from mudline.model.keys.table import FileName, Table
from mudline.model.keys.units import Measure

_SLIVER = 1e-5  # of a trench's depth: a fill this near to the floor or the bed is taken to be there


def _as_names(given: Any) -> Any:
    return [str(name) for name in (given if isinstance(given, list | tuple) else [given])]


Names = Annotated[tuple[str, ...], BeforeValidator(_as_names)]


class Trench(Table):
    """The `[trench]` table: a trapezoid centred on the pipe, filled to any level."""

    depth: Annotated[float, Measure("m", 0.01, 1000)] = Field(description="from the bed to the trench's floor")
    base_width: Annotated[float, Measure("m", 0.005, 1000)] = Field(description="the width of the floor")
    side_slope: Annotated[float, Measure("", 0, 20, hint="It is run over rise, not an angle.")] = Field(
        description="the walls' run over their rise, 0 if vertical"
    )
    backfill_thickness: Annotated[float | None, Measure("m", 0, 1000)] = Field(
        default=None, description="the backfill's height above the floor"
    )
    backfill: Material | None = Field(default=None, description="a [trench.backfill] table of the soil in the trench")

    @model_validator(mode="after")
    def _check_fill(self) -> Self:
        if (self.backfill_thickness or 0) > self.depth * (1 + _SLIVER):
            raise ValueError(
                f"backfill_thickness = {self.backfill_thickness:g} m stands above a trench of depth = {self.depth:g} "
                "m. Reduce it, or draw the berm and give it as [mesh]."
            )
        if self.fill and self.backfill is None:
            raise ValueError(
                "backfill is missing. Add a [trench.backfill] table of its soil, or for an open trench set "
                "backfill_thickness = 0."
            )
        return self

    @property
    def fill(self) -> float:
        """The backfill's thickness."""
        given = self.depth if self.backfill_thickness is None else self.backfill_thickness
        return 0.0 if given < _SLIVER * self.depth else self.depth if given > (1 - _SLIVER) * self.depth else given

    @property
    def surface(self) -> float:
        """The z of the soil's surface in the trench."""
        return self.fill - self.depth

    def half_width(self, z: float) -> float:
        """Return half the trench's width at a level. Below the floor it is that of the floor."""
        return self.base_width / 2 + self.side_slope * max(min(z, 0) + self.depth, 0)


class MeshGroups(Table):
    """The `[mesh.groups]` table: the file's own names for the boundaries."""

    seabed: Names = Field(default=("seabed",), description="the groups that carry the wave's pressure")
    base: Names = Field(default=("base",), description="the groups on the rock")
    sides: Names = Field(default=("sides",), description="the groups that take the undisturbed field")
    pipe: Names = Field(default=("pipe",), description="the groups on the pipe's wall")


class Mesh(Table):
    """The `[mesh]` table."""

    file: FileName = Field(description="the mesh's file")
    unit: str | None = Field(default=None, description="the unit of the mesh's coordinates")
    groups: MeshGroups = MeshGroups()
    soil: dict[str, Material] = Field(default={}, description="the soil of each named region")
