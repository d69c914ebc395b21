"""The `pier` analysis: loads on a pile, a caisson or a porous pier (Huang et al. 2013), and the bed round it."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.analytic.pier.morison import MorisonPier, WaveLoad
from mudline.analytic.pier.seepage import has_seepage_series, series_loads
from mudline.analytic.waves.linear import breaking_height
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.two_layers import elevations, two_layer_wavenumber, vertical_mode, wave_in_layers
from mudline.fem.bed.column import level_field
from mudline.fem.pier.bed import Probe, first_pier_section
from mudline.meshes.pier.section import for_export
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.model.pier.pier import LayeredWave, Pier
from mudline.model.waves.tables import Water, Wave
from mudline.studies.bed.gauges import Gauges, GaugeStresses, stress_errors, stresses_in_layers
from mudline.studies.bed.liquefaction import Liquefaction, bed_liquefaction
from mudline.studies.bed.setting import ModelLimits, WaveOnBed, fine_skfem_mesh
from mudline.studies.bed.strength import STRESS_ROWS
from mudline.studies.levels import Estimate
from mudline.studies.pier.refinement import CheckedWater, SolvedPier, WantedPoints, solve_pier, solve_water
from mudline.studies.pier.verticals import RoundPier, liquefaction_probes, round_pier
from mudline.studies.pier.view import FieldRoundPier, require_soil
from mudline.studies.sea.incident import IncidentSea
from mudline.studies.sea.regular import linear_harmonic, unbroken

_LEAST_KA, _MOST_KA = 1e-3, 60
_LEAST_SOIL = 1e-3  # under the tip, as a share of the bed
_FAINTEST = 1e-200
_MOST_RELATIVE_DEPTH = 3000  # kd
_MOST_DECAY = 25  # k times the upper layer's thickness, across which one surface can still speak for the other


class Amplitudes(NamedTuple):
    """A set of complex amplitudes, with the absolute error of each, and that error over what the tolerance allows."""

    values: Array
    errors: Array
    excess: Array


@dataclass(frozen=True, kw_only=True)
class PierSolution:
    setting: WaveOnBed
    limits: ModelLimits
    pier: Pier
    wave: LayeredWave
    solved: SolvedPier
    loads: Amplitudes  # in the order of `LOADS`
    wave_load: WaveLoad | None  # with the crest and the drag, on a solid pier in one layer of water
    motions: Amplitudes  # of a free pier: heave, sway, and rotation in radians
    uplift_if_free: Annotated[Estimate | None, Reported("seepage_uplift_max_if_free")]  # of a fixed pier in Biot's soil
    gauges: Gauges
    at_gauges: Amplitudes
    series: dict[str, complex]  # the loads that have a closed form of the same problem
    diffusion_series: dict[str, complex]  # beside Biot's seepage loads, those of diffusion
    weight_of_crest: float  # ρ1 g A π a², by which the loads are made dimensionless
    open_bed: Liquefaction | None
    round_pier: RoundPier | None


def solve(case: Case, measurements: Measurements) -> PierSolution:
    water, setting = _water_and_bed(case)
    pier, wave, bed, sea = water.fine.pier, water.fine.wave, setting.bed, setting.sea
    x, y, z = points = case.output.points_with("xyz")
    require_soil(pier, bed, x, y, z, name="output.points: the point")
    open_bed = bed_liquefaction(setting)

    probes = [Probe(*each) for each in zip(np.hypot(x, y), z, strict=True)]
    wanted = WantedPoints(probes, np.full(len(probes), setting.tolerance * max(sea.pressure_scale, _FAINTEST)))
    if open_bed:
        wanted += liquefaction_probes(pier, setting, open_bed)
    solved = solve_pier(water, level_field(bed, *sea.typical_harmonic), case.solver, wanted)

    at_gauges = _at_gauges(setting, solved, points)
    with_seepage = series_loads(pier, wave, bed if has_seepage_series(pier, bed) else None)
    seepage_loads = {name: value for name, value in with_seepage.items() if name.startswith("seepage")}
    crest = abs(vertical_mode(wave).surface)
    return PierSolution(
        setting=setting,
        limits=ModelLimits.of(setting),
        pier=pier,
        wave=wave,
        solved=solved,
        loads=_amplitudes(solved, solved.loads, solved.load_errors),
        wave_load=_wave_load(case, pier, wave, solved.loads),
        motions=_amplitudes(solved, solved.motions, solved.motion_errors),
        uplift_if_free=_uplift_if_free(solved),
        gauges=Gauges(
            sea, points, at_gauges.values[:, None] / (sea.pressure[0] or 1), _stresses(setting, solved, points)
        ),
        at_gauges=at_gauges,
        series=series_loads(pier, wave, None) if bed.deforms else with_seepage,
        diffusion_series=seepage_loads if bed.deforms else {},
        weight_of_crest=wave.densities[-1] * GRAVITY * crest * np.pi * pier.outer_radius**2,
        open_bed=open_bed,
        round_pier=round_pier(setting, solved, open_bed.overburden) if open_bed else None,
    )


def section(case: Case, measurements: Measurements) -> Any:
    water, setting = _water_and_bed(case)
    return half_section(setting, water.fine.pier)


def half_section(setting: WaveOnBed, pier: Pier) -> Any:
    """Return the scikit-fem mesh in (r, z), out to a wavelength from the wall, or four radii if that is more."""
    first = first_pier_section(level_field(setting.bed, *setting.sea.typical_harmonic), pier, setting.tolerance)
    extent = max(setting.sea.typical_length, 4 * pier.outer_radius)
    return fine_skfem_mesh(setting, for_export(first.build(replace(first.resolution, extent=extent))), mirrored=False)


def _water_and_bed(case: Case) -> tuple[CheckedWater, WaveOnBed]:
    """Solve the water first, since its pressure is the load on the bed."""
    pier, bed = required(case.pier, "[pier]", "the pier analysis needs a pier"), Bed.from_case(case)
    if pier.embedment >= (1 - _LEAST_SOIL) * bed.thickness:
        raise InputError(
            f"pier.embedment = {pier.embedment:g} m puts the tip on or in the rock, which is {bed.thickness:g} m down. "
            "Shorten it, or add the rock as a stiff, tight layer."
        )
    wave = layered_wave(case)
    ka = wave.wavenumber * pier.outer_radius
    if not _LEAST_KA <= ka <= _MOST_KA:
        raise InputError(
            f"pier.outer_radius = {pier.outer_radius:g} m and a wave {2 * np.pi / wave.wavenumber:.4g} m long give "
            f"ka = {ka:.3g}, outside {_LEAST_KA:g} to {_MOST_KA:g}. Check the radius, and the wave's period or length."
        )
    water = solve_water(pier, wave, case.solver.tolerance)
    k, pressure = water.fine.vertical.wavenumber, water.fine.vertical.bed_pressure
    sea = PeriodicSea(np.array([k]), np.array([wave.frequency]), np.array([pressure], complex))
    return water, WaveOnBed.of(case, IncidentSea(sea))


def _wave_load(case: Case, pier: Pier, wave: LayeredWave, linear_loads: Array) -> WaveLoad | None:
    """Find the load of the real wave, which is never taken as less than the linear one."""
    if pier.flooded or case.water.upper_layer or not case.wave:
        return None
    morison = MorisonPier(
        radius=pier.outer_radius,
        depth=wave.depth,
        density=case.water.density,
        current=case.water.current,
        drag_coefficient=pier.drag_coefficient,
        wavenumber=wave.wavenumber,
    )
    found = morison.load(2 * wave.amplitude, case.wave.period, case.wave.length)
    linear = [abs(linear_loads[list(LOADS).index(name)]) for name in ("horizontal_force", "horizontal_moment")]
    return found._replace(values=np.maximum(found.values, linear))


def _amplitudes(solved: SolvedPier, values: Array, errors_by_cause: Array) -> Amplitudes:
    errors = errors_by_cause.sum(axis=1) + solved.relative_error * np.abs(values)
    return Amplitudes(values, errors, errors / solved.allowed(values))


def _uplift_if_free(solved: SolvedPier) -> Estimate | None:
    under_base = solved.order(0).under_base_if_free
    if under_base is None:
        return None
    uplift, error = 2 * np.pi * np.abs(under_base)
    return Estimate(uplift, error + solved.relative_error * uplift)


def _at_gauges(setting: WaveOnBed, solved: SolvedPier, points: Array) -> Amplitudes:
    """Read the pore pressure at the gauges, which are the first of the solver's probes."""
    if not points.size:
        return Amplitudes(*np.zeros((3, 0)))
    pressures = FieldRoundPier.at(setting, solved.field(), *points).harmonic(0).state.pressure
    errors = solved.probe_errors(solved.order_count)[: len(pressures)].sum(axis=1)
    errors += solved.pressure_left_out + solved.relative_error * np.abs(pressures)
    return Amplitudes(pressures, errors, errors / solved.allowed(np.array(solved.water.vertical.bed_pressure)))


