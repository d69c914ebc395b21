"""The case's pipe in its section, on a first mesh of our own or on the user's."""

from mudline.fem.pipe.first_mesh import first_resolution, first_section
from mudline.fem.pipe.solver import PipeSolver
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.pipe.drawn import on_drawn_mesh
from mudline.studies.pipe.placement import check_placement, check_restraint


def place_pipe(setting: WaveOnBed, measurements: Measurements) -> tuple[WaveOnBed, PipeSolver, Notes]:
    """The setting comes back too, since a user's mesh may show that the bed is not level."""
    case = setting.case
    if case.mesh and measurements.mesh:
        setting, solver, notes = on_drawn_mesh(setting, case.mesh, measurements.mesh)
        check_restraint(setting, solver.pipe)
        return setting, solver, notes
    pipe = BuriedPipe.from_table(case.pipe)
    check_placement(setting, pipe)
    return setting, on_own_mesh(setting, pipe), []


def on_own_mesh(setting: WaveOnBed, pipe: BuriedPipe) -> PipeSolver:
    ground, trench, (_, frequency) = setting.ground, setting.case.trench, setting.sea.typical_harmonic
    view = setting.sea.typical_length / 2
    resolution = first_resolution(ground, pipe, trench, frequency, view, setting.tolerance)
    return PipeSolver(ground, pipe, first_section(ground, pipe, trench, resolution))
