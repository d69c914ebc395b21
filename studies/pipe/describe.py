"""The results and sentences of the `pipe` analysis, and what the other analyses of a pipe in soil say of it too."""

from collections.abc import Iterator

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.fem.section.bodies import GAUGES, Load
from mudline.fem.section.solver import SectionSolver
from mudline.model.case import Case
from mudline.model.outcome.outcome import (
    Assumption,
    Caution,
    Danger,
    Description,
    Fact,
    FilledIn,
    Finding,
    Headline,
    Notes,
)
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.describe import (
    discretisation,
    liquefaction_near_pipe,
    liquefaction_notes,
    setting_keys_used,
    setting_notes,
    stress_results,
)
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import liquefied_depths
from mudline.studies.pipe.at_points import cover_of
from mudline.studies.pipe.drawn import FittedMesh, ThickCells
from mudline.studies.pipe.figures import PipeExhibits
from mudline.studies.pipe.section import pipe_in
from mudline.studies.pipe.solve import PipeSolution
from mudline.studies.reporting import force, ignored_keys, results_of, tolerance_missed
from mudline.studies.sea.describe import statistic_closed_forms

_DRAG_MATTERS = 5  # the Keulegan-Carpenter number

_STEP = 0.01  # of the water's depth, between the seabed's two ends

_PLACES = {"pipe": "on the pipe's wall", "seabed": "on the seabed over the pipe"}


def describe(case: Case, solution: PipeSolution) -> Description:
    setting, response, solver = solution.setting, solution.response, solution.response.solver
    cover = cover_of(setting, solver) if solution.drawn else None
    notes = [
        _headline(solution),
        *setting_notes(setting, solution.limits),
        *drawn_mesh_notes(setting, solution.drawn, solver),
        *scattering_notes(setting.sea, solver, solution.keulegan_carpenter_number),
        *ignored_keys(case, setting_keys_used(setting) | pipe_keys_used(setting) | {"output.points"}),
        *thick_cell_warnings(solution.thick_cells),
        *_load_results(case, solution),
        *stress_results(solution.gauges),
        *_which_bed(solution),
        *discretisation(solver.mesh.cell_count, solver.space.order, solver.unknown_count, response.sampling),
        *pipe_assumptions(setting, pipe_in(solver)),
        *liquefaction_notes(setting, solution.liquefaction),
        *(
            liquefaction_near_pipe(setting, solution.liquefaction, pipe_in(solver), cover=cover)
            if solution.liquefaction
            else []
        ),
    ]
    zones = liquefied_depths(solution.liquefaction)
    return Description(notes, PipeExhibits(setting, response, solution.gauges, zones, bool(solution.multipoles)))


def pipe_keys_used(setting: WaveOnBed) -> set[str]:
    shape = {"mesh"} if setting.case.mesh else {"pipe.diameter", "pipe.cover", "pipe.coating.thickness", "trench"}
    return shape | ({"pipe.restraint"} if setting.bed.deforms else set())


def pipe_assumptions(setting: WaveOnBed, pipe: BuriedPipe) -> Notes:
    assumptions = [
        "The pipe is rigid and impermeable. Its forces are those of the water's pressure on one metre of it."
    ]
    if setting.bed.deforms:
        moves = "moves with it, so that the wave puts no net force or moment on it" if pipe.free else "is held still"
        assumptions.append(f"The pipe is bonded to the soil, and {moves}.")
    if not setting.ground.plain:
        assumptions.append("The undisturbed forces are those of the level layers, with no trench, berm or other soil.")
    if setting.standing:
        assumptions.append(
            "The wave stands. The horizontal force is that of a pipe under a node; all else, under an antinode."
        )
    return [Assumption(text) for text in assumptions]


def scattering_notes(
    sea: Sea, solver: SectionSolver, keulegan_carpenter_number: float | None, noun: str = "pipe"
) -> Notes:
    """Say how the water is solved over a bed that is not level."""
    if solver.water is None:
        return []
    notes: Notes = [
        Assumption(
            "The water flows over the real outline as a linear potential flow, and its pressure loads the soil. The "
            f"soil does not affect the water. A {noun}'s forces are those of the water all round it."
        )
    ]
    if not sea.has_longest_wave or (isinstance(sea, PeriodicSea) and len(sea.pressure) > 1):
        notes.append(Assumption("Each harmonic of this wave is scattered linearly, as a free wave of its own length."))
    if keulegan_carpenter_number is None:
        return notes
    separates = Danger(
        f"The {noun} is exposed at a Keulegan-Carpenter number of {keulegan_carpenter_number:.3g}. Over about "
        f"{_DRAG_MATTERS} the flow separates, and drag, lift and scour matter. None of them is in these results."
    )
    notes.append(Fact("keulegan_carpenter_number", "", keulegan_carpenter_number))
    return [*notes, separates] if keulegan_carpenter_number > _DRAG_MATTERS else notes


