"""The water round a pier, on a grid of elements in (r, z), one Fourier order at a time.

The grid is a product of elements in z and in r, and the walls are vertical. So its equations separate exactly in the
eigenvectors of the z part, the discrete vertical modes, and the incident wave excites only its own. That leaves one
eigenproblem in z, and for each order one problem in r that ends on that mode's radiation condition.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu
from scipy.special import h1vp, hankel1, jv, jvp
from skfem import BilinearForm, CellBasis, LinearForm, MeshLine1

from mudline.analytic.pier_diffraction import incident_share
from mudline.fem.elements import Hierarchical
from mudline.meshes.grading import graded, subdivided
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.pier import Pier
from mudline.model.wave_modes import LayeredWave, RadialMode, VerticalMode

_CELL = 1.5  # the longest cell, times the wave number


class _Line:
    """Elements on stretches of a line. The field may jump from one stretch to the next."""

    def __init__(self, stretches: list[Array], order: int) -> None:
        self.stretches, self._element = stretches, Hierarchical(order, 1)
        ends = np.cumsum([len(stretch) for stretch in stretches])
        self.first, self.last = ends - [len(stretch) for stretch in stretches], ends - 1
        left = np.setdiff1d(np.arange(ends[-1]), self.last)
        mesh = MeshLine1(np.concatenate(stretches)[None], np.array([left, left + 1]))
        self.basis = CellBasis(mesh, self._element, intorder=2 * order + 4, disable_doflocs=True)
        self.stretch = np.searchsorted(ends, left, "right")[:, None] + np.zeros(self.basis.dx.shape, int)

    def probe(self, nodes: Any, factors: Any) -> Any:
        """The column that takes this combination of the values at some nodes."""
        return csc_matrix((factors, (nodes, np.zeros(len(nodes), int))), shape=(self.basis.N, 1))

    def at(self, coefficients: Array, x: Array, stretch: int) -> Array:
        cuts = self.stretches[stretch]
        cell = np.searchsorted(cuts[1:-1], x)
        shapes = self._element.tabulate(((x - cuts[cell]) / np.diff(cuts)[cell])[None])[0]
        values: Array = np.sum(
            coefficients[self.basis.element_dofs[:, cell + self.first[stretch] - stretch]] * shapes, axis=0
        )
        return values


def solve_vertical_mode(wave: LayeredWave, order: int) -> VerticalMode:
    """Z'' = k²Z in each layer, where the pressure is ρ g Z. The wave's own k is only the shift that picks the mode."""
    faces, densities, nu = np.cumsum([0, *wave.thicknesses]), np.array(wave.densities), wave.frequency**2 / GRAVITY
    line = _Line([np.linspace(a, b, 2 + int(wave.wavenumber * (b - a) / _CELL)) for a, b in pairwise(faces)], order)
    density = densities[line.stretch]
    mass = BilinearForm(lambda u, v, w: w.density * u * v).assemble(line.basis, density=density)
    stiffness = BilinearForm(lambda u, v, w: w.density * u.grad[0] * v.grad[0]).assemble(line.basis, density=density)
    # Each surface rises until its weight balances the jump in pressure across it.
    surface = interface = line.probe(line.last[-1:], [1.0])
    stiffness -= nu * densities[-1] * surface @ surface.T
    if len(densities) == 2:
        excess = densities[0] - densities[1]
        interface = line.probe([line.last[0], line.first[1]], densities * [1, -1] / excess)
        stiffness -= nu * excess * interface @ interface.T
    factors = splu((stiffness + (1 + 1e-7) * wave.wavenumber**2 * mass).tocsc())
    shape = factors.solve((interface if wave.internal else surface).toarray()[:, 0])
    for _ in range(3):  # inverse iteration
        shape = factors.solve(mass @ shape / np.abs(shape).max())
    k = np.sqrt(-(shape @ stiffness @ shape) / (shape @ mass @ shape))
    shape *= wave.amplitude / ((interface if wave.on_interface else surface).T @ shape)[0]
    thrust, moment = (
        GRAVITY
        * shape
        @ LinearForm(lambda v, w: w.density * w.x[0] ** w.power * v).assemble(line.basis, density=density, power=power)
        for power in (0, 1)
    )
    return VerticalMode(
        k, (surface.T @ shape)[0], (interface.T @ shape)[0], GRAVITY * densities[0] * shape[0], thrust, moment
    )


