"""What the analyses of a wave over a bed all show: its samples, scenes, pictures and gauges."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, TimedSea
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.meshes.views.whole_section import Verticals
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Listing, Panel, Picture, Scene
from mudline.model.outcome.sketch import Window
from mudline.studies.bed.field import Field, Fields, complex_parts
from mudline.studies.bed.gauges import STRESS_STEMS, Gauges
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.soil_charts import stress_charts
from mudline.studies.sea.charts import bed_pressure_curve, response_charts

_FLAGS = {"liquefied": "seepage_ratio", "liquefied_overburden": "overburden_ratio"}
_STRESS_HEADINGS = dict(zip((*STRESS_STEMS, "point_deviator_stress"), ("σ'xx", "σ'zz", "τxz", "Deviator"), strict=True))


class FieldExhibits(Exhibits, ABC):
    """A wave's fields in a bed. A subclass says where the soil is, and how to evaluate its solution."""

    scene_name = "fields"
    animated: tuple[str, ...] | None = None  # the fields of the frames, if not all

    def __init__(self, setting: WaveOnBed, gauges: Gauges, leading: Array) -> None:
        """Show the fields, with stills at the instant when the quantity whose transfer is `leading` peaks."""
        self._setting, self._sea, self._gauges, self._leading = setting, setting.sea, gauges, leading

    @abstractmethod
    def _make_view(self) -> View: ...

    @abstractmethod
    def _field_at(self, x: Array, y: Array, z: Array) -> Field:
        """Return the field at these points, or refuse one that is not in the soil."""

    @abstractmethod
    def _field_on(self, view: View) -> Field: ...

    @abstractmethod
    def _in_zones(self, points: SamplePoints, on_view: Fields) -> tuple[Array | bool, Array | bool]:
        """Flag the points that may count as liquefied by each criterion, given the fields on the view."""

    @abstractmethod
    def _outlines(self) -> list[Array]:
        """Return the lines round the soils, each as [point, (x, z)]."""

    def listings(self) -> list[Listing]:
        return gauge_listings(self._gauges)

    def scenes(self) -> list[Scene]:
        view = self._view
        times = self._sea.frame_times(self._time) if isinstance(self._sea, TimedSea) else np.zeros(0)

        def frames() -> Iterator[Fields]:
            for frame in self._field.frames(times):
                if self.animated:
                    yield {name: values for name, values in frame.items() if name in self.animated}
                else:
                    yield frame | self._liquefied(self._field, frame, frame)

        scene = Scene(
            name=self.scene_name,
            grid=view.grid,
            still=self._still(self._field),
            cell_fields=view.soil_regions,
            times=times.tolist(),
            frames=frames,
            axes=self.axes,
            instant=self._sea.in_first_cycle(self._time) if isinstance(self._sea, TimedSea) else 0.0,
            outlines=self._outlines(),
        )
        return [scene]

    def sample(self, x: Array, y: Array, z: Array) -> Fields:
        return self._still(self._field_at(x, y, z))

    def pressure_waves(self, x: Array, y: Array, z: Array) -> tuple[Array, float]:
        if not isinstance(self._sea, PeriodicSea):
            raise InputError(
                "This wave has no one amplitude to compare with a gauge's. Give a regular wave, such as one of the "
                "frequencies in it, with the gauges' amplitudes at that frequency."
            )
        return self._field_at(x, y, z).harmonic(0).state.pressure, float(abs(self._sea.pressure[0]))

    @cached_property
    def _time(self) -> float:
        return float(self._sea.peak(self._leading)[1]) if isinstance(self._sea, TimedSea) else 0.0

    @cached_property
    def _view(self) -> View:
        return self._make_view()

    @cached_property
    def _field(self) -> Field:
        return self._field_on(self._view)

    def _still(self, field: Field) -> Fields:
        still, shear, depths = field.summary(self._time), self._setting.shear, -field.points.z
        if shear and shear.failure_depth:
            still["level_bed_fails_in_shear"] = np.interp(depths, shear.depths, np.nan_to_num(shear.excess)) > 0
        if shear and shear.clay_ratio:
            still["level_bed_clay_shear_ratio"] = np.interp(depths, shear.depths, np.nan_to_num(shear.of_clay))
        if self._setting.ground.unit_weights is None:
            return still
        return still | self._liquefied(field, field.at_worst(self._time), self._field.at_worst(self._time))

    def _liquefied(self, field: Field, fields: Fields, on_view: Fields) -> Fields:
        """Flag where each criterion is met outside clay."""
        if self._setting.ground.unit_weights is None:
            return {}
        zones = zip(_FLAGS.items(), self._in_zones(field.points, on_view), strict=True)
        return {flag: ~field.in_clay & zone & (fields[ratio] >= 1) for (flag, ratio), zone in zones if ratio in fields}


