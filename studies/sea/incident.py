"""From a case's `[wave]` table, or the probes of a field that it names, to the harmonics of pressure on the bed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mudline.analytic.waves.irregular import SpectralSea, without_tide
from mudline.analytic.waves.linear import pressure_response, wavenumber_on_current
from mudline.analytic.waves.probed import ProbedSea
from mudline.analytic.waves.sea import Sea
from mudline.meshes.drawn.section import drawn_mesh, has_level_bed, outline
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Probes, Record
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.waves.tables import Water
from mudline.studies.sea.irregular import (
    BlockedWaves,
    SeaRecord,
    SeaSpectrum,
    UnbrokenStorm,
    heaviest_rows,
    highest_of_storm,
    row_as_spectrum,
    sea_record,
    sea_spectrum,
    unbroken_storm,
    waves_in,
)
from mudline.studies.sea.regular import WaveHeight, regular_sea, solitary_sea

_FAINTEST = 1e-60  # Pa on the bed; below this, the squares of results underflow
_SHARE_AT_END = 0.3  # of a result that the missing pressure could change, as found under one linear wave
_FADING = {"biot": 0.75, "diffusion": 1.5, "potential": 1.5}  # of the slowest mode of a layer, for each thickness


@dataclass(frozen=True)
class IncidentSea:
    """The harmonics on the bed, and each step by which they came from the case's wave.

    A storm may give a row, that row a spectrum, and that spectrum a regular design wave. Steps not taken are None.
    """

    sea: Sea
    regular: WaveHeight | None = None
    spectrum: SeaSpectrum | None = None
    record: SeaRecord | None = None
    storm: UnbrokenStorm | None = None
    storm_row: int | None = None
    blocked: BlockedWaves | None = None

    @property
    def height(self) -> float | None:
        """The height of a regular wave, or the largest significant height of an irregular sea."""
        if self.regular:
            return self.regular.used
        if self.spectrum:
            return self.spectrum.significant_height
        return float(self.storm.rows.significant_height.max()) if self.storm else None


def incident_sea(
    case: Case, measurements: Measurements, timed: bool = False, storm_row: int | None = None
) -> IncidentSea:
    """Find the case's sea. A `timed` sea has a history, so a design wave then stands for a spectrum.

    One row stands for a storm: `storm_row`, or else the heaviest on the bed.
    """
    wave = required(case.wave, "[wave]", f"the {case.analysis} analysis needs a wave")
    water, tolerance = water_felt(case, measurements), case.solver.tolerance
    match wave.theory:
        case "storm":
            storm = unbroken_storm(wave, water, measurements)
            row = heaviest_rows(water, storm.rows)[0] if storm_row is None else storm_row
            spectrum = sea_spectrum(row_as_spectrum(wave, storm.rows, row), water, None)
            found = replace(_of_spectrum(spectrum, water, tolerance, timed), storm=storm, storm_row=row)
        case "spectrum":
            found = _of_spectrum(sea_spectrum(wave, water, measurements.spectrum), water, tolerance, timed)
        case "record":
            measured = required(measurements.record, "wave.file", "a record needs it")
            record = sea_record(wave, water, measured, scattered=disturbs_water(case, measurements))
            found = IncidentSea(record.sea, record=record, blocked=record.blocked)
        case "field":
            if disturbs_water(case, measurements):
                raise InputError(
                    'wave.theory = "field" gives the pressure on a level bed, and here a body, a berm or an open '
                    "trench meets the water. Bury it, or use another theory."
                )
            record = probed_record(case, required(measurements.probes, "wave.file", "a field needs it"))
            found = IncidentSea(record.sea, record=record)
        case "solitary":
            found = IncidentSea(*solitary_sea(wave, water))
        case _:
            found = IncidentSea(*regular_sea(wave, water, tolerance))
    if np.abs(found.sea.pressure).max(initial=0) < _FAINTEST:
        raise InputError(
            f"water.depth = {water.depth:g} m: the waves are too short to put any pressure on a bed this deep. "
            "Check the depth, and the wave's period or length."
        )
    return replace(found, sea=replace(found.sea, current=water.current))


def with_highest_of_storm(incident: IncidentSea, case: Case, water: Water) -> IncidentSea:
    """Raise the design wave of a storm's row to the highest wave of all its rows."""
    assert incident.storm and incident.spectrum and case.wave
    height = highest_of_storm(incident.storm.rows, case.wave.peak_enhancement)
    spectrum = incident.spectrum.raised(height, "the most probable highest wave of the whole storm")
    sea, regular = regular_sea(spectrum.design_wave, water, case.solver.tolerance)
    return replace(incident, sea=replace(sea, current=water.current), regular=regular, spectrum=spectrum)


