"""What a study has to show, as plain data. The application draws it and writes it. A sketch's points are x + iz."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError

Fill = Literal["water", "lower water", "soil", "rock", "body", "support", "seepage", "overburden", "build-up"]
NO_MESH = "This analysis has no mesh to write: only a section has one. Use a seabed, pipe or pier case."
# Points "on line" take the colour of the curve before them. A "hidden" curve is only in the table.
# The last three are bars in a verdict's colour.
Style = Literal[
    "line", "dashed", "dotted", "points", "on line", "rings", "marked", "hidden", "safe", "unproven", "unsafe"
]


class Window(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def round(cls, across: Array, up: Array) -> "Window":
        return cls(across.min(), across.max(), up.min(), up.max())


@dataclass(frozen=True)
class Area:
    """The polygons of one material, or of one kind of liquefied zone. Later areas cover earlier ones."""

    fill: Fill
    label: str
    polygons: Sequence[Array]


class Dimension(NamedTuple):
    text: str
    start: complex
    end: complex


@dataclass(frozen=True)
class SketchView:
    title: str
    window: Window
    dimensions: Sequence[Dimension] = ()


@dataclass(frozen=True)
class Sketch:
    caption: str
    areas: Sequence[Area]
    views: Sequence[SketchView]
    name: str = "section"
    title: str = "The section, at true scale"


def rectangle(left: float, right: float, bottom: float, top: float) -> Array:
    return np.array([left + 1j * bottom, right + 1j * bottom, right + 1j * top, left + 1j * top])


def between(x: Array, lower: Array | float, upper: Array | float) -> Array:
    """Return the polygon between two curves over x."""
    return np.concatenate([x + 1j * lower, np.flip(x + 1j * upper)])


@dataclass(frozen=True)
class Curve:
    """One column of a chart's table. `unit` is SI. `label` is for the legend; the panel names the quantity."""

    key: str
    unit: str
    values: Array
    label: str = ""
    style: Style = "line"
    own_axis: Array | None = None  # its places, where they are not the chart's


@dataclass(frozen=True)
class Panel:
    label: str
    curves: Sequence[Curve]
    shaded: Sequence[tuple[Array, Array]] = ()  # bands, each between a lower and an upper curve
    downward: bool = False  # its values are depths
    logarithmic: bool = False
    names: Sequence[str] = ()  # for values that only count: what to write at 0, 1, 2 and so on


@dataclass(frozen=True)
class Chart:
    """A set of panels of curves over one common axis. A `downward` axis is a depth, and is drawn as one."""

    name: str
    title: str
    caption: str
    axis: Curve
    panels: Sequence[Panel]
    downward: bool = False
    logarithmic: Literal["", "x", "y", "xy"] = ""
    ticks: Sequence[float] = ()
    names: Sequence[str] = ()  # for an axis that only counts: what to write at each of its values, if anything
    marks: Sequence[tuple[float, str]] = ()  # named places on the axis
    is_path: bool = False  # of one panel, whose curves each have their own axis. It is drawn to scale, and has no table
    leads: bool = False  # the report has it straight after the verdict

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
    leads: bool = False  # the report has it straight after the verdict


@dataclass(frozen=True)
class Tornado:
    """How far one result moves from its `base` as each input goes through its range."""

    label: str
    unit: str
    base: float
    inputs: Sequence[str]
    results: Sequence[Array]  # for each input, from the low end of its range to the high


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


Figurable = Chart | Drawing | Sketch


@dataclass(frozen=True)
class Grid:
    """A set of points [point, 3], and cells by meshio's names for their kinds.

    `groups` flags each kind's cells by name.
    """

    points: Array
    cells: dict[str, Array]
    groups: dict[str, dict[str, Array]] = field(default_factory=dict)


@dataclass(frozen=True)
class Scene:
    """A set of real fields on a grid for ParaView: one still, and a frame for each of `times`."""

    name: str
    grid: Grid
    still: dict[str, Array] = field(default_factory=dict)
    cell_fields: dict[str, list[Array]] = field(default_factory=dict)
    times: Sequence[float] = ()
    frames: Callable[[], Iterable[dict[str, Array]]] = tuple
    axes: str = "xyz"  # mudline's names for ParaView's. A section's are "xzy"
    shown_as: Literal["field", "body", "water", "ground", "hidden"] = "field"
    focus: Array | None = None  # of a run's first scene: two opposite corners of the box to frame, if not all of it
    instant: float = 0.0  # of a run's first scene: the time to show
    outlines: Sequence[Array] = ()  # lines round its soils, each [point, (x, z)]
    coloured_by: str = ""  # if not by its first field


def component_names(axes: str, count: int) -> list[str]:
    """Name the 3 components of a vector, or the 6 of a symmetric tensor in ParaView's order."""
    pairs = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
    return list(axes) if count == 3 else [axes[first] + axes[second] for first, second in pairs]


class Exhibits:
    """What a study has to show. It overrides the parts that it has, and each is computed only when asked for."""

    axes = "xzy"  # the order of the components of what `sample` returns

    def figures(self) -> Sequence[Chart | Drawing]:
        """Return the charts and drawings. A chart's curves are also written as a table."""
        return ()

    def sketch(self) -> Sketch | None:
        return None

    def listings(self) -> Sequence[Listing]:
        return ()

    def scenes(self) -> Sequence[Scene]:
        return ()

    def mesh(self) -> Grid:
        raise InputError(NO_MESH)

    def sample(self, x: Array, y: Array, z: Array) -> dict[str, Array]:
        raise InputError("This result has no fields to sample. Run a case of a bed, or run its saved case again.")

    def pressure_waves(self, x: Array, y: Array, z: Array) -> tuple[Array, float]:
        """Return the complex amplitude of the pore pressure at these points, and the amplitude p0 on the open bed."""
        raise InputError('This analysis has no gauges to compare. Use analysis = "seabed", "pipe" or "pier".')

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        """Flag the points that can be sampled."""
        return np.ones(len(x), bool)

    def for_skfem(self, term: int | None) -> tuple[Any, Callable[[Array, Array], dict[str, Array]]]:
        """Return a scikit-fem mesh, and the complex fields at any of its points."""
        raise InputError("This result has no fields for scikit-fem. Run a seabed, pipe or pier case, not a saved one.")