class SectionExhibits(FieldExhibits):
    """A wave's fields over a plane section."""

    @abstractmethod
    def _points(self, x: Array, z: Array) -> SamplePoints: ...

    @abstractmethod
    def _field_in(self, points: SamplePoints) -> Field: ...

    @abstractmethod
    def _skfem_mesh(self) -> Any: ...

    def for_skfem(self, term: int | None) -> tuple[Any, Callable[[Array, Array], Fields]]:
        sea, ground = self._sea, self._setting.ground
        if not isinstance(sea, PeriodicSea):
            raise InputError(
                "to_skfem needs a regular wave, since no other has one complex amplitude. Use sample instead."
            )
        if term is not None and term not in range(1, len(sea.pressure) + 1):
            raise InputError(f"term = {term}: this wave has the harmonics 1 to {len(sea.pressure)}. Give one of them.")

        def fields(x: Array, z: Array) -> Fields:
            points = self._points(x, np.minimum(z, 0) if ground.level else z)
            state = self._field_in(points).harmonic((term or 1) - 1).state
            horizontal, vertical = state.displacement
            moving = {"horizontal_displacement": horizontal, "vertical_displacement": vertical}
            return {"pore_pressure": state.pressure, **(moving if ground.bed.deforms else {})}

        return self._skfem_mesh(), fields

    def _pictures(self, title_of_instant: str, window: Window, lines: list[Array]) -> list[Picture]:
        """Picture the pore pressure at the instant of the stills, and its amplitude if it has one."""
        picture = partial(self._view.picture, label="Pore pressure", unit="Pa", window=window, lines=lines)
        if not isinstance(self._sea, TimedSea):
            return [picture(title="Standard deviation", values=self._field.summary(self._time)["pore_pressure_std"])]
        (instant,) = self._field.frames(np.array([self._time]))
        at_instant = picture(title=title_of_instant, values=instant["pore_pressure"], colours="signed")
        if len(self._sea.pressure) > 1:
            return [at_instant]
        return [picture(title="Amplitude", values=self._field.at_worst(self._time)["pore_pressure"]), at_instant]

    def _moving(self, bodies: Scene, times: Sequence[float]) -> Scene:
        """Give each body the rigid motion that it shares with the soil on its wall."""
        if not (self._setting.bed.deforms and times):
            return bodies
        (x, z, _), (numbers,), (triangles,) = (
            bodies.grid.points.T,
            *bodies.cell_fields.values(),
            bodies.grid.cells.values(),
        )
        on_wall, body = np.flatnonzero(self.in_soil(x, 0 * x, z)), np.zeros(len(x), int)
        body[triangles] = numbers[:, None]
        field = self._field_in(self._points(x[on_wall], z[on_wall]))
        sway_heave_roll = np.array([[1 + 0 * x, 0 * x, -z], [0 * x, 1 + 0 * x, x], [0 * x] * 3]).transpose(2, 0, 1)
        rigid = np.concatenate([sway_heave_roll * (body == each)[:, None, None] for each in np.unique(body)], axis=-1)
        fitted = np.linalg.pinv(rigid[on_wall].reshape(-1, rigid.shape[-1]))

        def frames(instants: Sequence[float] = times) -> Iterator[Fields]:
            moved = (each["displacement"].ravel() for each in field.frames(np.array(instants)))
            return ({"displacement": rigid @ (fitted @ each)} for each in moved)

        if len(self._sea.pressure) > 1:
            return replace(bodies, still=next(frames([self._time])), times=times, frames=frames, axes="xzy")
        real, imaginary = (each["displacement"] for each in frames([0, np.pi / 2 / self._sea.frequency[0]]))
        still = complex_parts({"displacement": real + 1j * imaginary})
        return replace(bodies, still=still, times=times, frames=frames, axes="xzy")

    def _field_at(self, x: Array, y: Array, z: Array) -> Field:
        return self._field_in(self._points(x, z))

    def _field_on(self, view: View) -> Field:
        return self._field_in(view.points)

    def _in_zones(self, points: SamplePoints, on_view: Fields) -> tuple[Array, bool]:
        """By seepage, all the soil above must be liquefied too."""
        firm = np.where(self._field.in_clay, 1, 1 - on_view["seepage_ratio"])
        return points.z > self._verticals.highest_positive(firm, points.x), True

    @cached_property
    def _verticals(self) -> Verticals:
        return Verticals(self._view)


