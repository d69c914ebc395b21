"""The names and the units in a table's headings, and the units that the text round it mentions."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from mudline.model.keys.units import OtherQuantity, conversion_factor, is_unit_word

BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_SPEED_AT_END = re.compile(r"[\s_,.]([a-z]+)(?:/|[ _]per[ _]|[ _])(s|sec|h)(?:-1)?$", re.I)
# What a bracket may hold besides a unit: a datum, a time zone, or how the value was formed.
_NO_UNIT = re.compile(
    r"LAT|MSL|MLLW|MLW|MHW|HAT|CD|ODN|NAP|AHD|N[AG]VD\d*|DVR\d*|UTC|GMT|local|chart|datum|mean|sea|level|above|below|"
    r"to|from|re|rel|relative|positive|negative|up|down|abs|absolute|gauge|avg|corrected|reduced|[-+]ve|-|\d{4}",
    re.I,
)
_TIME_ZONE = re.compile(r"(?i)(?<=\w)[\s,_]+(UTC|GMT)([-+][\d:]+)?$")
_NOT_OF_NAME = re.compile(r"in|avg|LAT|MSL|MLLW|CD|ODN|NAP|AHD|N[AG]VD\d*", re.I)
_IN_HEADINGS = ("deg", "degrees", "rad", "radians", "kn", "kt", "kts", "knots")
_ARGUMENTS = ("", "f", "w", "ω", "omega")  # as in S(f)
_DATE_FORMAT = re.compile(r"(?i)\b(y{2,4}|dd|mm|hh)([-/.:_ T]*(y{2,4}|dd|mm|hh|ss))+\b")
_WORD = re.compile(r"(?P<number>\d[- ]*)?(?P<word>[^\W\d_]+(?:2O)?)(?P<compound>\s*/\s*[a-zA-Z]|\^?-?[23²³](?!\d))?")
_SPEED = re.compile(r"(?i)(?P<number>\d[- ]*)?(?<![a-z])(?P<word>knots?|kts?|kn|mph|kph|fps|[a-z]+ ?/ ?(s|sec|h|hr))\b")


class Unit(NamedTuple):
    written: str
    of: str  # which of the wanted units it converts to
    factor: float


def unit_as(written: str, wanted: Sequence[str]) -> Unit:
    """Read a unit as one of the wanted kinds, or raise `ValueError` with the cause."""
    for kind in wanted[:-1]:
        with suppress(OtherQuantity):
            return Unit(written, kind, conversion_factor(written, kind, any_case=True))
    return Unit(written, wanted[-1], conversion_factor(written, wanted[-1], any_case=True))


def name_in(heading: str) -> str:
    return BRACKETS.sub("", heading).strip()


def brackets_in(heading: str) -> list[str]:
    return [(square or round_).strip() for square, round_ in BRACKETS.findall(heading)]


def words_in(text: str) -> list[str]:
    """Split text into words, even "Pressure_kPa_Avg", "p.mbar" or "DepthFt"."""
    parts = re.findall(r"[^\s_.,;/:-]+", text)
    humps = r"(?<=[a-z]{2})(?=[A-Z][a-z])"
    return [word for part in parts for word in ([part] if is_unit_word(part) else re.split(humps, part))]


def unit_brackets(heading: str) -> list[str]:
    """Return the brackets that hold more than a datum or the like."""
    brackets = [text for text in brackets_in(heading) if text.lower() not in _ARGUMENTS]
    return [text for text in brackets if text.isdigit() or not all(map(_NO_UNIT.fullmatch, text.split()))]


def bare_name(heading: str, units: Sequence[str]) -> str:
    """Return a heading less any unit of these kinds, in small letters and with nothing between its words."""
    if len(set(unit_brackets(heading))) > 1:  # one is the unit, so the other tells this column from its like
        return heading
    name = _TIME_ZONE.sub("", name_in(heading)).replace("|", "")
    first, *others = words_in(_SPEED_AT_END.sub("", name) if "m/s" in units or "Hz" in units else name) or [""]
    kept = [word for word in others if not (_NOT_OF_NAME.fullmatch(word) or _is_unit_of(word, units))]
    return "".join([first.lstrip("#"), *kept]).lower() or "".join(brackets_in(heading))


def _is_unit_of(word: str, units: Sequence[str]) -> bool:
    with suppress(ValueError):
        return bool(units and (is_unit_word(word) or word.lower() in _IN_HEADINGS) and unit_as(word, units))
    return word == "%"


def unit_in(heading: str, wanted: Sequence[str]) -> Unit | None:
    """Return a heading's unit, or None. Raise `ValueError` for one that is unknown, of another kind, or not alone."""
    found, unknown = _among_words(name_in(heading), wanted), None
    for bracket in brackets_in(heading):
        try:
            found += _in_bracket(bracket, wanted)
        except OtherQuantity:
            raise
        except ValueError as error:
            unknown = unknown or error
    if len({(unit.of, round(unit.factor, 12)) for unit in found}) > 1:
        raise ValueError(f"it names both {found[0].written} and {found[-1].written}. Keep one.")
    if unknown and not found:
        raise unknown
    return found[0] if found else None


