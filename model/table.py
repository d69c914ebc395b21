"""The base of every table in a case: frozen, closed to unknown keys, and plain in its complaints."""

import difflib
import json
import math
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from mudline.model.errors import InputError
from mudline.model.units import Measure

_MOST_COMPLAINTS = 10
Value = TypeVar("Value")
FileName = Annotated[
    str | None, BeforeValidator(lambda name: os.fspath(name) if isinstance(name, os.PathLike) else name)
]
ColumnName = Annotated[str | None, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


class Table(BaseModel):
    """A group of keys. Bad values raise `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    if not TYPE_CHECKING:  # type checkers keep each table's own signature

        def __init__(self, /, **values):
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise InputError(_explain(type(self), error)) from None

        # Otherwise pydantic would call it for inner tables too, and their errors would lose their place.
        __init__.__pydantic_base_init__ = True

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Build from nested dictionaries, laid out as in a case file."""
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Every key that has a value, fit for JSON: an endless value is the string "inf"."""
        values: dict[str, Any] = _plain(self.model_dump(exclude_none=True))
        return values

    @model_validator(mode="before")
    @classmethod
    def _fold_letter_case(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        folded: dict[str, Any] = {}
        for key, value in given.items():
            name = str(key).strip().lower()
            if name in folded:
                raise ValueError(f"{name} is given twice, in different letter cases. Remove one.")
            field = cls.model_fields.get(name)
            folded[name] = value.strip().lower() if isinstance(value, str) and field and choices(field) else value
        return folded

    def refuse_both(self, first: str, second: str) -> None:
        """For a validator: two keys that say the same thing in different ways."""
        one, other = getattr(self, first), getattr(self, second)
        if one is not None and other is not None:
            raise ValueError(
                f"{first} = {_shown(one)} and {second} = {_shown(other)} are both given, but each settles the other. "
                "Remove one."
            )

    def entries(self, prefix: str = "") -> Iterator[tuple[str, Any, FieldInfo]]:
        """Each key that has a value, by its dotted name, with that value and its declaration."""
        for name, field in type(self).model_fields.items():
            value = getattr(self, name)
            if isinstance(value, Table):
                yield from value.entries(f"{prefix}{name}.")
            elif isinstance(value, tuple) and _inner_table(field):
                for number, item in enumerate(value, 1):
                    yield from item.entries(f"{prefix}{name}.{number}.")
            elif isinstance(value, dict):
                for label, item in value.items():
                    yield from item.entries(f"{prefix}{name}.{label}.")
            elif value is not None:
                yield prefix + name, value, field

    @classmethod
    def declared_keys(cls, prefix: str = "") -> Iterator[str]:
        """The dotted name of every key that this table and its inner tables can hold."""
        for name, field in cls.model_fields.items():
            inner = _inner_table(field)
            yield from inner.declared_keys(f"{prefix}{name}.") if inner else [prefix + name]


def required(value: Value | None, key: str, reason: str) -> Value:
    """The value of a key that is optional in its table but needed here."""
    if value is None:
        raise InputError(f"{key} is missing, and {reason}. Add it to the case.")
    return value


def unit_of(field: FieldInfo) -> str:
    marks = [*field.metadata, *_parts(field.annotation)]
    return next((mark.unit for mark in marks if isinstance(mark, Measure)), "")


def choices(field: FieldInfo) -> tuple[str, ...]:
    return next((get_args(part) for part in _parts(field.annotation) if get_origin(part) is Literal), ())


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _inner_table(field: FieldInfo) -> type[Table] | None:
    return next((part for part in _parts(field.annotation) if isinstance(part, type) and issubclass(part, Table)), None)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return "inf" if value == math.inf else value


def _explain(root: type[Table], error: ValidationError) -> str:
    # An unknown key comes first, since it is often the missing one misspelt.
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = [_complaint(root, fault) for fault in faults[:_MOST_COMPLAINTS]]
    if len(faults) > _MOST_COMPLAINTS:
        lines.append(f"There are {len(faults) - _MOST_COMPLAINTS} more faults.")
    return "\n".join(lines)


def _complaint(root: type[Table], fault: ErrorDetails) -> str:
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in fault["loc"])
    table, field, labelled = root, None, False
    for name in (part for part in fault["loc"] if isinstance(part, str)):
        if field and get_origin(field.annotation) is dict and not labelled:
            labelled = True  # this part is the user's own name for a table
            continue
        table = (field and _inner_table(field)) or table
        field = table.model_fields.get(name)
    given = fault["input"]
    subject = key if isinstance(given, Mapping) else f"{key} = {_shown(given)}"
    match fault["type"]:
        case "extra_forbidden":
            return f"{subject}: mudline has no such key. {_suggestion(root, table, str(fault['loc'][-1]))}"
        case "missing" if field:
            options = f" ({', '.join(choices(field))})" if choices(field) else ""
            return f"{key} is missing. Add it: {field.description}{options}."
        case "value_error":
            return f"{subject}: {fault['ctx']['error']}" if key else str(fault["ctx"]["error"])
        case "literal_error" if field:
            nearest = difflib.get_close_matches(str(given)[:80], choices(field), n=1)
            guess = f' Did you mean "{nearest[0]}"?' if nearest else ""
            return f"{subject}: this is not one of the choices. Use one of {', '.join(choices(field))}.{guess}"
        case "tuple_type" if field and _inner_table(field):
            return f"{subject}: this must be a list of tables. Head each one [[{key}]], with double brackets."
        case "tuple_type":
            return f"{subject}: this must be a list. Put the values in square brackets."
        case "model_type" | "dict_type":
            return f"{subject}: this must be a single table. Head it [{key}] and put its keys below."
        case "bool_parsing" | "bool_type":
            return f"{subject}: this is a switch. Use true or false."
        case "string_type":
            return f"{subject}: this must be text. Put it in quotes."
    return f"{subject}: {fault['msg']}."


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _suggestion(root: type[Table], table: type[Table], name: str) -> str:
    synonyms = {"permeability": "hydraulic_conductivity", "soil": "layer", "burial_depth": "cover"}
    name = synonyms.get(name, name[:80])
    elsewhere = [key for key in root.declared_keys() if key.rpartition(".")[2] == name]
    if elsewhere and name not in table.model_fields:
        return f"It belongs under another heading. Did you mean {' or '.join(elsewhere)}?"
    nearest = difflib.get_close_matches(name, table.model_fields, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"The keys here are {', '.join(table.model_fields)}."
