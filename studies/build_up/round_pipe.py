"""The build-up round a pipe or any bodies, whose own disturbance of the shear generates more."""

from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Annotated, NamedTuple

import numpy as np

from mudline.analytic.bed.build_up import Cycles, generation_rate
from mudline.fem.bed.column import level_field
from mudline.fem.build_up.section import BuildUpSection
from mudline.fem.build_up.stepping import History, build_up
from mudline.fem.build_up.zones import deepest_liquefied
from mudline.fem.core.sections import Section
from mudline.fem.core.space import Space
from mudline.fem.section.bodies import POLE_PRESSURES, Solid, Wall
from mudline.fem.section.fields import SolvedField
from mudline.fem.section.first_mesh import BOUNDARY_LAYERS_IN_FIRST_CELL
from mudline.fem.section.solver import SectionSolver
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.model.errors import InputError, TooFine
from mudline.model.outcome.catalogue import Reported
from mudline.model.settings import LOWEST_ORDER
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.levels import FIRST_LEVEL, Estimate, Refined, Scales, refine_by_levels
from mudline.studies.sea.response import Statistics
from mudline.studies.sea.sampling import Sampling

# The generation goes as a high power of the stress, and the cap leaves kinks. So these results converge slowly, and are
# refined to this many times the case's tolerance.
LOOSER = 10
_FEWER_SCATTERED = 2  # harmonics, for the pipe's share of the shear where only the peaks are wanted
_COARSER_CORNERS = 10  # times the tolerance there, since the cap blunts what is singular at a corner
_FINE_MESH, _MOST_DRAWN_CELLS = 3000, 20_000


class WallResults(NamedTuple):
    residual_uplift_max: float
    residual_crown_pressure_max: float | None  # of the one pipe
    residual_invert_pressure_max: float | None
    time_to_liquefaction_at_pipe: float | None


class _Fineness(NamedTuple):
    """How finely one level solves the build-up, the shear that drives it, the sea and the time."""

    order: int  # of the build-up's elements
    shear_order: int  # of Biot's
    harmonics: int
    pieces: int  # of each time step


# Each level raises all that the results depend on, so that comparing two covers it all.
_ON_OWN_MESH = (_Fineness(2, 3, 4, 1), _Fineness(3, 4, 5, 2), _Fineness(4, 5, 7, 3), _Fineness(6, 6, 9, 5))
_ON_DRAWN_MESH = (_Fineness(1, 2, 4, 1), _Fineness(2, 3, 5, 2), _Fineness(3, 4, 7, 3), _Fineness(4, 5, 9, 5))
_ON_FINE_MESH = (_Fineness(1, 2, 4, 1), _Fineness(2, 2, 5, 2), _Fineness(2, 3, 7, 3))


@dataclass(frozen=True, kw_only=True)
class PipeBuildUp:
    solver: SectionSolver  # of the shear
    sampling: Sampling
    section: BuildUpSection
    history: History  # its readings are each body's uplift, and a pipe's pressures at its poles
    refined: Refined[WallResults]
    # Only near the pipe is it sought, since a trench's lip is a singular point.
    liquefied_depth: Annotated[Estimate, Reported("residual_liquefaction_depth_at_pipe")]
    uplifts: Annotated[Statistics | None, Reported("body_residual_uplift")]  # of each body, where there is no one pipe


class _SolvedLevel(NamedTuple):
    solver: SectionSolver
    sampling: Sampling
    section: BuildUpSection
    history: History


