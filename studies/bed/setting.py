"""What the analyses of a wave over a bed start from: the soil and the sea, and how well the model suits them."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea, TimedSea
from mudline.fem.bed.column import level_field
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.unit_square import MIDDLE
from mudline.meshes.views.files import skfem_mesh
from mudline.model.arrays import Array
from mudline.model.bed.ground import CentreLine, Ground
from mudline.model.bed.layers import Bed, missing_biot_key
from mudline.model.bed.state import StateRow
from mudline.model.case import Case
from mudline.model.errors import InputError, TooFine
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.studies.bed.strength import BedShear, bed_shear
from mudline.studies.sea.incident import IncidentSea, incident_sea
from mudline.studies.sea.response import Statistics

_DATUM = 10  # water depths below the top of an infinite layer

_INERTIA_MATTERS = 0.1  # the density times the wave's speed squared, over the shear modulus

_DEFAULT_DEPTHS = 8
_CELLS_IN_A_WAVE = 24
_PIECES = 3  # of each of our cells, for elements of second order
_MOST_CELLS = 200_000


@dataclass(frozen=True, kw_only=True)
class WaveOnBed:
    case: Case
    incident: IncidentSea
    ground: Ground
    centre_line: CentreLine  # the soils over the pipe's place
    shear: BedShear | None = None  # of the level bed, once `with_shear` has found it

    @classmethod
    def of(cls, case: Case, incident: IncidentSea) -> Self:
        return cls(case=case, incident=incident, ground=Ground.of(case), centre_line=CentreLine.of(case))

    def with_tolerance(self, tolerance: float) -> Self:
        solver = self.case.solver.model_copy(update={"tolerance": tolerance})
        return replace(self, case=self.case.model_copy(update={"solver": solver}))

    @property
    def sea(self) -> Sea:
        return self.incident.sea

    @property
    def bed(self) -> Bed:
        return self.ground.bed

    @property
    def tolerance(self) -> float:
        return self.case.solver.tolerance

    @property
    def bed_pressure(self) -> Annotated[Statistics, Reported()]:
        return Statistics.of(self.sea, self.sea.on_bed)

    @property
    def is_clay(self) -> Array:
        """Flags of the soils that never count as liquefied, by region."""
        return np.array([soil.is_clay for soil in self.case.soils.values()])

    @property
    def problem(self) -> Hashable:
        """A key that is equal wherever the wave's field is, within one run. The rules of a burial do not change it."""
        return self.case.model_dump_json(exclude={"burial", "operation"}), self.incident.storm_row

    @property
    def standing(self) -> bool:
        return isinstance(self.sea, PeriodicSea) and self.sea.standing

    @property
    def displacement_datum(self) -> float | None:
        """The depth whose displacement is taken as zero, where ever longer waves would move the bed without limit."""
        if self.sea.has_longest_wave or not (self.bed.deforms and self.bed.is_infinite):
            return None
        return self.bed.depth_of_last_layer + _DATUM * self.case.water.depth_under_wave


class DifferenceFromBiot(NamedTuple):
    """Where the undisturbed pore pressure of a simpler model differs most from Biot's."""

    share: float  # of the pressure on the bed
    depth: float


class ChangeByInertia(NamedTuple):
    """What inertia does in the level bed: to its pressure, as a share of that on the bed, and to two largest values."""

    pressure: float
    shear: float
    displacement: float


@dataclass(frozen=True)
class ModelLimits:
    """The sizes of what the soil's model leaves out, under the sea's typical harmonic."""

    from_inertia: ChangeByInertia | None  # if it is left out, where the soil is soft enough for it to matter
    from_biot: DifferenceFromBiot | None

    @classmethod
    def of(cls, setting: WaveOnBed) -> Self:
        return cls(_change_by_inertia(setting), _difference_from_biot(setting))


def wave_on_bed(case: Case, measurements: Measurements) -> WaveOnBed:
    """Set the case's sea over its ground."""
    ground, centre_line = Ground.of(case), CentreLine.of(case)
    incident = incident_sea(case, measurements)
    return WaveOnBed(case=case, incident=incident, ground=ground, centre_line=centre_line)


