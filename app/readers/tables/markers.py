"""The numbers, such as -9999, that loggers and models write where they have no value."""

import re

import numpy as np

from mudline.model.arrays import Array

_SURE = (
    -999,
    -999.9,
    -999.99,
    -9999,
    -9999.9,
    -9999.99,
    -99999,
    -999999,
    -32767,
    -32768,
    -7999,
    -6999,
    9999,
    9999.9,
    9999.99,
    99999,
    999999,
    32767,
    65535,
    999,
    999.9,
    999.99,
)
_POSSIBLE = (99, -99, 99.9, -99.9, 99.99, -99.99, 9.99, -9.99, 9.999, -9.999, 99.999, -99.999)  # often true values too
_VAST = 1e19
_DECLARED = re.compile(
    r"(?i)(?:missing|fill|no[ _-]?data|bad[ _]flag|invalid|dummy)[a-z_ ]{0,30}"
    r"[\s:=,;]*(-?\d+\.?\d*(?:e[-+]?\d+)?)(?![\d.]*\s*%)"
    r"|(-?\d+\.?\d*)\s*(?:=|means|marks|indicates|denotes)\s*(?:a )?(?:missing|no[ _-]?data)"
)


def always_markers(values: Array, notes: str) -> Array:
    """Flag the values that are vast, or that the file's own text names as its mark of no data."""
    declared = [float(first or second) for first, second in _DECLARED.findall(notes)]
    return np.asarray(np.isin(values, [each for each in declared if each]) | (np.abs(values) > _VAST))


def markers_in_sea_states(values: Array, notes: str) -> Array:
    """Flag the markers among heights or periods, which are never negative, and are never as large as 99 in SI."""
    return np.asarray(
        np.isin(values, [*_SURE, 99, -99, 99.9, -99.9, 99.99, -99.99, -9.99]) | always_markers(values, notes)
    )


def markers_in_series(values: Array, notes: str) -> Array:
    """Flag the markers in a series that could truly pass through such a number. Those stand apart from the rest."""
    sure, possible = np.isin(values, _SURE), np.isin(values, _POSSIBLE)
    always = always_markers(values, notes)
    (plain,) = np.nonzero(~(sure | possible | always))
    if len(plain) < 2:
        return np.asarray(sure | always)
    usual_step = np.quantile(np.abs(np.diff(values[plain])), 0.95)
    jump = np.abs(values - np.interp(np.arange(len(values)), plain, values[plain]))
    beyond = np.maximum(values - values[plain].max(), values[plain].min() - values)
    stands_out = (jump > 4 * usual_step) | (beyond > usual_step)
    return np.asarray(always | (sure & stands_out) | (possible & (beyond > np.ptp(values[plain]) / 2) & stands_out))