def interfaces(levels: Array, half_width: float, gap: Callable[[float], float] = lambda z: 0.0) -> list[Array]:
    """Return lines along the bed, the interfaces and the rock. Each leaves out |x| < gap(z)."""
    return [
        np.array([[side * gap(z), z], [side * half_width, z]]) for z in levels[np.isfinite(levels)] for side in (-1, 1)
    ]


def gauge_charts(gauges: Gauges) -> list[Chart]:
    if not gauges.points.size:
        return []
    labels = ["(" + ", ".join(f"{value:g}" for value in point) + ")" for point in gauges.points.T]
    curves = [
        Curve(f"point_pressure_{number}", "Pa", each, label)
        for number, (label, each) in enumerate(zip(labels, gauges.transfer, strict=True), 1)
    ]
    panel = Panel("Pore pressure", [*curves, bed_pressure_curve(gauges.sea)])
    caption = "Each is named by its place in metres."
    charts = response_charts(gauges.sea, "point", "Pressure at the gauges", caption, [panel])
    named = [each if each.name.startswith("point") else replace(each, name=f"point_{each.name}") for each in charts]
    return [*named, *(stress_charts(gauges.stresses, labels) if gauges.stresses else [])]


def gauge_listings(gauges: Gauges) -> list[Listing]:
    if not gauges.points.size:
        return []
    axes = "xz" if len(gauges.points) == 2 else "xyz"
    columns = [Curve(axis, "m", values, axis) for axis, values in zip(axes, gauges.points, strict=True)]
    names = {"max": "Largest", "min": "Least", "std": "Standard deviation"}
    for kind, values in gauges.sea.statistics(gauges.transfer).items():
        columns.append(Curve(f"point_pressure_{kind}", "Pa", values, names[kind]))
    caption = "The pore pressure at each of output.points, and any largest effective stresses."
    if isinstance(gauges.sea, PeriodicSea):
        columns.append(Curve("point_pressure_phase", "deg", np.angle(gauges.transfer[:, 0], deg=True), "Phase"))
        caption += " The phase is the first harmonic's lag behind the crest at x = 0."
    for stem, found in gauges.stresses.statistics.items() if gauges.stresses else ():
        columns.append(Curve(f"{stem}_max", "Pa", found.values["max"], _STRESS_HEADINGS[stem]))
    return [Listing("points", "Gauges", caption, columns, np.arange(gauges.points.shape[1]))]
