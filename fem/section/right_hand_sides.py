"""The loads and boundary values of a section's unknown field: all that the level bed's field leaves unbalanced."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mudline.fem.core.batches import real_times
from mudline.fem.core.equations import tabulated
from mudline.fem.core.estimate import RightHandSide
from mudline.fem.core.space import Space, Trace
from mudline.fem.core.unknowns import field_count
from mudline.fem.section.parts import TravellingWaves
from mudline.fem.section.water import WaterSolver, WaterWave
from mudline.meshes.cells import is_mirrored, walls_of
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import DISPLACEMENTS, HORIZONTAL, PRESSURE, VERTICAL, LevelField, SoilState, StateRow

_INSIDE = 1e-9  # m: a point on an interface is put this far into its own cell


class IncidentPart(NamedTuple):
    """One part of the wave, and the water's answer to it where the bed is not level."""

    travelling: TravellingWaves
    water: WaterWave | None = None


RightHandSideOf = Callable[[IncidentPart], RightHandSide]


class ScatteredFieldLoads:
    """The scattered field undoes the undisturbed one's flow and movement on solids, and its imbalance in other soil."""

    def __init__(self, ground: Ground, space: Space, has_elastic_wall: bool) -> None:
        self._has_elastic_wall = has_elastic_wall
        self._ground, self._space, self._foreign = ground, space, OtherSoilLoads(ground, space)
        # On a half mesh the rock is the level bed's, so the undisturbed field already respects it.
        self._solids = (*walls_of(space.mesh), *([] if is_mirrored(space.mesh) else ["base"]))

    def under(self, field: LevelField) -> RightHandSideOf:
        solid, nodes = self._space.trace(*self._solids), self._space.nodal_trace(*self._solids)
        on_solid, on_nodes, in_foreign_soil = _profile(field, solid), _profile(field, nodes), self._foreign.under(field)

        def right_hand_side(incoming: IncidentPart) -> RightHandSide:
            load, carried = in_foreign_soil(incoming.travelling), incoming.travelling.carried
            values = np.zeros_like(load)
            known = carried(on_solid, solid.position[0])
            load[PRESSURE] += _outflow(known, solid, field.frequency)
            if self._has_elastic_wall:  # the level bed's stress does no work on a rigid one
                load[DISPLACEMENTS] -= _traction(known, solid)
            if self._ground.bed.deforms:
                values[DISPLACEMENTS] = [
                    nodes.interpolant(-each) for each in carried(on_nodes, nodes.position[0]).displacement
                ]
            return RightHandSide(load=load, values=values)

        return right_hand_side


class WetFaces:
    """The water's pressure on a soil's seabed: as pore pressure, and as total normal stress."""

    def __init__(self, space: Space, water: WaterSolver) -> None:
        self._faces, self._nodes = space.trace("seabed"), space.nodal_trace("seabed")
        self._at_faces, self._at_nodes = (water.on_outline(*each.position) for each in (self._faces, self._nodes))

    def pressure(self, wave: WaterWave | None) -> Array:
        assert wave
        return self._nodes.interpolant(wave.pressure(self._at_nodes))

    def push(self, wave: WaterWave | None) -> Array:
        assert wave
        pressure = wave.pressure(self._at_faces)
        return np.array([self._faces.integrals(-pressure * normal) for normal in self._faces.normal])


class UnevenBedLoads:
    """The loads on a half mesh of an open trench or an exposed pipe.

    The level bed's field is carried by the outgoing waves too, so that what is left still dies away. It then fits
    neither the wet faces nor the axis.
    """

    def __init__(self, ground: Ground, space: Space, water: WaterSolver) -> None:
        self._ground, self._space = ground, space
        self._foreign, self._wet = OtherSoilLoads(ground, space), WetFaces(space, water)

    def under(self, field: LevelField) -> RightHandSideOf:
        space, outline = self._space, self._space.trace("pipe", "seabed", "axis")
        nodes = space.nodal_trace("pipe", "seabed", "axis")
        on_outline, on_nodes = _profile(field, outline), _profile(field, nodes)
        in_foreign_soil = self._foreign.under(field)

        def right_hand_side(incoming: IncidentPart) -> RightHandSide:
            known = incoming.travelling.carried(on_outline, outline.position[0])
            at_nodes = incoming.travelling.carried(on_nodes, nodes.position[0])
            load = in_foreign_soil(incoming.travelling)
            values = np.zeros_like(load)
            load[PRESSURE] += _outflow(known, outline, field.frequency)
            values[PRESSURE] = self._wet.pressure(incoming.water) - nodes.interpolant(at_nodes.pressure)
            if self._ground.bed.deforms:
                load[DISPLACEMENTS] += self._wet.push(incoming.water) - _traction(known, outline)
                values[DISPLACEMENTS] = [nodes.interpolant(-each) for each in at_nodes.displacement]
            return RightHandSide(load=load, values=values * ~space.on("sides", "base"))

        return right_hand_side


