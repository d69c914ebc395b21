"""The field that a rigid, impermeable pipe scatters, on half the section.

The total field is the undisturbed one plus the scattered one, which is driven from the wall alone. It is split into a
part whose pressure is even in x and a part whose pressure is odd; they differ only in what is held on the axis.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.fem.cell_matrices import cell_matrices, plane_strain
from mudline.fem.estimate import Problem, Unknowns, field_orders, solve
from mudline.fem.refinement import Section, order_for
from mudline.fem.space import Space, Trace
from mudline.meshes.pipe_section import pipe_section
from mudline.meshes.resolution import Resolution
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.pipe import BuriedPipe
from mudline.model.state import SoilState


@dataclass(frozen=True)
class PipeSolution:
    """The response to a bed pressure of one pascal."""

    undisturbed: UndisturbedField
    scattered: Array  # [(even, odd), field, function]
    values: Array  # uplift, horizontal force, crown pressure, invert pressure
    errors: Array  # [quantity, cause], as in `Answer`


class PipeSolver:
    """Holds what all frequencies share on one mesh."""

    def __init__(self, bed: Bed, pipe: BuriedPipe, section: Section) -> None:
        self.bed, self.pipe, self.section = bed, pipe, section
        self.mesh, self.resolution = mesh, resolution = section.mesh, section.resolution
        order = resolution.order
        self.space = space = Space(mesh, order)
        orders = field_orders(bed, order, resolution.skins, pipe.radius)
        self.unknowns = Unknowns(space.dofs, space.element.factors, orders, mesh.strips, space.touching("sides"))
        self._matrices = cell_matrices(plane_strain(space.basis), bed, mesh.region)
        self._wall, self._nodes = space.trace("pipe"), space.nodal_trace("pipe")
        ends = self._nodes.position[1][:, [0, -1]].ravel()
        poles = [ends.argmax(), ends.argmin()]
        self._pole_dofs, self._pole_levels = self._nodes.dofs[:, :2].ravel()[poles], ends[poles]
        self._solutions: dict[tuple[float, float], PipeSolution] = {}

    @classmethod
    def for_waves(cls, bed: Bed, pipe: BuriedPipe, frequency: float, view: float, tolerance: float) -> "PipeSolver":
        """A first mesh for waves of about this frequency, reaching at least `view` from the pipe."""
        # A free pipe's field fades as 1/r, so the sides reflect (R/r)² of it. A held one feels the whole bed.
        extent = max(14 * pipe.radius / math.sqrt(tolerance), 12 * (pipe.cover + 2 * pipe.radius), view)
        if bed.deforms and not pipe.free:
            extent = max(extent, 40 * bed.thickness)
        skins = [2 * soil.boundary_layer(frequency) for soil in bed.soils]
        # Undrained soil leaves forces that are small differences of large pressures, which takes more digits.
        undrained = bed.deforms and skins[int(bed.layer_at(pipe.centre))] < pipe.radius
        resolution = Resolution(skins, extent, tolerance, order_for(tolerance / 10 if undrained else tolerance))
        return cls.at_resolution(bed, pipe, resolution)

    @classmethod
    def at_resolution(cls, bed: Bed, pipe: BuriedPipe, resolution: Resolution) -> "PipeSolver":
        return cls(
            bed, pipe, Section.first(partial(pipe_section, pipe, bed.levels), resolution, 3 if bed.deforms else 1)
        )

    def refined(self, excess: Array) -> "PipeSolver | None":
        section = self.section.refined(excess)
        return PipeSolver(self.bed, self.pipe, section) if section else None

    def solve(self, wavenumber: float, frequency: float) -> PipeSolution:
        if (wavenumber, frequency) not in self._solutions:
            self._solutions[wavenumber, frequency] = self._solve(wavenumber, frequency)
        return self._solutions[wavenumber, frequency]

    def _solve(self, wavenumber: float, frequency: float) -> PipeSolution:
        field = UndisturbedField(self.bed, wavenumber, frequency)
        wall, size = self._wall, self.space.size
        on_wall = _parts(field, wall)
        on_nodes = _parts(field, self._nodes) if self.bed.deforms else on_wall
        problems = [self._problem(odd, on_wall[odd], on_nodes[odd], frequency) for odd in (0, 1)]
        even, odd = solve(self.unknowns, self._matrices, frequency, problems)
        uplift, horizontal = (
            2 * np.sum(part.pressure * normal * wall.weight)
            for part, normal in zip(on_wall, wall.normal[::-1], strict=True)
        )
        undisturbed = np.array([uplift, horizontal, *field.pressure(0, self._pole_levels)])
        return PipeSolution(
            field,
            np.array([even.solution, odd.solution]).reshape(2, -1, size),
            undisturbed + np.insert(even.goals, 1, odd.goals),
            np.insert(even.errors, 1, odd.errors, axis=0),
        )

    def _problem(self, odd: int, on_wall: SoilState, on_nodes: SoilState, frequency: float) -> Problem:
        space, wall, fields = self.space, self._wall, self.unknowns.fields
        held = np.tile(space.void | space.on("sides"), (fields, 1))
        held[-1] |= space.on("seabed", "axis") if odd else space.on("seabed")
        values, load = np.zeros((2, fields, space.size), complex)
        load[-1] = wall.integrals(np.sum(on_wall.seepage * wall.normal, axis=0), space.size) / (1j * frequency)
        goals = np.zeros((1 if odd else 3, fields, space.size))
        goals[0, -1] = 2 * wall.integrals(wall.normal[1 - odd], space.size)
        motions = np.zeros((0, fields, space.size))
        if not odd:
            goals[[1, 2], -1, self._pole_dofs] = 1
        if self.bed.deforms:
            held[:2] |= space.on("pipe", "base")
            held[odd] |= space.on("axis")
            values[:2] = [self._nodes.interpolant(-part, space.size) for part in on_nodes.displacement]
            motions = self._rigid_motions(odd) if self.pipe.free else motions
        size = self.unknowns.size
        return Problem(
            held.ravel(), values.ravel(), load.ravel(), motions.reshape(-1, size).T, goals.reshape(-1, size).T
        )

    def _rigid_motions(self, odd: int) -> Array:
        """[motion, field, function]: heave is even; sway and roll are odd."""
        x, z = self._nodes.position
        none, unit = np.zeros_like(x), np.ones_like(x)
        shapes = [(unit, none, none), (self._pole_levels.mean() - z, x, none)] if odd else [(none, unit, none)]
        return np.array([[self._nodes.interpolant(part, self.space.size) for part in shape] for shape in shapes])


def _parts(field: UndisturbedField, trace: Trace) -> tuple[SoilState, SoilState]:
    """The even and the odd part of the undisturbed field."""
    x, z = trace.position
    profile = field.at(0, z, trace.region[:, None])
    cosine, sine = np.cos(field.wavenumber * x), 1j * np.sin(field.wavenumber * x)
    return profile.scaled(cosine, sine), profile.scaled(sine, cosine)
