"""The soil's state at a set of points as a sea passes, whatever stands in the bed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.waves.sea import TimedSea
from mudline.meshes.cells import Cells
from mudline.meshes.soil_above import SoilAbove
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.bed.state import DISPLACEMENT_ROWS, SEEPAGE_ROWS, TENSOR_ROWS, SoilState, StateRow
from mudline.model.outcome.exhibits import component_names
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.sea.sampling import Sampling

Fields = dict[str, Array]  # by their names in ParaView
Harmonic = Callable[[float, float], SoilState]  # from wave number and frequency to the state at the points
_EXTRA_HARMONICS = 6  # the level bed is cheap, and its deep points need more than the results did
_CHUNK = 2000  # harmonics summed at a time
_KNOTS_IN_A_WAVE, _FEWEST_KNOTS, _MOST_KNOTS = 256, 257, 2049  # of the splines along the bed
_ON_BED = 1e-6  # m; there the overburden's ratio is 0/0, and its limit is the seepage's


class Moment(NamedTuple):
    state: SoilState
    on_bed: Array  # the pressure on the bed over each point


class Field(ABC):
    """The soil's state at some points as time passes: a wave's own, or the pressure that many waves build up."""

    points: SamplePoints

    @abstractmethod
    def frames(self, times: Array) -> Iterator[Fields]:
        """Yield the fields at each of these instants."""

    @abstractmethod
    def summary(self, time: float) -> Fields:
        """Return the fields of the still file. `time` is the instant that matters most."""


class WaveField(Field):
    """A subclass gives each harmonic. The fields' names, their statistics and their liquefaction follow from that."""

    axes = "xzy"  # the order of the components

    def __init__(self, setting: WaveOnBed, points: SamplePoints, mesh: Cells | None = None) -> None:
        """Give the `mesh` if the soil above a point may not be that of the level layers."""
        self.setting, self.sea, self.points, self._mesh = setting, setting.sea, points, mesh

    @abstractmethod
    def harmonic(self, index: int) -> Moment:
        """Return the complex amplitude of one harmonic."""

    def instants(self, times: Array) -> Iterator[Moment]:
        state, on_bed = self.harmonic(0)
        for phase in np.exp(-1j * self.sea.frequency[0] * times):
            yield Moment(SoilState((state.rows * phase).real), (on_bed * phase).real)

    @property
    def in_clay(self) -> Array:
        return self.setting.is_clay[self.points.region]

    def frames(self, times: Array) -> Iterator[Fields]:
        return map(self._named, self.instants(times))

    def summary(self, time: float) -> Fields:
        """Return standard deviations, one instant, or complex amplitudes."""
        if not isinstance(self.sea, TimedSea):
            return {f"{name}_std": values for name, values in self._deviations.items()}
        if len(self.sea.pressure) > 1:
            return self.at_worst(time)
        return complex_parts(self._named(self.harmonic(0)))

    def at_worst(self, time: float) -> Fields:
        """Return the most probable extremes, the amplitudes, or for any other sea the values at this instant."""
        if not isinstance(self.sea, TimedSea):
            factor = self.sea.bed_pressure["max"] / self.sea.bed_pressure["std"]
            return {name: factor * values for name, values in self._deviations.items()}
        if len(self.sea.pressure) > 1:
            return next(self.frames(np.array([time])))
        return {name: np.abs(values) for name, values in self._named(self.harmonic(0)).items()}

    @cached_property
    def _deviations(self) -> dict[str, Array]:
        variances: dict[str, Array] = {}
        for index in range(len(self.sea.pressure)):
            progress.report("Summing the spectrum", index, len(self.sea.pressure))
            for name, values in self._named(self.harmonic(index)).items():
                variances[name] = variances.get(name, 0) + (values.real**2 + values.imag**2) / 2
        return {name: np.sqrt(variance) for name, variance in variances.items()}

    def _named(self, moment: Moment) -> Fields:
        state, vector, tensor = moment.state, component_names(self.axes, 3), component_names(self.axes, 6)
        fields = {"pore_pressure": state.pressure}
        if self.setting.case.layer[0].hydraulic_conductivity is not None:
            fields["seepage_velocity"] = state.components(SEEPAGE_ROWS, vector)
        if self.setting.bed.deforms:
            fields["displacement"] = state.components(DISPLACEMENT_ROWS, vector)
            fields["effective_stress"] = state.components(TENSOR_ROWS, tensor)
        return fields | self.liquefaction_ratios(moment)

    def liquefaction_ratios(self, moment: Moment) -> dict[str, Array]:
        """Return what lifts the soil over its weight, by each criterion that applies."""
        ground = self.setting.ground
        if ground.unit_weights is None:
            return {}
        by_seepage = moment.state.seepage[1] / ground.critical_flow(self.points.region, self.points.z)
        if not ground.level:
            return {"seepage_ratio": by_seepage}
        by_overburden = (moment.state.pressure - moment.on_bed) / self._weight_above
        on_bed = self.points.z > -_ON_BED
        return {"seepage_ratio": by_seepage, "overburden_ratio": np.where(on_bed, by_seepage, by_overburden)}

    @cached_property
    def _weight_above(self) -> Array:
        ground, x, z = self.setting.ground, self.points.x, np.minimum(self.points.z, -_ON_BED)
        assert ground.unit_weights is not None and ground.overburden
        if self._mesh is None:
            return ground.overburden.stress(-z)
        least = _ON_BED * ground.unit_weights.min()  # a drawn bed is level only to rounding
        return SoilAbove(self._mesh, ground).stress(x, z).clip(min=least)


