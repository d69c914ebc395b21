"""What the analyses of a buried pipe share: where it may lie, and what is said of it."""

import numpy as np

from mudline.model.errors import InputError
from mudline.model.outcome.notes import Assumption, Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench
from mudline.studies.bed.wave_on_bed import WaveOnBed

_FROM_TRENCH_WALL = 1e-3  # the least clearance, in radii
_FROM_ROCK = 1e-4  # in diameters
_ROUNDING = 1e-7  # in radii, so that a pipe may rest on the trench's floor


def deepest_in_trench(trench: Trench, radius: float) -> float:
    """The cover at which the pipe meets the floor or comes up against the walls."""
    half_width_needed = radius * (1 + _FROM_TRENCH_WALL) * np.hypot(1, trench.side_slope)  # level with its centre
    lacking = half_width_needed - trench.base_width / 2
    centre_over_floor = radius
    if lacking > 0:
        centre_over_floor = max(radius, lacking / trench.side_slope) if trench.side_slope else np.inf
    return float(trench.depth - centre_over_floor - radius)


def _check_trench(setting: WaveOnBed, trench: Trench, pipe: BuriedPipe) -> None:
    if trench.depth > setting.bed.thickness * (1 + 1e-9):
        raise InputError(
            f"trench.depth = {trench.depth:g} m cuts into the rock: the layers are {setting.bed.thickness:g} m thick "
            "in all. Make the trench shallower, or the bed thicker."
        )
    if pipe.cover <= deepest_in_trench(trench, pipe.radius) + _ROUNDING * pipe.radius:
        return
    if pipe.invert_depth > trench.depth + _ROUNDING * pipe.radius:
        where, remedy = f"through the floor at trench.depth = {trench.depth:g} m", "deeper"
    else:
        where, remedy = f"against the walls of a trench with base_width = {trench.base_width:g} m", "wider"
    raise InputError(
        f"pipe.cover = {pipe.cover:g} m puts the pipe, {2 * pipe.radius:g} m across, {where}. "
        f"Reduce the cover, or make the trench {remedy}."
    )


def check_placement(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    bed = setting.bed
    if bed.thickness - pipe.invert_depth < 2 * pipe.radius * _FROM_ROCK:
        raise InputError(
            f"pipe.cover = {pipe.cover:g} m puts the pipe's underside {pipe.invert_depth:g} m down, where it reaches "
            f"the rock: the layers are {bed.thickness:g} m thick in all. Reduce the cover, or make the bed thicker."
        )
    if setting.case.trench:
        _check_trench(setting, setting.case.trench, pipe)
    check_restraint(setting, pipe)


def check_restraint(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    bed = setting.bed
    if bed.deforms and bed.endless and not pipe.free:
        raise InputError(
            f'pipe.restraint = "fixed" has no answer with layer.{len(bed.soils)}.thickness = inf: an endless elastic '
            'bed gives way without limit under a net force. Give that layer its thickness, or use "free".'
        )


def pipe_keys_used(setting: WaveOnBed) -> set[str]:
    shape = {"mesh"} if setting.case.mesh else {"pipe.diameter", "pipe.cover", "pipe.coating.thickness", "trench"}
    return shape | ({"pipe.restraint"} if setting.bed.deforms else set())


def pipe_assumptions(setting: WaveOnBed, pipe: BuriedPipe) -> Notes:
    assumptions = ["The pipe is rigid and impermeable. Its forces are those of the pore pressure on one metre of it."]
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