def _stresses(setting: WaveOnBed, solved: SolvedPier, points: Array) -> GaugeStresses | None:
    """Read σ'xx, σ'zz and τxz at the gauges. Their error is their difference from the solution an order lower."""
    if not (setting.bed.deforms and points.size):
        return None
    fields = (FieldRoundPier.at(setting, solved.field(rough), *points) for rough in (False, True))
    fine, rough = (field.harmonic(0).state.rows[STRESS_ROWS, :, None] for field in fields)
    error, pressure = (
        np.abs(fine - rough) + solved.pressure_left_out + solved.relative_error * np.abs(fine),
        setting.sea.pressure[0] or 1,
    )
    return stresses_in_layers(
        setting, points[2], fine / pressure, stress_errors(error / abs(pressure), setting.tolerance)
    )


def layered_wave(case: Case) -> LayeredWave:
    given = required(case.wave, "[wave]", "the pier analysis needs a wave")
    _refuse_other_waves(given, two_layers=case.water.upper_layer is not None)
    on_interface = given.measured_on == "interface" if given.measured_on else given.mode == "internal"
    wave = _as_given(given, case.water, on_interface)
    _refuse_too_short(given, wave)
    if wave.internal:
        return wave
    at_surface, _ = elevations(wave)  # it breaks there, wherever its height is measured
    limit = float(breaking_height(wave.wavenumber, wave.depth)) * wave.amplitude / abs(at_surface)
    return replace(wave, amplitude=unbroken(given, wave.depth, "wave.height", 2 * wave.amplitude, limit) / 2)


