"""Numbers with units and ranges, as a case gives them."""

import math
import re
from dataclasses import dataclass
from numbers import Real
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from mudline.model.keys.conversion import conversion_factor

_NUMBER_AND_UNIT = re.compile(
    r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?(?![a-z])))\s*(.*)", re.I | re.S
)
_PLAIN = {0xFF00 + n: 0x20 + n for n in range(1, 95)} | {ord("−"): ord("-")}  # full-width characters, and the minus


@dataclass(frozen=True)
class Measure:
    """The mark of a field that is a number in `unit`, from `least` to `most`. A string may give it in another unit."""

    unit: str
    least: float
    most: float
    allows_inf: bool = False
    hint: str = ""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_before_validator_function(self.read, handler(source))

    def read(self, given: object) -> float | None:
        if given is None:
            return None
        try:
            value = self._number(given)
        except ValueError as error:
            raise ValueError(f"{error} {self.hint}".strip()) from None
        if self.least <= value <= self.most or (self.allows_inf and value == math.inf):
            return value
        allowed = f"from {self.least:g} to {self.most:g} {self.unit}".strip() + (", or inf" if self.allows_inf else "")
        raise ValueError(f"this is out of range. Give a value {allowed}. {self.hint}".strip())

    def _number(self, given: object) -> float:
        if isinstance(given, Real) and not isinstance(given, bool):
            try:
                return float(given)
            except OverflowError:
                return math.nan
        match = _NUMBER_AND_UNIT.fullmatch(given.translate(_PLAIN).strip()) if isinstance(given, str) else None
        if match is None:
            with_unit = f', or a number with its unit in quotes, such as "2 {self.unit}"' if self.unit else ""
            raise ValueError(f"this is not a number. Give a number{with_unit}.")
        number, unit = match.groups()
        if unit.startswith(","):
            raise ValueError("a comma could mark decimals or thousands. Use a decimal point and no separators.")
        return float(number) * (conversion_factor(unit, self.unit) if unit else 1.0)
