"""The units that a file names away from a column's own heading: in its titles, comments and other columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from mudline.model.keys.conversion import is_unit_word
from mudline.readers.tables.headings import Unit, brackets_in, unit_as, words_in

_DATE_FORMAT = re.compile(r"(?i)\b(y{2,4}|dd|mm|hh)([-/.:_ T]*(y{2,4}|dd|mm|hh|ss))+\b")
_WORD = re.compile(r"(?P<number>\d[- ]*)?(?P<word>[^\W\d_]+(?:2O)?)(?P<compound>\s*/\s*[a-zA-Z]|\^?-?[23²³](?!\d))?")
_SPEED = re.compile(r"(?i)(?P<number>\d[- ]*)?(?<![a-z])(?P<word>knots?|kts?|kn|mph|kph|fps|[a-z]+ ?/ ?(s|sec|h|hr))\b")
_OF_ALL = re.compile(r"(?i)\W*(units?\b|all (values|dimensions|lengths|data))")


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


def stated_for(name: str, found: Sequence[Mention]) -> Unit | None:
    """Return the unit of a column with this name, if the lines that speak of it, or of all columns, name only one."""
    words = words_in(name)
    of_column = re.compile(rf"(?i)(?<![a-z_]){re.escape(words[-1])}s?(?![a-z_])" if words else "(?!)")
    about = [each for each in found if of_column.search(each.line)] or [
        each for each in found if _OF_ALL.match(each.line)
    ]
    if len({(each.unit.of, each.unit.factor) for each in about}) != 1 or any(each.follows_number for each in about):
        return None
    # "Pipe elevation in mm" and "Accuracy of depth: cm" speak of the column, but not of its unit.
    return (
        None
        if any(re.search(r"(?i)accura|precis|resol|error|uncert|pipe|sensor", each.line) for each in about)
        else about[0].unit
    )
