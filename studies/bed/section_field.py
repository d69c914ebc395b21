"""A wave's fields over a whole section: its pictures, its ParaView scene, and where its soil is liquefied."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from mudline.analytic.waves.sea import TimedSea
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.meshes.views.whole_section import Verticals
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Picture, Scene
from mudline.model.outcome.sketch import Window
from mudline.studies.bed.wave_field import Fields, WaveField
from mudline.studies.bed.wave_on_bed import WaveOnBed


class SectionField:
    """The view and the field on it are made only when they are needed."""

    def __init__(
        self, setting: WaveOnBed, view: Callable[[], View], field_at: Callable[[SamplePoints], WaveField]
    ) -> None:
        self._sea, self._make_view, self._field_at = setting.sea, view, field_at
        self._is_clay = np.array([soil.is_clay for soil in setting.case.soils.values()])
        self._weighed = setting.ground.unit_weights is not None

    def scene(self, time: float) -> Scene:
        """`time` is the instant of most interest."""
        times = self._sea.frame_times(time) if isinstance(self._sea, TimedSea) else np.zeros(0)
        points = self._view.points
        return Scene(
            name="fields",
            grid=self._view.grid,
            cell_fields={"soil_region": [layers + 1 for layers in self._view.cell_regions]},
            still=self.sample(self._field, time),
            times=times.tolist(),
            axes="xzy",
            frames=lambda: (frame | self._liquefied(points, frame, frame) for frame in self._field.frames(times)),
        )

    def sample(self, field: WaveField, time: float) -> Fields:
        """The fields of the still file, at the points of any field."""
        if not self._weighed:
            return field.summary(time)
        return field.summary(time) | self._liquefied(field.points, field.at_worst(time), self._field.at_worst(time))

    def pictures(self, time: float, moment: str, window: Window, lines: list[Array]) -> list[Picture]:
        """The pore pressure at the instant `time`, which `moment` describes, and its amplitude if it has one."""
        picture = partial(self._view.picture, label="Pore pressure", unit="Pa", window=window, lines=lines)
        if not isinstance(self._sea, TimedSea):
            return [picture(title="Standard deviation", values=self._field.summary(time)["pore_pressure_std"])]
        (instant,) = self._field.frames(np.array([time]))
        at_instant = picture(title=moment, values=instant["pore_pressure"], colours="signed")
        if len(self._sea.pressure) > 1:
            return [at_instant]
        return [picture(title="Amplitude", values=self._field.at_worst(time)["pore_pressure"]), at_instant]

    @cached_property
    def _view(self) -> View:
        return self._make_view()

    @cached_property
    def _field(self) -> WaveField:
        return self._field_at(self._view.points)

    @cached_property
    def _verticals(self) -> Verticals:
        return Verticals(self._view)

    def _liquefied(self, points: SamplePoints, fields: Fields, on_view: Fields) -> Fields:
        """1 where each criterion is met, in soil that is not clay. By seepage, all the soil above must meet it too."""
        if not self._weighed:
            return {}
        loose, on_view_is_clay = ~self._is_clay[points.region], self._is_clay[self._view.points.region]
        firm = np.where(on_view_is_clay, 1, 1 - on_view["seepage_ratio"])
        joins_bed = points.z > self._verticals.highest_positive(firm, points.x)
        marks = {"liquefied": loose & joins_bed & (fields["seepage_ratio"] >= 1)}
        if "overburden_ratio" in fields:
            marks["liquefied_overburden"] = loose & (fields["overburden_ratio"] >= 1)
        return marks


def interfaces(levels: Array, half_width: float, gap: Callable[[float], float] = lambda z: 0.0) -> list[Array]:
    """Lines along the bed, the interfaces and the rock. Each leaves out |x| < gap(z)."""
    return [
        np.array([[side * gap(z), z], [side * half_width, z]]) for z in levels[np.isfinite(levels)] for side in (-1, 1)
    ]