def _in_bracket(text: str, wanted: Sequence[str]) -> list[Unit]:
    """Read the unit that opens a bracket, as in "m below LAT". A number or a second unit after it would change it."""
    words = text.replace(",", " ").split()
    if "m/s" in wanted and re.fullmatch(r"[\d.]+ ?m", text):  # a profiler's cell
        return []
    if all(_NO_UNIT.fullmatch(word) for word in words) and not "".join(words).isdigit():
        return []
    words = (
        words[1:]
        if len(words) > 1 and (words[0] == "in" or _NO_UNIT.fullmatch(words[0])) and not words[0].isdigit()
        else words
    )
    for count in range(len(words), 0, -1):
        if not any(
            is_unit_word(word) or re.fullmatch(r"[x×*/]?[\d.^e]{0,3}|[x×*/]?10+", word) for word in words[count:]
        ):
            with suppress(ValueError):
                return [unit_as(" ".join(words[:count]), wanted)]
    return [unit_as(text, wanted)]


def _among_words(name: str, wanted: Sequence[str]) -> list[Unit]:
    """Find a unit among whole words, but not a first one ("H", "S") or one after a number ("at 2 m")."""
    if speed := _SPEED_AT_END.search(name):
        with suppress(ValueError):
            return [unit_as(f"{speed[1]}/{speed[2]}", wanted)]
    words = words_in(re.sub(r"(?i)nautical[ _]miles?", "nmi", re.sub(r"(?i)(?<=m)[ _](?=H2O|Hg\b)", "", name)))
    found, misfit = [], None
    for number, word in enumerate(words):
        may_be_one = not words[number - 1].isdigit() if number else len(words) == 1 and len(word) > 1
        is_last = 0 < number == len(words) - 1
        is_unit = is_unit_word(word) or (number and word.lower() in _IN_HEADINGS)
        if may_be_one and (is_unit or (is_last and word.lower() in ("in", "nm", "ton", "tons"))):
            try:
                found.append(unit_as(word, wanted))
            except OtherQuantity as error:
                is_a_time = re.match(r"(?i)min|[shd]", word) and not word.lower().endswith(("bar", "pa"))
                misfit = misfit or (None if is_a_time else error)  # "Depth min" is no time
    if misfit and not found:
        raise misfit
    return found


class Mention(NamedTuple):
    """A unit in one line of a file's text."""

    unit: Unit
    line: str
    follows_number: bool


def mentions(text: str, wanted: Sequence[str]) -> Iterator[Mention]:
    """Yield each unit of the wanted kinds.

    A compound such as m/s is another kind, and so is a pipe's size in inches.
    """
    for line in text.splitlines():
        for match in _SPEED.finditer(line):
            with suppress(ValueError):
                yield Mention(unit_as(match["word"], wanted), line.strip(), bool(match["number"]))
        bracketed = {each.lower() for each in brackets_in(line)}
        for match in _WORD.finditer(_DATE_FORMAT.sub(" ", line)):
            word, after_number = match["word"], bool(match["number"])
            is_unit = is_unit_word(word) and (len(word) > 1 or word.islower()) and not match["compound"]
            if (is_unit or (word == "in" and word in bracketed)) and not (
                after_number and word.lower().startswith("inch")
            ):
                with suppress(ValueError):
                    yield Mention(unit_as(word, wanted), line.strip(), after_number)
