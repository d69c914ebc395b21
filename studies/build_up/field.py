"""The built-up pressure as a field: at any points of a level bed or of a section, at any time."""

from collections.abc import Iterator

import numpy as np

from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.studies.bed.field import Field, Fields
from mudline.studies.build_up.solve import BuildUpSolution

_AT_CAP = 0.999  # between the nodes, a polynomial only comes close to the cap
_NEAR_BED = 0.01  # of the cap at the pipe's invert; nearer the bed the ratio is 0/0


class BuiltUpField(Field):
    def __init__(self, solution: BuildUpSolution, points: SamplePoints) -> None:
        self.points, self._column = points, solution.level.column
        self._section = solution.round_pipe.section if solution.round_pipe else None
        self._history = (solution.round_pipe or solution.level).history
        self._cap = self._section.mean_stress(points) if self._section else np.zeros(0)

    def frames(self, times: Array) -> Iterator[Fields]:
        return (self._named(self._history.at(time)) for time in times.tolist())

    def summary(self, time: float) -> Fields:
        """Return the largest values at any time."""
        return self._named(self._history.largest)

    def _named(self, at_nodes: Array) -> Fields:
        column, section, depths = self._column, self._section, -self.points.z
        if section:
            least_cap = _NEAR_BED * section.bed.cap[section.on_wall].max(initial=column.bed.cap[1])
            pressure = np.clip(section.values_at(self.points, at_nodes), 0, self._cap)
            ratio = pressure / np.maximum(self._cap, least_cap)
        else:
            pressure = np.interp(depths, column.depths, at_nodes)
            ratio = np.interp(depths, column.depths[1:], column.bed.ratio(at_nodes)[1:])
        return {"residual_pressure": pressure, "residual_ratio": ratio, "liquefied_residual": ratio >= _AT_CAP}
