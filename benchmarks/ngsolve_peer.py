"""The buried pipe in one Biot layer on NGSolve: one solve on a hand-tuned mesh, with no error estimate.

It solves for the scattered field on the whole section, on curved triangles of order 4 with pressure of order 3.
"""

from typing import Any

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from mudline import Case
from mudline.analytic import pressure_response, wavenumber
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.model.bed.layers import Bed
from mudline.model.pipe.pipe import BuriedPipe

ORDER, COARSENESS, WIDTH_IN_THICKNESSES = 4, 1.5, 4


def uplift(case: Case, order: int = ORDER, coarseness: float = COARSENESS) -> float:
    bed, pipe = Bed.from_case(case), BuriedPipe.from_table(case.pipe)
    (soil,), k, omega = bed.soils, float(wavenumber(case.wave.period, case.water.depth)), 2 * np.pi / case.wave.period
    mesh = _mesh(pipe, bed.thickness, soil.boundary_layer(omega), order, coarseness)
    space = ng.VectorH1(mesh, order=order, complex=True, dirichlet="rock|far|wall") * ng.H1(
        mesh, order=order - 1, complex=True, dirichlet="bed|far"
    )
    (u, p), (v, q) = space.TnT()
    skeleton = 2 * soil.shear_modulus * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v)))
    skeleton += (soil.lame_modulus * ng.div(u) - p) * ng.div(v)
    water = soil.mobility / (1j * omega) * ng.grad(p) * ng.grad(q) - (soil.fluid_storage * p + ng.div(u)) * q
    matrix = ng.BilinearForm((skeleton + water) * ng.dx, symmetric=True).Assemble().mat
    inverse = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky")

    pressure, seepage, displacement = _undisturbed(UndisturbedField(bed, k, omega), pipe)
    outward = ng.CF((ng.x, ng.y - pipe.centre)) / pipe.radius
    wall = ng.ds("wall", bonus_intorder=6)
    load = ng.LinearForm(-(seepage * outward) / (1j * omega) * q * wall).Assemble().vec

    def moved(motion: Any, right_side: Any = None) -> Any:
        field = ng.GridFunction(space)
        field.components[0].Set(motion, definedon=mesh.Boundaries("wall"))
        residual = (-matrix * field.vec if right_side is None else right_side - matrix * field.vec).Evaluate()
        field.vec.data += inverse * residual
        return field

    total = moved(-displacement, load)
    modes = [moved(ng.CF(motion)) for motion in ((1, 0), (0, 1), (-outward[1], outward[0]))]
    reactions = np.array([(matrix * mode.vec).Evaluate().FV().NumPy().copy() for mode in modes])
    shapes = np.array([mode.vec.FV().NumPy() for mode in modes])
    held = total.vec.FV().NumPy()
    held += np.linalg.solve(reactions @ shapes.T, shapes @ load.FV().NumPy() - reactions @ held) @ shapes
    bed_pressure = case.water.unit_weight * case.wave.height / 2 * pressure_response(k, case.water.depth)
    return float(bed_pressure * abs(ng.Integrate((total.components[1] + pressure) * outward[1] * wall, mesh)))


def _mesh(pipe: BuriedPipe, thickness: float, skin: float, order: int, coarseness: float) -> Any:
    far, near = WIDTH_IN_THICKNESSES * thickness, 4 * pipe.invert_depth
    geometry = SplineGeometry()
    outline = [
        ((-far, -thickness), "rock"),
        ((-near, -thickness), "rock"),
        ((near, -thickness), "rock"),
        ((far, -thickness), "far"),
        ((far, 0), "bed"),
        ((near, 0), "bed"),
        ((-near, 0), "bed"),
        ((-far, 0), "far"),
    ]
    points = [geometry.AppendPoint(*corner) for corner, _ in outline]
    for index, (corner, name) in enumerate(outline):
        size = coarseness * min(2 * pipe.radius, 4 * skin) if corner == (near, 0) else 1e9
        geometry.Append(["line", points[index], points[(index + 1) % len(points)]], bc=name, maxh=size)
    at_wall = coarseness * min(pipe.radius / 2, 2 * skin)
    geometry.AddCircle((0, pipe.centre), pipe.radius, leftdomain=0, rightdomain=1, bc="wall", maxh=at_wall)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=coarseness * thickness / 2, grading=0.5))
    mesh.Curve(order)
    return mesh


def _undisturbed(field: UndisturbedField, pipe: BuriedPipe) -> tuple[Any, Any, Any]:
    """Pressure, seepage and displacement over the pipe's height, where a short polynomial in z is exact enough."""
    heights = np.cos(np.linspace(0, np.pi, 8))
    rows = np.polyfit(heights, field.at(0, pipe.centre + pipe.radius * heights).rows[:5].T, 7).T
    height, phase = (ng.y - pipe.centre) / pipe.radius, ng.exp(1j * field.wavenumber * ng.x)
    values = []
    for coefficients in rows:
        value = ng.CF(0)
        for coefficient in coefficients:
            value = value * height + complex(coefficient)
        values.append(value * phase)
    return values[0], ng.CF(tuple(values[1:3])), ng.CF(tuple(values[3:5]))
