"""The `burial` analysis: the cover that keeps a pipe from floating (Qi et al. 2016)."""

from mudline.analytic.pipe.weight import weight_keys
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Assumption, Fact, Notes
from mudline.model.outcome.outcome import Outcome
from mudline.studies.bed.liquefaction import liquefaction, liquefaction_near_pipe, liquefaction_notes
from mudline.studies.bed.wave_on_bed import wave_on_bed
from mudline.studies.burial.critical import critical_cover_notes, find_critical_cover
from mudline.studies.burial.figures import BurialExhibits
from mudline.studies.burial.forces import forces_at, verdict
from mudline.studies.burial.paper import PapersMethod
from mudline.studies.burial.site import Burial
from mudline.studies.pipe.placement import check_placement, pipe_assumptions, pipe_keys_used
from mudline.studies.reporting import ignored_keys

FILES = ("wave.file",)
_ASSUMPTIONS = [
    Assumption(
        "The pipe would lift the block of soil above it between vertical slip planes, with the earth pressure at rest "
        "on them. Liquefied soil neither weighs nor resists, and the pipe must lie below it."
    ),
    Assumption(
        "The seepage in that block is the level bed's. No safety factor is applied, and scour, buckling and slow "
        "creep upwards are left out."
    ),
]


def run(case: Case, measurements: Measurements) -> Outcome:
    pipe = required(case.pipe, "[pipe]", "the burial analysis needs a pipe")
    if case.mesh:
        raise InputError(
            '[mesh] fixes the pipe\'s cover, which the burial analysis must vary. Use [trench], or analysis = "pipe".'
        )
    setting, of_setting = wave_on_bed(case, measurements, timed=True)
    burial = Burial.of(setting, pipe)
    check_placement(setting, burial.pipe_under(pipe.cover or 0))

    liquefied = liquefaction(setting, burial.site.overburden, burial.reach)
    paper = PapersMethod.of(burial, liquefied)
    critical = find_critical_cover(burial, liquefied, start=paper.cover)
    cover = critical.cover if pipe.cover is None else pipe.cover
    covers_solved = len(critical.search.solved)

    at_cover: Notes = []
    if cover is not None:
        forces = forces_at(cover, critical, liquefied, cover_error=0.0 if pipe.cover is not None else critical.error)
        at_cover += [*forces.notes, *paper.forces_at(cover)]
        at_cover += verdict(forces, critical) if pipe.cover is not None else []
        at_cover += liquefaction_near_pipe(setting, liquefied, burial.pipe_under(cover))

    used = setting.keys_used | pipe_keys_used(setting) | weight_keys(pipe) | {"layer.friction_angle", "layer.cohesion"}
    notes = [
        *of_setting,
        *ignored_keys(case, used),
        *critical_cover_notes(burial, critical),
        *liquefaction_notes(setting, liquefied),
        *paper.cover_notes(),
        Fact("covers_solved", "", covers_solved),
        *at_cover,
        *burial.buoyancy_warning(),
        *paper.comparison(),
        *pipe_assumptions(setting, burial.pipe_under(0)),
        *_ASSUMPTIONS,
    ]
    return Outcome.of(case, notes, BurialExhibits(critical, paper, cover))