def _as_given(given: Wave, water: Water, on_interface: bool) -> LayeredWave:
    depth, upper, internal = water.depth_under_wave, water.upper_layer, given.mode == "internal"
    height = required(given.height, "wave.height", "the pier analysis needs it")
    k, _ = linear_harmonic(given, water.still)
    if upper and given.period:
        lower, density_ratio = depth - upper.thickness, upper.density / water.density
        k = two_layer_wavenumber(given.period, upper.thickness, lower, density_ratio, internal)
    return wave_in_layers(water, k, internal, on_interface, amplitude=height / 2)


def _refuse_other_waves(wave: Wave, two_layers: bool) -> None:
    if wave.theory != "linear":
        raise InputError(
            f'wave.theory = "{wave.theory}": the diffraction round a pier is solved for linear waves '
            'only. Use "linear".'
        )
    if wave.standing:
        raise InputError(
            "wave.standing = true: the pier analysis is of a wave that travels past the pier. Remove this key."
        )
    if not two_layers and (wave.mode == "internal" or wave.measured_on == "interface"):
        key = 'wave.mode = "internal"' if wave.mode == "internal" else 'wave.measured_on = "interface"'
        raise InputError(
            f"{key} needs an interface, and the water is one layer. Add a [water.upper_layer] table, "
            "or remove this key."
        )


def _refuse_too_short(given: Wave, wave: LayeredWave) -> None:
    key = f"wave.period = {given.period:g} s" if given.period else f"wave.length = {given.length:g} m"
    length = 2 * np.pi / wave.wavenumber
    if wave.wavenumber * wave.depth > _MOST_RELATIVE_DEPTH:
        raise InputError(
            f"{key} gives a wave only {length:.3g} m long in {wave.depth:g} m of water, past the limit of kd = "
            f"{_MOST_RELATIVE_DEPTH}. Give a longer wave: internal waves have periods of minutes."
        )
    if wave.on_interface != wave.internal and wave.wavenumber * wave.thicknesses[-1] > _MOST_DECAY:
        raise InputError(
            f'wave.measured_on = "{given.measured_on}": a wave {length:.3g} m long does not measurably move that '
            "surface. Give its height on the mode's own surface."
        )
