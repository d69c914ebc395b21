"""What every study says of its inputs and of its accuracy."""

from collections.abc import Collection, Iterable

from mudline.model.case import Case
from mudline.model.outcome.outcome import Caution, Notes, Remark, Unused

_ALWAYS_USED = {"analysis", "title", "solver.tolerance", "solver.refinements", "report"}
DISCRETISATION = {"solver.order"}  # beams and a level bed's build-up have elements of one order


def ignored_keys(case: Case, used: Collection[str]) -> Notes:
    """`used` names keys or whole tables, with "layer" for every soil. A key at its default value gets no warning."""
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
    """`excess` is each named quantity's error estimate over what the tolerance allows."""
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
