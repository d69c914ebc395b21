"""The field round a rigid, impermeable pipe.

Under a level bed the unknown is the scattered field: the total less the exact undisturbed one. It is driven by the
wall, and by any soil that differs from the layers. Under any other bed the unknown is the total field.

On a half mesh the field is split into a part whose pressure is even in x and a part whose pressure is odd. They differ
only in what is held on the axis.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.fem.cell_matrices import cell_matrices, plane_strain
from mudline.fem.elements import shape_functions
from mudline.fem.estimate import Problem, solve
from mudline.fem.pipe_drives import PipeDrives
from mudline.fem.refinement import order_for
from mudline.fem.sections import DrawnSection, Section
from mudline.fem.space import Space, Trace
from mudline.fem.unknowns import Unknowns, field_orders
from mudline.meshes.cell_mesh import handedness
from mudline.meshes.pipe_section import pipe_section
from mudline.meshes.resolution import Resolution
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.ground import Ground
from mudline.model.pipe import BuriedPipe
from mudline.model.section import Trench

POLES = np.array([90.0, 270.0])
_ALONG_WALL = np.linspace(0, 1, 65)


@dataclass(frozen=True)
class PipeSolution:
    """The response to a bed pressure of one pascal."""

    undisturbed: UndisturbedField
    parts: Array  # [part, field, function] of the unknown field: even and odd, or whole
    values: Array  # uplift, horizontal force, crown pressure, invert pressure
    errors: Array  # [quantity, cause], as in `Answer`


class PipeSolver:
    """Holds what all frequencies share on one mesh."""

    def __init__(self, ground: Ground, pipe: BuriedPipe, section: Section | DrawnSection) -> None:
        self.ground, self.bed, self.pipe, self.section, self.mesh = ground, ground.bed, pipe, section, section.mesh
        self.halved = isinstance(section, Section)
        self.space = space = Space(self.mesh, section.order)
        orders = field_orders(ground.regions, section.order, section.skins, pipe.radius)
        outermost = space.touching("sides") & self.halved  # a user's domain is taken as drawn
        self.unknowns = Unknowns(space.dofs, space.element.factors, orders, self.mesh.strips, outermost)
        self._matrices = cell_matrices(plane_strain(space.basis), ground.regions, self.mesh.region)
        self._wall, self._wall_nodes = space.trace("pipe"), space.nodal_trace("pipe")
        self._drives = PipeDrives(ground, space, self.halved)
        self._poles = self.on_wall(POLES)
        self._solutions: dict[tuple[float, float], PipeSolution] = {}

    @classmethod
    def for_waves(
        cls,
        ground: Ground,
        pipe: BuriedPipe,
        frequency: float,
        view: float,
        tolerance: float,
        trench: Trench | None = None,
    ) -> "PipeSolver":
        """A first mesh for waves of about this frequency, reaching at least `view` from the pipe."""
        bed = ground.bed
        # A free pipe's field fades as 1/r, so the sides reflect (R/r)² of it. A held one feels the whole bed.
        extent = max(14 * pipe.radius / math.sqrt(tolerance), 12 * pipe.invert_depth, view)
        if trench:
            extent = max(extent, 100 * trench.half_width(0), 100 * trench.depth)
        if bed.deforms and not pipe.free:
            extent = max(extent, 40 * bed.thickness)
        skins = [2 * soil.boundary_layer(frequency) for soil in ground.regions.soils]
        # Undrained soil leaves forces that are small differences of large pressures, which takes more digits.
        undrained = bed.deforms and skins[-1 if trench else int(bed.layer_at(pipe.centre))] < pipe.radius
        resolution = Resolution(skins, extent, tolerance, order_for(tolerance / 10 if undrained else tolerance))
        return cls.at_resolution(ground, pipe, resolution, trench)

    @classmethod
    def at_resolution(
        cls, ground: Ground, pipe: BuriedPipe, resolution: Resolution, trench: Trench | None = None
    ) -> "PipeSolver":
        section = Section.first(
            partial(pipe_section, pipe, ground.bed.levels, trench), resolution, 3 if ground.bed.deforms else 1
        )
        if trench and not _fills_its_box(section):
            raise InputError(
                f"trench.base_width = {trench.base_width:g} m: the pipe lies so tight between the trench's walls and "
                "an interface that the section cannot be meshed. Widen the trench, or draw the section "
                "and give it as [mesh]."
            )
        return cls(ground, pipe, section)

    def refined(self, excess: Array) -> "PipeSolver | None":
        section = self.section.refined(excess)
        return PipeSolver(self.ground, self.pipe, section) if section else None

    def on_wall(self, angle: Array) -> tuple[Array, Array, Array]:
        """The functions [point, function], their values and the position at angles [deg] from the down-wave side."""
        wall, direction = self.space.trace_at(("pipe",), _ALONG_WALL, 0 * _ALONG_WALL), np.exp(1j * np.radians(angle))
        side = np.where(self.halved & (direction.real < 0), -1, 1)
        offsets = wall.position[0] + 1j * (wall.position[1] - self.pipe.centre)
        miss = np.angle(offsets / (side * direction.real + 1j * direction.imag)[:, None, None])
        before, after = miss[..., :-1].reshape(len(angle), -1), miss[..., 1:].reshape(len(angle), -1)
        # The piece of an edge that spans the angle, or comes nearest to it.
        piece = (np.abs(before) + np.abs(after) - np.abs(after - before) + 9 * (np.abs(before) > 2)).argmin(axis=1)
        before, after = (each[np.arange(len(angle)), piece] for each in (before, after))
        edge, step = np.divmod(piece, len(_ALONG_WALL) - 1)
        along = _ALONG_WALL[step] + _ALONG_WALL[1] * before / (before - after)
        shapes = shape_functions(along, self.space.order)[0].T
        nodes = self._wall_nodes
        x, z = np.sum((nodes.position @ np.linalg.inv(nodes.values))[:, edge] * shapes, axis=-1)
        return wall.dofs[edge], shapes, np.array([side * x, np.minimum(z, 0) if self.ground.level else z])

    def known_pressure(self, field: UndisturbedField, position: Array) -> Array:
        """The part of the pressure that is not in the unknowns."""
        return field.pressure(*position) if self.ground.level else np.zeros(position.shape[1:], complex)

    def solve(self, wavenumber: float, frequency: float) -> PipeSolution:
        if (wavenumber, frequency) not in self._solutions:
            self._solutions[wavenumber, frequency] = self._solve(UndisturbedField(self.bed, wavenumber, frequency))
        return self._solutions[wavenumber, frequency]

    def _solve(self, field: UndisturbedField) -> PipeSolution:
        drives = self._drives.of(field)
        problems = [
            self._problem(odd, *drive) for odd, drive in zip((0, 1) if self.halved else (None,), drives, strict=True)
        ]
        answers = solve(self.unknowns, self._matrices, field.frequency, problems)
        order = [0, 3, 1, 2] if self.halved else slice(None)
        x, z = self._wall.position
        pressure = self.known_pressure(field, np.array([0 * x, z]))
        phases = np.exp(1j * field.wavenumber * x) * [[[1]], [[1]]]
        if self.halved:
            phases += phases.conj() * [[[1]], [[-1]]]
        forces = np.sum(pressure * phases * self._wall.normal[::-1] * self._wall.weight, axis=(1, 2))
        known = np.append(forces, self.known_pressure(field, self._poles[2]))
        return PipeSolution(
            field,
            np.array([answer.solution for answer in answers]).reshape(len(answers), -1, self.space.size),
            known + np.concatenate([answer.goals for answer in answers])[order],
            np.vstack([answer.errors for answer in answers])[order],
        )

    def _problem(self, odd: int | None, values: Array, load: Array) -> Problem:
        """`odd` is None on a whole mesh."""
        space, wall, fields, size = self.space, self._wall, self.unknowns.fields, self.unknowns.size
        held = np.tile(space.void | space.on("sides"), (fields, 1))
        held[-1] |= space.on("seabed", "axis") if odd else space.on("seabed")
        goals, motions = np.zeros((4, fields, space.size)), np.zeros((3, fields, space.size))
        goals[:2, -1] = [(1 + self.halved) * wall.integrals(normal, space.size) for normal in wall.normal[::-1]]
        goals[[[2], [3]], -1, self._poles[0]] = self._poles[1]
        wanted, moves = {None: ([0, 1, 2, 3], [0, 1, 2]), 0: ([0, 2, 3], [0]), 1: ([1], [1, 2])}[odd]
        if self.bed.deforms:
            held[:2] |= space.on("pipe", "base")
            held[odd or 0] |= space.on("axis")
            motions[:, :2] = _rigid_motions(self._wall_nodes, self.pipe.centre, space.size)
        motions = motions[moves if self.bed.deforms and self.pipe.free else []]
        return Problem(
            held.ravel(), values.ravel(), load.ravel(), motions.reshape(-1, size).T, goals[wanted].reshape(-1, size).T
        )


def _rigid_motions(wall: Trace, centre: float, size: int) -> Array:
    """[motion, direction, function]: heave, which is even, then sway and roll."""
    x, z = wall.position
    none, unit = np.zeros_like(x), np.ones_like(x)
    return np.array(
        [[wall.interpolant(part, size) for part in shape] for shape in ((none, unit), (unit, none), (centre - z, x))]
    )


def _fills_its_box(section: Section) -> bool:
    """Whether no cell folds, and all of a patch's cells face the same way."""
    mesh, hand = section.mesh, handedness(section.mesh)
    corners = np.array([patch.corners for patch in mesh.patches])
    x, z = corners[..., 0], corners[..., 1]
    straight = np.array([patch.boundaries[0] != "pipe" for patch in mesh.patches])
    convex = np.all(x[:, [1, 2]] >= x[:, [0, 3]], axis=1) & (z[:, 0] != z[:, 3])
    return bool(np.all(np.abs(np.bincount(mesh.patch, hand)) == np.bincount(mesh.patch)) and convex[straight].all())