def pipe_build_up(setting: BuildUpSetting, first: SectionSolver, left: float, right: float) -> PipeBuildUp:
    """Solve on the mesh of a `first` solver, for a pipe or for bodies that lie between two places."""
    has_bodies, width = setting.on_bed.case.has_bodies, right - left
    levels, fixed = _levels_that_fit(first.section), None
    if first.section.halvings is not None:  # the order that is asked for, among two others
        lowest = max(first.section.order - 2, LOWEST_ORDER)
        steps = [
            _Fineness(lowest + n - 1, lowest + n, fineness.harmonics, fineness.pieces)
            for n, fineness in enumerate(_ON_OWN_MESH[:3])
        ]
        levels, fixed = _levels_that_fit(first.section, tuple(steps)), first.section.order - lowest

    @cache
    def solved(level: int) -> _SolvedLevel:
        fineness, section = levels[level]
        return _solve(setting, replace(first, section=section, standing=False), fineness)

    def results(level: int) -> WallResults:
        history = solved(level).history
        if has_bodies:
            return WallResults(history.readings.max(initial=0), None, None, history.time_to_liquefaction)
        uplift, crown, invert = history.readings.max(axis=0)
        return WallResults(uplift, crown, invert, history.time_to_liquefaction)

    def scales(values: WallResults) -> Scales:
        """Judge all three loads against the larger pressure, since the uplift is a difference of pressures."""
        pressure = max(values.residual_crown_pressure_max or 0, values.residual_invert_pressure_max or 0)
        if has_bodies:
            pressure = float(solved(0).history.largest[solved(0).section.on_wall].max(initial=1))
        soonest = max(values.time_to_liquefaction_at_pipe or 0, setting.typical_period)
        return WallResults(width * pressure, pressure, pressure, soonest)._asdict()

    refined = refine_by_levels(results, LOOSER * setting.on_bed.tolerance, scales, len(levels) - 1, fixed)
    if refined.values.time_to_liquefaction_at_pipe is not None:
        # Levels can agree on the capped pressure's uplift, and all miss a brief peak before the whole wall liquefies.
        refined = refined.with_least_errors(["residual_uplift_max"], LOOSER * setting.on_bed.tolerance / 2)
    last, before = solved(refined.level), solved(abs(refined.level - 1))
    (depth, spacing), (rough, _) = (
        deepest_liquefied(each.section, each.history.largest, left - 1.5 * width, right + 1.5 * width)
        for each in (last, before)
    )
    uplifts, rough_uplifts = (each.history.readings.max(axis=0) for each in (last, before))
    errors = np.maximum(np.abs(uplifts - rough_uplifts), refined.errors.residual_uplift_max)
    return PipeBuildUp(
        refined=refined,
        uplifts=Statistics({"max": uplifts}, {"max": errors}) if setting.on_bed.case.body else None,
        liquefied_depth=Estimate(depth, max(spacing, abs(depth - rough))),
        **last._asdict(),
    )


def one_level(setting: BuildUpSetting, first: SectionSolver, level: int) -> tuple[BuildUpSection, History]:
    """Solve one of the first three levels alone, for the largest pressures only, with no estimate of their error."""
    resolution, soils = (
        first.section.resolution,
        zip(first.ground.regions.soils, setting.regions.generates, strict=True),
    )
    thicknesses = [BOUNDARY_LAYERS_IN_FIRST_CELL * setting.boundary_layer(*each) for each in soils]
    tolerance = _COARSER_CORNERS * resolution.tolerance
    coarser = replace(resolution, boundary_layer_thicknesses=thicknesses, tolerance=tolerance)
    fineness, section = _levels_that_fit(replace(first.section, resolution=coarser))[level]
    section = replace(section, resolution=replace(resolution, order=section.order))  # the clay is still undrained
    solved = _solve(setting, replace(first, section=section, standing=False), fineness, for_peaks=True)
    return solved.section, solved.history


