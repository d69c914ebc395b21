"""Sections other than a level, layered bed: a trench, or the user's own mesh."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mudline.model.bed.soil import Material
from mudline.model.keys.table import FileName, Table
from mudline.model.keys.units import Measure


def _as_names(given: Any) -> Any:
    return [str(name) for name in (given if isinstance(given, list | tuple) else [given])]


Names = Annotated[tuple[str, ...], BeforeValidator(_as_names)]


class Trench(Table):
    """The `[trench]` table: a trapezoid centred on the pipe, filled level with the bed."""

    depth: Annotated[float, Measure("m", 0.01, 1000)] = Field(description="from the bed to the trench's floor")
    base_width: Annotated[float, Measure("m", 0.005, 1000)] = Field(description="the width of the floor")
    side_slope: Annotated[float, Measure("", 0, 20, hint="It is run over rise, not an angle.")] = Field(
        description="the walls' run over their rise, 0 if vertical"
    )
    backfill: Material = Field(description="a [trench.backfill] table of the soil in the trench")

    def half_width(self, z: float) -> float:
        """At a level. Below the floor, that of the floor."""
        return self.base_width / 2 + self.side_slope * max(z + self.depth, 0)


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
