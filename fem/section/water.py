"""Linear potential flow over a section's real outline, for the pressure.

The unknown is the scattered pressure: the total less the incident wave's, which is 1 on a level bed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mudline.fem.core.elements import shape_functions
from mudline.fem.core.equations import tabulated
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.space import Space, Trace
from mudline.fem.core.unknowns import Unknowns
from mudline.fem.section.parts import ODD, Part, TravellingWaves
from mudline.meshes.cells import is_mirrored, walls_of
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array

_HIGHEST_ORDER = 8
_PAIRS_AT_A_TIME = 10**6


class WetPoints(NamedTuple):
    """A set of points of the outline, in any shape."""

    x: Array
    z: Array
    dofs: Array  # [..., function]
    shapes: Array
    beyond: Array  # flags those past the water's mesh


@dataclass(frozen=True)
class WaterWave:
    travelling: TravellingWaves  # with the waves that the outline sends out
    scattered: Array

    def incident(self, x: Array, z: Array) -> Array:
        along_bed, _ = TravellingWaves(self.travelling.part, self.travelling.wavenumber).factors(x)
        return np.asarray(along_bed * np.cosh(self.travelling.wavenumber * z))

    def pressure(self, points: WetPoints) -> Array:
        near = self.incident(points.x, points.z) + np.sum(self.scattered[points.dofs] * points.shapes, axis=-1)
        return np.where(points.beyond, self.travelling.factors(points.x)[0], near)


@dataclass(frozen=True, eq=False, kw_only=True)
class WaterSolver:
    build: Callable[[float], CellMesh]  # its mesh, for a tolerance
    depth: float
    tolerance: float
    order: int

    def refined(self) -> "WaterSolver | None":
        return (
            replace(self, tolerance=self.tolerance / 10, order=self.order + 1) if self.order < _HIGHEST_ORDER else None
        )

    @cached_property
    def space(self) -> Space:
        return Space(self.build(self.tolerance), self.order)

    @cached_property
    def _wet(self) -> tuple[str, ...]:
        return "seabed", *walls_of(self.space.mesh)

    @cached_property
    def unknowns(self) -> Unknowns:
        return Unknowns(self.space.dofs, self.space.element, [self.order])

    def solve(self, k: float, parts: Sequence[Part]) -> tuple[list[WaterWave], list[WaterWave]]:
        """Solve each part, and each again an order lower.

        The surface takes the condition of a free wave of this length.
        """
        inside, on_top, on_sides = self._matrices
        matrices = inside - k * np.tanh(k * self.depth) * on_top - 1j * k * on_sides
        loadings = [self._loading(TravellingWaves(part, k)) for part in parts]
        fine, rough = (
            [self._wave(part, k, each[:, 0]) for part, each in zip(parts, solutions, strict=True)]
            for solutions in (self.unknowns.solve(matrices, loadings, orders_lower) for orders_lower in (0, 1))
        )
        return fine, rough

    def push_on(self, wall: str, wave: WaterWave) -> tuple[Trace, Array]:
        """Return the points of an exposed wall that is meshed, and the water's force [(x, z), edge, point] at each."""
        wet = self.space.trace(wall)
        pressure = wave.incident(*wet.position) + wave.scattered[wet.dofs] @ wet.values
        return wet, pressure * wet.weight * wet.normal

    def pressure_at(self, wave: WaterWave, points: SamplePoints) -> Array:
        scattered = self.space.weights_at(points, wave.travelling.part.parity) @ wave.scattered
        return np.asarray(wave.incident(points.x, points.z) + scattered)

    def on_outline(self, x: Array, z: Array) -> WetPoints:
        """Place each point on the nearest edge's chord. A half mesh takes only x ≥ 0."""
        edges = self.space.trace_at(self._wet, np.array([0.0, 1.0]), np.zeros(2))
        start, end = (edges.position[0] + 1j * edges.position[1]).T
        places, edge, along = (x + 1j * z).ravel(), [], []
        for some in np.array_split(places, 1 + len(places) * len(start) // _PAIRS_AT_A_TIME):
            share = np.clip(((some[:, None] - start) / (end - start)).real, 0, 1)
            edge.append(np.abs(start + share * (end - start) - some[:, None]).argmin(axis=1))
            along.append(share[np.arange(len(some)), edge[-1]])
        shapes, _ = shape_functions(np.concatenate(along).reshape(x.shape), self.order)
        beyond = (x > edges.position[0].max()) | (x < edges.position[0].min() - 1e-9)
        return WetPoints(x, z, edges.dofs[np.concatenate(edge).reshape(x.shape)], np.moveaxis(shapes, 0, -1), beyond)

    @cached_property
    def _matrices(self) -> tuple[Array, Array, Array]:
        _, gradients = tabulated(self.space.basis)
        inside = np.sum((gradients * self.space.basis.dx[..., None]).mT @ gradients, axis=0)
        return inside, self.space.boundary_mass("top"), self.space.boundary_mass("sides")

    def _loading(self, incident: TravellingWaves) -> Loading:
        """Load the scattered wave so that it undoes the incident one's flow through the outline."""
        space, k, wet = self.space, incident.wavenumber, self.space.trace(*self._wet)
        (x, z), (normal_x, normal_z) = wet.position, wet.normal
        value, slope = incident.factors(x)
        outward_slope = k * (1j * slope * np.cosh(k * z) * normal_x + value * np.sinh(k * z) * normal_z)
        constrained = space.void | (space.on("axis") & (incident.part is ODD))
        none = np.zeros((space.size, 1))
        return Loading(
            loads=-wet.integrals(outward_slope)[:, None], constrained=constrained, values=none, motions=none[:, :0]
        )

    def _wave(self, part: Part, k: float, scattered: Array) -> WaterWave:
        """Find what leaves through each side, as the scattered pressure's share of the travelling wave's shape."""
        sides = self.space.trace("sides")
        (x, z), outwards = sides.position, np.sign(sides.normal[0])
        shape = (np.exp(k * (z - self.depth)) + np.exp(-k * (z + self.depth))) / 2  # cosh kz over exp kd
        pressure = (scattered[sides.dofs] @ sides.values) * np.exp(-1j * k * outwards * x - k * self.depth)

        def leaving(side: Array) -> complex:
            return complex(np.sum((pressure * shape * sides.weight)[side]) / np.sum((shape**2 * sides.weight)[side]))

        to_right = leaving(outwards > 0)
        if is_mirrored(self.space.mesh):
            return WaterWave(TravellingWaves(part, k, part.parity * to_right, to_right), scattered)
        return WaterWave(TravellingWaves(part, k, leaving(outwards < 0), to_right, (x.min() + x.max()) / 2), scattered)
