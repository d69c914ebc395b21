"""Which cases a sweep runs."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import InputError, did_you_mean

MOST_CASES = 100_000
Changes = dict[str, Any]
_TEXT_KEYS = ("title", "report.", "wave.record")  # whose values may hold colons
_LIST = re.compile(r"\s*\[[^][]*\]\s*")


def planned(case: Case, vary: Mapping[str, Iterable[Any]], rows: Iterable[Mapping[str, Any]]) -> list[Changes]:
    """Combine each of the rows with every combination of the varied values."""
    for key, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{key} = {values!r} is one value, and a sweep needs several. Give a list.")
    axes, starts = {key: limited(values) for key, values in vary.items()}, limited(rows) or [{}]
    count = len(starts) * math.prod(map(len, axes.values()))
    if not 0 < count <= MOST_CASES or not (axes or any(starts)):
        raise InputError(
            f"The sweep has {count if axes or any(starts) else 0} cases, and it takes from 1 to {MOST_CASES}. "
            "Vary keys, as in --vary pipe.cover=0.5,1,1.5, or give a --table of cases."
        )
    names = {key: full_key(case, key) for key in {*axes, *(key for row in starts for key in row)}}
    plan = [
        {**row, **dict(zip(axes, values, strict=True))}
        for row in starts
        for values in itertools.product(*axes.values())
    ]
    return [{names[key]: _for_case(names[key], value) for key, value in each.items()} for each in plan]


def parse_vary(option: str) -> tuple[str, list[Any]]:
    """Read KEY=a,b,c or KEY=first:last:count, with :log for even ratios. Values may carry a unit."""
    key, _, given = (part.strip() for part in option.partition("="))
    if not given:
        raise InputError(
            f"--vary {option} gives no values. Write KEY=1,2,3 or KEY=first:last:count, with :log if wanted."
        )
    span = re.fullmatch(r"([-+\d.eE]+)\s*([^:,]*):\s*([-+\d.eE]+)\s*([^:,]*):\s*([^:,]*?)\s*(:log)?", given, re.I)
    if span is None and re.fullmatch(r"[-+.\d][^,]*:[^,]*", given) and not key.startswith(_TEXT_KEYS):
        raise InputError(f"--vary {option} is no range. Write KEY=first:last:count, with :log if wanted.")
    if span is None or key.startswith(_TEXT_KEYS):
        return key, [each.strip() for each in re.split(r",(?![^][]*\])", given)]  # not within brackets
    if not re.fullmatch(r"\d{1,9}", span[5]) or not 0 < int(span[5]) <= MOST_CASES:
        raise InputError(
            f'--vary {option}: the last part, "{span[5]}", is the number of values. Give a whole number from 1 to '
            f"{MOST_CASES:,}, the limit for a sweep."
        )
    try:
        first, last, unit = float(span[1]), float(span[3]), span[4].strip()
        if span[2].strip() not in ("", unit) or (span[6] and first * last <= 0):
            raise ValueError
    except ValueError:
        raise InputError(
            f"--vary {option} is no range. Give both ends as numbers in one unit, and of one sign for :log."
        ) from None
    values = (np.geomspace if span[6] else np.linspace)(first, last, int(span[5]))
    return key, [f"{value:.12g} {unit}" if unit else float(f"{value:.12g}") for value in values]


def as_number(value: Any) -> Any:
    """Return text that is a plain number as that number, and anything else as it is."""
    with suppress(ValueError):
        if isinstance(value, str) and math.isfinite(float(value)):
            return float(value)
    return value


def _for_case(key: str, value: Any) -> Any:
    """Prepare a value for the case. It stays text, unless it is a list, which a case does not read from text."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if key != "output.depths" or not isinstance(value, str | int | float):
        return value
    return value.strip()[1:-1].split(",") if isinstance(value, str) and _LIST.fullmatch(value) else [value]


def limited(values: Iterable[Any]) -> list[Any]:
    return list(itertools.islice(values, MOST_CASES + 1))


def full_key(case: Case, key: str) -> str:
    """Return the key in full. With one layer, its number may be left out."""
    name = key.strip() if key.startswith("mesh.soil.") else key.strip().lower()
    if len(case.layer) == 1:
        name = re.sub(r"^layer\.(?!\d)", "layer.1.", name)
    repeated: dict[str, Iterable[int | str]] = {
        f"{table}.": range(1, len(getattr(case, table) or ()) + 1) for table in ("layer", "body", "region")
    }
    repeated["mesh.soil."] = case.mesh.soil if case.mesh else ()
    known = [each for each in Case.declared_keys() if not each.startswith(tuple(repeated))]
    for prefix, tables in repeated.items():
        known += [
            each.replace(prefix, f"{prefix}{table}.")
            for each in Case.declared_keys()
            if each.startswith(prefix)
            for table in tables
        ]
    if name not in known:
        guess = did_you_mean(name, known).strip() or "Write it in full, as in pipe.cover. A label's heading has no dot."
        raise InputError(f"{key} cannot be varied: this case has no such key. {guess}")
    return name
