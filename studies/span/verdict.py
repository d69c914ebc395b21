"""The checks on a span or a route, and the verdict that they allow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mudline.model.beam.span import OnSeabed
from mudline.model.outcome.exhibits import Curve, Listing
from mudline.model.outcome.outcome import Checked, Danger, Headline, Notes, Solved

Verdict = Literal["safe", "unproven", "unsafe"]
WAYS = {"inline": "in line", "cross_flow": "across the flow"}


@dataclass(frozen=True, kw_only=True)
class Check:
    name: str  # of its result, before "_usage"
    title: str
    usage: float | None  # None if it has no figure
    error: float = 0.0
    verdict: Verdict
    reason: str  # why it gives that verdict, or what it compared
    in_results: bool = True

    @property
    def outcome(self) -> str:
        if self.usage is None and self.verdict != "unsafe":
            return "not checked"
        return {"safe": "passes", "unproven": "onset passed", "unsafe": "fails"}[self.verdict]


def limit_check(name: str, title: str, usage: float, error: float, compared: str) -> Check:
    verdict: Verdict = "safe" if usage <= 1 else "unsafe"
    return Check(name=name, title=title, usage=usage, error=error, verdict=verdict, reason=compared)


def not_checked(name: str, title: str, verdict: Verdict, why: str) -> Check:
    return Check(name=name, title=title, usage=None, verdict=verdict, reason=why)


def stress_check(stress: float, error: float, allowable: float | None, operating: bool) -> Check:
    title = "Equivalent stress" if operating else "Bending stress"
    if allowable is None:
        return not_checked("stress", title, "unproven", "pipe.allowable_stress is not given")
    compared = f"{stress / 1e6:.4g} MPa against {allowable / 1e6:.4g} MPa"
    return limit_check("stress", title, stress / allowable, error / allowable, compared)


def onset_frequencies(seabed: OnSeabed, speed: float, diameter: float) -> dict[str, float]:
    """In each plane, the natural frequency under which this flow may start a vibration."""
    return {
        "inline": speed / (seabed.inline_onset * diameter),
        "cross_flow": speed / (seabed.cross_flow_onset * diameter),
    }


def vibration_check(plane: str, onset_frequency: float, frequency: float, error: float) -> Check:
    title = f"Vibration {WAYS[plane]}"
    if not onset_frequency:
        return not_checked(plane, title, "safe", "no current or wave is given, so vibration was not screened")
    if not frequency:
        return not_checked(plane, title, "unproven", "only its touch on the bed keeps the span stiff this way")
    usage = onset_frequency / frequency
    return Check(
        name=plane,
        title=title,
        usage=usage,
        error=usage * error / frequency,
        verdict="safe" if usage <= 1 else "unproven",
        reason=f"{frequency:.3g} Hz, where this flow needs {onset_frequency:.3g} Hz or more",
    )


def usages(checks: Sequence[Check]) -> Notes:
    return [Solved(f"{check.name}_usage", check.usage, _error(check)) for check in checks if check.in_results]


def worst(checks: Sequence[Check]) -> Check:
    order: Mapping[Verdict, int] = {"safe": 0, "unproven": 1, "unsafe": 2}
    return max(checks, key=lambda check: (order[check.verdict], check.usage or 0))


def verdict(subject: str, checks: Sequence[Check], operating: bool) -> Notes:
    """`subject` is "span" or "route"."""
    governs = worst(checks)
    state = "In service" if operating else "As laid, with no pressure or temperature"
    if governs.verdict == "safe":
        skipped = any(check.name in WAYS and check.usage is None for check in checks)
        why = "it passes the checks that were made" + (", but vibration was not screened" if skipped else "")
    else:
        why = "; ".join(_fault(check) for check in checks if check.verdict == governs.verdict)
    headline = Headline(f"{state}, the {subject} is {governs.verdict}: {why}.")
    return [Solved("verdict", governs.verdict), Solved("governed_by", governs.name), headline]


def each_check(checks: Sequence[Check]) -> Notes:
    notes: Notes = [
        Checked(title=check.title, outcome=check.outcome, usage=check.usage and float(check.usage), reason=check.reason)
        for check in checks
    ]
    vibrating = [WAYS[check.name] for check in checks if check.name in WAYS and check.verdict == "unproven"]
    if vibrating:
        ways = " and ".join(vibrating)
        notes.append(Danger(f"The flow may start a vibration {ways}. mudline does not compute fatigue: check it."))
    close = [check.title.lower() for check in checks if check.usage and abs(check.usage - 1) < check.error]
    if close:
        notes.append(Danger(f"The margin on {' and '.join(close)} is within its error, so it could go either way."))
    return notes


def checks_listing(checks: Sequence[Check]) -> Listing:
    columns = [
        Curve("check", "", np.array([check.title for check in checks]), "Check"),
        Curve("usage", "", np.array([math.nan if check.usage is None else check.usage for check in checks]), "Usage"),
        Curve("outcome", "", np.array([check.outcome for check in checks]), "Outcome"),
        Curve("reason", "", np.array([check.reason for check in checks]), "From"),
    ]
    return Listing("checks", "Checks", "A usage over 1 is past its limit.", columns, ranking=None)


def _fault(check: Check) -> str:
    if check.usage is None:
        return check.reason
    if check.name in WAYS:
        return f"the flow is {check.usage:.2f} times the onset of vibration {WAYS[check.name]}"
    return f"the {check.title.lower()} is {check.usage:.0%} of its limit"


def _error(check: Check) -> float | None:
    return None if check.usage is None else check.error
