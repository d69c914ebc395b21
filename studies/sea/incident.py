"""From a case's `[wave]` table to the harmonics of pressure on the bed."""

from dataclasses import dataclass, replace

import numpy as np

from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.linear import pressure_response, wavenumber_on_current
from mudline.analytic.waves.sea import Sea
from mudline.meshes.drawn.outline import has_level_bed, outline
from mudline.meshes.drawn.section import drawn_mesh
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.waves.water import Water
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
)
from mudline.studies.sea.probes import probed_record
from mudline.studies.sea.regular import WaveHeight, regular_sea, solitary_sea

_FAINTEST = 1e-60  # Pa on the bed; below this, the squares of results underflow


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