def water_felt(case: Case, measurements: Measurements) -> Water:
    """Return the water, but with no current under a standing wave or a field, or over an uneven bed."""
    if not case.water.current:
        return case.water
    is_given_on_bed = case.wave and (case.wave.standing or case.wave.theory == "field")
    return case.water.still if is_given_on_bed or disturbs_water(case, measurements) else case.water


def disturbs_water(case: Case, measurements: Measurements) -> bool:
    if case.analysis == "seabed":
        return False
    if case.mesh and measurements.mesh:
        mesh, _ = drawn_mesh(measurements.mesh, case.mesh, case.mesh_groups)
        return not (has_level_bed(mesh) if case.has_bodies else outline(mesh, measurements.mesh.name).is_level)
    if case.has_bodies:
        mounds = any(region.shape.extremes.imag.max() > 0 for region in case.region or ())
        return mounds or any(body.meets_water for body in case.body or ())
    placed = case.pipe and case.pipe.cover is not None
    return bool(case.trench and case.trench.surface < 0) or bool(
        placed and BuriedPipe.from_table(case.pipe).stands_above(0)
    )


def _of_spectrum(spectrum: SeaSpectrum, water: Water, tolerance: float, timed: bool) -> IncidentSea:
    if timed:

        def on_bed(hertz: Array) -> Array:
            depth = water.depth_under_wave
            return pressure_response(wavenumber_on_current(1 / hertz, depth, water.current), depth)

        spectrum = spectrum.raised_for(on_bed, "pressure on the bed")
        regular, height = regular_sea(spectrum.design_wave, water, tolerance)
        return IncidentSea(regular, height, spectrum, blocked=spectrum.blocked)
    sea = SpectralSea.of(spectrum.spectrum, spectrum.duration, water.depth_under_wave, water.unit_weight, water.current)
    return IncidentSea(sea, spectrum=spectrum, blocked=spectrum.blocked)


def probed_record(case: Case, probes: Probes) -> SeaRecord:
    """Treat each probe as a record. The liveliest stands for all in the checks."""
    assert case.wave
    liveliest = Record(probes.step, probes.values[probes.values.std(axis=1).argmax()])
    _, swing, removed = waves_in(case.wave, case.water, liveliest)
    waves = np.array([without_tide(Record(probes.step, each), case.wave.longest_period) for each in probes.values])
    sea = ProbedSea.from_probes(replace(probes, values=waves), case.solver.tolerance)
    refuse_near_ends(case, sea, "mudline's x = 0", [0])
    gauges = [point[0] for point in case.output.points or () if point]
    refuse_near_ends(case, sea, "A gauge of output.points", gauges)
    bodies = [x for body in case.body or () if (shape := body.shape) for x in shape.extremes.real]
    beyond = _share_from_beyond(case, sea, [0, *gauges, *bodies])
    sea = replace(sea, doubt=sea.doubt + beyond, beyond_probes=beyond)
    return SeaRecord(sea=sea, swing=swing, most_kd=np.inf, blocked=None, removed=removed)


def refuse_near_ends(case: Case, sea: Sea, what: str, places: Iterable[float]) -> None:
    """Refuse a place that would feel the pressure beyond the probes, which is not known."""
    if not isinstance(sea, ProbedSea):
        return
    (first, last), margin = sea.ends, _spread(case, sea)
    for x in places:
        if not first + margin <= x <= last - margin:
            raise InputError(
                f"{what} is at x = {x:g} m, and the probes run from {first:g} to {last:g} m, counted from wave.origin. "
                f"It must be {margin:.3g} m inside them, since the pressure beyond is not known. Check wave.origin, or "
                "add probes."
            )


def _spread(case: Case, sea: Sea) -> float:
    """Return the distance along the bed over which a load is felt."""
    return min(sum(layer.thickness for layer in case.layer), sea.typical_length / 2)


def _share_from_beyond(case: Case, sea: ProbedSea, places: list[float]) -> float:
    inside = max(min(min(places) - sea.ends[0], sea.ends[1] - max(places)), 0)
    return float(_SHARE_AT_END * np.exp(-_FADING[case.solver.model] * inside / _spread(case, sea)))
