"""What drives a section's unknown field: all that the level bed's field leaves undone, on its outline and inside."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.estimate import Drive
from mudline.fem.core.space import Space, Trace
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.foreign_soil import ForeignSoil
from mudline.fem.pipe.parts import Carrier
from mudline.fem.pipe.water import WaterSolver, WaterWave
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import DISPLACEMENTS, PRESSURE, SoilState

_INSIDE = 1e-9  # m: a point on an interface is put this far into its own cell


class Incoming(NamedTuple):
    """One part of the wave, and the water's answer to it where the bed is not level."""

    carrier: Carrier
    water: WaterWave | None = None


DriveOf = Callable[[Incoming], Drive]


class ScatteringDrive:
    """The scattered field undoes the undisturbed one's flow and movement on solids, and its imbalance in other soil."""

    def __init__(self, ground: Ground, space: Space, drawn: bool) -> None:
        self._ground, self._space, self._foreign = ground, space, ForeignSoil(ground, space, drawn)
        # On our own meshes the rock is the level bed's, so the undisturbed field already respects it.
        self._solids = ("pipe", "base") if drawn else ("pipe",)

    def under(self, field: UndisturbedField) -> DriveOf:
        solid, nodes = self._space.trace(*self._solids), self._space.nodal_trace(*self._solids)
        on_solid, on_nodes, in_foreign_soil = _profile(field, solid), _profile(field, nodes), self._foreign.under(field)

        def drive(incoming: Incoming) -> Drive:
            load, carried = in_foreign_soil(incoming.carrier), incoming.carrier.carried
            values = np.zeros_like(load)
            load[PRESSURE] += _outflow(carried(on_solid, solid.position[0]), solid, field.frequency)
            if self._ground.bed.deforms:
                values[DISPLACEMENTS] = [
                    nodes.interpolant(-each) for each in carried(on_nodes, nodes.position[0]).displacement
                ]
            return Drive(load=load, values=values)

        return drive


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


class OpenDrive:
    """On our own mesh of an open trench or an exposed pipe. The level bed's field is carried by the outgoing waves too,
    so that what is left still dies away. It then fits neither the wet faces nor the axis."""

    def __init__(self, ground: Ground, space: Space, water: WaterSolver) -> None:
        self._ground, self._space = ground, space
        self._foreign, self._wet = ForeignSoil(ground, space, drawn=False), WetFaces(space, water)

    def under(self, field: UndisturbedField) -> DriveOf:
        space, outline = self._space, self._space.trace("pipe", "seabed", "axis")
        nodes = space.nodal_trace("pipe", "seabed", "axis")
        on_outline, on_nodes = _profile(field, outline), _profile(field, nodes)
        in_foreign_soil = self._foreign.under(field)

        def drive(incoming: Incoming) -> Drive:
            known = incoming.carrier.carried(on_outline, outline.position[0])
            at_nodes = incoming.carrier.carried(on_nodes, nodes.position[0])
            load = in_foreign_soil(incoming.carrier)
            values = np.zeros_like(load)
            load[PRESSURE] += _outflow(known, outline, field.frequency)
            values[PRESSURE] = self._wet.pressure(incoming.water) - nodes.interpolant(at_nodes.pressure)
            if self._ground.bed.deforms:
                load[DISPLACEMENTS] += self._wet.push(incoming.water) - _traction(known, outline)
                values[DISPLACEMENTS] = [nodes.interpolant(-each) for each in at_nodes.displacement]
            return Drive(load=load, values=values * ~space.on("sides", "base"))

        return drive


class TotalDrive:
    """On a user's mesh under a bed that is not level. Its sides take the level bed's field under the waves there."""

    def __init__(self, ground: Ground, space: Space, water: WaterSolver) -> None:
        self._bed, self._space, self._wet = ground.bed, space, WetFaces(space, water)

    def under(self, field: UndisturbedField) -> DriveOf:
        space, sides = self._space, self._space.nodal_trace("sides")
        profile = field.at(0, -self._depths_on_sides())

        def drive(incoming: Incoming) -> Drive:
            known = incoming.carrier.carried(profile, sides.position[0])
            load, values = np.zeros((2, field_count(self._bed), space.size), complex)
            on_seabed = self._wet.pressure(incoming.water)
            values[PRESSURE] = np.where(space.on("seabed"), on_seabed, sides.interpolant(known.pressure))
            if self._bed.deforms:
                values[DISPLACEMENTS] = [sides.interpolant(each) * ~space.on("base") for each in known.displacement]
                load[DISPLACEMENTS] = self._wet.push(incoming.water)
            return Drive(load=load, values=values)

        return drive

    def _depths_on_sides(self) -> Array:
        """They count from the seabed's own height at each end."""
        x, z = self._space.nodal_trace("sides").position
        seabed_x, seabed_z = self._space.nodal_trace("seabed").position.reshape(2, -1)
        ends = [seabed_x.argmin(), seabed_x.argmax()]
        return np.asarray(np.clip(np.interp(x, seabed_x[ends], seabed_z[ends]) - z, 0, self._bed.thickness))


def _profile(field: UndisturbedField, trace: Trace) -> SoilState:
    """The field on the axis, at the levels of the trace's points."""
    z = np.minimum(trace.position[1], 0)
    return field.at(0, z, field.bed.layer_at(z - _INSIDE * trace.normal[1]))


def _outflow(state: SoilState, trace: Trace, frequency: float) -> Array:
    return trace.integrals(np.sum(state.seepage * trace.normal, axis=0)) / (1j * frequency)


def _traction(state: SoilState, trace: Trace) -> Array:
    """Of the total stress."""
    (xx, zz, _, xz), (normal_x, normal_z) = state.stress, trace.normal
    across, up = (xx - state.pressure) * normal_x + xz * normal_z, xz * normal_x + (zz - state.pressure) * normal_z
    return np.array([trace.integrals(across), trace.integrals(up)])
