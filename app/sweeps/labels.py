"""The columns of a table of cases that only label its rows, and change nothing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from mudline.model.case import Case
from mudline.readers.tables.headings import name_in
from mudline.sweeps.line import is_kp
from mudline.sweeps.plan import Changes, as_number, limited

_OF_A_LABEL = re.compile(
    r"remark|comment|\b(notes?|description|label|name|case|id|no|ref|run|location|site|section|span|zone)\b|^#$", re.I
)


def without_labels(case: Case, rows: Iterable[Mapping[str, Any]]) -> tuple[list[Changes], list[Changes]]:
    """Part each row's keys from its labels, whose headings have no dot.

    A heading such as "cover" is most likely a key cut short. It is left to be refused, unless the table has a KP.
    """
    rows = limited(rows)
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    has_kp = any(map(is_kp, headings))

    def is_label(heading: str) -> bool:
        if re.search(r"\w\.\w", name_in(heading)) or heading.strip().lower() in ("title", "analysis"):
            return False
        return has_kp or not _key_meant(case, heading)

    labels = list(filter(is_label, headings))
    keys = [{key: value for key, value in row.items() if key not in labels} for row in rows]
    return keys, [{heading: row.get(heading) for heading in labels} for row in rows]


def labels_in_doubt(case: Case, labels: list[Changes]) -> Iterator[str]:
    """Warn of each label that the user may have meant as an input."""
    for heading in labels[0] if labels else ():
        key = _key_meant(case, heading)
        holds_numbers = any(isinstance(as_number(row[heading]), int | float) for row in labels)
        if key or (holds_numbers and not (is_kp(heading) or _OF_A_LABEL.fullmatch(heading.split()[-1].strip(".")))):
            yield (
                f'The column "{heading}" is only a label, and changes nothing. If it is an input, head it with its '
                f"key{f', {key}' if key else ''}."
            )


def _key_meant(case: Case, heading: str) -> str | None:
    """Return the key, of a table that the case has, that a heading would be if it were written in full."""
    words = re.sub(r"[\W_]+", "_", name_in(heading).lower())
    tables = {key.partition(".")[0] for key, _, _ in case.entries()}
    keys = (key for key in Case.declared_keys() if key.partition(".")[0] in tables)
    return next((key for key in keys if words in (key.rpartition(".")[2], key.replace(".", "_"))), None)
