"""The soil's state over a section as a whole sea passes, and its ParaView scene."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.waves.sea import TimedSea
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.bed.overburden import Overburden
from mudline.model.bed.state import Row, SoilState
from mudline.model.outcome.exhibits import Picture, Scene, Window
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.sea.sampling import Sampling

Harmonic = Callable[[float, float], SoilState]  # from wave number and frequency to the state at the points
_EXTRA_HARMONICS = 6  # the level bed is cheap, and its deep points need more than the results did
_CHUNK = 2000  # harmonics summed at a time
_KNOTS_IN_A_WAVE, _FEWEST_KNOTS, _MOST_KNOTS = 256, 257, 2049  # of the splines along the bed
_ON_BED = 1e-6  # m; there the overburden's ratio is 0/0, and its limit is the seepage's


class _Moment(NamedTuple):
    state: SoilState
    on_bed: Array  # the pressure on the bed over each point


class WaveField:
    """A level bed's `profile`, given at x = 0 and carried along by exp(ikx), plus any field `scattered` by a pipe."""

    def __init__(
        self,
        setting: WaveOnBed,
        points: SamplePoints,
        solved: Sampling,
        profile: Harmonic,
        scattered: Harmonic | None = None,
    ) -> None:
        self.setting, self.sea, self.points = setting, setting.sea, points
        level = Sampling(self.sea, len(solved.chosen) + _EXTRA_HARMONICS)
        self._profiles = np.array([profile(*harmonic).rows for harmonic in level.harmonics])
        self._profile_weights = level.weights()
        self._scattered = np.array([scattered(*each).rows for each in solved.harmonics]) if scattered else None
        self._scattered_weights = solved.weights()

    def harmonic(self, index: int) -> _Moment:
        """The complex amplitude of one harmonic."""
        profile = SoilState(np.tensordot(self._profile_weights[:, index], self._profiles, 1))
        phase = self.sea.wavenumber[index] * self.points.x
        cosine, sine = np.cos(phase), 1j * np.sin(phase)
        level = profile.scaled(cosine, sine).rows if self.setting.standing else profile.rows * (cosine + sine)
        state = SoilState(self.sea.pressure[index] * (level + self._scatter(self._scattered_weights[:, index])))
        return _Moment(state, self.sea.pressure[index] * (cosine if self.setting.standing else cosine + sine))

    def pressure_transfer(self) -> Array:
        """The transfer [point, harmonic] of the pore pressure if all the points have x = 0."""
        transfer: Array = self._profiles[:, Row.PRESSURE].T @ self._profile_weights
        if self._scattered is not None:
            transfer += self._scattered[:, Row.PRESSURE].T @ self._scattered_weights
        return transfer

    def instants(self, times: Array) -> Iterator[_Moment]:
        if len(self.sea.pressure) == 1:
            state, on_bed = self.harmonic(0)
            for phase in np.exp(-1j * self.sea.frequency[0] * times):
                yield _Moment(SoilState((state.rows * phase).real), (on_bed * phase).real)
            return
        assert isinstance(self.sea, TimedSea)
        amplitudes = self.sea.pressure * self.sea.phases(times)
        for amplitude, along_bed in zip(amplitudes, self._along_bed(amplitudes), strict=True):
            amounts = along_bed(self.points.x)
            level = np.einsum("pc,crp->rp", amounts, self._profiles)
            scattered = self._scatter(self._scattered_weights @ amplitude)
            yield _Moment(SoilState((level + scattered).real), amounts.sum(axis=1).real)

    def summary(self, time: float) -> dict[str, Array]:
        """The fields of the still file: standard deviations, one instant, or amplitude and phase."""
        if not isinstance(self.sea, TimedSea):
            factor = self.sea.bed_pressure["max"] / self.sea.bed_pressure["std"]
            largest = {name: factor * values for name, values in self._deviations.items()}
            return {f"{name}_std": values for name, values in self._deviations.items()} | _liquefied(largest)
        if len(self.sea.pressure) > 1:
            return self._frame(next(self.instants(np.array([time]))))
        fields = self._named(self.harmonic(0))
        sizes = {name: np.abs(values) for name, values in fields.items()}
        phases = {f"{name}_phase": np.angle(values, deg=True) for name, values in fields.items()}
        return {f"{name}_amplitude": values for name, values in sizes.items()} | phases | _liquefied(sizes)

    def scene(self, view: View, time: float) -> Scene:
        """`time` is the instant of most interest."""
        times = self.sea.frame_times(time) if isinstance(self.sea, TimedSea) else np.zeros(0)
        regions = {"soil_region": [layers + 1 for layers in view.cell_regions]}
        return Scene(
            name="fields",
            grid=view.grid,
            cell_fields=regions,
            still=self.summary(time),
            times=times.tolist(),
            frames=lambda: map(self._frame, self.instants(times)),
        )

    def pictures(self, view: View, time: float, moment: str, window: Window, lines: list[Array]) -> list[Picture]:
        """The pore pressure at the instant `time`, which `moment` describes, and its amplitude if it has one."""
        picture = partial(view.picture, label="Pore pressure", unit="Pa", window=window, lines=lines)
        if not isinstance(self.sea, TimedSea):
            return [picture(title="Standard deviation", values=self._deviations["pore_pressure"])]
        instant = next(self.instants(np.array([time])))
        at_instant = picture(title=moment, values=instant.state.pressure, colours="signed")
        if len(self.sea.pressure) > 1:
            return [at_instant]
        return [picture(title="Amplitude", values=np.abs(self.harmonic(0).state.pressure)), at_instant]

    @cached_property
    def _deviations(self) -> dict[str, Array]:
        variances: dict[str, Array] = {}
        for index in range(len(self.sea.pressure)):
            progress.report("Summing the spectrum", index, len(self.sea.pressure))
            for name, values in self._named(self.harmonic(index)).items():
                variances[name] = variances.get(name, 0) + (values.real**2 + values.imag**2) / 2
        return {name: np.sqrt(variance) for name, variance in variances.items()}

    def _scatter(self, weights: Array) -> Array | float:
        return 0.0 if self._scattered is None else np.tensordot(weights, self._scattered, 1)

    def _along_bed(self, amplitudes: Array) -> list[Callable[[Array], Array]]:
        """For each instant's amplitudes, the amount of each solved profile as a function of x."""
        reach = max(np.abs(self.points.x).max(), self.sea.typical_length / 100)
        wavelengths = 2 * reach / self.sea.typical_length
        x = np.linspace(-reach, reach, int(np.clip(_KNOTS_IN_A_WAVE * wavelengths, _FEWEST_KNOTS, _MOST_KNOTS)))
        amounts = np.zeros((len(amplitudes), len(x), len(self._profiles)), complex)
        for start in range(0, len(self.sea.pressure), _CHUNK):
            part = slice(start, start + _CHUNK)
            shares = amplitudes[:, part, None] * self._profile_weights[:, part].T
            amounts += np.exp(1j * np.outer(x, self.sea.wavenumber[part])) @ shares
        return [scipy.interpolate.CubicSpline(x, each) for each in amounts]

    def _named(self, moment: _Moment) -> dict[str, Array]:
        """Fields in ParaView's axes, whose second is our z. A tensor is (XX, YY, ZZ, XY, YZ, XZ)."""
        state = moment.state
        none = np.zeros_like(state.pressure)
        fields = {"pore_pressure": state.pressure}
        if self.setting.case.layer[0].hydraulic_conductivity is not None:
            fields["seepage_velocity"] = np.column_stack([*state.seepage, none])
        if self.setting.bed.deforms:
            fields["displacement"] = np.column_stack([*state.displacement, none])
            fields["effective_stress"] = np.column_stack([*state.stress, none, none])
        return fields | self._liquefaction_ratios(moment)

    def _liquefaction_ratios(self, moment: _Moment) -> dict[str, Array]:
        """What lifts the soil over its weight, by each criterion that applies."""
        ground, region = self.setting.ground, self.points.region
        if ground.unit_weights is None:
            return {}
        unit_weight = ground.unit_weights[region]
        by_seepage = moment.state.seepage[1] / ground.regions.coefficient("mobility", region) / unit_weight
        if not ground.level:
            return {"seepage_ratio": by_seepage}
        depth, layer_count = np.maximum(-self.points.z, _ON_BED), len(ground.bed.soils)
        of_layers = Overburden(-ground.bed.levels, ground.unit_weights[:layer_count]).stress(depth)
        weight_above = np.where(region < layer_count, of_layers, unit_weight * depth)
        by_overburden = (moment.state.pressure - moment.on_bed) / weight_above
        return {"seepage_ratio": by_seepage, "overburden_ratio": np.where(depth > _ON_BED, by_overburden, by_seepage)}

    def _frame(self, moment: _Moment) -> dict[str, Array]:
        fields = self._named(moment)
        return fields | _liquefied(fields)


def _liquefied(fields: dict[str, Array]) -> dict[str, Array]:
    """1 where each criterion of liquefaction is met, and 0 elsewhere."""
    criteria = {"liquefied": "seepage_ratio", "liquefied_overburden": "overburden_ratio"}
    return {name: fields[ratio] >= 1 for name, ratio in criteria.items() if ratio in fields}


def interfaces(levels: Array, half_width: float, gap: Callable[[float], float] = lambda z: 0.0) -> list[Array]:
    """Lines along the bed, the interfaces and the rock. Each leaves out |x| < gap(z)."""
    return [
        np.array([[side * gap(z), z], [side * half_width, z]]) for z in levels[np.isfinite(levels)] for side in (-1, 1)
    ]
