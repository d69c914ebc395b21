"""What a study of convergence and one of sensitivity both give."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.model.outcome.exhibits import Figurable, Tornado
from mudline.summary.text import wrapped
from mudline.sweeps.journal import Row
from mudline.writers.own_files import recorded
from mudline.writers.staging import files_in
from mudline.writers.tables import write_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Reruns:
    """The outcome of many runs.

    `rows` are the lines of its CSV table, as dictionaries, and `findings` are sentences.
    """

    rows: list[Row]
    findings: list[str]
    _name: str
    _printed_table: str
    _undrawn: Mapping[str, Figurable | Tornado]

    @property
    def figures(self) -> dict[str, "Figure"]:
        from mudline.writers.figures import in_present_style

        return in_present_style(self._undrawn, self._drawn)

    @cached_property
    def _drawn(self) -> dict[str, dict[str, "Figure"]]:
        return {}

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the table and the figures, all or none. Returns their paths."""
        from mudline.writers.figures import save_figures

        with recorded(Path(folder)) as scratch:
            write_rows(self.rows, scratch / f"{self._name}.csv")
            save_figures({scratch / f"{name}.png": each for name, each in self._undrawn.items()})
            self._write_more(scratch)
            paths = [Path(folder) / name for name in files_in(scratch)]
        return paths

    def _write_more(self, folder: Path) -> None:
        """Write any other files, once the table and the figures are in the folder."""

    def __repr__(self) -> str:
        return "\n\n".join([*map(wrapped, self.findings), self._printed_table])
