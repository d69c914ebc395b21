"""The `pipe` analysis: the pore pressure's loads on a pipe under a whole sea, by finite elements and in closed form."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from mudline.analytic.bed.graded import exact_field
from mudline.analytic.pipe.multipoles import PipeMultipoles, has_multipoles, undisturbed_forces
from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import Sea
from mudline.fem.bed.column import level_field
from mudline.fem.section.bodies import FORCES, GAUGES, POLES, Load
from mudline.fem.section.solver import SectionSolver
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.gauges import Gauges
from mudline.studies.bed.liquefaction import Liquefaction, bed_liquefaction
from mudline.studies.bed.setting import ModelLimits, WaveOnBed, along_bed, wave_on_bed, with_shear
from mudline.studies.levels import Estimate
from mudline.studies.pipe.at_points import gauge_stresses, liquefaction_over_pipe
from mudline.studies.pipe.drawn import FittedMesh, ThickCells, thick_cells
from mudline.studies.pipe.section import keulegan_carpenter_number, pipe_in, place_pipe, whole_section
from mudline.studies.sea.response import Response, Statistics, solve_to_tolerance
from mudline.studies.sea.sampling import closed_form

FILES = ("wave.file", "mesh.file")
# Harmonics at which the mesh's error is estimated. That adds half to a solve, and varies slowly with the frequency.
_ESTIMATED, _ESTIMATED_IN_SPECTRUM = 8, 2
# Times the tolerance, for the loads that are not asked for. In very anisotropic soil the pressures at the crown and
# the invert converge slowly, and meeting the tolerance there takes many rounds. But with no control of them at all, the
# uplift's own estimate is too small.
_NOT_WANTED = 10
_FAINTEST = 1e-150  # of the bed pressure over a metre: a force below this has underflowed


@dataclass(frozen=True, kw_only=True)
class PipeSolution:
    setting: WaveOnBed
    limits: ModelLimits
    drawn: FittedMesh | None
    thick_cells: list[ThickCells]
    keulegan_carpenter_number: float | None
    response: Response[SectionSolver]
    loads: Annotated[dict[str, Statistics], Reported()]
    gauges: Gauges
    at_gauges: Annotated[Statistics | None, Reported("point_pressure")]
    undisturbed: dict[str, Statistics]  # the forces, for a pipe that lies under the original bed
    uplift_ratio: Annotated[Estimate | None, Reported()]  # over the undisturbed uplift
    multipoles: dict[str, Statistics]  # if the case has this closed form
    multipole_failure: ConvergenceError | None
    liquefaction: Liquefaction | None  # of the level bed, or on a trench's axis, without the pipe
    over_pipe: Annotated[Estimate | None, Reported("liquefaction_depth_at_pipe")]  # where the bed there is not level
    beside_trench: Liquefaction | None


def solve(case: Case, measurements: Measurements) -> PipeSolution:
    setting, first, drawn = place_pipe(wave_on_bed(case, measurements), measurements)
    sea, pipe, points = setting.sea, pipe_in(first), case.output.points_with("xz")
    response = solved_loads(setting, replace(first, gauges=points))
    gauges = Gauges(
        sea, points, response.transfer[GAUGES] * along_bed(sea, points[0]), gauge_stresses(setting, response)
    )

    undisturbed = {} if pipe.stands_above(0) else _by_load(sea, undisturbed_loads(setting, pipe))
    uplift_ratio = None
    if undisturbed and (without_pipe := float(undisturbed["uplift"].values["max"])):
        uplift, error = sea.highest(response.transfer[Load.UPLIFT]), sea.bounds(response.error[Load.UPLIFT])["max"]
        uplift_ratio = Estimate(float(uplift / without_pipe), float(error / without_pipe))

    multipoles, multipole_failure = {}, None
    if has_multipoles(setting.bed) and setting.ground.plain and sea.wavenumber.min() > 0:
        try:
            multipoles = _by_load(sea, multipole_loads(setting, pipe, POLES))
        except ConvergenceError as error_of_series:
            multipole_failure = error_of_series

    return PipeSolution(
        setting=with_shear(setting, measurements),
        limits=ModelLimits.of(setting),
        drawn=drawn,
        thick_cells=thick_cells(setting, response.solver),
        keulegan_carpenter_number=keulegan_carpenter_number(setting, response.solver, pipe.radius),
        response=response,
        loads=_by_load(sea, response.transfer, response.error),
        gauges=gauges,
        at_gauges=Statistics.of(sea, gauges.transfer, response.error[GAUGES]) if points.size else None,
        undisturbed=undisturbed,
        uplift_ratio=uplift_ratio,
        multipoles=multipoles,
        multipole_failure=multipole_failure,
        liquefaction=bed_liquefaction(setting, reach=pipe.invert_depth + 2 * pipe.radius),
        over_pipe=None if response.solver.ground.plain else liquefaction_over_pipe(setting, response),
        beside_trench=bed_liquefaction(WaveOnBed.of(case.with_values({"trench": None}), setting.incident))
        if case.trench_in_use
        else None,
    )


def liquefaction_alone(case: Case, measurements: Measurements) -> Liquefaction | None:
    """Find the depths of liquefaction, which are those without the pipe, and nothing else."""
    return bed_liquefaction(wave_on_bed(case, measurements))


def section(case: Case, measurements: Measurements) -> Any:
    setting, solver, _ = place_pipe(wave_on_bed(case, measurements), measurements)
    return whole_section(setting, solver)


def solved_loads(setting: WaveOnBed, first: SectionSolver, least_force: float = 0.0) -> Response[SectionSolver]:
    """Refine until the loads meet the case's tolerance. Of the even part alone, the pressures need only do so roughly.

    The forces are judged against the larger of them, or against `least_force` if that is more.
    """

    def scales(transfer: Array) -> Array:
        sizes = _scales(setting.sea, transfer)
        sizes[FORCES] = np.maximum(sizes[FORCES], least_force)
        if first.even_only:
            sizes[Load.UPLIFT + 1 :] *= _NOT_WANTED
        return sizes

    estimated = _ESTIMATED_IN_SPECTRUM if isinstance(setting.sea, SpectralSea) else _ESTIMATED
    return solve_to_tolerance(setting.sea, first, scales, setting.tolerance, estimated)


def undisturbed_loads(setting: WaveOnBed, pipe: BuriedPipe) -> Array:
    """Return the transfers of the uplift and the horizontal force, if the pipe did not disturb the field."""

    def respond(wavenumber: float, frequency: float) -> Array:
        return undisturbed_forces(exact_field(setting.bed, wavenumber, frequency), pipe.radius, max(pipe.cover, 0))

    return closed_form(setting.sea, respond, partial(_scales, setting.sea))


def multipole_loads(setting: WaveOnBed, pipe: BuriedPipe, angles: Array) -> Array:
    """Return the transfers of both forces, then of the wall pressure at each angle [deg]."""

    def respond(wavenumber: float, frequency: float) -> Array:
        series = PipeMultipoles(level_field(setting.bed, wavenumber, frequency), pipe.radius, pipe.cover)
        pressure = series.wall_pressure(angles)
        if setting.standing:
            pressure = (pressure + series.wall_pressure(180 - angles)) / 2
        return np.concatenate([series.forces(), pressure])

    return closed_form(setting.sea, respond, partial(_scales, setting.sea))


def _scales(sea: Sea, transfer: Array) -> Array:
    """Return what the tolerance is relative to: the larger force for both forces, and the bed pressure for the rest."""
    scales = np.full(len(transfer), sea.pressure_scale)
    scales[FORCES] = max(sea.reach(transfer[FORCES]).max(), _FAINTEST * sea.pressure_scale)
    return scales


def _by_load(sea: Sea, transfers: Array, errors: Array | None = None) -> dict[str, Statistics]:
    return {
        load.name.lower(): Statistics.of(
            sea, transfer, 0.0 if errors is None else errors[load], load != Load.HORIZONTAL_FORCE
        )
        for load, transfer in zip(Load, transfers, strict=False)
    }
