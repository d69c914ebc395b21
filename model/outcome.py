"""What a study finds."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.exhibits import Exhibits


@dataclass
class Outcome:
    """Numbers by key, and the means to show them."""

    case: Case
    results: dict[str, Any] = field(default_factory=dict)
    analytic: dict[str, Any] = field(default_factory=dict)
    error_estimate: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)  # the results in words
    assumptions: list[str] = field(default_factory=list)
    method: dict[str, Any] = field(default_factory=dict)  # facts of the wave and the discretisation
    unused_keys: set[str] = field(default_factory=set)
    exhibits: Exhibits = field(default_factory=Exhibits)

    def showing(self, exhibits: Exhibits) -> Self:
        """A copy, since exhibits may refer to this outcome, and a cycle would keep their matrices in memory."""
        return replace(self, exhibits=exhibits)

    def add_result(self, key: str, unit: str, value: Any, error: Any = None) -> None:
        self.results[key], self.error_estimate[key], self.units[key] = _plain(key, value), _plain(key, error), unit

    def add_analytic(self, key: str, unit: str, value: Any) -> None:
        self.analytic[key], self.units[key] = _plain(key, value), unit

    def add_fact(self, key: str, unit: str, value: Any) -> None:
        self.method[key], self.units[key] = _plain(key, value), unit


def _plain(key: str, value: Any) -> Any:
    array = np.asarray(value)
    if array.dtype.kind != "f":
        return array.tolist()
    if not np.isfinite(array).all():
        raise ConvergenceError(f"{key} did not come out as a finite number. Check the case for extreme values.")
    return (array + 0.0).tolist()  # turns -0.0 into 0.0