class TotalFieldLoads:
    """The loads on a whole mesh under a bed that is not level.

    Its sides take the level bed's field under the waves there.
    """

    def __init__(self, ground: Ground, space: Space, water: WaterSolver) -> None:
        self._bed, self._space, self._wet = ground.bed, space, WetFaces(space, water)

    def under(self, field: LevelField) -> RightHandSideOf:
        space, sides = self._space, self._space.nodal_trace("sides")
        profile = field.at(0, -self._depths_on_sides())

        def right_hand_side(incoming: IncidentPart) -> RightHandSide:
            known = incoming.travelling.carried(profile, sides.position[0])
            load, values = np.zeros((2, field_count(self._bed), space.size), complex)
            on_seabed = self._wet.pressure(incoming.water)
            values[PRESSURE] = np.where(space.on("seabed"), on_seabed, sides.interpolant(known.pressure))
            if self._bed.deforms:
                values[DISPLACEMENTS] = [sides.interpolant(each) * ~space.on("base") for each in known.displacement]
                load[DISPLACEMENTS] = self._wet.push(incoming.water)
            return RightHandSide(load=load, values=values)

        return right_hand_side

    def _depths_on_sides(self) -> Array:
        """Return the depths of the sides' nodes, counted from the seabed's own height at each end."""
        x, z = self._space.nodal_trace("sides").position
        seabed_x, seabed_z = self._space.nodal_trace("seabed").position.reshape(2, -1)
        ends = [seabed_x.argmin(), seabed_x.argmax()]
        return np.asarray(np.clip(np.interp(x, seabed_x[ends], seabed_z[ends]) - z, 0, self._bed.thickness))


def _profile(field: LevelField, trace: Trace) -> SoilState:
    """Return the field on the axis, at the levels of the trace's points."""
    z = np.minimum(trace.position[1], 0)
    return field.at(0, z, field.bed.layer_at(z - _INSIDE * trace.normal[1]))


def _outflow(state: SoilState, trace: Trace, frequency: float) -> Array:
    return trace.integrals(np.sum(state.seepage * trace.normal, axis=0)) / (1j * frequency)


def _traction(state: SoilState, trace: Trace) -> Array:
    """Integrate the traction of the total stress."""
    (xx, zz, _, xz), (normal_x, normal_z) = state.stress, trace.normal
    across, up = (xx - state.pressure) * normal_x + xz * normal_z, xz * normal_x + (zz - state.pressure) * normal_z
    return np.array([trace.integrals(across), trace.integrals(up)])


class OtherSoilLoads:
    def __init__(self, ground: Ground, space: Space) -> None:
        self._ground, self._space, region = ground, space, space.mesh.region
        self._shape = (field_count(ground.bed), space.size)
        self._cells = np.flatnonzero((ground.bed.layer_at(space.position[1]) != region[:, None]).any(axis=1))
        if len(self._cells):
            self._value, self._gradient = tabulated(space.basis, self._cells)

    def under(self, field: LevelField) -> Callable[[TravellingWaves], Array]:
        """Return the load [field, function] of each part of this harmonic."""
        if not len(self._cells):
            return lambda travelling: np.zeros(self._shape, complex)
        imbalance, x = self._imbalance(field), self._space.position[0, self._cells]
        return lambda travelling: self._weak_form(travelling.carried(imbalance, x), field.frequency)

    def _imbalance(self, field: LevelField) -> SoilState:
        """Return the stress and seepage in the layers' soil, less in the cell's.

        The pressure's row holds the water stored.
        """
        layers, regions = self._ground.bed, self._ground.regions
        z = self._space.position[1, self._cells]
        layer = layers.layer_at(z)
        region = np.broadcast_to(self._space.mesh.region[self._cells, None], z.shape)
        gradients = field.gradients(np.zeros_like(z), z, layer)
        native = SoilState.from_gradients(layers, layer, z, gradients)
        actual = SoilState.from_gradients(regions, region, z, gradients)
        storage = "fluid_storage" if layers.deforms else "storage"
        more_storage = layers.coefficient(storage, layer, z) - regions.coefficient(storage, region, z)
        rows = native.rows - actual.rows
        rows[StateRow.PRESSURE] = more_storage * native.pressure
        return SoilState(rows)

    def _weak_form(self, imbalance: SoilState, frequency: float) -> Array:
        """Integrate the terms of `fem.forms` that depend on the soil."""
        value, (d_dx, d_dz) = self._value, self._gradient
        weight, dofs = self._space.basis.dx[self._cells], self._space.dofs[self._cells]

        def integral(density: Array, test: Array) -> Array:
            return real_times(test.mT, (density * weight)[..., None])[..., 0]

        load = np.zeros(self._shape, complex)
        stored, (flow_x, flow_z) = imbalance.pressure, -imbalance.seepage / (1j * frequency)
        np.add.at(load[PRESSURE], dofs, integral(-stored, value) + integral(flow_x, d_dx) + integral(flow_z, d_dz))
        if self._ground.bed.deforms:
            xx, zz, _, xz = imbalance.stress
            np.add.at(load[HORIZONTAL], dofs, integral(xx, d_dx) + integral(xz, d_dz))
            np.add.at(load[VERTICAL], dofs, integral(xz, d_dx) + integral(zz, d_dz))
        return load
