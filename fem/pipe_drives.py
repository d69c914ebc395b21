"""What drives the unknown field round a pipe: the wall and any foreign soil, or under an uneven bed the wave itself."""

from functools import cached_property

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.fem.cell_matrices import tabulated
from mudline.fem.space import Space
from mudline.model.arrays import Array
from mudline.model.ground import Ground
from mudline.model.state import SoilState


class PipeDrives:
    def __init__(self, ground: Ground, space: Space, halved: bool) -> None:
        self._ground, self._bed, self._space, self._halved = ground, ground.bed, space, halved
        self._fields = 3 if ground.bed.deforms else 1
        # On our own meshes the rock is the level bed's, so the undisturbed field already respects it.
        solids = ("pipe",) if halved else ("pipe", "base")
        self._solid, self._solid_nodes = space.trace(*solids), space.nodal_trace(*solids)

    def of(self, field: UndisturbedField) -> list[tuple[Array, Array]]:
        """The held values and the load [field, function] of each part: even and odd, or whole."""
        return self._scattering_drives(field) if self._ground.level else [self._total_drive(field)]

    def _scattering_drives(self, field: UndisturbedField) -> list[tuple[Array, Array]]:
        """They undo the undisturbed field on solids."""
        solid, nodes, size, drives = self._solid, self._solid_nodes, self._space.size, []
        on_solid = self._parts(field.at(0, np.minimum(solid.position[1], 0)), field, solid.position[0])
        on_nodes = self._parts(field.at(0, np.minimum(nodes.position[1], 0)), field, nodes.position[0])
        for at_gauss, at_nodes, source in zip(on_solid, on_nodes, self._sources(field), strict=True):
            values, load = np.zeros((self._fields, size), complex), source
            load[-1] += solid.integrals(np.sum(at_gauss.seepage * solid.normal, axis=0), size) / (1j * field.frequency)
            if self._bed.deforms:
                values[:2] = [nodes.interpolant(-part, size) for part in at_nodes.displacement]
            drives.append((values, load))
        return drives

    def _sources(self, field: UndisturbedField) -> Array:
        """[part, field, function]: the undisturbed field's weak form in the layers' soil, less in the cell's."""
        space, cells = self._space, self._foreign
        sources = np.zeros((1 + self._halved, self._fields, space.size), complex)
        if not len(cells):
            return sources
        (x, z), weight = space.basis.mapping.position[:, cells], space.basis.dx[cells]
        layer, region = self._bed.layer_at(z), self._space.mesh.region[cells, None] + np.zeros(z.shape, int)
        values, d_dx, d_dz = field.gradients(0 * x, z, layer)
        native = SoilState.from_gradients(self._bed, layer, values, d_dx, d_dz).rows
        actual = SoilState.from_gradients(self._ground.regions, region, values, d_dx, d_dz).rows
        storage = "fluid_storage" if self._bed.deforms else "storage"
        change = native - actual
        change[0] = native[0] * (
            self._bed.coefficient(storage, layer) - self._ground.regions.coefficient(storage, region)
        )
        value, (dx, dz) = self._foreign_functions
        for source, part in zip(sources, self._parts(SoilState(change), field, x), strict=True):
            (xx, zz, _, xz), flow = part.stress, -part.seepage / (1j * field.frequency)
            terms = [
                [(xx, dx), (xz, dz)],
                [(xz, dx), (zz, dz)],
                [(-part.pressure, value), (flow[0], dx), (flow[1], dz)],
            ]
            for row, pairs in zip(source, terms[-len(source) :], strict=True):
                np.add.at(row, space.dofs[cells], sum(np.einsum("cq,cqf->cf", a * weight, b) for a, b in pairs))
        return sources

    @cached_property
    def _foreign(self) -> Array:
        """The cells with soil that is not the layer's at the same depth."""
        if self._halved:
            return np.flatnonzero(self._space.mesh.region >= len(self._bed.soils))
        return np.flatnonzero(
            (self._bed.layer_at(self._space.basis.mapping.position[1]) != self._space.mesh.region[:, None]).any(axis=1)
        )

    @cached_property
    def _foreign_functions(self) -> tuple[Array, Array]:
        values, gradients = tabulated(self._space.basis)
        return values[self._foreign], gradients[:, self._foreign]

    def _total_drive(self, field: UndisturbedField) -> tuple[Array, Array]:
        space, size, k = self._space, self._space.size, field.wavenumber
        sides, top, seabed = space.nodal_trace("sides"), space.nodal_trace("seabed"), space.trace("seabed")
        x, z = sides.position
        ends = top.position.reshape(2, -1)[:, [top.position[0].argmin(), top.position[0].argmax()]]
        far = field.at(x, np.clip(z - np.interp(x, *ends), -self._bed.thickness, 0))
        values = np.array(
            [sides.interpolant(each, size) for each in [*far.displacement, far.pressure][-self._fields :]]
        )
        values[-1] = np.where(space.on("seabed"), top.interpolant(np.exp(1j * k * top.position[0]), size), values[-1])
        load = np.zeros_like(values)
        if self._bed.deforms:
            values[:2] *= ~space.on("base")
            load[:2] = [
                seabed.integrals(-np.exp(1j * k * seabed.position[0]) * normal, size) for normal in seabed.normal
            ]
        return values, load

    def _parts(self, profile: SoilState, field: UndisturbedField, x: Array) -> list[SoilState]:
        """A profile carried along by exp(ikx): whole, or as its even and its odd part."""
        cosine, sine = np.cos(field.wavenumber * x), 1j * np.sin(field.wavenumber * x)
        return (
            [profile.scaled(cosine, sine), profile.scaled(sine, cosine)]
            if self._halved
            else [SoilState(profile.rows * (cosine + sine))]
        )
