"""The closed forms for a case's bed, in the user's terms."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.bed.graded import exact_field
from mudline.analytic.pipe.multipoles import PipeMultipoles
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import LevelField, StateRow
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.pipe.pipe import BuriedPipe

_OF_SKELETON = {
    "horizontal_effective_stress": StateRow.STRESS_XX,
    "vertical_effective_stress": StateRow.STRESS_ZZ,
    "shear_stress": StateRow.STRESS_XZ,
    "horizontal_displacement": StateRow.DISPLACEMENT_X,
    "vertical_displacement": StateRow.DISPLACEMENT_Z,
}


def pore_pressure_ratio(case: Case, wavenumber: ArrayLike, period: ArrayLike, depth: ArrayLike) -> Array:
    """Return the exact complex p / p0 at depths below the bed, for the case's layers and soil model, with no pipe."""
    return _down_the_bed(case, wavenumber, period, depth, StateRow.PRESSURE)


def skeleton_response(case: Case, wavenumber: ArrayLike, period: ArrayLike, depth: ArrayLike) -> dict[str, Array]:
    """Return the exact complex effective stresses and displacements for one pascal on the bed, by Biot's model.

    In one infinite layer they are those of Yamamoto et al. (1978).
    """
    coupled = case.with_values({"solver.model": "biot"})
    return {name: _down_the_bed(coupled, wavenumber, period, depth, row) for name, row in _OF_SKELETON.items()}


def wall_pressure_ratio(case: Case, wavenumber: ArrayLike, period: ArrayLike, angle: ArrayLike) -> Array:
    """Return the complex p / p0 on the case's pipe by multipoles (Fu et al. 2015, eqs. 3, 4 and 6), at angles in
    degrees.
    """
    pipe = BuriedPipe.from_table(case.pipe)
    if pipe.cover < 0:
        raise InputError(f"pipe.cover = {pipe.cover:g} m: the multipoles are for a buried pipe. Give it some cover.")

    def on_wall(field: LevelField, angle: Array) -> Array:
        return PipeMultipoles(field, pipe.radius, pipe.cover).wall_pressure(angle)

    return _for_each_wave(Bed.from_case(case), wavenumber, period, angle, on_wall)


def _down_the_bed(case: Case, wavenumber: ArrayLike, period: ArrayLike, depth: ArrayLike, row: StateRow) -> Array:
    bed, depths = Bed.from_case(case), np.asarray(depth, float)
    if not np.all((depths >= 0) & (depths <= bed.thickness)):
        raise InputError(f"depth = {depths} is outside the soil. Give depths from 0 to {bed.thickness:g} m.")
    return _for_each_wave(bed, wavenumber, period, depths, lambda field, depth: field.at(0, -depth).rows[row])


def _for_each_wave(
    bed: Bed,
    wavenumber: ArrayLike,
    period: ArrayLike,
    place: ArrayLike,
    ratio: Callable[[LevelField, Array], Array],
) -> Array:
    """Evaluate a ratio on arguments that broadcast together, solving each distinct wave once."""
    k, periods, places = np.broadcast_arrays(*(np.asarray(each, float) for each in (wavenumber, period, place)))
    waves, which = np.unique(np.column_stack([k.ravel(), periods.ravel()]), axis=0, return_inverse=True)
    ratios = np.zeros(places.shape, complex)
    for number, (each_k, each_period) in enumerate(waves.tolist()):
        if not (0 < each_k < np.inf and 0 < each_period < np.inf):
            raise InputError(
                f"wavenumber = {each_k:g} and period = {each_period:g} are no wave. Make both positive and finite."
            )
        own = which.reshape(places.shape) == number
        ratios[own] = ratio(exact_field(bed, each_k, 2 * np.pi / each_period), places[own])
    return ratios
