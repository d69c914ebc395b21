"""The ways in which each kind of structure fails, and the one verdict that their checks allow.

The lists hold the ways that mudline cannot compute, too. So no analysis can be safe by leaving a check out.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

Status = Literal["passed", "failed", "inconclusive", "not checked", "not applicable"]
Verdict = Literal["safe", "unproven", "unsafe"]
ERRORS_IN_A_BAND = 3  # a margin within so many error estimates of zero is inconclusive


class Checklist(NamedTuple):
    titles: dict[str, str]  # by each check's name, in order
    not_covered: tuple[str, ...]


_BURIED_PIPE = Checklist(
    titles={
        "seepage": "Momentary balance, seepage criterion",
        "overburden": "Momentary balance, overburden criterion",
        "build-up": "Build-up of pore pressure",
        "upheaval": "Upheaval buckling",
        "clay-shear": "Shear failure of clay",
        "scour": "Scour",
        "exposure": "Drag and lift on an exposed crown",
    },
    not_covered=(
        "anchors and fishing gear",
        "moving sand waves",
        "slopes",
        "earthquakes",
        "fluid backfill",
        "slow creep upwards",
        "the pipe's wall",
    ),
)
_ROUTE = Checklist(
    titles={
        "stress": "Bending stress",
        "deflection": "Deflection",
        "buckling": "Buckling",
        "snapping": "Snapping",
        "inline": "Vibration in line",
        "cross-flow": "Vibration across the flow",
        "fatigue": "Fatigue",
        "wave-response": "Resonance with the wave",
        "small-slopes": "Large deflection",
        "stability": "Stability on the bed",
        "lateral-buckling": "Lateral buckling",
    },
    not_covered=("trawling", "local buckling and collapse", "corrosion", "the span's growth by scour"),
)
_SPAN = _ROUTE._replace(not_covered=(*_ROUTE.not_covered, "the stability of the pipe on the bed beside the span"))
CHECKLISTS = {"burial": _BURIED_PIPE, "span": _SPAN, "allowable-span": _SPAN, "route": _ROUTE}
_TITLES = _BURIED_PIPE.titles | _ROUTE.titles


class Margin(NamedTuple):
    """What is to spare before a check fails, in any unit, and the numerical error of that."""

    value: float
    error: float = 0.0

    @property
    def past_doubt(self) -> float:
        """What is to spare beyond the band of doubt. The check passes if this is not negative."""
        return self.value - ERRORS_IN_A_BAND * self.error

    @property
    def is_in_doubt(self) -> bool:
        return bool(abs(self.value) < ERRORS_IN_A_BAND * self.error)

    @property
    def fails(self) -> bool:
        return self.value < 0 and not self.is_in_doubt


def least_margin(margins: Iterable[Margin]) -> Margin:
    """Return the margin that decides among several: one that fails, or else the one nearest to doubt."""
    return min(margins, key=lambda margin: (not margin.fails, margin.past_doubt))


@dataclass(frozen=True)
class Check:
    """One way to fail, and how the case stands against it."""

    name: str
    status: Status
    reason: str  # what was compared, or what would settle it
    utilisation: float | None = None  # over 1 is past the limit
    error: float = 0.0  # of the utilisation
    own_title: str = ""  # in place of the checklist's
    margin: Margin | None = None
    own_fault: str = ""  # in place of the usual words for a check that does not pass

    @classmethod
    def of(
        cls, name: str, margin: Margin, reason: str, beyond: Status = "failed", tolerance_helps: bool = True
    ) -> Self:
        """Judge a margin. A screen is only inconclusive `beyond` its limit."""
        if not margin.is_in_doubt:
            return cls(name, beyond if margin.fails else "passed", reason, margin=margin)
        doubt = "That is within three numerical errors of the limit"
        doubt += ": a lower solver.tolerance would settle it" if tolerance_helps else ""
        check = cls(name, "inconclusive", f"{reason}. {doubt}", margin=margin)
        return replace(check, own_fault=f"{check.subject} is too close to its limit to call")

    def doubted(self, reason: str, fault: str) -> "Check":
        """Make a check that has passed inconclusive."""
        if self.status != "passed":
            return self
        return replace(self, status="inconclusive", reason=f"{self.reason}. {reason}", own_fault=fault)

    @property
    def title(self) -> str:
        return self.own_title or _TITLES[self.name]

    @property
    def subject(self) -> str:
        return f"the check of {self.title.split(',')[0].lower()}"

    @property
    def fault(self) -> str:
        """A clause on why the check keeps the verdict from being safe."""
        if self.own_fault:
            return self.own_fault
        if self.status == "failed":
            return f"it fails {self.subject}"
        return f"{self.subject} {'is inconclusive' if self.status == 'inconclusive' else 'could not be made'}"

    @property
    def is_open(self) -> bool:
        """Whether it could matter here, and is not settled."""
        return self.status in ("inconclusive", "not checked")

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "status": self.status,
            "title": self.title,
            "usage": self.utilisation,
            "reason": self.reason,
        }

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        return cls(saved["name"], saved["status"], saved["reason"], saved["usage"], own_title=saved["title"])


def verdict(checks: Sequence[Check]) -> Verdict:
    if any(check.status == "failed" for check in checks):
        return "unsafe"
    return "unproven" if any(check.is_open for check in checks) else "safe"


def severity(check: Check) -> tuple[bool, bool, float, float]:
    """Give a sort key: a failed check is worse than an open one, and then the larger utilisation is worse."""
    return (
        check.status == "failed",
        check.is_open,
        check.utilisation or 0,
        -check.margin.value if check.margin else -math.inf,
    )


def governing(checks: Sequence[Check]) -> Check:
    return max(checks, key=severity)


def faults(checks: Sequence[Check]) -> str:
    """Say in one clause why these checks are not safe, or nothing if they are."""
    word = verdict(checks)
    at_fault = [check for check in checks if word != "safe" and verdict([check]) == word]
    return ", and ".join(dict.fromkeys(check.fault for check in at_fault))


def require_every_check(analysis: str, checks: Sequence[Check]) -> None:
    """Raise if a study has left out a check of its list. That is a bug, and no fault of the user's."""
    wanted = list(CHECKLISTS[analysis].titles) if analysis in CHECKLISTS else []
    if [check.name for check in checks] != wanted:
        raise AssertionError(f"The {analysis} analysis must make the checks {wanted}, in that order.")
