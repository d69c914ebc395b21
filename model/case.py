"""A whole case: everything that one run needs."""

import math
from collections.abc import Mapping
from itertools import chain
from typing import Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from mudline.model.beam.fatigue import Fatigue
from mudline.model.beam.span import DEFLECTION_LIMIT, Operation, Route, Span
from mudline.model.bed.soil import Layer, Material
from mudline.model.errors import InputError
from mudline.model.keys.table import Table
from mudline.model.pier.pier import Pier
from mudline.model.pipe.pipe import Burial, Pipe
from mudline.model.pipe.section import Mesh, Trench
from mudline.model.section.tables import MOST_BODIES, MOST_CORNERS, MOST_REGIONS, Body, Region
from mudline.model.settings import Output, Report, Solver
from mudline.model.unknown_inputs import UNKNOWN_INPUTS, generic_key
from mudline.model.waves.tables import Water, Wave

MOST_LAYERS = 50
# A verdict depends on whether these keys were given, and not only on their values. Left out, they hold these.
_STAND_INS = {key: unknown.favourable for key, unknown in UNKNOWN_INPUTS.items()} | {
    "burial.scour_allowance": 0.0,
    "span.deflection_limit": DEFLECTION_LIMIT,
}
_OF_SECTIONS = ("pipe", "burial", "build-up")


