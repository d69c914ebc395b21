"""The result of a run, as users meet it."""

import copy
import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome import Outcome
from mudline.summary import plain_text
from mudline.version import __version__

FORMAT = 1


class Result:
    """Numbers by key: `results` by finite elements, `analytic` in closed form, `error_estimate` and `units`."""

    SAVED = ("results", "analytic", "error_estimate", "units", "warnings", "findings", "assumptions", "method")

    def __init__(self, outcome: Outcome, version: str = __version__) -> None:
        self._outcome, self._version = outcome, version
        self.case: Case = outcome.case
        self.results, self.analytic, self.error_estimate = outcome.results, outcome.analytic, outcome.error_estimate
        self.units, self.warnings = outcome.units, outcome.warnings

    def to_dict(self) -> dict[str, Any]:
        """What `results.json` holds."""
        saved = {key: copy.deepcopy(getattr(self._outcome, key)) for key in self.SAVED}
        return {"format": FORMAT, "version": self._version, "case": self.case.to_dict(), **saved}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write `results.json`, the report, figures, tables and ParaView files, all or none. Returns their paths."""
        from mudline.writers.folder import write_results

        return write_results(self._outcome, self.to_json(), Path(folder))

    def sample(self, x: ArrayLike, z: ArrayLike) -> dict[str, Array]:
        """The fields of the still ParaView file at points of the soil, wall or boundary. A pipe is at x = 0."""
        if self._outcome.sample is None:
            raise InputError("This result has no fields to sample. Run a seabed, pipe or burial case.")
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        if not (x.size and np.isfinite([x, z]).all()):
            raise InputError(f"x = {x} and z = {z} are not points. Give finite numbers, in metres.")
        fields = self._outcome.sample(x.ravel(), z.ravel())
        return {name: values.reshape((*x.shape, *values.shape[1:])) for name, values in fields.items()}

    def __repr__(self) -> str:
        return plain_text(self._outcome)
