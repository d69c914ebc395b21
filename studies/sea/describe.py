"""What is said of a case's sea, and the results of a quantity that varies as it passes."""

import numpy as np

from mudline.analytic.waves.linear import DEPTH_LIMIT
from mudline.analytic.waves.probed import ProbedSea
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Caution, ClosedForm, Fact, FilledIn, Finding, Notes, Remark
from mudline.model.waves.tables import Wave
from mudline.studies.sea.incident import IncidentSea
from mudline.studies.sea.irregular import SeaRecord, SeaSpectrum, UnbrokenStorm
from mudline.studies.sea.regular import LONG_WAVES, STOKES_FAILS, WaveHeight
from mudline.studies.sea.response import Statistics

_THEORIES = {
    "linear": "The wave is linear.",
    "stokes": "The wave is Stokes's of fifth order, with no mean current of its own.",
    "stream": "The wave is a stream-function wave, with no mean current of its own.",
    "cnoidal": "The wave is cnoidal, of first order. Its pressure is hydrostatic, so short waves overload the bed.",
}

_WORTH_SAYING = 1e-6  # of the sea's variance
_SOLITARY = Assumption("The solitary wave is of first order, and the pressure under it is hydrostatic.")
_SHIFTED = Assumption(
    "The current runs along the waves and is the same at every depth. Periods are those seen from the bed. It changes "
    "the waves' length, and puts no load of its own on the bed or the pipe."
)

_WORTH_A_WORD = 0.03  # of a record's variance


def statistic_closed_forms(stem: str, statistics: Statistics) -> Notes:
    return [ClosedForm(f"{stem}_{kind}", value) for kind, value in statistics.values.items()]


def sea_notes(case: Case, incident: IncidentSea) -> Notes:
    """Describe each step from the case's wave to the harmonics on the bed."""
    assert case.wave
    sea, spectrum, notes = incident.sea, incident.spectrum, Notes()
    if incident.storm:
        notes += _storm_notes(incident.storm, incident.storm_row, is_one_row=incident.regular is None)
    if spectrum:
        notes += _spectrum_notes(case.wave, spectrum)
    if incident.blocked and incident.blocked.share_of_variance >= _WORTH_SAYING:
        period, share = incident.blocked
        text = f"The current blocks waves shorter than {period:.3g} s, which hold {100 * share:.2g}% of this sea's"
        notes.append(Finding(f"{text} variance. They are left out."))
    if spectrum:
        notes += _design_wave_notes(spectrum) if incident.regular else _extremes_notes(spectrum)
    if incident.record:
        notes += _record_notes(case.wave, case.water.depth_under_wave, incident.record)
    notes += wave_height_notes(incident.regular, case.solver.tolerance, is_design_wave=spectrum is not None)
    if isinstance(sea, PeriodicSea):
        theory = Assumption(_THEORIES[incident.regular.theory if incident.regular else "linear"])
        notes += [Fact("wave_length", "m", sea.typical_length), Fact("wave_period", "s", sea.period), theory]
    if isinstance(sea, SolitarySea):
        notes.append(_SOLITARY)
    return [*notes, *([_SHIFTED] if sea.current else []), *_heading(case.wave)]


def design_wave_notes(wave: Wave, spectrum: SeaSpectrum) -> Notes:
    """Describe a spectrum, and the regular wave that stands for it."""
    return [*_spectrum_notes(wave, spectrum), *_design_wave_notes(spectrum)]


def wave_height_notes(height: WaveHeight | None, tolerance: float, is_design_wave: bool) -> Notes:
    if height is None:
        return []
    notes: Notes = [Fact("wave_height", "m", height.used)]
    if height.lowered_to_converge:
        text = f"A wave {height.given:g} m high is at or past breaking, so the highest stream-function wave that"
        notes.append(Caution(f"{text} converges is used: {height.used:.3g} m."))
    else:
        notes += breaking_notes(height.given, height.used)
    if height.solitary_speed is not None:
        notes.append(Fact("wave_speed", "m/s", height.solitary_speed))
    if height.ursell_number is not None:
        notes.append(Fact("ursell_number", "", height.ursell_number))
        notes += [] if is_design_wave else _better_theory(height.theory, height.ursell_number)
    if height.stream_error > tolerance:
        text = f"The stream function settles only to {height.stream_error:.1g}, which is coarser than solver.tolerance."
        notes.append(Finding(f"{text} The error estimates include this."))
    return notes


def breaking_notes(given: float, used: float) -> Notes:
    warning = Caution(f"A wave {given:g} m high would break, so the highest unbroken one is used: {used:.4g} m.")
    return [warning] if used < given else []


def wave_keys_used(wave: Wave) -> set[str]:
    match wave.theory:
        case "spectrum" if wave.file:
            keys = "file record duration breaking"
        case "spectrum":
            keys = "significant_height peak_period peak_enhancement duration breaking"
        case "storm":
            keys = "file time_column peak_enhancement duration breaking"
        case "record":
            keys = "file column time_column quantity unit longest_period"
        case "field":
            keys = "file column time_column unit longest_period origin"
        case "solitary":
            keys = "height breaking"
        case _ if wave.bed_pressure:
            keys = "bed_pressure period length standing"
        case _:
            keys = "height period length standing breaking"
    return {f"wave.{key}" for key in ["theory", *keys.split()]}


def _better_theory(theory: str, ursell: float) -> Notes:
    if ursell > {"linear": LONG_WAVES, "stokes": STOKES_FAILS}.get(theory, np.inf):
        better = 'is long and steep for its depth: "stream" or "cnoidal"'
    elif theory == "cnoidal" and ursell < LONG_WAVES:
        better = 'is short or low for its depth: "stokes" or "stream"'
    else:
        return []
    return [Remark(f'The Ursell number is {ursell:.3g}, so this wave {better} fits it better than "{theory}".')]


