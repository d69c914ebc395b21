"""A buried pipe in compression over a hump, and the design curve for the download that holds it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from mudline.model.arrays import Array


@dataclass(frozen=True, kw_only=True)
class PipeOnHump:
    """The pipe was laid over a prop, and the voids under it have filled. It is free of stress when straight."""

    stiffness: float  # EI
    compression: float
    weight: float  # submerged, in service
    laid_weight: float
    height: float
    mobilisation: float  # the lift at which the soil's resistance is full

    @property
    def half_length(self) -> float:
        return float((72 * self.stiffness * self.height / self.laid_weight) ** 0.25)

    @property
    def buckling_length(self) -> float:
        return math.sqrt(self.stiffness / self.compression)

    def as_laid(self, x: Array | float, derivative: int = 0) -> Array:
        """Return the pipe's level, or a derivative of it, at distances from the apex."""
        from_foot = np.maximum(1 - np.asarray(x) / self.half_length, 0)
        shape = polyval(from_foot, polyder([0, 0, 0, 4, -3], derivative))
        return np.asarray(self.height * shape / (-self.half_length) ** derivative)


def palmer_download(pipe: PipeOnHump) -> float:
    """Return the download by the design curve of Palmer et al. (1990), in its three ranges of the hump's length."""
    length = pipe.half_length / pipe.buckling_length
    if length < 4.49:
        download = 0.0646
    elif length <= 8.06:
        download = 5.68 / length**2 - 88.35 / length**4
    else:
        download = 9.6 / length**2 - 343 / length**4
    return download * pipe.height * pipe.compression**2 / pipe.stiffness
