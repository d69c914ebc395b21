"""What every study says of its inputs and of its accuracy."""

import math
from collections.abc import Collection, Iterable
from functools import cache, cached_property
from inspect import get_annotations
from typing import Any, NamedTuple

from mudline.model.case import Case
from mudline.model.outcome.catalogue import Reported
from mudline.model.outcome.outcome import Caution, ClosedForm, Notes, Remark, Solved, Unused
from mudline.studies.levels import Estimate, Refined
from mudline.studies.sea.response import Statistics

LONGEST_LIFE = 1e6  # years, that are worth showing
_ALWAYS_USED = {"analysis", "title", "solver.tolerance", "solver.refinements", "report"}
DISCRETISATION = {"solver.order"}  # beams and a level bed's build-up have elements of one order


def ignored_keys(case: Case, used: Collection[str]) -> Notes:
    """Mark the keys outside `used` as unused, and warn of those that differ from their defaults.

    `used` names keys or whole tables, with "layer" for every soil.
    """
    notes: Notes = []
    given = []
    for key, value, field in case.entries():
        if _key_and_its_tables(case, key).isdisjoint({*used, *_ALWAYS_USED}):
            notes.append(Unused(key))
            if value != field.default:
                given.append(key)
    if given:
        them = "it" if len(given) == 1 else "them"
        warning = f"This {case.analysis} analysis ignores {', '.join(given)}: the results do not depend on {them}."
        notes.append(Remark(warning))
    return notes


def _key_and_its_tables(case: Case, key: str) -> set[str]:
    table, _, name = key.rpartition(".")
    is_soil = table.startswith("layer.") or table in case.other_soils
    parts = ["layer", name] if is_soil else key.split(".")
    return {".".join(parts[:length]) for length in range(1, len(parts) + 1)}


def tolerance_missed(case: Case, names: Iterable[str], excess: Iterable[float]) -> Notes:
    """Warn of each named quantity whose `excess`, its error over what the tolerance allows, is past 1."""
    missed = {name: ratio for name, ratio in zip(names, excess, strict=True) if ratio > 1}
    if not missed or case.solver.is_fixed:
        return []
    tolerance = case.solver.tolerance
    return [
        Caution(
            f"solver.tolerance = {tolerance:g} was not met for {', '.join(missed)}: refinement stopped at an estimated "
            f"{max(missed.values()) * tolerance:.2g}. See each result's error estimate."
        )
    ]


def results_of(record: object, prefix: str = "") -> Notes:
    """List the results that a record declares as `Reported`, on its fields and its properties."""
    kind: type = type(record)
    results: Notes = []
    for name, mark in _marks(kind).items():
        found = getattr(record, name)
        if found is not None or mark.even_if_none:
            results += _solved(prefix + (mark.key or name), found, prefix)
    return results


def no_results(keys: Iterable[str]) -> Notes:
    """List as null the results that could not be found."""
    return [Solved(key, None) for key in keys]


def refined_results(case: Case, refined: Refined[Any], leaving_out: Collection[str] = ()) -> Notes:
    """Give each field of the refined results under its own name, and warn if any missed the tolerance."""
    results = [note for note in _solved("", refined) if note.key not in leaving_out]
    return [*results, *tolerance_missed(case, refined.values._fields, refined.excess)]


@cache
def _marks(kind: type) -> dict[str, Reported]:
    hints = get_annotations(kind)
    for name, member in vars(kind).items():
        if isinstance(member, property | cached_property):
            getter = member.func if isinstance(member, cached_property) else member.fget
            hints[name] = getter.__annotations__.get("return")
    marks = ((name, mark) for name, hint in hints.items() for mark in getattr(hint, "__metadata__", ()))
    return {name: mark for name, mark in marks if isinstance(mark, Reported)}


def _solved(key: str, found: Any, prefix: str = "") -> list[Solved]:
    match found:
        case Estimate():
            return [Solved(key, *found)]
        case Statistics():
            return [Solved(f"{key}_{kind}", value, found.errors[kind]) for kind, value in found.values.items()]
        case Refined():
            return list(map(Solved, found.values._fields, found.values, found.errors))
        case dict():
            return [note for own_key, each in found.items() for note in _solved(prefix + own_key, each)]
    return [Solved(key, found)]


def force(newtons: float) -> str:
    """Write a force to three digits, in N, kN or MN."""
    size = abs(newtons)
    prefix, multiple = ("M", 1e6) if size >= 999_500 else ("k", 1e3) if size >= 999.5 else ("", 1)
    return f"{float(f'{newtons / multiple:.3g}'):g} {prefix}N"


def percentage(ratio: float) -> str:
    return "under 0.1%" if ratio < 1e-3 else f"{100 * ratio:.3g}%"


def time_in_words(seconds: float) -> str:
    if seconds < 300:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.3g} min" if seconds < 2 * 3600 else f"{seconds / 3600:.4g} h"


def closed_form_results(found: "NamedTuple | None", prefix: str = "") -> Notes:
    """Give each field of a record of closed forms under its own name."""
    return [ClosedForm(prefix + key, value) for key, value in found._asdict().items()] if found else []


def listed(words: Iterable[str]) -> str:
    """Join words as in "a, b and c", each once."""
    *first, last = list(dict.fromkeys(filter(None, words))) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def rounded_up(length: float) -> str:
    """Round a length up to the centimetre, or in a flume to the millimetre, so that what is printed is enough."""
    decimals = 3 if length < 0.1 else 2
    return f"{math.ceil(round(length * 10**decimals, 6)) / 10**decimals:.{decimals}f}"


def rounded_down(value: float, digits: int = 4) -> str:
    """Write a length or a life to so many digits, so that what is printed is still allowed."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1) if value else 1.0
    return f"{step * math.floor(value / step + 1e-9):.{digits}g}"


def life_in_years(years: float) -> str:
    """Round a fatigue life down to two digits, since it can move tenfold with a tenth of a span's length."""
    return f"{float(rounded_down(years, digits=2)):g}"


def life_in_words(years: float) -> str:
    return f"{life_in_years(years)} years" if years < LONGEST_LIFE else "over a million years"