def _storm_notes(storm: UnbrokenStorm, row: int | None, is_one_row: bool) -> Notes:
    rows = storm.rows
    notes: Notes = [Fact("sea_states", "", len(rows.start)), Fact("storm_duration", "s", rows.duration.sum())]
    if storm.lowered_count:
        text = f"{storm.lowered_count} of the storm's seas would break, so each is lowered to the highest unbroken one."
        notes.append(Caution(text))
    if row is not None:
        sea = f"significant height {rows.significant_height[row]:.3g} m, peak period {rows.peak_period[row]:.3g} s"
        alone = " These results are of that row alone, and a long storm may hold a higher wave." if is_one_row else ""
        notes.append(Finding(f"The storm's worst row is that of {rows.labels[row]}: {sea}.{alone}"))
    return notes


def _spectrum_notes(wave: Wave, found: SeaSpectrum) -> Notes:
    notes = breaking_notes(found.given_height, found.significant_height)
    if time := found.spectrum.record:
        why = "" if wave.record else ", the highest in the file"
        sea = f"significant height {found.given_height:.3f} m, peak period {found.peak_period:.2f} s"
        chosen = Finding(f"The sea is the buoy's record of {time} UTC{why}: {sea}.")
        notes += [FilledIn("wave.record", time), Fact("record", "", time), chosen]
    return [
        *notes,
        Fact("significant_height", "m", found.significant_height),
        Fact("peak_period", "s", found.peak_period),
    ]


def _extremes_notes(found: SeaSpectrum) -> Notes:
    extremes = Assumption(
        f"The sea is a sum of long-crested linear waves. An extreme is the most probable one in {found.duration:g} s, "
        "which is exceeded in about 63% of such seas."
    )
    breaking = Caution(
        f"The highest waves of this sea, about {found.highest_wave:.3g} m, would break at "
        f"{found.breaking_height:.3g} m. A sum of linear waves does not break, so its extremes are doubtful: check "
        "them with a regular wave of that limit."
    )
    return [breaking, extremes] if found.highest_wave > found.breaking_height else [extremes]


def _design_wave_notes(found: SeaSpectrum) -> Notes:
    wave, height = found.design_wave, max(found.highest_wave, found.raised_height)
    choice = found.raised_to or f"the most probable highest wave in {found.duration:g} s"
    if height > found.breaking_height:
        choice = f"the highest unbroken wave, since {choice} ({height:.3g} m) would break"
    stands_in = Finding(
        f"The checks of a single wave use a linear design wave in place of the spectrum. It is {wave.height:.3g} m "
        f"high, which is {choice}. It has the peak period of {wave.period:.3g} s, and other periods are not tried."
    )
    return [Fact("design_wave_height", "m", wave.height), Fact("design_wave_period", "s", wave.period), stands_in]


def _record_notes(wave: Wave, depth: float, record: SeaRecord) -> Notes:
    notes: Notes = [Fact("record_samples", "", record.sea.samples), Fact("record_duration", "s", record.sea.duration)]
    if record.most_kd < np.inf:
        text = f"Harmonics with kd over {record.most_kd:g} cannot reach the bed as waves, and are left out as noise."
        notes.append(Assumption(text))
    if record.swing > DEPTH_LIMIT * depth:
        text = (
            f"The record swings through {record.swing:.3g} m of water in a depth of {depth:g} m, so its highest waves"
        )
        notes.append(Caution(f"{text} are near breaking or past it, and far from linear."))
    if record.removed > _WORTH_A_WORD:
        text = (
            f"wave.longest_period = {wave.longest_period:g} s takes out {record.removed:.0%} of the record's variance"
        )
        notes.append(Caution(f"{text}, besides any tide. Raise it to solve those slow waves too."))
    ends = (
        "It starts in calm water, so the bed is taken to be at rest before it."
        if record.sea.padding
        else "Extremes leave out about one wave at each end, where the series joins the record's end to its start."
    )
    filtered = f"less its mean, its trend and all that is slower than {wave.longest_period:g} s"
    if isinstance(record.sea, ProbedSea):
        field = f"Each probe, {filtered}, loads the bed. A spline joins them, and the pressure fades past the last."
        return [*notes, Assumption(f"{field} {ends}"), *_field_notes(record.sea)]
    linear = f"The record, {filtered}, is a sum of long-crested linear waves measured over the pipe."
    return [*notes, Assumption(f"{linear} {ends}")]


def _field_notes(sea: ProbedSea) -> Notes:
    shares = (
        f"The error estimates include {100 * sea.between_probes:.2g}% for the spacing of the probes, "
        f"{100 * sea.beyond_probes:.2g}% for the pressure beyond them, and {100 * sea.left_out:.2g}% for the weakest "
        "harmonics, which are left out."
    )
    remedy = "Closer probes, a longer row of them, and a shorter record lower each in turn."
    return [Caution(f"{shares} {remedy}") if sea.doubt > _WORTH_A_WORD else Finding(shares)]


def _heading(wave: Wave) -> Notes:
    if not wave.direction % 180:
        return []
    return [
        Finding(
            f"The waves come at {wave.direction:g}° from square on, and are solved as square on. A level bed does not "
            "feel the heading, and the horizontal force on a pipe is greatest square on. So is the uplift in sand. In "
            "silt the uplift is small, but waves that run along the pipe can double it."
        )
    ]
