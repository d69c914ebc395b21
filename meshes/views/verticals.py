"""Vertical lines through a view, along which to look down from the seabed."""

import numpy as np

from mudline.meshes.views.sample_points import View
from mudline.model.arrays import Array

_LINES = 600


class Verticals:
    """They stand closest where the view's points do, and meet the field where they cross the cells' edges."""

    def __init__(self, view: View) -> None:
        x, z = view.points.x, view.points.z
        self._x = np.unique(np.quantile(x, np.linspace(0, 1, _LINES)))
        ends = np.hstack([view.triangles[:, pair].T for pair in ([0, 1], [1, 2], [2, 0])])
        ends = ends[:, x[ends[0]] != x[ends[1]]]
        first = np.searchsorted(self._x, x[ends].min(axis=0))
        crossings = np.searchsorted(self._x, x[ends].max(axis=0), "right") - first

        edge = np.repeat(np.arange(len(first)), crossings)
        self._line = first[edge] + np.arange(len(edge)) - (np.cumsum(crossings) - crossings)[edge]
        self._start, self._end = ends[:, edge]
        self._share = (self._x[self._line] - x[self._start]) / (x[self._end] - x[self._start])
        self._z = self._at_crossings(z)

    def highest_positive(self, values: Array, x: Array) -> Array:
        """The highest level at which a field on the view is positive, on the line nearest to each x."""
        positive = self._at_crossings(values) > 0
        highest = np.full(len(self._x), -np.inf)
        np.maximum.at(highest, self._line[positive], self._z[positive])
        nearest = np.searchsorted((self._x[:-1] + self._x[1:]) / 2, x)
        return highest[nearest]

    def _at_crossings(self, values: Array) -> Array:
        between: Array = values[self._start] + self._share * (values[self._end] - values[self._start])
        return between