def _levels_that_fit(section: Section, asked: tuple[_Fineness, ...] = ()) -> list[tuple[_Fineness, Section]]:
    steps: tuple[_Fineness, ...] = _ON_DRAWN_MESH
    if section.is_mirrored:  # the pressure builds up all along the bed, so no boundary layer is harmless
        section, steps = section.rebuilt(replace(section.resolution, every_boundary_layer=True)), _ON_OWN_MESH
    elif section.mesh.cell_count > _MOST_DRAWN_CELLS:
        raise InputError(
            f"mesh.file has {section.mesh.cell_count} cells, and a build-up takes up to {_MOST_DRAWN_CELLS}. "
            "Coarsen it: mudline raises the order itself."
        )
    elif section.mesh.cell_count > _FINE_MESH:
        steps = _ON_FINE_MESH
    levels = [(fineness, fitting) for fineness in asked or steps if (fitting := section.at_order(fineness.shear_order))]
    if len(levels) <= FIRST_LEVEL:
        raise TooFine(
            f"layer: the build-up round this pipe needs {section.mesh.cell_count} cells, which is more than fits in "
            "memory. Merge layers of like soil, or lower any solver.refinements."
        )
    return levels


def _solve(
    setting: BuildUpSetting, solver: SectionSolver, fineness: _Fineness, for_peaks: bool = False
) -> _SolvedLevel:
    soils = setting.regions
    if setting.on_bed.standing and not solver.section.is_mirrored:
        raise InputError(
            "wave.standing = true: the build-up under it is that of the worst place along a level bed, which a drawn "
            "section does not have. Use a travelling wave, or a pipe with no [mesh]."
        )
    section = BuildUpSection(solver.ground, soils, partial(_steady_loads, solver.solids), solver.mesh, fineness.order)
    nodal, sampling = section.bed, Sampling(setting.sea, fineness.harmonics)
    scattered = Sampling(
        setting.sea, fineness.harmonics - _FEWER_SCATTERED * (for_peaks and setting.sea.has_longest_wave)
    )
    points = section.points.some(np.repeat(nodal.sources, len(nodal.shapes)))
    shear = _shear(solver, points, sampling, scattered).reshape(-1, len(nodal.shapes), len(sampling.chosen))
    travelling = setting.cycles(shear, sampling)

    def rate_in(state: int) -> Array:
        cycles = _in_worst_place(travelling(state)) if setting.on_bed.standing else travelling(state)
        return generation_rate(cycles, *nodal.in_sources)

    watched = section.on_wall & ~nodal.drained
    history = build_up(nodal, setting.durations, rate_in, pieces=fineness.pieces, watched=watched, read=section.loads)
    return _SolvedLevel(solver, sampling, section, history)


def _steady_loads(solids: tuple[Solid, ...], space: Space) -> list[Array]:
    """Return the weights of a pressure's coefficients, for each reading that a build-up has."""
    wanted = ("uplift", *POLE_PRESSURES)
    return [Wall(space, solid).weights(name) for solid in solids for name in solid.readings if name in wanted]


def _shear(solver: SectionSolver, points: SamplePoints, sampling: Sampling, of_scattered: Sampling) -> Array:
    """Solve the shear [point, chosen], without each point's delay exp(ikx), which would spoil the interpolation."""
    at_points = SolvedField(solver, points)

    def in_level_bed(wavenumber: float, frequency: float) -> Array:
        field = level_field(solver.ground.bed, wavenumber, frequency)
        return np.asarray(at_points.profile(field, datum=None).rows[StateRow.STRESS_XZ])

    def scattered(wavenumber: float, frequency: float) -> Array:
        progress.report("Solving the shear", sampling.harmonics.index((wavenumber, frequency)), len(sampling.chosen))
        rest = at_points.rest(solver.solve(wavenumber, frequency))
        return np.asarray(rest.rows[StateRow.STRESS_XZ] * np.exp(-1j * wavenumber * points.x))

    at_chosen = of_scattered.weights()[:, sampling.chosen]
    return np.asarray(sampling.values(in_level_bed) + of_scattered.values(scattered) @ at_chosen)


def _in_worst_place(travelling: Cycles) -> Cycles:
    """Give each point the mean of its own and its image's cycles, as where a standing wave's two halves add."""
    right, left = np.split(travelling.amplitude, 2)
    return replace(travelling, amplitude=np.tile((right + left) / 2, (2, 1)))
