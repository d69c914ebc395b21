"""A sweep along a line: where each row lies by KP, and how it stands."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from mudline.model.errors import InputError
from mudline.model.keys.units import conversion_factor
from mudline.model.outcome.checks import Check, governing
from mudline.readers.tables.headings import name_in, unit_in, words_in
from mudline.sweeps.journal import Row
from mudline.sweeps.plan import Changes

_KP = {"kp", "chainage"}
_FROM, _TO = {"from", "start", "begin", "1"}, {"to", "end", "stop", "2"}
_PLACE = re.compile(
    r"(?:KP ?)?(?P<number>[-+]?[\d.]+(?:e[-+]?\d+)?)(?:\+(?P<metres>\d{3}(?:\.\d*)?)| ?(?P<unit>[a-z]+))?", re.I
)
SAME_PLACE = 1e-5  # km


class Stretch(NamedTuple):
    """A length of the line, in km. A row with one KP has no length."""

    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class LineSection:
    """One case of the sweep, in its place. One that was not solved has an `error` and no checks."""

    number: int  # its row in sweep.csv, from 1
    place: Stretch
    labels: Changes
    cells: Row  # of sweep.csv
    given: dict[str, float]  # the few inputs that are drawn, by key
    checks: list[Check]
    verdict_scope: str
    warnings: list[str]

    @property
    def verdict(self) -> str | None:
        return "not solved" if self.cells["error"] else self.cells.get("verdict")

    @property
    def governing(self) -> Check | None:
        """The worst check, or where all pass, the one that the analysis names."""
        applying = [check for check in self.checks if check.status != "not applicable"]
        if self.verdict == "safe":
            applying = [check for check in applying if check.name == self.cells.get("governed_by")] or applying
        return governing(applying) if applying and self.verdict else None


@dataclass(frozen=True)
class KPLine:
    """The place and the other labels of each row of a table of cases."""

    places: list[Stretch]
    labels: list[Changes]
    are_spans: bool  # which have the bed between them, where sections should meet

    @classmethod
    def of(cls, labels: list[Changes], are_spans: bool) -> Self | None:
        """Read the rows' places, or return None if they have no KP."""
        if not (headings := _kp_headings(list(labels[0]) if labels else [])):
            return None
        ends = [[_in_km(heading, row[heading], n) for heading in headings] for n, row in enumerate(labels, 1)]
        others = [{heading: text for heading, text in row.items() if heading not in headings} for row in labels]
        return cls([Stretch(min(each), max(each)) for each in ends], others, are_spans)

    @property
    def has_lengths(self) -> bool:
        return any(place.end > place.start for place in self.places)

    @property
    def gaps(self) -> list[Stretch]:
        """The stretches between the sections that none of them covers."""
        found = [Stretch(reached, place.start) for reached, place in self._in_order()]
        return [gap for gap in found if gap.end - gap.start > SAME_PLACE] if self.has_lengths else []

    @property
    def overlaps(self) -> list[Stretch]:
        """The stretches that more than one row covers, or with no lengths the KPs that come twice."""
        least = SAME_PLACE if self.has_lengths else -SAME_PLACE
        found = [Stretch(place.start, min(reached, place.end)) for reached, place in self._in_order()]
        return [each for each in found if each.end - each.start > least]

    def _in_order(self) -> Iterator[tuple[float, Stretch]]:
        """Yield each place after the first, with how far those before it have reached."""
        first, *later = sorted(self.places)
        reached = first.end
        for place in later:
            yield reached, place
            reached = max(reached, place.end)

    def sections(self, solved: list[Row], table: list[Row]) -> list[LineSection]:
        """Place the solved cases in order of KP. With varied keys, each row of the table has an equal run of them."""
        found = []
        for number, (row, cells) in enumerate(zip(solved, table, strict=True)):
            own, brief = number * len(self.places) // len(table), row.get("brief", {})
            section = LineSection(
                number=number + 1,
                place=self.places[own],
                labels=self.labels[own],
                cells=cells,
                given=brief.get("given", {}),
                checks=[Check.from_dict(each) for each in brief.get("checks", ())],
                verdict_scope=brief.get("verdict_scope", ""),
                warnings=brief.get("warnings", []),
            )
            found.append(section)
        return sorted(found, key=lambda section: section.place)


def is_kp(heading: str) -> bool:
    """Say whether a heading is a KP or an end of a section: "KP", "KP from [m]", "End KP", or only "To"."""
    words = _words(heading)
    return bool(words) and words <= _KP | _FROM | _TO and not all(map(str.isdigit, words))


def _words(heading: str) -> set[str]:
    spaced = re.sub(r"(?i)^kp|kp$", " kp ", name_in(heading))
    return {word.lower() for word in words_in(spaced)} - {"km", "m", "ft"}


def _kp_headings(headings: list[str]) -> list[str]:
    found = list(filter(is_kp, headings))
    if not any(_words(heading) & _KP for heading in found):
        return []
    starts, ends = ([heading for heading in found if _words(heading) & side] for side in (_FROM, _TO))
    plain = [heading for heading in found if heading not in starts + ends]
    if len(starts or plain) == len(ends) == 1:
        return [*(starts or plain), *ends]
    if len(found) > 1:
        raise InputError(f"The columns {', '.join(found)} do not give one place. Keep KP alone, or KP from and KP to.")
    return found


def _in_km(heading: str, value: Any, row: int) -> float:
    """Read a place such as 1.2, "1200 m" or "1+200". With no unit, a chainage is in metres and a KP in km."""
    place = _PLACE.fullmatch(str(value).strip())
    try:
        if not place or not math.isfinite(number := float(place["number"])):
            raise ValueError("this is no place. Give a number, such as 1.25.")
        if place["metres"]:
            return number + math.copysign(float(place["metres"]) / 1000, number)
        stated = unit_in(heading, ["m"])
        unit = place["unit"] or (stated.written if stated else "m" if "chainage" in _words(heading) else "km")
        return number if unit == "km" else number * conversion_factor(unit, "m", any_case=True) / 1000
    except ValueError as error:
        raise InputError(f'Row {row} of the cases has "{heading}" = "{value or ""}": {error}') from None
