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
from skfem import CellBasis, MeshLine1

from mudline.analytic.pier.diffraction import incident_share
from mudline.fem.core.elements import Hierarchical
from mudline.fem.core.equations import tabulated
from mudline.meshes.grading import graded, subdivided
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.pier.pier import LayeredWave, Pier, RadialMode, VerticalMode

_LONGEST_CELL = 1.5  # times the wave number
_GROWTH = 1.6
_INVERSE_ITERATIONS = 3
_OFF_THE_ROOT = 1e-7  # keeps the shifted matrix regular
_CHAMBER, _OUTSIDE = 0, -1  # among the stretches in r
_LOWER, _UPPER = 0, -1  # among those in z


class _Line:
    """A set of elements on stretches of a line. The field may jump from one stretch to the next."""

    def __init__(self, stretches: list[Array], order: int) -> None:
        self._stretches, self._element = stretches, Hierarchical(order, dimension=1)
        node_counts = np.array([len(stretch) for stretch in stretches])
        self.last_node = np.cumsum(node_counts) - 1
        self.first_node = self.last_node + 1 - node_counts
        self._first_cell = self.first_node - np.arange(len(stretches))

        left_nodes = np.setdiff1d(np.arange(node_counts.sum()), self.last_node)
        mesh = MeshLine1(np.concatenate(stretches)[None], np.array([left_nodes, left_nodes + 1]))
        self.basis = CellBasis(mesh, self._element, intorder=2 * order + 4, disable_doflocs=True)
        stretch_of_cell = np.repeat(np.arange(len(stretches)), node_counts - 1)
        self.stretch = np.broadcast_to(stretch_of_cell[:, None], self.basis.dx.shape)  # at each quadrature point
        self.x = np.asarray(self.basis.global_coordinates())[0]
        self.value, (self.slope,) = tabulated(self.basis)

    def matrix(self, functions: Array, coefficient: Array) -> Any:
        """Assemble the products of the functions' `value` or `slope`, times a coefficient at the quadrature points."""
        by_cell = (functions * (coefficient * self.basis.dx)[..., None]).mT @ functions
        rows, columns = np.broadcast_arrays(self.basis.element_dofs.T[:, :, None], self.basis.element_dofs.T[:, None])
        return csc_matrix((by_cell.ravel(), (rows.ravel(), columns.ravel())))

    def integrals(self, density: Array) -> Array:
        """Return the integral of a density times each function."""
        by_cell = np.einsum("cp,cpf->fc", density * self.basis.dx, self.value)
        return np.bincount(self.basis.element_dofs.ravel(), by_cell.ravel())

    def probe(self, factors: dict[int, float]) -> Any:
        """Return the sparse column that takes this combination of the values at some nodes."""
        return csc_matrix((list(factors.values()), list(factors), [0, len(factors)]), shape=(self.basis.N, 1))

    def at(self, coefficients: Array, x: Array, stretch: int) -> Array:
        cuts = self._stretches[stretch]
        cell = np.searchsorted(cuts[1:-1], x)
        local = (x - cuts[cell]) / np.diff(cuts)[cell]
        shapes, _ = self._element.tabulate(local[None])
        dofs = self.basis.element_dofs[:, self._first_cell[stretch] + cell]
        values: Array = np.sum(coefficients[dofs] * shapes, axis=0)
        return values


def solve_vertical_mode(wave: LayeredWave, order: int) -> VerticalMode:
    """Solve Z'' = k²Z in each layer, where the pressure is ρ g Z.

    The wave's own k is only the shift that picks the mode.
    """
    faces = np.cumsum([0, *wave.thicknesses])
    cuts = [np.linspace(a, b, 2 + int(wave.wavenumber * (b - a) / _LONGEST_CELL)) for a, b in pairwise(faces)]
    line = _Line(cuts, order)
    density = np.array(wave.densities)[line.stretch]
    mass, stiffness = line.matrix(line.value, density), line.matrix(line.slope, density)

    # Each surface rises until its weight balances the jump in pressure across it. A probe gives its elevation.
    heavy, light, nu = wave.densities[_LOWER], wave.densities[_UPPER], wave.frequency**2 / GRAVITY
    surface = interface = line.probe({line.last_node[_UPPER]: 1.0})
    stiffness -= nu * light * surface @ surface.T
    if len(wave.densities) == 2:
        below, above = line.last_node[_LOWER], line.first_node[_UPPER]
        interface = line.probe({below: heavy / (heavy - light), above: -light / (heavy - light)})
        stiffness -= nu * (heavy - light) * interface @ interface.T

    shifted = splu((stiffness + (1 + _OFF_THE_ROOT) * wave.wavenumber**2 * mass).tocsc())
    shape = shifted.solve((interface if wave.internal else surface).toarray()[:, 0])
    for _ in range(_INVERSE_ITERATIONS):
        shape = shifted.solve(mass @ shape / np.abs(shape).max())
    shape *= wave.amplitude / ((interface if wave.on_interface else surface).T @ shape).item()

    weight, moment = line.integrals(GRAVITY * density), line.integrals(GRAVITY * density * line.x)
    return VerticalMode(
        wavenumber=np.sqrt(-(shape @ stiffness @ shape) / (shape @ mass @ shape)),
        surface=(surface.T @ shape).item(),
        interface=(interface.T @ shape).item(),
        bed_pressure=GRAVITY * heavy * shape[line.first_node[_LOWER]],
        thrust=weight @ shape,
        thrust_moment=moment @ shape,
    )