class Case(Table):
    """The tables of a case file, under the same names."""

    analysis: Literal["seabed", "pipe", "section", "burial", "build-up", "pier", "span", "allowable-span", "route"] = (
        Field(description="the question to answer")
    )
    title: str = Field(default="", max_length=1000, description="a heading for the report")
    water: Water = Water()
    wave: Wave | None = None
    layer: tuple[Layer, ...] = ()
    pipe: Pipe | None = None
    trench: Trench | None = None
    mesh: Mesh | None = None
    body: tuple[Body, ...] | None = None
    region: tuple[Region, ...] | None = None
    burial: Burial | None = None
    pier: Pier | None = None
    span: Span | None = None
    route: Route | None = None
    operation: Operation | None = None
    fatigue: Fatigue | None = None
    solver: Solver = Solver()
    output: Output = Output()
    report: Report | None = None

    _defaults: frozenset[str] = frozenset()

    @model_validator(mode="wrap")
    @classmethod
    def _note_defaults(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Count as left out each key that a list `defaults` names, unless its value has been changed since."""
        if not isinstance(given, Mapping):
            return validate(given)
        values = dict(given)
        named = values.pop("defaults") if isinstance(values.get("defaults"), list) else []
        case = validate(values)
        filled_by_table = [key for key in _STAND_INS if case.value_of(key) is not None and not case._is_set(key)]
        case._defaults = frozenset(key for key in [*map(str, named), *filled_by_table] if case._holds_stand_in(key))
        return case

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

    @model_validator(mode="after")
    def _check_analysis_takes_load(self) -> Self:
        if self.solver.inertia and (self.analysis, self.solver.model) != ("seabed", "biot"):
            raise ValueError(
                'solver.inertia = true needs analysis = "seabed" and solver.model = "biot". Remove it here: the '
                "shear in clay always counts inertia."
            )
        if self.wave and self.wave.theory == "field" and self.analysis not in ("seabed", "pipe", "section"):
            raise ValueError(
                f'wave.theory = "field" serves seabed, pipe and section, and not {self.analysis}. Give one of its '
                'probes as theory = "record".'
            )
        return self

    @model_validator(mode="before")
    @classmethod
    def _limit_shapes(cls, given: Any) -> Any:
        """Count them before each outline is checked, which takes longer."""
        tables = {name: given.get(name) for name in ("body", "region")} if isinstance(given, Mapping) else {}
        listed = {name: each for name, each in tables.items() if isinstance(each, list | tuple)}
        for name, most in (("body", MOST_BODIES), ("region", MOST_REGIONS)):
            if len(listed.get(name, ())) > most:
                raise ValueError(f"{name}: there are {len(listed[name])}, and the limit is {most}. Leave some out.")
        outlines = [dict(each).get("corners") for each in chain(*listed.values()) if isinstance(each, Mapping | Table)]
        if (count := sum(len(each) for each in outlines if isinstance(each, list | tuple))) > MOST_CORNERS:
            raise ValueError(
                f"corners: there are {count} in all, and the limit is {MOST_CORNERS}. Simplify the outlines."
            )
        return given

    @property
    def has_bodies(self) -> bool:
        """Whether the section is one of bodies and regions, and not of the one pipe."""
        return self.analysis == "section" or (self.analysis == "build-up" and bool(self.body or self.region))

    @property
    def mesh_groups(self) -> dict[str, tuple[str, ...]]:
        """The names that the user's mesh has for each boundary."""
        assert self.mesh
        if not self.has_bodies:
            return self.mesh.groups.model_dump()
        walls = {f"body{number}": (body.name,) for number, body in enumerate(self.body or (), 1)}
        return self.mesh.groups.model_dump(exclude={"pipe"}) | walls

    @property
    def defaults(self) -> list[str]:
        """The keys that were left out, of those for which that matters to the answer."""
        return sorted(self._defaults)

    def gives(self, key: str) -> bool:
        """Say whether the user has written out this dotted key."""
        return self.value_of(key) is not None and key not in self._defaults

    def value_of(self, key: str) -> Any:
        """Return the value of a dotted key of a soil or of a top-level table, or None if it has none."""
        return getattr(self._table_of(key), key.rpartition(".")[2], None)

    def _table_of(self, key: str) -> Any:
        heading = key.rpartition(".")[0]
        return self.soils.get(heading) or getattr(self, heading, None)

    def _is_set(self, key: str) -> bool:
        return key.rpartition(".")[2] in self._table_of(key).model_fields_set

    def _holds_stand_in(self, key: str) -> bool:
        return generic_key(key) in _STAND_INS and self.value_of(key) == _STAND_INS[generic_key(key)]

    @property
    def has_gas(self) -> bool:
        """Whether some soil's stiffness depends on the pressure of gas in its pores."""
        return self.solver.model != "potential" and any(
            min(soil.saturation or 1, soil.at("saturation", 1.0) or 1) < 1 for soil in self.soils.values()
        )

    def to_dict(self) -> dict[str, Any]:
        """Return every key that has a value, with the list of any `defaults`, so that `from_dict` restores the case."""
        return super().to_dict() | ({"defaults": self.defaults} if self.defaults else {})

    @property
    def trench_in_use(self) -> Trench | None:
        return self.trench if self.analysis in _OF_SECTIONS and not self.has_bodies else None

    @property
    def other_soils(self) -> dict[str, Material]:
        """The soils round a buried pipe besides the layers, by their keys."""
        if self.has_bodies and not self.mesh:
            return {f"region.{number}": region for number, region in enumerate(self.region or (), 1)}
        if self.analysis not in (*_OF_SECTIONS, "section"):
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
        changed = tuple(f"{key.lower()}." for key in changes)
        still_left_out = [key for key in self.defaults if not f"{key.lower()}.".startswith(changed)]
        values = self.to_dict() | {"defaults": still_left_out}
        for key, value in changes.items():
            *path, name = _parts_of(key)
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

    def without_stand_ins(self) -> Self:
        """Return a copy without the values that an earlier run put in the place of keys that were left out."""
        filled_in = [key for key in self.defaults if self.value_of(key) is not None and self._is_set(key)]
        return self.with_values(dict.fromkeys(filled_in)) if filled_in else self

    def with_stand_ins(self, keys: list[str]) -> Self:
        """Return a copy in which these keys hold their favourable values, and still count as left out."""
        filled = self.with_values({key: _STAND_INS[generic_key(key)] for key in keys})
        return self.from_dict(filled.to_dict() | {"defaults": [*filled.defaults, *keys]})


def _parts_of(key: str) -> list[str]:
    """Split a dotted key. The name of a mesh's soil is the user's own, and may hold dots."""
    soil, _, name = key.removeprefix("mesh.soil.").rpartition(".")
    return ["mesh", "soil", soil, name] if key.startswith("mesh.soil.") and soil else key.split(".")


def _inner(table: Any, part: str, key: str) -> Any:
    if isinstance(table, dict):
        return table.setdefault(part, {})
    if isinstance(table, list) and part.isdecimal() and 1 <= int(part) <= len(table):
        return table[int(part) - 1]
    raise InputError(f'{key}: the case has no table "{part}" there. Layers are numbered from 1, the top one.')
