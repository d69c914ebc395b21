"""What the analyses of a bed all show: its samples, scenes, pictures and gauges."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, TimedSea
from mudline.meshes.views.sample_points import SamplePoints
from mudline.meshes.views.whole_section import Verticals
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Exhibits, Grid, Listing, Picture, Scene, Window
from mudline.studies.bed.charts import gauge_listings
from mudline.studies.bed.field import Field, Fields, PlaneField, WaveField, complex_parts
from mudline.studies.bed.gauges import Gauges, solved_field
from mudline.studies.bed.section_view import SectionView
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.view import BedView
from mudline.studies.bed.water_field import WaterField
from mudline.studies.pipe.section import whole_section
from mudline.studies.sea.response import Response

_FLAGS = {"liquefied": "seepage_ratio", "liquefied_overburden": "overburden_ratio"}


AnyField = TypeVar("AnyField", bound=Field)


class FieldExhibits(Exhibits, ABC, Generic[AnyField]):
    """The samples and scenes of any field in any bed. A subclass says how to evaluate its solution, and when."""

    scene_name, coloured_by = "fields", ""

    def __init__(self, shown: BedView) -> None:
        self._shown = shown

    @abstractmethod
    def _field_in(self, points: SamplePoints) -> AnyField: ...

    @property
    @abstractmethod
    def _time(self) -> float:
        """The instant that matters most."""

    @abstractmethod
    def _frame_times(self) -> tuple[Array, float]:
        """Return the times of the frames, and that which ParaView shows first."""

    def scenes(self) -> list[Scene]:
        view, (times, first) = self._shown.view, self._frame_times()
        soil = Scene(
            name=self.scene_name,
            grid=view.grid,
            still=self._still(self._field),
            cell_fields=view.soil_regions,
            times=times.tolist(),
            frames=partial(self._frames, times),
            axes=self.axes,
            focus=self._shown.focus,
            instant=first,
            outlines=self._shown.outlines(),
            coloured_by=self.coloured_by,
        )
        return [soil, *self._shown.bodies()]

    def sample(self, x: Array, y: Array, z: Array) -> Fields:
        return self._still(self._field_in(self._shown.points(x, y, z)))

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return self._shown.in_soil(x, y, z)

    def mesh(self) -> Grid:
        return self._shown.mesh()

    @cached_property
    def _field(self) -> AnyField:
        return self._field_in(self._shown.view.points)

    def _still(self, field: AnyField) -> Fields:
        return field.summary(self._time)

    def _frames(self, times: Array) -> Iterator[Fields]:
        return self._field.frames(times)


class WaveExhibits(FieldExhibits[WaveField]):
    """A wave's own fields, with its gauges and the soil that it liquefies for a moment."""

    def __init__(self, shown: BedView, setting: WaveOnBed, gauges: Gauges, leading: Array) -> None:
        """Show the fields, with stills at the instant when the quantity whose transfer is `leading` peaks."""
        super().__init__(shown)
        self._setting, self._sea, self._gauges, self._leading = setting, setting.sea, gauges, leading

    @abstractmethod
    def _in_zones(self, points: SamplePoints, on_view: Fields) -> tuple[Array | bool, Array | bool]:
        """Flag the points that may count as liquefied by each criterion, given the fields on the view."""

    def listings(self) -> list[Listing]:
        return gauge_listings(self._gauges)

    def pressure_waves(self, x: Array, y: Array, z: Array) -> tuple[Array, float]:
        if not isinstance(self._sea, PeriodicSea):
            raise InputError(
                "This wave has no one amplitude to compare with a gauge's. Give a regular wave, such as one of the "
                "frequencies in it, with the gauges' amplitudes at that frequency."
            )
        return self._field_in(self._shown.points(x, y, z)).harmonic(0).state.pressure, float(abs(self._sea.pressure[0]))

    @cached_property
    def _time(self) -> float:
        return float(self._sea.peak(self._leading)[1]) if isinstance(self._sea, TimedSea) else 0.0

    def _frame_times(self) -> tuple[Array, float]:
        if not isinstance(self._sea, TimedSea):
            return np.zeros(0), 0.0
        return self._sea.frame_times(self._time), self._sea.in_first_cycle(self._time)

    def _frames(self, times: Array) -> Iterator[Fields]:
        return (frame | self._liquefied(self._field, frame, frame) for frame in self._field.frames(times))

    def _still(self, field: WaveField) -> Fields:
        still, shear, depths = field.summary(self._time), self._setting.shear, -field.points.z
        if shear and shear.failure_depth:
            still["level_bed_fails_in_shear"] = np.interp(depths, shear.depths, np.nan_to_num(shear.excess)) > 0
        if shear and shear.clay_ratio:
            still["level_bed_clay_shear_ratio"] = np.interp(depths, shear.depths, np.nan_to_num(shear.of_clay))
        if self._setting.ground.unit_weights is None:
            return still
        return still | self._liquefied(field, field.at_worst(self._time), self._field.at_worst(self._time))

    def _liquefied(self, field: WaveField, fields: Fields, on_view: Fields) -> Fields:
        """Flag where each criterion is met outside clay."""
        if self._setting.ground.unit_weights is None:
            return {}
        zones = zip(_FLAGS.items(), self._in_zones(field.points, on_view), strict=True)
        return {flag: ~field.in_clay & zone & (fields[ratio] >= 1) for (flag, ratio), zone in zones if ratio in fields}


