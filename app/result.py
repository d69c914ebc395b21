"""The result of a run, as users meet it."""

import copy
import json
from collections.abc import KeysView
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mudline.migration import migrated
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome.checks import Check
from mudline.model.outcome.exhibits import Figurable, component_names
from mudline.model.outcome.outcome import Outcome
from mudline.process import one_thread
from mudline.readers.text import read_text
from mudline.summary.text import plain_text
from mudline.version import __version__
from mudline.writers.tables import tables_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
FORMAT = 2
SAVED = ("results", "analytic", "error_estimate", "units", "warnings", "findings", "assumptions", "method")
SAVED_IF_ANY = (
    "answer",
    "not_covered",
    "verdict_scope",
    "assumed",
    "if_favourable",
)  # files of earlier releases lack them
_MOST_MEGABYTES = 50


class Samples(dict[str, Array]):
    """The fields by name. A vector or a tensor has its components along its last axis.

    A data frame takes only flat columns, and asks for them through `keys()`. So that alone lists the points' places,
    and each component by itself, such as `displacement_amplitude_z`.
    """

    def __init__(self, fields: dict[str, Array], points: Array, axes: str) -> None:
        super().__init__(fields)
        self._columns = {axis: points["xyz".index(axis)] for axis in ("xyz" if axes == "xyz" else "xz")}
        for name, values in fields.items():
            if values.shape == points.shape[1:]:
                self._columns[name] = values
            else:
                components = enumerate(component_names(axes, values.shape[-1]))
                self._columns |= {f"{name}_{component}": values[..., number] for number, component in components}

    def __missing__(self, name: str) -> Array:
        return np.asarray(self._columns[name])

    def keys(self) -> KeysView[str]:  # type: ignore[override]
        return self._columns.keys()


class Result:
    """A run's numbers by key: `results` by finite elements, `analytic` in closed form, `error_estimate` and `units`.

    A profile is a NumPy array. `findings` and `warnings` are sentences.
    """

    def __init__(self, outcome: Outcome, saved: dict[str, Any] | None = None) -> None:
        self._outcome, self._saved = outcome, saved
        self._drawn: dict[str, dict[str, Figure]] = {}  # by their style
        self.case: Case = outcome.case
        self.results, self.analytic, self.error_estimate = (
            {key: np.array(value) if isinstance(value, list) else value for key, value in part.items()}
            for part in (outcome.results, outcome.analytic, outcome.error_estimate)
        )
        self.units, self.findings, self.warnings = outcome.units, outcome.findings, outcome.warnings
        self.checks, self.not_covered = [check.to_dict() for check in outcome.checks], outcome.not_covered
        self.assumed, self.if_favourable = outcome.assumed, outcome.if_favourable

    @property
    def figures(self) -> dict[str, "Figure"]:
        """The report's figures by name, in matplotlib's present settings, as figures that pyplot does not know of."""
        from mudline.writers.figures import in_present_style

        return in_present_style({each.name: each for each in self._undrawn}, self._drawn)

    @cached_property
    def tables(self) -> dict[str, dict[str, Array]]:
        """The CSV tables by name, each as arrays by column, in SI."""
        tables = tables_of([*self._undrawn, *self._outcome.listings()])
        return {name: {column.key: np.array(column.values) for column in columns} for name, columns in tables.items()}

    def sample(
        self, x: ArrayLike, z: ArrayLike, y: ArrayLike = 0.0, *, outside: Literal["refuse", "nan"] = "refuse"
    ) -> dict[str, Array]:
        """Return the fields of the still ParaView file at points of the soil, its wall or its boundary.

        A pipe or pier is at x = 0. A point that is not in the soil is refused, or with `outside="nan"` gets NaN. For a
        list of points, `pandas.DataFrame` takes what is returned.
        """
        points = np.array(np.broadcast_arrays(*(np.asarray(each, float) for each in (x, y, z))))
        if not (points.size and np.isfinite(points).all()):
            raise InputError(f"x = {x!r}, y = {y!r} and z = {z!r} are not points. Give finite numbers, in metres.")
        if outside not in ("refuse", "nan"):
            raise InputError(f'outside = {outside!r} is not a choice. Give "refuse" or "nan".')
        exhibits, flat = self._outcome.exhibits, points.reshape(3, -1)
        with one_thread():
            inside = exhibits.in_soil(*flat) if outside == "nan" else np.ones(flat.shape[1], bool)
            if not inside.any():
                raise InputError("None of these points is in the soil. z is 0 on the bed and negative below it.")
            fields = exhibits.sample(*flat[:, inside])
        for name, values in fields.items() if outside == "nan" else ():
            fields[name] = np.full((len(inside), *values.shape[1:]), np.nan)
            fields[name][inside] = values
        shaped = {name: values.reshape((*points.shape[1:], *values.shape[1:])) for name, values in fields.items()}
        return Samples(shaped, points, exhibits.axes)

    def to_skfem(self, term: int | None = None) -> tuple[Any, dict[str, Array]]:
        """Return a scikit-fem basis of second order on the whole section, and the complex amplitude of each total field
        on it.

        `term` is a steep wave's harmonic [1], or a pier's Fourier order [0].
        """
        from skfem import Basis, ElementTriP2

        with one_thread():
            mesh, fields_at = self._outcome.exhibits.for_skfem(term)
            return Basis(mesh, ElementTriP2()), fields_at(*mesh.doflocs)

    def to_dict(self) -> dict[str, Any]:
        """Return what `results.json` holds. A result that was read from a file gives that file, in its own format."""
        parts = {key: getattr(self._outcome, key) for key in (*SAVED, *SAVED_IF_ANY)} | {"checks": self.checks}
        case = {"case": self.case.to_dict(), "defaults": self.case.defaults}
        return copy.deepcopy(self._saved or {"format": FORMAT, "version": __version__, **case, **parts})

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def write(self, folder: str | PathLike[str], *, report: bool = True, paraview: bool = True) -> list[Path]:
        """Write `results.json`, the report, figures, tables and ParaView files, all or none. Returns their paths."""
        from mudline.writers.folder import write_results

        with one_thread():
            figures = self._undrawn if report else None
            return write_results(self._outcome, self.to_json(), Path(folder), figures, paraview)

    @cached_property
    def _undrawn(self) -> list[Figurable]:
        outcome = self._outcome
        with one_thread():
            sketch = outcome.exhibits.sketch()
            return [*([sketch] if sketch else []), *outcome.exhibits.figures()]

    def __repr__(self) -> str:
        return plain_text(self._outcome)

    def _repr_html_(self) -> str:
        from mudline.writers.pages.report import results_html

        return results_html(self._outcome)


def load_result(path: str | PathLike[str]) -> Result:
    """Read a `results.json`. It holds the numbers; for figures and fields, run its `case` again."""
    path = Path(path)
    content = read_text(path, _MOST_MEGABYTES)
    try:
        saved: dict[str, Any] = json.loads(content)
        if saved["format"] > FORMAT:
            raise InputError(
                f"{path} has format {saved['format']}, and this mudline reads up to {FORMAT}. Install a later one."
            )
        now = migrated(saved)
        parts = {key: now[key] for key in SAVED} | {key: now[key] for key in SAVED_IF_ANY if key in now}
        case = Case.from_dict(now["case"] | {"defaults": now.get("defaults", [])})
        return Result(Outcome(case, **parts, checks=[Check.from_dict(each) for each in now.get("checks", ())]), saved)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{path} is not a whole results.json from mudline. A case file is TOML, named *.toml."
        ) from None
