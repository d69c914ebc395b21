"""Where a pipe may lie: in the soil, above the rock, and clear of its trench's walls."""

import numpy as np

from mudline.model.errors import InputError
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench
from mudline.studies.bed.setting import WaveOnBed

_FROM_TRENCH_WALL = 1e-3  # the least clearance, in radii
LEAST_EMBEDMENT = 0.02  # in diameters
_FROM_ROCK = 1e-4  # in diameters
_ROUNDING = 1e-7  # in radii, so that a pipe may rest on the trench's floor


def deepest_in_trench(trench: Trench, radius: float) -> float:
    """Return the cover at which the pipe meets the floor or comes up against the walls."""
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
    foot, lip = complex(trench.base_width / 2, -trench.depth), complex(trench.half_width(0), 0)
    centre = 1j * pipe.centre
    nearest = foot + (lip - foot) * np.clip(((centre - foot) / (lip - foot)).real, 0, 1)
    if abs(nearest - centre) < pipe.radius * (1 + _FROM_TRENCH_WALL - _ROUNDING):
        raise InputError(
            f"pipe.cover = {pipe.cover:g} m puts the pipe, {2 * pipe.radius:g} m across, against the walls of a trench "
            f"with base_width = {trench.base_width:g} m. Reduce the cover, or make the trench wider."
        )


def least_backfill(trench: Trench, pipe: BuriedPipe) -> float:
    """Return the least thickness of backfill with which the pipe is bedded in soil."""
    return max(trench.depth - pipe.invert_depth + 2 * pipe.radius * LEAST_EMBEDMENT, 0)


def _check_embedment(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    diameter, surface = 2 * pipe.radius, setting.centre_line.surface
    least_cover = -surface - (1 - LEAST_EMBEDMENT) * diameter
    if pipe.cover < least_cover - _ROUNDING * pipe.radius:
        or_fill = ", or more trench.backfill_thickness" if surface else ""
        raise InputError(
            f"pipe.cover = {pipe.cover:g} m leaves the pipe, {diameter:g} m across, all but clear of the soil, which "
            f"it must touch over some arc. Give a cover of {least_cover:.4g} m or more{or_fill}. For a pipe above the "
            'bed, use analysis = "span".'
        )


def check_placement(setting: WaveOnBed, pipe: BuriedPipe) -> None:
    _check_embedment(setting, pipe)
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
    if bed.deforms and bed.is_infinite and not pipe.free:
        raise InputError(
            f'pipe.restraint = "fixed" has no answer with layer.{len(bed.soils)}.thickness = inf: an infinite elastic '
            'bed gives way without limit under a net force. Give that layer its thickness, or use "free".'
        )
