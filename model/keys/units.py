"""Numbers with units and ranges. The one parser, for cases and headings, is pint, taught what the field writes."""

import math
import re
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from mudline.model.errors import did_you_mean

_NUMBER_AND_UNIT = re.compile(
    r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?(?![a-z])))\s*(.*)", re.I | re.S
)
_PLAIN = {0xFF00 + n: 0x20 + n for n in range(1, 95)} | {ord("−"): ord("-")}  # full-width characters, and the minus
# A plain word that is safe to take as a unit anywhere in a heading, by what it means. pint knows far more, such as
# "at", "point" and "a".
_SPELLINGS = {
    "m": "m metre metres meter meters mtr mtrs mLAT mMSL mCD mOD mODN mAOD mNAP masl mbsl",
    "km": "km kilometre kilometres kilometer kilometers",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "mm": "mm millimetre millimetres millimeter millimeters",
    "ft": "ft feet foot",
    "survey_foot": "ftUS USft",
    "inch": "inch inches",
    "yard": "yd yds yard yards",
    "fathom": "fm fms ftm fath fathom fathoms",
    "mile": "mi mile miles",
    "nautical_mile": "nmi",
    "Pa": "Pa pascal pascals",
    "hPa": "hPa",
    "kPa": "kPa kPaa kPag",
    "MPa": "MPa",
    "bar": "bar bars bara barg",
    "dbar": "dbar decibar decibars",
    "mbar": "mbar mb millibar millibars",
    "atm": "atm",
    "psi": "psi psia psig",
    "(lbf/ft^2)": "psf",
    "(kip/ft^2)": "ksf",
    "(lb/ft^3)": "pcf",
    "(m*cmH2O/cm)": "mH2O mwc mWS mwg",
    "cmH2O": "cmH2O",
    "(mm*cmH2O/cm)": "mmH2O",
    "ftH2O": "ftH2O",
    "inH2O": "inH2O",
    "mmHg": "mmHg",
    "inHg": "inHg",
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "day": "d day days",
    "Hz": "Hz hertz",
    "mHz": "mHz",
    "(N*m)": "Nm",
    "(kN*m)": "kNm",
    "(MN*m)": "MNm",
    "tonne": "te",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_IN_ANY_CASE = {word.lower(): meaning for word, meaning in _MEANINGS.items()}
_AS_PINT_READS_THEM = (
    "N kN MN GN daN GPa kbar µm um dm in g kg Mg t lb lbs lbf kgf kip kips ksi cc L l ml mL mph kph rad mrad deg ° "
    "% ppm kHz rpm yr µs us"
)
# Every other abbreviation that may be typed. pint reads any prefix before any symbol, so that "mt" would be a
# millitonne.
_ABBREVIATIONS = {
    **{word: word for word in _AS_PINT_READS_THEM.split()},
    **dict.fromkeys(["mt", "MT", "Te", "tonnes"], "tonne"),
    **dict.fromkeys(["gr", "gm"], "gram"),
    **dict.fromkeys(["kn", "kt", "kts"], "knot"),
    "tf": "force_metric_ton",
    "lbm": "lb",
    "fps": "(ft/s)",
    "μm": "µm",
}
_PHRASES = (
    (r"\.(?=$|[\s/])", ""),
    (r"\s*\bper\s+", "/"),
    (r"^1?\s*/\s*(\w+)$", r"\1^-1"),
    (r"(?<=[A-Za-z])[.⋅×](?=[A-Za-z])|-(?=[A-Za-z])", "*"),
    (r"(?i)\bnautical[ _]miles?\b", "nmi"),
    (r"(?i)\bstatute[ _](?=mile)", ""),
    (r"(?i)\b(US[ _](survey[ _])?|survey[ _])(ft|feet|foot)\b", "ftUS"),
    (r"(?i)\b([cm]?m|ft|in)[ _](of )?(H2O|water)\b", r"\1H2O"),
    (r"(?i)\b(mm|in) Hg\b", r"\1Hg"),
)
_AMBIGUOUS = {
    r"(?i:tons?|tsf)": 'may be metric, short or long. Write "t" or "tonne", "short_ton" or "long_ton"',
    "nm|NM": 'may be a nautical mile or a nanometre. Write "nmi", or give metres',
}
_NAME = re.compile(r"(?:[^\W\d]|[%°]|(?<=[Hh])2(?=[Oo]))++")
# pint evaluates what it is given, so only names with small powers may reach it.
_FACTOR = rf"{_NAME.pattern}(?:(?:\^|\*\*)?-?\d)?"
_PRODUCT = rf"{_FACTOR}(?:\s*[*/·\s]\s*{_FACTOR}){{0,5}}"
_UNIT = re.compile(rf"{_PRODUCT}(?:\s*/\s*\({_PRODUCT}\))?")
_RAISED = str.maketrans("⁻¹²³⁴₂", "-12342")
_LONGEST = 60

_DEGREE = re.compile(r"(?P<per>1?\s*/\s*|per )?(?:delta_)?(?:°|deg(?:ree)?s?_?)?\s*(?P<scale>\w+)", re.I)
_KELVINS_IN_A_DEGREE = {"k": 1, "kelvin": 1, "c": 1, "celsius": 1, "f": 5 / 9, "fahrenheit": 5 / 9}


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


class OtherQuantity(ValueError):
    """The unit is known, but is not one of what is wanted."""


class _UnknownWord(Exception):
    """A part of a unit is neither spelt out in full, nor one of the abbreviations."""


def is_unit_word(word: str) -> bool:
    return word.lower().rstrip(".") in _IN_ANY_CASE


def conversion_factor(given: str, wanted: str, any_case: bool = False) -> float:
    """Return how many of the unit `wanted` make one of the unit `given`, or raise `ValueError` with the remedy.

    Headings are often all in capitals, so with `any_case` the field's own spellings may be in any letter case.
    """
    given = given.strip()
    if given == wanted:
        return 1.0
    if wanted in ("K", "1/K"):
        return _temperature_step(given, wanted)
    example = f'a unit such as "{wanted}"' if wanted else 'a plain number or a percentage such as "45%"'
    unknown = f'"{given[:_LONGEST]}" is not a unit that mudline knows' + ("" if any_case else " (letter case matters)")
    try:
        text = _for_pint(given, any_case)
    except _UnknownWord as word:
        raise ValueError(f"{unknown}. {_nearest(str(word))}Use {example}.") from None
    try:
        factor = _converted(text, wanted) if text else None
    except OtherQuantity:
        raise OtherQuantity(f'"{given}" measures something else. Use {example}.') from None
    if factor is None:
        raise ValueError(f"{unknown}. Use {example}.")
    return factor


def _for_pint(given: str, any_case: bool) -> str | None:
    if len(given) > _LONGEST:
        return None
    text = given.translate(_RAISED)
    for phrase, meaning in _PHRASES:
        text = re.sub(phrase, meaning, text)
    if not _UNIT.fullmatch(text):
        return None

    def meant(name: re.Match[str]) -> str:
        word = name[0]
        for pattern, why in _AMBIGUOUS.items():
            if re.fullmatch(pattern, word):
                raise ValueError(f'"{word}" {why}.')
        in_any_case = (_IN_ANY_CASE | {"in": "inch"}).get(word.lower()) if any_case else None
        meaning = _MEANINGS.get(word) or in_any_case or _ABBREVIATIONS.get(word)
        if not (meaning or _is_spelt_out(word)):
            raise _UnknownWord(word)
        power_follows = re.match(r"-?\d", name.string[name.end() :])
        return (meaning or word) + ("^" if power_follows else "")

    return _NAME.sub(meant, text)


@cache
def _is_spelt_out(word: str) -> bool:
    """Say whether pint knows the word as a unit's name, with any prefix in full too."""
    readings = _registry().parse_unit_name(word) if len(word) > 3 else ()
    return any(word.startswith(prefix) for prefix, _, _ in readings[:1])


def _nearest(word: str) -> str:
    known = [*_MEANINGS, *_ABBREVIATIONS]
    in_other_case = [each for each in known if each.lower() == word.lower()]
    return f'Did you mean "{in_other_case[0]}"? ' if in_other_case else did_you_mean(word, known, quote='"')


@cache
def _converted(text: str, wanted: str) -> float | None:
    """Return the factor between two units, or None if pint does not know the first."""
    import pint

    if text == wanted:
        return 1.0
    registry = _registry()
    try:
        unit = registry.Unit(text)
        if not unit.is_compatible_with(wanted):  # a pound may be a force, and what is wanted shows which
            unit = registry.Unit(re.sub(r"\b(lbs?|pounds?)\b", "lbf", text))
        factor = float(registry.Quantity(1.0, unit).to(wanted).magnitude)
    except pint.DimensionalityError:
        raise OtherQuantity from None
    except (pint.PintError, ValueError, TypeError, AssertionError, AttributeError):
        return None
    # To pint an angle is a pure number, so "30 %" would pass for one. Only "per radian" may be left unsaid.
    angles, wanted_angles = _power_of_angle(unit), _power_of_angle(registry.Unit(wanted))
    if angles != wanted_angles and (angles, wanted_angles) != (0, -1):
        raise OtherQuantity
    return factor


def _power_of_angle(unit: Any) -> int:
    root = _registry().Quantity(1.0, unit).to_root_units()
    return int(dict(root.unit_items()).get("radian", 0))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _temperature_step(given: str, wanted: str) -> float:
    """Convert a unit of temperature. Temperatures are only ever differences here, so 40 °C is 40 K."""
    match, per_degree = _DEGREE.fullmatch(given), wanted == "1/K"
    kelvins = _KELVINS_IN_A_DEGREE.get(match["scale"].lower()) if match and bool(match["per"]) == per_degree else None
    if kelvins is None:
        examples = '"1/K", "1/degC" or "1/degF"' if per_degree else '"K", "degC" or "degF"'
        raise ValueError(f'"{given}" is not a unit that fits. Use {examples}.')
    return 1 / kelvins if per_degree else kelvins
