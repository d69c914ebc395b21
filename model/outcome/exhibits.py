"""What a study has to show, as plain data. The application draws it and writes it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mudline.model.arrays import Array
from mudline.model.errors import InputError

Style = Literal["line", "dashed", "dotted", "points", "rings", "marked"]


@dataclass(frozen=True)
class Curve:
    """One column of a chart's table. `unit` is SI. `label` is for the legend; the panel names the quantity."""

    key: str
    unit: str
    values: Array
    label: str = ""
    style: Style = "line"


@dataclass(frozen=True)
class Panel:
    label: str
    curves: Sequence[Curve]
    shaded: Sequence[tuple[Array, Array]] = ()  # bands, each between a lower and an upper curve


@dataclass(frozen=True)
class Chart:
    """Panels of curves over one common axis. A `downward` axis is a depth, and is drawn as one."""

    name: str
    title: str
    caption: str
    axis: Curve
    panels: Sequence[Panel]
    downward: bool = False
    logarithmic: Literal["", "x", "xy"] = ""
    ticks: Sequence[float] = ()
    names: Sequence[str] = ()  # for an axis that only counts: what to write at each of its values, if anything
    marks: Sequence[tuple[float, str]] = ()  # named places on the axis

    @property
    def columns(self) -> list[Curve]:
        return [self.axis, *(curve for panel in self.panels for curve in panel.curves)]


@dataclass(frozen=True)
class Listing:
    """A table of its own. The report shows its first rows, in the order of `ranking`, and nothing if that is None."""

    name: str
    title: str
    caption: str
    columns: Sequence[Curve]
    ranking: Array | None
    only_in_file: Sequence[Curve] = ()  # more columns, which would crowd the report


class Window(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def round(cls, across: Array, up: Array) -> "Window":
        return cls(across.min(), across.max(), up.min(), up.max())


@dataclass(frozen=True, kw_only=True)
class Picture:
    """A plane coloured by values at the points, or by a region number in each triangle, with lines on top."""

    title: str
    points: Array  # [(across, up), point]
    triangles: Array
    values: Array
    label: str
    unit: str
    window: Window
    lines: Sequence[Array] = ()  # each [point, (across, up)]
    colours: Literal["magnitude", "signed", "regions"] = "magnitude"
    axes: tuple[str, str] = ("x (m)", "z (m)")
    to_scale: bool = True  # false where the axes are not both lengths


@dataclass(frozen=True)
class Drawing:
    name: str
    title: str
    caption: str
    pictures: Sequence[Picture]
    banner: Chart | None = None  # of one panel, drawn over a single picture whose axis it shares


@dataclass(frozen=True)
class Grid:
    """Points [point, 3], and cells by meshio's names for their kinds. `groups` flags each kind's cells by name."""

    points: Array
    cells: dict[str, Array]
    groups: dict[str, dict[str, Array]] = field(default_factory=dict)


@dataclass(frozen=True)
class Scene:
    """Real fields on a grid for ParaView: one still, and a frame for each of `times`."""

    name: str
    grid: Grid
    cell_fields: dict[str, list[Array]]
    still: dict[str, Array]
    times: Sequence[float] = ()
    frames: Callable[[], Iterable[dict[str, Array]]] = tuple


class Exhibits:
    """What a study has to show. It overrides the parts that it has, and each is computed only when asked for."""

    def figures(self) -> Sequence[Chart | Drawing]:
        """A chart's curves are also written as a table."""
        return ()

    def listings(self) -> Sequence[Listing]:
        return ()

    def scenes(self) -> Sequence[Scene]:
        return ()

    def mesh(self) -> Grid:
        raise InputError("This analysis has no mesh to write: only a section has one. Use a seabed, pipe or pier case.")

    def sample(self, x: Array, z: Array) -> dict[str, Array]:
        raise InputError("This result has no fields to sample. Run a seabed, pipe, burial or build-up case.")
