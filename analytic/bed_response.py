"""The closed forms for a case's bed, in the user's terms."""

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.multipoles import PipeMultipoles
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.pipe import BuriedPipe


def pore_pressure_ratio(case: Case, wavenumber: float, period: float, depth: ArrayLike) -> Array:
    """The exact complex p / p0 at depths below the bed, for the case's layers and soil model, with no pipe."""
    bed, depths = Bed.from_case(case), np.asarray(depth, float)
    if not np.all((depths >= 0) & (depths <= bed.thickness)):
        raise InputError(f"depth = {depths} is outside the soil. Give depths from 0 to {bed.thickness:g} m.")
    return _field(bed, wavenumber, period).pressure(0, -depths)


def wall_pressure_ratio(case: Case, wavenumber: float, period: float, angle: ArrayLike) -> Array:
    """The complex p / p0 on the case's pipe by multipoles (Fu et al. 2015, eqs. 3, 4 and 6), at angles in degrees."""
    pipe, angles = BuriedPipe.from_table(case.pipe), np.asarray(angle, float)
    series = PipeMultipoles(_field(Bed.from_case(case), wavenumber, period), pipe.radius, pipe.cover)
    return series.wall_pressure(angles.ravel()).reshape(angles.shape)


def _field(bed: Bed, wavenumber: float, period: float) -> UndisturbedField:
    if not (0 < wavenumber < np.inf and 0 < period < np.inf):
        raise InputError(f"wavenumber = {wavenumber} and period = {period} are no wave. Make both positive and finite.")
    return UndisturbedField(bed, float(wavenumber), 2 * np.pi / period)
