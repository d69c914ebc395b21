"""The result of a run, as users meet it."""

import copy
import json
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Chart, Drawing
from mudline.model.outcome.outcome import Outcome
from mudline.process import one_thread
from mudline.summary import plain_text
from mudline.version import __version__
from mudline.writers.tables import tables_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
SAVED = ("results", "analytic", "error_estimate", "units", "warnings", "findings", "assumptions", "method")


class Result:
    """Numbers by key: `results` by finite elements, `analytic` in closed form, `error_estimate` and `units`.

    A profile is a NumPy array. `findings` and `warnings` are sentences.
    """

    def __init__(self, outcome: Outcome, version: str = __version__) -> None:
        self._outcome, self._version = outcome, version
        self.case: Case = outcome.case
        self.results, self.analytic, self.error_estimate = (
            {key: np.array(value) if isinstance(value, list) else value for key, value in part.items()}
            for part in (outcome.results, outcome.analytic, outcome.error_estimate)
        )
        self.units, self.findings, self.warnings = outcome.units, outcome.findings, outcome.warnings

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        """The report's figures by name, as matplotlib figures that pyplot does not know of."""
        from mudline.writers.figures import draw

        return {each.name: draw(each) for each in self._undrawn}

    @cached_property
    def tables(self) -> dict[str, dict[str, Array]]:
        """The CSV tables by name, each as arrays by column, in SI."""
        tables = tables_of([*self._undrawn, *self._outcome.exhibits.listings()])
        return {name: {column.key: np.array(column.values) for column in columns} for name, columns in tables.items()}

    def sample(self, x: ArrayLike, z: ArrayLike) -> dict[str, Array]:
        """The fields of the still ParaView file at points of the soil, wall or boundary. A pipe is at x = 0."""
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        if not (x.size and np.isfinite([x, z]).all()):
            raise InputError(f"x = {x} and z = {z} are not points. Give finite numbers, in metres.")
        with one_thread():
            fields = self._outcome.exhibits.sample(x.ravel(), z.ravel())
        return {name: values.reshape((*x.shape, *values.shape[1:])) for name, values in fields.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `results.json` holds."""
        saved = {key: copy.deepcopy(getattr(self._outcome, key)) for key in SAVED}
        return {"format": FORMAT, "version": self._version, "case": self.case.to_dict(), **saved}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write `results.json`, the report, figures, tables and ParaView files, all or none. Returns their paths."""
        from mudline.writers.folder import write_results

        with one_thread():
            return write_results(self._outcome, self._undrawn, self.to_json(), Path(folder))

    @cached_property
    def _undrawn(self) -> list[Chart | Drawing]:
        with one_thread():
            return list(self._outcome.exhibits.figures())

    def __repr__(self) -> str:
        return plain_text(self._outcome)

    def _repr_html_(self) -> str:
        from mudline.writers.report import results_html

        return results_html(self._outcome)
