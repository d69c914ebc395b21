"""Numbers with units and ranges, as a case gives them."""

import math
import re
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

_NUMBER_AND_UNIT = re.compile(
    r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?(?![a-z])))\s*(.*)", re.I | re.S
)
_PLAIN = {0xFF00 + n: 0x20 + n for n in range(1, 95)} | {ord("−"): ord("-")}  # full-width characters, and the minus
# pint evaluates what it is given, so only names with small powers may reach it.
_FACTOR = r"(?:[^\W\d]|[%°])++(?:(?:\^|\*\*)?-?\d)?"
_UNIT = re.compile(rf"{_FACTOR}(?:\s*[*/·\s]\s*{_FACTOR}){{0,5}}")

_DEGREE = re.compile(r"(?P<per>1?\s*/\s*|per )?(?:delta_)?(?:°|deg(?:ree)?s?_?)?\s*(?P<scale>\w+)", re.I)
_KELVINS_IN_A_DEGREE = {"k": 1, "kelvin": 1, "c": 1, "celsius": 1, "f": 5 / 9, "fahrenheit": 5 / 9}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def conversion_factor(given: str, wanted: str) -> float:
    """How many of the unit `wanted` make one of the unit `given`."""
    if given == wanted:
        return 1.0
    if wanted in ("K", "1/K"):
        return _temperature_step(given, wanted)
    import pint

    example = f'a unit such as "{wanted}"' if wanted else 'a plain number or a percentage such as "45%"'
    unknown = ValueError(f'"{given}" is not a unit that mudline knows (letter case matters). Use {example}.')
    if not _UNIT.fullmatch(given):
        raise unknown
    try:
        unit = _registry().Unit(re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", given))
        factor = float(_registry().Quantity(1.0, unit).to(wanted).magnitude)
    except pint.DimensionalityError:
        raise ValueError(f'"{given}" measures something else. Use {example}.') from None
    except (pint.PintError, ValueError, TypeError, AssertionError):
        raise unknown from None
    # To pint an angle is a pure number, so "30 %" would pass for one.
    if ("radian" in str(_registry().get_root_units(unit)[1])) != (wanted == "deg"):
        raise ValueError(f'"{given}" measures something else. Use {example}.')
    return factor


def _temperature_step(given: str, wanted: str) -> float:
    """Temperatures are only ever differences here, so 40 °C is 40 K."""
    match, per_degree = _DEGREE.fullmatch(given), wanted == "1/K"
    kelvins = _KELVINS_IN_A_DEGREE.get(match["scale"].lower()) if match and bool(match["per"]) == per_degree else None
    if kelvins is None:
        examples = '"1/K", "1/degC" or "1/degF"' if per_degree else '"K", "degC" or "degF"'
        raise ValueError(f'"{given}" is not a unit that fits. Use {examples}.')
    return 1 / kelvins if per_degree else kelvins


@dataclass(frozen=True)
class Measure:
    """Marks a field as a number in `unit` from `least` to `most`. A string may give it in another unit."""

    unit: str
    least: float
    most: float
    endless: bool = False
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
        if self.least <= value <= self.most or (self.endless and value == math.inf):
            return value
        allowed = f"from {self.least:g} to {self.most:g} {self.unit}".strip() + (", or inf" if self.endless else "")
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