class RadialSolver:
    """A solver of Bessel's equation in the chamber and half a wavelength outside, joined through the porous wall."""

    def __init__(self, pier: Pier, wave: LayeredWave, wavenumber: float, order: int, pieces: int = 1) -> None:
        self._pier, self._k, self._admittance = pier, wavenumber, wave.wall_admittance(pier)
        self._edge = pier.outer_radius + np.pi / wavenumber
        chamber = [(pier.core_radius, pier.outer_radius)] if pier.flooded else []
        stretches = [*chamber, (pier.outer_radius, self._edge)]
        line = self._line = _Line([subdivided(self._cuts(start, end), pieces) for start, end in stretches], order)
        self._helmholtz = line.matrix(line.slope, line.x) - wavenumber**2 * line.matrix(line.value, line.x)
        self._turning = line.matrix(line.value, 1 / line.x)

    def solve(self, n: int) -> Array:
        line, pier, k, edge = self._line, self._pier, self._k, self._edge
        outgoing = k * h1vp(n, k * edge) / hankel1(n, k * edge)  # the scattered wave's slope over its value
        at_edge = line.probe({line.last_node[_OUTSIDE]: 1.0})
        matrix = self._helmholtz + n**2 * self._turning - edge * outgoing * at_edge @ at_edge.T
        if pier.flooded:
            jump = line.probe({line.last_node[_CHAMBER]: 1.0, line.first_node[_OUTSIDE]: -1.0})
            matrix -= 1j * k * self._admittance * pier.outer_radius * jump @ jump.T
        incoming = incident_share(n) * (k * jvp(n, k * edge) - outgoing * jv(n, k * edge))
        load = edge * incoming * at_edge.toarray()[:, 0]

        zero_on_axis = n > 0 and pier.flooded and pier.core_radius == 0
        free = slice(1 if zero_on_axis else 0, None)
        solution = np.zeros(len(load), complex)
        solution[free] = splu(matrix.tocsc()[free, free]).solve(load[free])
        return solution

    def mode(self, n: int) -> RadialMode:
        f, line, pier = self.solve(n), self._line, self._pier
        outside = f[line.first_node[_OUTSIDE]]
        if not pier.flooded:
            return RadialMode(outside=outside, push=pier.outer_radius * outside)
        jump = f[line.last_node[_CHAMBER]] - outside
        return RadialMode(
            outside=outside,
            slope=1j * self._k * self._admittance * jump,
            push=pier.core_radius * f[line.first_node[_CHAMBER]] - pier.outer_radius * jump,
            floor=complex(f @ line.integrals((line.stretch == _CHAMBER) * line.x ** (n + 1))),
        )

    def pattern_outside(self, r: Array, angle: Array, orders: int) -> Array:
        """Return the plan pattern [r, angle].

        The incident wave needs no series, and beyond the mesh the rest is outgoing.
        """
        k, within_mesh = self._k, np.minimum(r, self._edge)
        total: Array = np.exp(1j * k * np.outer(r, np.cos(angle)))
        for n in range(orders):
            scattered = self._line.at(self.solve(n), within_mesh, _OUTSIDE) - incident_share(n) * jv(n, k * within_mesh)
            total += np.outer(scattered * hankel1(n, k * r) / hankel1(n, k * within_mesh), np.cos(n * angle))
        return total

    def pattern_in_chamber(self, r: Array, angle: Array, orders: int) -> Array:
        terms = [np.outer(self._line.at(self.solve(n), r, _CHAMBER), np.cos(n * angle)) for n in range(orders)]
        return np.asarray(sum(terms))

    def _cuts(self, start: float, end: float) -> Array:
        first_cell = start / 2 if start else self._pier.outer_radius / 4
        return start + (end - start) * graded(end - start, first_cell, np.inf, _GROWTH, _LONGEST_CELL / self._k)
