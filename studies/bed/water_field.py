"""The water over an open trench or an exposed pipe, to draw and for ParaView."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.fem.section.fields import water_pressure
from mudline.fem.section.solver import SectionSolver
from mudline.meshes.views.sample_points import view_of_cells
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Picture, Scene
from mudline.studies.bed.field import complex_parts


class WaterField:
    """The water's pressure under a regular wave. Other seas are solved at too few harmonics for the water's depth."""

    def __init__(self, sea: Sea, solver: SectionSolver) -> None:
        assert solver.water
        self._sea, self._solver, self._view = sea, solver, view_of_cells(solver.water.space.mesh, most_pieces=3)

    def scene(self, time: float) -> Scene:
        scene = Scene(name="water", grid=self._view.grid)
        if not isinstance(self._sea, PeriodicSea):
            return scene
        times, first = self._sea.frame_times(time).tolist(), self._amplitudes[0]
        still = complex_parts({"pressure": first})
        return replace(
            scene,
            still=still if len(self._amplitudes) == 1 else {"pressure": self._at(time)},
            times=times,
            frames=lambda: ({"pressure": self._at(each)} for each in times),
        )

    def added_to(self, picture: Picture, time: float) -> Picture:
        """Add the water to a picture of the soil's pore pressure: its amplitude, or its values at this instant."""
        if not isinstance(self._sea, PeriodicSea):
            return picture
        points = self._view.points
        return replace(
            picture,
            label="Pressure in the soil and the water",
            points=np.hstack([picture.points, [points.x, points.z]]),
            triangles=np.vstack([picture.triangles, picture.points.shape[1] + self._view.triangles]),
            values=np.append(
                picture.values, self._at(time) if picture.colours == "signed" else np.abs(self._amplitudes[0])
            ),
        )

    def _at(self, time: float) -> Array:
        return np.asarray((np.exp(-1j * self._sea.frequency[: len(self._amplitudes)] * time) @ self._amplitudes).real)

    @cached_property
    def _amplitudes(self) -> Array:
        """The pressure [harmonic, point] of the harmonics that are not negligible."""
        sea, solver = self._sea, self._solver
        count = 1 + np.flatnonzero(np.abs(sea.pressure) > 1e-3 * np.abs(sea.pressure).max())[-1]
        solutions = map(solver.solve, sea.wavenumber[:count].tolist(), sea.frequency[:count].tolist())
        return np.asarray(
            sea.pressure[:count, None] * [water_pressure(solver, each, self._view.points) for each in solutions]
        )
