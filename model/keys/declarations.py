"""What a table's declaration says of its keys."""

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from mudline.model.keys.units import Measure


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


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def inner_table(field: FieldInfo) -> type[BaseModel] | None:
    return next(
        (part for part in _parts(field.annotation) if isinstance(part, type) and issubclass(part, BaseModel)), None
    )
