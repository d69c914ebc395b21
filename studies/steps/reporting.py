"""What every study says of its inputs and of its accuracy."""

from collections.abc import Collection, Sequence

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome import Outcome

_ALWAYS_USED = {"analysis", "title", "solver.tolerance"}


def warn_of_ignored_keys(outcome: Outcome, used: Collection[str]) -> None:
    """`used` names keys or whole tables, with "layer" for every soil. A key at its default value says nothing."""
    ignored = []
    for key, value, field in outcome.case.entries():
        table, _, name = key.rpartition(".")
        is_soil = table.startswith("layer.") or table in outcome.case.other_soils
        parts = ["layer", name] if is_soil else key.split(".")
        names = {".".join(parts[:length]) for length in range(1, len(parts) + 1)}
        if names.isdisjoint({*used, *_ALWAYS_USED}):
            outcome.unused_keys.add(key)
            if value != field.default:
                ignored.append(key)
    if ignored:
        outcome.warnings.append(
            f"This {outcome.case.analysis} analysis ignores {', '.join(ignored)}: "
            f"the results do not depend on {'it' if len(ignored) == 1 else 'them'}."
        )


def warn_if_tolerance_missed(outcome: Outcome, names: Sequence[str], excess: Array) -> None:
    """`excess` is each named quantity's error estimate over what the tolerance allows."""
    if np.max(excess) > 1:
        tolerance = outcome.case.solver.tolerance
        missed = dict.fromkeys(name for name, ratio in zip(names, excess, strict=True) if ratio > 1)
        outcome.warnings.append(
            f"solver.tolerance = {tolerance:g} was not met for {', '.join(missed)}: refinement stopped at an estimated "
            f"{np.max(excess) * tolerance:.2g}. See each result's error estimate."
        )
