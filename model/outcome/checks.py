"""The ways in which each kind of structure fails, and the one verdict that their checks allow.

The lists hold the ways that mudline cannot compute, too. So no analysis can be safe by leaving a check out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

Status = Literal["passed", "failed", "inconclusive", "not checked", "not applicable"]
Verdict = Literal["safe", "unproven", "unsafe"]
_ERRORS_IN_A_MARGIN = 3  # a margin under so many error estimates gets a warning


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


@dataclass(frozen=True)
class Check:
    """One way to fail, and how the case stands against it."""

    name: str
    status: Status
    reason: str  # what was compared, or what would settle it
    utilisation: float | None = None  # over 1 is past the limit
    error: float = 0.0  # of the utilisation
    is_close: bool = False  # the margin is too small for its error estimate
    own_title: str = ""  # in place of the checklist's

    @property
    def title(self) -> str:
        return self.own_title or (_BURIED_PIPE.titles | _ROUTE.titles)[self.name]

    @property
    def is_open(self) -> bool:
        """Whether it could matter here, and is not settled."""
        return self.status in ("inconclusive", "not checked")

    @property
    def outcome(self) -> str:
        """The status in the four words of `outcome` in `results.json`, which programs may rely on."""
        if self.status == "inconclusive" and self.name in ("inline", "cross-flow") and self.utilisation:
            return "onset passed"
        if self.status == "inconclusive" and self.name in ("deflection", "seepage", "overburden"):
            return "fails"
        return {"passed": "passes", "failed": "fails"}.get(self.status, "not checked")

    def to_dict(self) -> dict[str, Any]:
        released = {"title": self.title, "outcome": self.outcome, "usage": self.utilisation, "reason": self.reason}
        return {"name": self.name, "status": self.status, **released}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        """Read an entry of `results.json`. One of release 0.2 has no name or status."""
        by_outcome = {"passes": "passed", "fails": "failed", "onset passed": "inconclusive"}
        status: Any = saved.get("status") or by_outcome.get(saved["outcome"], "not checked")
        return cls(saved.get("name", ""), status, saved["reason"], saved["usage"], own_title=saved["title"])


def verdict(checks: Sequence[Check]) -> Verdict:
    if any(check.status == "failed" for check in checks):
        return "unsafe"
    return "unproven" if any(check.is_open for check in checks) else "safe"


def severity(check: Check) -> tuple[bool, bool, float]:
    """Give a sort key: a failed check is worse than an open one, and then the larger utilisation is worse."""
    return check.status == "failed", check.is_open, check.utilisation or 0


def governing(checks: Sequence[Check]) -> Check:
    return max(checks, key=severity)


def is_close(margin: float, error: float) -> bool:
    """Say whether a margin is so small beside its error estimate that its sign is in doubt."""
    return bool(abs(margin) < _ERRORS_IN_A_MARGIN * error)


def require_every_check(analysis: str, checks: Sequence[Check]) -> None:
    """Raise if a study has left out a check of its list. That is a bug, and no fault of the user's."""
    wanted = list(CHECKLISTS[analysis].titles) if analysis in CHECKLISTS else []
    if [check.name for check in checks] != wanted:
        raise AssertionError(f"The {analysis} analysis must make the checks {wanted}, in that order.")
