"""The base of every table in a case: frozen, closed to unknown keys, and plain in its complaints."""

import inspect
import math
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo

from mudline.model.errors import InputError
from mudline.model.keys.declarations import (
    choices,
    declared_keys,
    explain,
    inner_table,
    keys_in_words,
    shown,
    signature_of,
)

Value = TypeVar("Value")
FileName = Annotated[
    str | None, BeforeValidator(lambda name: os.fspath(name) if isinstance(name, os.PathLike) else name)
]
ColumnName = Annotated[str | None, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


if TYPE_CHECKING:  # type checkers keep each table's own signature
    _Base = BaseModel
else:

    class _TableType(type(BaseModel)):
        """The type of the tables. Pydantic builds inner tables without it, so their errors keep their place."""

        def __call__(cls, /, **values):
            try:
                return super().__call__(**values)
            except ValidationError as error:
                raise InputError(explain(cls, error)) from None

        # `help` and notebooks show this signature, which has the units. The one that pydantic sets is dropped.
        __signature__ = property(signature_of, lambda cls, signature: None)

    class _Base(BaseModel, metaclass=_TableType):
        model_config = ConfigDict(defer_build=True)


class Table(_Base):
    """A group of keys. Bad values raise `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        cls.__doc__ = f"{inspect.cleandoc(cls.__doc__ or '')}\n\n{keys_in_words(cls)}"

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Build from nested dictionaries, laid out as in a case file."""
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Return every key that has a value, fit for JSON: an infinite value is the string "inf"."""
        values: dict[str, Any] = _plain(self.model_dump(exclude_none=True))
        return values

    def __repr_args__(self) -> list[tuple[str | None, Any]]:
        """Show only what differs from the defaults, so that a case prints much as its file reads."""
        return [(name, value) for name, value in self if value != type(self).model_fields[name].default]

    def __str__(self) -> str:
        return repr(self)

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
        """Refuse two keys that say the same thing in different ways."""
        one, other = getattr(self, first), getattr(self, second)
        if one is not None and other is not None:
            raise ValueError(
                f"{first} = {shown(one)} and {second} = {shown(other)} are both given, but each settles the other. "
                "Remove one."
            )

    def entries(self, prefix: str = "") -> Iterator[tuple[str, Any, FieldInfo]]:
        """Yield each key that has a value, by its dotted name, with that value and its declaration."""
        for name, field in type(self).model_fields.items():
            value = getattr(self, name)
            if isinstance(value, Table):
                yield from value.entries(f"{prefix}{name}.")
            elif isinstance(value, tuple) and inner_table(field):
                for number, item in enumerate(value, 1):
                    yield from item.entries(f"{prefix}{name}.{number}.")
            elif isinstance(value, dict):
                for label, item in value.items():
                    yield from item.entries(f"{prefix}{name}.{label}.")
            elif value is not None:
                yield prefix + name, value, field

    @classmethod
    def declared_keys(cls) -> Iterator[str]:
        """Yield the dotted name of every key that this table and its inner tables can hold."""
        return declared_keys(cls)


def required(value: Value | None, key: str, reason: str) -> Value:
    """Return the value of a key that is optional in its table but needed here."""
    if value is None:
        raise InputError(f"{key} is missing, and {reason}. Add it to the case.")
    return value


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return "inf" if value == math.inf else value