def drawn_mesh_notes(setting: WaveOnBed, drawn: FittedMesh | None, solver: SectionSolver) -> Notes:
    """Say what was taken from a user's mesh, and warn of its faults."""
    if drawn is None or setting.case.mesh is None:
        return []
    mesh, groups = drawn.mesh, setting.case.mesh.groups.model_dump()
    edges = [f"{np.sum(mesh.boundary == name)} edges of {name} from {' and '.join(groups[name])}" for name in groups]
    soils = [f"{len(cells)} cells of the soil {name}" for name, cells in drawn.regions.items()]
    return [
        *([FilledIn("mesh.unit", drawn.guessed_unit)] if drawn.guessed_unit else []),
        Finding(
            f"From {drawn.file.name}, with its second axis up and a unit of {drawn.metres:g} m: {len(mesh.region)} "
            f"cells; {'; '.join([*edges, *soils])}."
        ),
        *map(Caution, _faults_of_mesh(setting, drawn)),
        Fact("pipe_diameter", "m", 2 * drawn.pipe.radius),
        Fact("pipe_cover", "m", cover_of(setting, solver)),
        Assumption(
            "The pipe's shape and the domain are those of the mesh as drawn, and the error estimate does not cover "
            "them. The mesh's sides take the undisturbed field. Closed forms are for a circle of the same area."
        ),
    ]


def thick_cell_warnings(found: list[ThickCells]) -> Notes:
    return [
        Caution(
            f"The mesh is too coarse for the boundary layer {_PLACES[boundary]}: cells there are {thickness:.2g} m "
            f"thick, and the layer {layer:.2g} m. Refine them to about twice the layer."
        )
        for boundary, thickness, layer in found
    ]


def _headline(solution: PipeSolution) -> Headline:
    text = f"The water lifts the pipe with up to {force(float(solution.loads['uplift'].values['max']))}/m"
    if solution.uplift_ratio:
        undisturbed = solution.undisturbed["uplift"].values["max"]
        text += f", {solution.uplift_ratio.value:.3g} times the undisturbed uplift of {force(float(undisturbed))}/m"
    elsewhere = "" if solution.drawn else ": that is the burial analysis"  # which takes no mesh
    return Headline(f"{text}. Whether the pipe stays down is not checked here{elsewhere}.")


def _which_bed(solution: PipeSolution) -> Notes:
    """Say which bed each depth of liquefaction is of, where the soil at the pipe is not the level bed."""
    if solution.liquefaction is None or solution.response.solver.ground.plain:
        return []
    notes: Notes = []
    places = []
    if solution.over_pipe:
        places.append(f"{solution.over_pipe.value:.3g} m over the pipe")
    depth = solution.liquefaction.depths.seepage
    if beside := solution.beside_trench:
        notes += results_of(beside, prefix="open_bed_")
        places += [
            f"{depth:.3g} m in the trench without its pipe",
            f"{beside.depths.seepage:.3g} m in the level bed beside it",
        ]
    else:
        places.append(f"{depth:.3g} m in the level bed far from it")
    return [*notes, Headline(f"By seepage the soil liquefies, below its own surface, to {' and '.join(places)}.")]


def _load_results(case: Case, solution: PipeSolution) -> Notes:
    names, excess = list(solution.loads), solution.response.excess[: len(Load)]
    if solution.at_gauges:
        names, excess = [*names, "point_pressure"], np.append(excess, solution.response.excess[GAUGES].max())
    notes = [*tolerance_missed(case, names, excess), *results_of(solution)]
    for prefix, closed_forms in (("undisturbed_", solution.undisturbed), ("", solution.multipoles)):
        for stem, statistics in closed_forms.items():
            notes += statistic_closed_forms(prefix + stem, statistics)
    if solution.multipole_failure:
        notes.append(Finding(f"{solution.multipole_failure} The cover is too thin for it, so it is left out."))
    return notes


def _faults_of_mesh(setting: WaveOnBed, drawn: FittedMesh) -> Iterator[str]:
    if drawn.guessed_unit not in (None, "m"):
        yield (
            f"The mesh is taken to be in {drawn.guessed_unit}, which makes the pipe {2 * drawn.pipe.radius:.4g} m "
            "across. Set mesh.unit to confirm or change that."
        )
    if drawn.file.tags_lost:
        yield (
            f"{drawn.file.name} has lost its groups, as Gmsh 2.2 files do when all elements are saved, so its "
            "boundaries were told from its shape. Check the mesh's figure, or save it in format 4.1."
        )
    if drawn.base_above_rock is not None:
        yield (
            f"The mesh's base, which is rock, is {drawn.base_above_rock:g} m down, but the layers, which set the field "
            f"on its sides, are {setting.bed.thickness:g} m thick. Make them agree, or put the base in the group "
            '"sides".'
        )
    if drawn.step_between_ends > _STEP * setting.case.water.depth_under_wave:
        yield (
            f"The two ends of the mesh's seabed differ in height by {drawn.step_between_ends:.3g} m. Beyond them the "
            "bed is taken to slope gently to their mean, where water.depth applies."
        )
    if drawn.nearest_side < drawn.side_needed:
        yield (
            f"The mesh is too narrow: its sides come within {drawn.nearest_side:.3g} m of the pipe, where the "
            f"disturbance has not died away. Move them to {drawn.side_needed:.2g} m or more. The error estimate does "
            "not cover this."
        )
