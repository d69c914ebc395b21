"""The units that a file names away from a column's own heading: in its titles, comments and other columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from mudline.model.keys.conversion import is_unit_word
from mudline.readers.tables.headings import Unit, brackets_in, unit_as

_DATE_FORMAT = re.compile(r"(?i)\b(y{2,4}|dd|mm|hh)([-/.:_ T]*(y{2,4}|dd|mm|hh|ss))+\b")
_WORD = re.compile(r"(?P<number>\d[- ]*)?(?P<word>[^\W\d_]+(?:2O)?)(?P<compound>\s*/\s*[a-zA-Z]|\^?-?[23²³](?!\d))?")
_SPEED = re.compile(r"(?i)(?P<number>\d[- ]*)?(?<![a-z])(?P<word>knots?|kts?|kn|mph|kph|fps|[a-z]+ ?/ ?(s|sec|h|hr))\b")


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
