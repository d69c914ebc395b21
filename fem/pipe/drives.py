"""What drives the unknown field round a pipe: the wall and any foreign soil, or under an uneven bed the wave itself."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.cell_matrices import tabulated
from mudline.fem.core.space import Space, Trace
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.parts import WHOLE, Part
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import DISPLACEMENTS, HORIZONTAL, PRESSURE, VERTICAL, Row, SoilState


@dataclass(frozen=True, kw_only=True)
class Drive:
    """Both are [field, function]."""

    load: Array
    values: Array  # of the held unknowns


class ScatteringDrive:
    """The scattered field undoes the undisturbed one's flow and movement on solids, and its imbalance in other soil."""

    def __init__(self, ground: Ground, space: Space, parts: Sequence[Part]) -> None:
        self._ground, self._space, self._parts = ground, space, parts
        self._shape = (field_count(ground.bed), space.size)
        drawn = WHOLE in parts
        # On our own meshes the rock is the level bed's, so the undisturbed field already respects it.
        solids = ("pipe", "base") if drawn else ("pipe",)
        self._solid, self._solid_nodes = space.trace(*solids), space.nodal_trace(*solids)

        # The cells with soil that is not the layer's at the same depth.
        region = space.mesh.region
        if drawn:
            self._foreign = np.flatnonzero((ground.bed.layer_at(space.position[1]) != region[:, None]).any(axis=1))
        else:
            self._foreign = np.flatnonzero(region >= len(ground.bed.soils))
        if len(self._foreign):
            value, gradient = tabulated(space.basis)
            self._foreign_value, self._foreign_gradient = value[self._foreign], gradient[:, self._foreign]

    def of(self, field: UndisturbedField) -> list[Drive]:
        """One for each part."""
        solid, nodes, k = self._solid, self._solid_nodes, field.wavenumber
        on_solid, on_nodes = _profile_at(field, solid), _profile_at(field, nodes)
        imbalance = self._imbalance(field) if len(self._foreign) else None
        drives = []
        for part in self._parts:
            load, values = np.zeros((2, *self._shape), complex)
            if imbalance is not None:
                x = self._space.position[0, self._foreign]
                load += self._weak_form(part.of_wave(imbalance, k, x), field.frequency)
            outflow = np.sum(part.of_wave(on_solid, k, solid.position[0]).seepage * solid.normal, axis=0)
            load[PRESSURE] += solid.integrals(outflow) / (1j * field.frequency)
            if self._ground.bed.deforms:
                movement = part.of_wave(on_nodes, k, nodes.position[0]).displacement
                values[DISPLACEMENTS] = [nodes.interpolant(-each) for each in movement]
            drives.append(Drive(load=load, values=values))
        return drives

    def _imbalance(self, field: UndisturbedField) -> SoilState:
        """Stress and seepage in the layers' soil, less in the cell's. The pressure's row holds the water stored."""
        layers, regions = self._ground.bed, self._ground.regions
        z = self._space.position[1, self._foreign]
        layer = layers.layer_at(z)
        region = np.broadcast_to(self._space.mesh.region[self._foreign, None], z.shape)
        gradients = field.gradients(np.zeros_like(z), z, layer)
        native = SoilState.from_gradients(layers, layer, gradients)
        actual = SoilState.from_gradients(regions, region, gradients)
        storage = "fluid_storage" if layers.deforms else "storage"
        more_storage = layers.coefficient(storage, layer) - regions.coefficient(storage, region)
        rows = native.rows - actual.rows
        rows[Row.PRESSURE] = more_storage * native.pressure
        return SoilState(rows)

    def _weak_form(self, imbalance: SoilState, frequency: float) -> Array:
        """The terms of `fem.forms` that depend on the soil, over the foreign cells."""
        space, value, (d_dx, d_dz) = self._space, self._foreign_value, self._foreign_gradient
        weight, dofs = space.basis.dx[self._foreign], space.dofs[self._foreign]

        def integral(density: Array, test: Array) -> Array:
            by_cell: Array = np.einsum("cq,cqf->cf", density * weight, test)
            return by_cell

        load = np.zeros(self._shape, complex)
        stored, (flow_x, flow_z) = imbalance.pressure, -imbalance.seepage / (1j * frequency)
        np.add.at(load[PRESSURE], dofs, integral(-stored, value) + integral(flow_x, d_dx) + integral(flow_z, d_dz))
        if self._ground.bed.deforms:
            xx, zz, _, xz = imbalance.stress
            np.add.at(load[HORIZONTAL], dofs, integral(xx, d_dx) + integral(xz, d_dz))
            np.add.at(load[VERTICAL], dofs, integral(xz, d_dx) + integral(zz, d_dz))
        return load


class TotalDrive:
    """The seabed carries the wave's pressure, and the sides the undisturbed field. The mesh must be whole."""

    def __init__(self, ground: Ground, space: Space) -> None:
        self._bed, self._space = ground.bed, space

    def of(self, field: UndisturbedField) -> list[Drive]:
        space, k = self._space, field.wavenumber
        sides, seabed, seabed_nodes = space.nodal_trace("sides"), space.trace("seabed"), space.nodal_trace("seabed")
        on_sides = self._on_sides(field)
        load, values = np.zeros((2, field_count(self._bed), space.size), complex)

        wave = seabed_nodes.interpolant(np.exp(1j * k * seabed_nodes.position[0]))
        values[PRESSURE] = np.where(space.on("seabed"), wave, sides.interpolant(on_sides.pressure))
        if self._bed.deforms:
            values[DISPLACEMENTS] = [sides.interpolant(each) * ~space.on("base") for each in on_sides.displacement]
            pressure = np.exp(1j * k * seabed.position[0])
            load[DISPLACEMENTS] = [seabed.integrals(-pressure * normal) for normal in seabed.normal]
        return [Drive(load=load, values=values)]

    def _on_sides(self, field: UndisturbedField) -> SoilState:
        """Depths count from the seabed's own height at each end."""
        x, z = self._space.nodal_trace("sides").position
        seabed_x, seabed_z = self._space.nodal_trace("seabed").position.reshape(2, -1)
        ends = [seabed_x.argmin(), seabed_x.argmax()]
        height = np.interp(x, seabed_x[ends], seabed_z[ends])
        return field.at(x, np.clip(z - height, -self._bed.thickness, 0))


def _profile_at(field: UndisturbedField, trace: Trace) -> SoilState:
    """The field on the axis, at the levels of the trace's points."""
    return field.at(0, np.minimum(trace.position[1], 0))
