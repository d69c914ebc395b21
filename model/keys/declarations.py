"""Read what a table declares of its keys, and use that to explain pydantic's errors to the user."""

import json
from collections.abc import Iterator, Mapping
from inspect import Parameter, Signature
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from mudline.model.errors import did_you_mean
from mudline.model.keys.units import Measure

_MOST_COMPLAINTS = 10


def measure_of(field: FieldInfo) -> Measure | None:
    marks = [*field.metadata, *_parts(field.annotation)]
    return next((mark for mark in marks if isinstance(mark, Measure)), None)


def unit_of(field: FieldInfo) -> str:
    measure = measure_of(field)
    return measure.unit if measure else ""


def choices(field: FieldInfo) -> tuple[str, ...]:
    return next((get_args(part) for part in _parts(field.annotation) if get_origin(part) is Literal), ())


def declared_keys(table: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in table.model_fields.items():
        inner = inner_table(field)
        yield from declared_keys(inner, f"{prefix}{name}.") if inner else [prefix + name]


def signature_of(table: type[BaseModel]) -> Signature:
    """Return a constructor's signature with each key and its default, and its unit as its annotation."""
    keys = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=_default(field), annotation=unit_of(field) or Parameter.empty)
        for name, field in table.model_fields.items()
    ]
    return Signature(keys)


def keys_in_words(table: type[BaseModel]) -> str:
    lines = ['Keys. A number is in the unit shown, and text may have any, as in "20 MPa":']
    for name, field in table.model_fields.items():
        unit = f" [{unit_of(field)}]" if unit_of(field) else ""
        options = f": {', '.join(choices(field))}" if choices(field) else ""
        default = (
            " Required."
            if field.is_required()
            else ""
            if field.default in (None, ())
            else f" Default: {_default(field)!r}."
        )
        inner = inner_table(field)
        meaning = field.description or f"see `{inner.__name__ if inner else name}`"
        lines.append(f"    {name}{unit}: {meaning}{options}.{default}")
    return "\n".join(lines)


def _default(field: FieldInfo) -> Any:
    return Parameter.empty if field.is_required() else field.get_default(call_default_factory=True)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def inner_table(field: FieldInfo) -> type[BaseModel] | None:
    return next(
        (part for part in _parts(field.annotation) if isinstance(part, type) and issubclass(part, BaseModel)), None
    )


def explain(root: type[BaseModel], error: ValidationError) -> str:
    # An unknown key comes first, since it is often the missing one misspelt.
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = [_complaint(root, fault) for fault in faults[:_MOST_COMPLAINTS]]
    if len(faults) > _MOST_COMPLAINTS:
        lines.append(f"There are {len(faults) - _MOST_COMPLAINTS} more faults.")
    return "\n".join(lines)


def _complaint(root: type[BaseModel], fault: ErrorDetails) -> str:
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in fault["loc"])
    table, field, labelled = root, None, False
    for name in (part for part in fault["loc"] if isinstance(part, str)):
        if field and get_origin(field.annotation) is dict and not labelled:
            labelled = True  # this part is the user's own name for a table
            continue
        table = (field and inner_table(field)) or table
        field = table.model_fields.get(name)
    given = fault["input"]
    subject = key if isinstance(given, Mapping) else f"{key} = {shown(given)}"
    match fault["type"]:
        case "extra_forbidden":
            return f"{subject}: mudline has no such key. {_suggestion(root, table, str(fault['loc'][-1]))}"
        case "missing" if field:
            options = f" ({', '.join(choices(field))})" if choices(field) else ""
            return f"{key} is missing. Add it: {field.description}{options}."
        case "value_error":
            return f"{subject}: {fault['ctx']['error']}" if key else str(fault["ctx"]["error"])
        case "literal_error" if field:
            guess = did_you_mean(str(given), choices(field), quote='"')
            return f"{subject}: this is not one of the choices. {guess}Use one of {', '.join(choices(field))}."
        case "tuple_type" if field and inner_table(field):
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


def shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _suggestion(root: type[BaseModel], table: type[BaseModel], name: str) -> str:
    synonyms = {"permeability": "hydraulic_conductivity", "soil": "layer", "burial_depth": "cover"}
    name = synonyms.get(name, name[:80])
    elsewhere = [key for key in declared_keys(root) if key.rpartition(".")[2] == name]
    if elsewhere and name not in table.model_fields:
        return f"It belongs under another heading. Did you mean {' or '.join(elsewhere)}?"
    return did_you_mean(name, table.model_fields).strip() or f"The keys here are {', '.join(table.model_fields)}."
