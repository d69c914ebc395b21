"""The `burial` analysis: the cover that a pipe needs, checked against every way in which waves can lift it."""

from mudline.analytic.pipe.weight import weight_keys
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, Fact, FilledIn, Notes, Outcome
from mudline.studies.bed.liquefaction import Liquefaction, liquefaction
from mudline.studies.bed.liquefaction_notes import liquefaction_near_pipe, liquefaction_notes
from mudline.studies.bed.soil_remarks import ELASTIC_KEYS
from mudline.studies.bed.wave_on_bed import wave_on_bed
from mudline.studies.build_up.setting import SOIL_KEYS
from mudline.studies.burial.backfill import required_backfill
from mudline.studies.burial.build_up.check import check_build_up
from mudline.studies.burial.build_up.level import bed_build_up
from mudline.studies.burial.figures import BurialExhibits
from mudline.studies.burial.forces import forces_at
from mudline.studies.burial.momentary import Momentary, check_momentary, critical_cover_notes
from mudline.studies.burial.paper import PapersMethod
from mudline.studies.burial.site import BurialSetting
from mudline.studies.burial.verdict import each_check, required_cover, verdict
from mudline.studies.burial.worst_row import worst_row
from mudline.studies.pipe.placement import check_placement, pipe_assumptions, pipe_keys_used
from mudline.studies.pipe.section import on_own_mesh
from mudline.studies.reporting import ignored_keys

FILES = ("wave.file",)
_ASSUMPTIONS = (
    "The pipe would lift the block of soil above it between vertical slip planes, with the earth pressure at rest "
    "on them. Liquefied soil neither weighs nor resists, and the pipe must lie below it.",
    "The seepage in that block is that without the pipe. The forces and the safety_factor among the results are those "
    "of the seepage criterion, before any scour or build-up, so they alone prove nothing.",
    "Scour is only allowed for, not predicted. Fluid backfill, upheaval buckling and slow creep upwards are not "
    "checked.",
)


def run(case: Case, measurements: Measurements) -> Outcome:
    pipe = required(case.pipe, "[pipe]", "the burial analysis needs a pipe")
    if case.mesh:
        raise InputError(
            '[mesh] fixes the pipe\'s cover, which the burial analysis must vary. Use [trench], or analysis = "pipe".'
        )
    setting, of_setting = wave_on_bed(case, measurements, timed=True, storm_row=worst_row(case, pipe, measurements))
    burial = BurialSetting.of(setting, pipe)
    check_placement(setting, burial.pipe_under(burial.given_cover or 0))

    built_up = bed_build_up(setting, measurements, of_setting)
    burial = burial.below_build_up(built_up.liquefied_depth)
    liquefied = liquefaction(setting, burial.site.overburden, burial.reach)
    paper = PapersMethod.of(burial, liquefied)
    momentary = check_momentary(burial, liquefied, start=paper.cover)
    checks = [*momentary.checks, check_build_up(burial, built_up, momentary)]
    shown_cover = momentary.critical["seepage"].cover if pipe.cover is None else burial.given_cover

    notes = [
        FilledIn("burial", burial.rules.to_dict()),
        *verdict(burial, checks),
        *required_backfill(burial, measurements),
        *required_cover(burial, checks),
        *each_check(burial, checks),
        *critical_cover_notes(burial, momentary),
        *(note for check in checks for note in check.notes),
        *of_setting,
        *ignored_keys(case, _keys_used(burial)),
        *liquefaction_notes(setting, liquefied),
        *paper.cover_notes(burial),
        *(
            _at_the_bottom(burial)
            if shown_cover is None
            else _at_cover(shown_cover, burial, momentary, paper, liquefied)
        ),
        Fact("covers_solved", "", len(momentary.uplifts.solved)),
        *burial.buoyancy_warning(),
        *([] if setting.centre_line.surface else paper.comparison()),
        *pipe_assumptions(setting, burial.pipe_under(0)),
        *map(Assumption, _ASSUMPTIONS),
    ]
    return Outcome.of(case, notes, BurialExhibits(momentary, paper, shown_cover, checks, built_up))


def _at_the_bottom(burial: BurialSetting) -> Notes:
    """With no cover to show, only the size of the first mesh there."""
    return [Fact("unknowns", "", on_own_mesh(burial.setting, burial.pipe_under(max(burial.deepest, 0))).unknown_count)]


def _at_cover(
    cover: float, burial: BurialSetting, momentary: Momentary, paper: PapersMethod, liquefied: Liquefaction
) -> Notes:
    """The one that is given, or else the critical one."""
    cover_error = momentary.critical["seepage"].error if burial.pipe.cover is None else None
    return [
        *forces_at(cover, cover_error or 0.0, momentary.unfactored["seepage"], momentary.uplifts),
        *paper.forces_at(cover),
        *liquefaction_near_pipe(
            burial.setting, liquefied, burial.pipe_under(cover), "overburden" in burial.rules.criteria
        ),
    ]


def _keys_used(burial: BurialSetting) -> set[str]:
    of_build_up = {"wave.duration"} | SOIL_KEYS | ELASTIC_KEYS
    return (
        burial.setting.keys_used | pipe_keys_used(burial.setting) | weight_keys(burial.pipe) | of_build_up | {"burial"}
    )
