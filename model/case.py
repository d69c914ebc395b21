"""A whole case: everything that one run needs."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from mudline.model.beam.fatigue import Fatigue
from mudline.model.beam.span import DEFLECTION_LIMIT, Operation, Route, Span
from mudline.model.bed.soil import Layer, Material
from mudline.model.errors import InputError
from mudline.model.keys.table import Table
from mudline.model.pier.pier import Pier
from mudline.model.pipe.pipe import Burial, Pipe
from mudline.model.pipe.section import Mesh, Trench
from mudline.model.settings import Output, Report, Solver
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave

MOST_LAYERS = 50
# A verdict depends on whether these keys were given, and not only on their values.
DEFAULTS_THAT_MATTER = {
    "burial.scour_allowance": 0.0,
    "span.deflection_limit": DEFLECTION_LIMIT,
    "solver.gas_pressure": "gauge",
}
_SHALLOW = 5  # m of water, under which the atmosphere is most of the pressure on gas in the bed
_OF_SECTIONS = ("pipe", "burial", "build-up")


class Case(Table):
    """The tables of a case file, under the same names."""

    analysis: Literal["seabed", "pipe", "burial", "build-up", "pier", "span", "allowable-span", "route"] = Field(
        description="the question to answer"
    )
    title: str = Field(default="", max_length=1000, description="a heading for the report")
    water: Water = Water()
    wave: Wave | None = None
    layer: tuple[Layer, ...] = ()
    pipe: Pipe | None = None
    trench: Trench | None = None
    mesh: Mesh | None = None
    burial: Burial | None = None
    pier: Pier | None = None
    span: Span | None = None
    route: Route | None = None
    operation: Operation | None = None
    fatigue: Fatigue | None = None
    solver: Solver = Solver()
    output: Output = Output()
    report: Report | None = None

    @model_validator(mode="before")
    @classmethod
    def _leave_out_defaults(cls, given: Any) -> Any:
        return _without_defaults(given) if isinstance(given, Mapping) else given

    @model_validator(mode="after")
    def _check_stack(self) -> Self:
        if len(self.layer) > MOST_LAYERS:
            raise ValueError(f"layer: there are {len(self.layer)} layers, and the limit is {MOST_LAYERS}. Merge some.")
        for number, layer in enumerate(self.layer[:-1], 1):
            if layer.thickness == math.inf:
                raise ValueError(
                    f"layer.{number}.thickness = inf: only the last layer can be infinite. List the layers from the "
                    "top down, and give this one a thickness."
                )
        if self.trench and self.mesh:
            raise ValueError("[trench] and [mesh] are both given. Draw the trench in the mesh, or remove one of them.")
        return self

    @property
    def defaults(self) -> list[str]:
        """The keys that were left out, of those for which that matters to the verdict or to a warning."""
        matters = self.has_gas and (self.water.depth or math.inf) < _SHALLOW
        return [key for key in self._left_out if matters or key != "solver.gas_pressure"]

    @property
    def has_gas(self) -> bool:
        """Whether some soil's stiffness depends on the pressure of gas in its pores."""
        return self.solver.model != "potential" and any(
            min(soil.saturation or 1, soil.at("saturation", 1.0) or 1) < 1 for soil in self.soils.values()
        )

    @property
    def _left_out(self) -> list[str]:
        left_out = []
        for key in DEFAULTS_THAT_MATTER:
            heading, name = key.split(".")
            table = getattr(self, heading)
            if table and name not in table.model_fields_set:
                left_out.append(key)
        return left_out

    def to_dict(self) -> dict[str, Any]:
        """Return every key that has a value, with the list of any `defaults`, so that `from_dict` restores the case."""
        return super().to_dict() | ({"defaults": self.defaults} if self.defaults else {})

    @property
    def trench_in_use(self) -> Trench | None:
        return self.trench if self.analysis in _OF_SECTIONS else None

    @property
    def other_soils(self) -> dict[str, Material]:
        """The soils round a buried pipe besides the layers, by their keys."""
        if self.analysis not in _OF_SECTIONS:
            return {}
        if self.trench:
            return {"trench.backfill": self.trench.backfill} if self.trench.backfill else {}
        return {f"mesh.soil.{name}": soil for name, soil in self.mesh.soil.items()} if self.mesh else {}

    @property
    def soils(self) -> dict[str, Material]:
        """The layers and then the other soils, by their keys."""
        layers: dict[str, Material] = {f"layer.{number}": layer for number, layer in enumerate(self.layer, 1)}
        return layers | self.other_soils

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """Return a copy with some keys changed, such as `{"pipe.cover": 1.2, "layer.1.porosity": 0.4}`.

        None removes a key.
        """
        values = _without_defaults(self.to_dict() | {"defaults": self._left_out})
        for key, value in changes.items():
            *path, name = key.split(".")
            table = values
            for part in path:
                table = _inner(table, part, key)
            if not isinstance(table, dict):
                raise InputError(
                    f"{key} is not a key of one table. Name a layer by its number, as in layer.1.porosity."
                )
            if value is None:
                table.pop(name, None)
            else:
                table[name] = value
        return self.from_dict(values)


def _without_defaults(given: Mapping[str, Any]) -> dict[str, Any]:
    """Take out a list `defaults`, and each key that it names and that still holds its default."""
    values = dict(given)
    named = values.pop("defaults") if isinstance(values.get("defaults"), list) else []
    for key, default in DEFAULTS_THAT_MATTER.items():
        heading, name = key.split(".")
        table = values.get(heading)
        if key in named and isinstance(table, Mapping) and table.get(name) == default:
            values[heading] = {other: value for other, value in table.items() if other != name}
    return values


def _inner(table: Any, part: str, key: str) -> Any:
    if isinstance(table, dict):
        return table.setdefault(part, {})
    if isinstance(table, list) and part.isdecimal() and 1 <= int(part) <= len(table):
        return table[int(part) - 1]
    raise InputError(f'{key}: the case has no table "{part}" there. Layers are numbered from 1, the top one.')