class RadialSolver:
    """Bessel's equation in the chamber and for half a wavelength outside, joined through the porous wall."""

    def __init__(self, pier: Pier, wave: LayeredWave, wavenumber: float, order: int, pieces: int = 1) -> None:
        self._pier, self._k, self._admittance = pier, wavenumber, wave.wall_admittance(pier)
        a, b = pier.outer_radius, pier.core_radius
        self._edge = a + np.pi / wavenumber
        spans = [(b, a)] * pier.flooded + [(a, self._edge)]
        cuts = [
            start + (end - start) * graded(end - start, start / 2 or a / 4, np.inf, 1.6, _CELL / wavenumber)
            for start, end in spans
        ]
        self._line = line = _Line([subdivided(each, pieces) for each in cuts], order)
        self._helmholtz = BilinearForm(
            lambda u, v, w: w.x[0] * (u.grad[0] * v.grad[0] - wavenumber**2 * u * v)
        ).assemble(line.basis)
        self._turning = BilinearForm(lambda u, v, w: u * v / w.x[0]).assemble(line.basis)

    def solve(self, n: int) -> Array:
        line, k, edge = self._line, self._k, self._edge
        radiation, end = k * h1vp(n, k * edge) / hankel1(n, k * edge), line.probe(line.last[-1:], [1.0])
        matrix = self._helmholtz + n**2 * self._turning - edge * radiation * end @ end.T
        if self._pier.flooded:
            jump = line.probe([line.last[0], line.first[1]], [1.0, -1.0])
            matrix -= 1j * k * self._admittance * self._pier.outer_radius * jump @ jump.T
        load = edge * incident_share(n) * (k * jvp(n, k * edge) - radiation * jv(n, k * edge)) * end.toarray()[:, 0]
        held = int(n > 0 and self._pier.flooded and self._pier.core_radius == 0)  # the value on the axis
        return np.concatenate([np.zeros(held), splu(matrix.tocsc()[held:, held:]).solve(load[held:])])

    def mode(self, n: int) -> RadialMode:
        f, line, a = self.solve(n), self._line, self._pier.outer_radius
        outside = f[line.first[-1]]
        if not self._pier.flooded:
            return RadialMode(outside, 0, a * outside, 0)
        jump = f[line.last[0]] - outside
        floor = f @ LinearForm(lambda v, w: w.inside * w.x[0] ** (n + 1) * v).assemble(
            line.basis, inside=1.0 - line.stretch
        )
        return RadialMode(
            outside, 1j * self._k * self._admittance * jump, self._pier.core_radius * f[0] - a * jump, floor
        )

    def pattern(self, r: Array, angle: Array, orders: int, chamber: bool = False) -> Array:
        """The plan pattern [r, angle], outside the wall or in the chamber. The incident wave needs no series."""
        k, edge = self._k, self._edge
        total: Array = np.exp(1j * k * np.outer(r, np.cos(angle))) * (not chamber)
        for n in range(orders):
            if chamber:
                term = self._line.at(self.solve(n), r, 0)
            else:
                near = np.minimum(r, edge)
                scattered = self._line.at(self.solve(n), near, int(self._pier.flooded)) - incident_share(n) * jv(
                    n, k * near
                )
                term = scattered * hankel1(n, k * r) / hankel1(n, k * near)
            total += np.outer(term, np.cos(n * angle))
        return total