class SectionExhibits(WaveExhibits):
    """A wave's fields over a plane section."""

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
            points = self._shown.points(x, 0 * x, np.minimum(z, 0) if ground.level else z)
            state = self._field_in(points).harmonic((term or 1) - 1).state
            horizontal, vertical = state.displacement
            moving = {"horizontal_displacement": horizontal, "vertical_displacement": vertical}
            return {"pore_pressure": state.pressure, **(moving if ground.bed.deforms else {})}

        return self._skfem_mesh(), fields

    def _pictures(self, title_of_instant: str, window: Window, lines: list[Array]) -> list[Picture]:
        """Picture the pore pressure at the instant of the stills, and its amplitude if it has one."""
        picture = partial(self._shown.view.picture, label="Pore pressure", unit="Pa", window=window, lines=lines)
        if not isinstance(self._sea, TimedSea):
            return [picture(title="Standard deviation", values=self._field.summary(self._time)["pore_pressure_std"])]
        (instant,) = self._field.frames(np.array([self._time]))
        at_instant = picture(title=title_of_instant, values=instant["pore_pressure"], colours="signed")
        if len(self._sea.pressure) > 1:
            return [at_instant]
        return [picture(title="Amplitude", values=self._field.at_worst(self._time)["pore_pressure"]), at_instant]

    def _in_zones(self, points: SamplePoints, on_view: Fields) -> tuple[Array, bool]:
        """By seepage, all the soil above must be liquefied too."""
        firm = np.where(self._field.in_clay, 1, 1 - on_view["seepage_ratio"])
        return points.z > self._verticals.highest_positive(firm, points.x), True

    @cached_property
    def _verticals(self) -> Verticals:
        return Verticals(self._shown.view)


class MeshedExhibits(SectionExhibits):
    """A wave's fields round one pipe or any bodies, which move with the soil, and in any water beside them."""

    _shown: SectionView

    def __init__(
        self, shown: SectionView, setting: WaveOnBed, response: Response[Any], gauges: Gauges, leading: Array
    ) -> None:
        super().__init__(shown, setting, gauges, leading)
        self._response = response

    def scenes(self) -> list[Scene]:
        soil, *bodies = super().scenes()
        water = [self._water.scene(self._time)] if self._water else []
        return [soil, *(self._moving(each, soil.times) for each in bodies), *water]

    @cached_property
    def _water(self) -> WaterField | None:
        return WaterField(self._sea, self._shown.solver) if self._shown.solver.water else None

    def _field_in(self, points: SamplePoints) -> PlaneField:
        return solved_field(self._setting, self._response, points)

    def _skfem_mesh(self) -> Any:
        return whole_section(self._setting, self._shown.solver)

    def _close_ups(self, title_of_instant: str) -> list[Picture]:
        pictures = self._pictures(title_of_instant, self._shown.window, self._shown.lines)
        return [self._water.added_to(each, self._time) for each in pictures] if self._water else pictures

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
        field = self._field_in(self._shown.points(x[on_wall], 0 * x[on_wall], z[on_wall]))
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
