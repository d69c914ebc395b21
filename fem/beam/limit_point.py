"""The least download that holds a compressed pipe on its hump, by Hermite elements on half of the lifted length.

The apex is held at a lift, and the download is that which leaves no force there. The lifted length is that at whose
end the pipe bends as it was laid. The limit point is the least download over all lifts.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.pipe.hump import PipeOnHump
from mudline.fem.beam.hermite import BeamCells, assembled, by_cell, times
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_LIFTS = np.array([0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4, 5])  # of the mobilisation
_LENGTHS = np.geomspace(0.25, 8.8, 26)  # of the buckling length. At 8.99 the held pipe buckles in a higher mode
_MOST_STEPS = 25


class LiftedPipe(NamedTuple):
    download: float  # of weight and soil together
    x: Array  # of the nodes, from the apex
    level: Array
    lifts: Array  # the unknowns, less those as laid
    apex_moment: float
    end_mismatch: float  # the moment at the end of the lifted length, less that as laid


class _NoEquilibrium(Exception):
    """No download holds the pipe at this lift, since too little of the soil's resistance is mobilised."""


class _UnitBeam:
    """The dense matrices of a beam of unit length and stiffness, to be scaled to each length that is tried."""

    def __init__(self, cells: int) -> None:
        beam = BeamCells(np.linspace(0, 1, cells + 1), 1.0)
        fields = [by_cell(unit) for unit in np.eye(beam.unknown_count)]
        self.nodes, self.points = beam.nodes, beam.quadrature
        self.bending = np.array([assembled(times(beam.bending, field)) for field in fields])
        self.stretching = np.array([assembled(times(beam.stretching, field)) for field in fields])
        self.shapes = np.array([self.points.of(field) for field in fields])  # [unknown, point]


@cache
def limit_point(pipe: PipeOnHump, cells: int) -> LiftedPipe:
    beam, lifts = _UnitBeam(cells), pipe.mobilisation * _LIFTS
    found: dict[float, LiftedPipe] = {}

    def download(lift: float) -> float:
        try:
            found[lift] = _held_at(beam, pipe, lift)
        except _NoEquilibrium:
            return math.inf
        return found[lift].download

    downloads = np.array([download(lift) for lift in lifts.tolist()])
    if not found:
        raise ConvergenceError(
            f"No download holds the pipe on a hump {pipe.height:g} m high. Check burial.imperfection_height, "
            "burial.mobilisation and [operation]."
        )
    least = int(downloads.argmin())
    around = lifts[max(least - 1, 0) : least + 2][[0, -1]]
    ceiling = 10 * abs(downloads[least])  # the search cannot take an infinity
    scipy.optimize.minimize_scalar(
        lambda lift: min(download(lift), ceiling), bounds=around, options={"xatol": 1e-3 * pipe.mobilisation}
    )
    return min(found.values(), key=lambda each: each.download)


def _held_at(beam: _UnitBeam, pipe: PipeOnHump, lift: float) -> LiftedPipe:
    """Find the shortest lifted length whose end needs no clamp."""

    solved: dict[float, LiftedPipe] = {}

    def at(length: float) -> LiftedPipe:
        if length not in solved:
            nearest = min(solved, key=lambda each: abs(each - length), default=None)
            solved[length] = _clamped(beam, pipe, lift, length, solved[nearest] if nearest else None)
        return solved[length]

    def mismatch(length: float) -> float:
        return at(length).end_mismatch

    for shorter, longer in pairwise((pipe.buckling_length * _LENGTHS).tolist()):
        if mismatch(shorter) > 0 >= mismatch(longer):
            return at(scipy.optimize.brentq(mismatch, shorter, longer, rtol=1e-7))
    raise _NoEquilibrium


def _clamped(beam: _UnitBeam, pipe: PipeOnHump, lift: float, length: float, start: LiftedPipe | None) -> LiftedPipe:
    """Solve for the shape and the download by Newton's method, with the pipe clamped to the hump at this length."""
    matrix = pipe.stiffness / length**3 * beam.bending - pipe.compression / length * beam.stretching
    to_loads = beam.shapes * beam.points.weight * length
    as_laid = pipe.as_laid(length * beam.points.x)
    x = length * beam.nodes
    at_rest = np.column_stack([pipe.as_laid(x), length * pipe.as_laid(x, 1)]).ravel()
    unknowns = at_rest + (start.lifts if start else 0)
    unknowns[:2] = pipe.height + lift, 0
    free, balanced = slice(2, -2), np.r_[0, 2 : len(matrix) - 2]
    download = start.download if start else pipe.weight
    for _ in range(_MOST_STEPS):
        # At a length that is too long the pipe dips into the bed, and the soil then pushes it back.
        mobilised = np.minimum((unknowns @ beam.shapes - as_laid) / pipe.mobilisation, 1)
        of_soil = max(download - pipe.weight, 0)
        forces = matrix @ unknowns + to_loads @ (min(download, pipe.weight) + of_soil * mobilised)
        springs = of_soil / pipe.mobilisation * (mobilised < 1)
        by_shape = matrix + (to_loads * springs) @ beam.shapes.T
        by_download = to_loads @ mobilised if of_soil else to_loads.sum(axis=1)
        tangent = np.column_stack([by_shape[:, free], by_download])[balanced]
        step = np.linalg.solve(tangent, -forces[balanced])
        if np.abs(step[:-1]).max() < 1e-7 * pipe.height and abs(step[-1]) < 1e-6 * (abs(download) + pipe.laid_weight):
            mismatch = length * forces[-1] - pipe.stiffness * float(pipe.as_laid(length, 2))
            return LiftedPipe(download, x, unknowns[::2], unknowns - at_rest, abs(length * forces[1]), mismatch)
        unknowns[free] += step[:-1]
        download += float(step[-1])
    raise _NoEquilibrium