class PlaneField(WaveField):
    """A level bed's `profile`, given at x = 0 and carried along by exp(ikx), plus any field `scattered` by a pipe."""

    def __init__(
        self,
        setting: WaveOnBed,
        points: SamplePoints,
        solved: Sampling,
        profile: Harmonic,
        scattered: Harmonic | None = None,
        mesh: Cells | None = None,
    ) -> None:
        super().__init__(setting, points, mesh)
        level = Sampling(self.sea, len(solved.chosen) + _EXTRA_HARMONICS)
        self._profiles = np.array([profile(*harmonic).rows for harmonic in level.harmonics])
        self._profile_weights = level.weights()
        self._scattered = np.array([scattered(*each).rows for each in solved.harmonics]) if scattered else None
        self._scattered_weights = solved.weights()

    def harmonic(self, index: int) -> Moment:
        profile = SoilState(np.tensordot(self._profile_weights[:, index], self._profiles, 1))
        phase = self.sea.wavenumber[index] * self.points.x
        cosine, sine = np.cos(phase), 1j * np.sin(phase)
        level = profile.scaled(cosine, sine).rows if self.setting.standing else profile.rows * (cosine + sine)
        state = SoilState(self.sea.pressure[index] * (level + self._scatter(self._scattered_weights[:, index])))
        return Moment(state, self.sea.pressure[index] * (cosine if self.setting.standing else cosine + sine))

    def pressure_transfer(self) -> Array:
        """Return the transfer [point, harmonic] of the pore pressure if all the points have x = 0."""
        transfer: Array = self._profiles[:, StateRow.PRESSURE].T @ self._profile_weights
        if self._scattered is not None:
            transfer += self._scattered[:, StateRow.PRESSURE].T @ self._scattered_weights
        return transfer

    def instants(self, times: Array) -> Iterator[Moment]:
        if len(self.sea.pressure) == 1:
            yield from super().instants(times)
            return
        assert isinstance(self.sea, TimedSea)
        amplitudes = self.sea.pressure * self.sea.phases(times)
        for amplitude, along_bed in zip(amplitudes, self._along_bed(amplitudes), strict=True):
            amounts = along_bed(self.points.x)
            level = np.einsum("pc,crp->rp", amounts, self._profiles)
            scattered = self._scatter(self._scattered_weights @ amplitude)
            yield Moment(SoilState((level + scattered).real), amounts.sum(axis=1).real)

    def _scatter(self, weights: Array) -> Array | float:
        return 0.0 if self._scattered is None else np.tensordot(weights, self._scattered, 1)

    def _along_bed(self, amplitudes: Array) -> list[Callable[[Array], Array]]:
        """Return for each instant the amount of each solved profile, as a function of x."""
        reach = max(np.abs(self.points.x).max(), self.sea.typical_length / 100)
        wavelengths = 2 * reach / self.sea.typical_length
        x = np.linspace(-reach, reach, int(np.clip(_KNOTS_IN_A_WAVE * wavelengths, _FEWEST_KNOTS, _MOST_KNOTS)))
        amounts = np.zeros((len(amplitudes), len(x), len(self._profiles)), complex)
        wavenumbers, weights = np.unique(self.sea.wavenumber), self._profile_weights
        for part in np.array_split(wavenumbers, 1 + len(wavenumbers) // _CHUNK):
            if len(wavenumbers) < len(self.sea.pressure):  # as in a field, where many frequencies share each
                sharing = (self.sea.wavenumber == k for k in part)
                shares = np.stack([amplitudes[:, own] @ weights[:, own].T for own in sharing], axis=1)
            else:
                own = np.isin(self.sea.wavenumber, part)
                part, shares = self.sea.wavenumber[own], amplitudes[:, own, None] * weights[:, own].T
            amounts += np.exp(1j * np.outer(x, part)) @ shares
        return [scipy.interpolate.CubicSpline(x, each) for each in amounts]


def complex_parts(fields: Fields) -> Fields:
    """Split complex amplitudes into real fields. A phase jumps by 360°, but the real and imaginary parts are smooth."""
    parts: dict[str, Callable[[Array], Array]] = {
        "amplitude": np.abs,
        "phase": partial(np.angle, deg=True),
        "real": np.real,
        "imag": np.imag,
    }
    return {f"{name}_{part}": np.asarray(of(values)) for part, of in parts.items() for name, values in fields.items()}
