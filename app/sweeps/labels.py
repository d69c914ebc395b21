"""The columns of a table of cases that only label its rows, and change nothing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from typing import Any

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.readers.tables.headings import bare_name, brackets_in, name_in
from mudline.readers.tables.meanings import PEAK_PERIOD, SIGNIFICANT_HEIGHT
from mudline.sweeps.line import is_kp
from mudline.sweeps.plan import Changes, as_number, limited

_OF_A_LABEL = re.compile(
    r"remark|comment|\b(notes?|description|label|name|case|id|no|ref|run|location|site|section|span|zone)\b|^#$", re.I
)
_ALIKE, _SHORTEST = 0.8, 4  # the share of letters in common, and the letters of a key cut short


def without_labels(case: Case, rows: Iterable[Mapping[str, Any]]) -> tuple[list[Changes], list[Changes]]:
    """Part each row's keys from its labels, whose headings have no dot.

    A heading that looks like a key cut short or misspelt is refused, since the case's own value would be used.
    """
    rows = limited(rows)
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    labels = [each for each in headings if not re.search(r"\w\.\w|^\s*(title|analysis)\s*$", name_in(each), re.I)]
    for heading in labels:
        if not is_kp(heading) and (key := _key_meant(case, heading)):
            unit = "".join(f" [{each}]" for each in brackets_in(heading)[:1])
            raise InputError(
                f'The column "{heading}" is no key, so it would change nothing. If it is only a label, head it '
                f'"Note: {heading}". If it is an input, head it:\n    {key}{unit}'
            )
    keys = [{key: value for key, value in row.items() if key not in labels} for row in rows]
    return keys, [{heading: row.get(heading) for heading in labels} for row in rows]


def labels_in_doubt(labels: list[Changes]) -> Iterator[str]:
    """Warn of each label that holds numbers, since the user may have meant it as an input."""
    for heading in labels[0] if labels else ():
        holds_numbers = any(isinstance(as_number(row[heading]), int | float) for row in labels)
        if holds_numbers and not (is_kp(heading) or _OF_A_LABEL.search(heading)):
            yield f'The column "{heading}" is only a label, and changes nothing. An input needs its key as heading.'


def _key_meant(case: Case, heading: str) -> str | None:
    """Return the key, of a table that the case has, that a heading most resembles, if it resembles any."""
    name = re.sub(r"[\W_]+", "", bare_name(heading, ["m"]))
    if _OF_A_LABEL.search(name_in(heading)) and not re.search(r"(?i)^span\W*(length|gap)", heading):
        return None
    words = name_in(heading).lower().split()
    given = {key for key, _, _ in case.entries()}
    tables = {key.partition(".")[0] for key in given} - {"report"}
    keys = [key for key in Case.declared_keys() if key.partition(".")[0] in tables and "." in key]
    keys.sort(key=lambda key: not case.gives(key))
    if case.wave and SIGNIFICANT_HEIGHT.has_name(name):
        return "wave.significant_height"
    if case.wave and PEAK_PERIOD.has_name(name):
        return "wave.peak_period"

    def likeness(key: str) -> float:
        parts = re.sub(r"\.\d+|_", "", key).split(".")
        spellings = [parts[-1], "".join(parts), parts[0] + parts[-1], parts[-1] + parts[0]]
        is_cut_short = len(name) >= _SHORTEST and (parts[-1].startswith(name) or parts[-1].endswith(name))
        has_more_words = key.rpartition(".")[2] in words[-1 if "of" in words else 0 :]  # "depth of cover" is a cover
        closest = max(SequenceMatcher(None, name, spelling).ratio() for spelling in spellings)
        return max(closest, _ALIKE * (is_cut_short or (has_more_words and case.gives(key))))

    best = max(keys, key=likeness, default=None)
    return best if best and likeness(best) >= _ALIKE else None