def with_shear(setting: WaveOnBed, measurements: Measurements) -> WaveOnBed:
    """Add how much of the level bed's strength the wave uses. A spectrum's design wave stands for it."""
    case, sea = setting.case, setting.sea
    if not (setting.bed.deforms and any(layer.is_cohesive or layer.friction_angle for layer in case.layer)):
        return setting
    timed = sea if isinstance(sea, TimedSea) else incident_sea(case, measurements, True, setting.incident.storm_row).sea
    assert isinstance(timed, TimedSea)
    layers = {f"layer.{number}": layer for number, layer in enumerate(case.layer, 1)}
    return replace(setting, shear=bed_shear(setting.bed, layers, setting.ground.overburden, timed))


def output_depths(case: Case, thickness: float, wavelength: float) -> list[float]:
    """Return the case's depths, or else round ones down to the rock or to half a wavelength."""
    given = case.output.depths
    if given is None:
        round_depths = [float(f"{digit}e{power}") for power in range(-7, 5) for digit in (1, 2, 5)]
        return [depth for depth in round_depths if depth <= min(thickness, wavelength / 2)][-_DEFAULT_DEPTHS:]
    if max(given) > thickness * (1 + 1e-9):
        raise InputError(
            f"output.depths holds {max(given):g} m, which is in the rock: the layers are {thickness:g} m thick in all. "
            "Remove that depth, or make the bed thicker."
        )
    return list(given)


def along_bed(sea: Sea, x: Array) -> Array:
    """Return the delay [gauge, harmonic] of each harmonic, from the axis to each gauge."""
    return np.asarray(np.exp(1j * np.outer(x, sea.wavenumber)))


def fine_skfem_mesh(setting: WaveOnBed, mesh: PatchMesh, mirrored: bool = True) -> Any:
    """Divide a mesh finely enough for the total field at second order, and halve it as often as the case asks."""
    halvings, (_, jacobian) = setting.case.solver.refinements or 0, mesh.map(MIDDLE)
    wavelengths = np.hypot(*jacobian[..., 0]) / setting.sea.typical_length
    pieces = np.full(mesh.strip_count, float(_PIECES))
    np.maximum.at(pieces, mesh.strips, _CELLS_IN_A_WAVE * np.minimum(wavelengths, 1))
    pieces = np.ceil(pieces) * 2**halvings
    if np.prod(pieces[mesh.strips], axis=0).sum() > _MOST_CELLS:
        raise TooFine(f"solver.refinements = {halvings} gives a section of over {_MOST_CELLS:,} cells. Lower it.")
    return skfem_mesh(mesh.subdivided(pieces), setting.ground.names if mirrored else (), mirrored=mirrored)


def _difference_from_biot(setting: WaveOnBed) -> DifferenceFromBiot | None:
    bed, (wavenumber, frequency) = setting.bed, setting.sea.typical_harmonic
    if bed.deforms or missing_biot_key(setting.case):
        return None
    coupled = Bed.from_case(setting.case.with_values({"solver.model": "biot"}))
    z = -np.geomspace(1e-5, 1, 200) * min(bed.thickness, np.pi / wavenumber)
    chosen, biot = (level_field(each, wavenumber, frequency).pressure(0, z) for each in (bed, coupled))
    difference = np.abs(chosen - biot)
    return DifferenceFromBiot(float(difference.max()), float(-z[difference.argmax()]))


def _change_by_inertia(setting: WaveOnBed) -> ChangeByInertia | None:
    bed, (wavenumber, frequency) = setting.centre_line.bed, setting.sea.typical_harmonic
    slowest = min(soil.shear_speed for soil in bed.soils)
    if bed.has_inertia or not bed.deforms or (frequency / wavenumber / slowest) ** 2 < _INERTIA_MATTERS:
        return None
    z = -np.linspace(0, min(bed.thickness, np.pi / wavenumber), 200)
    without, counted = (
        level_field(replace(bed, has_inertia=each), wavenumber, frequency).at(0, z) for each in (False, True)
    )
    shear, displacement = (
        float(np.abs(counted.rows[row]).max() / np.abs(without.rows[row]).max() - 1)
        for row in (StateRow.STRESS_XZ, StateRow.DISPLACEMENT_Z)
    )
    return ChangeByInertia(float(np.abs(counted.pressure - without.pressure).max()), shear, displacement)
