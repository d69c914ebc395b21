"""What one span is checked for."""

import math

import numpy as np

from mudline.analytic.beam.loads import SpanLoads
from mudline.model.beam.span import DEFLECTION_LIMIT
from mudline.studies.levels import Refined
from mudline.studies.span.verdict import (
    WAYS,
    Check,
    limit_check,
    not_checked,
    onset_frequencies,
    stress_check,
    vibration_check,
)
from mudline.studies.span.vibration import SpanModes

_LARGE_DEFLECTION = 1 / 20  # of the span
_QUASI_STATIC = 3  # natural periods in a wave
SNAPS = Check(
    name="snapping", title="Snapping", usage=None, verdict="unsafe", reason="it snaps onto the bed", in_results=False
)


def buckled(why: str) -> Check:
    return not_checked("buckling", "Buckling", "unsafe", why)


def of_bending(loads: SpanLoads, length: float, bent: Refined, allowable: float | None) -> list[Check]:
    operating = loads.service.operating
    key = "equivalent_stress_max" if operating else "stress_max"
    stress = stress_check(bent.values[key], bent.errors[key], allowable, operating)
    limit, deflection = loads.span.deflection_limit, bent.values["deflection_max"]
    if limit == math.inf:
        return [stress, not_checked("deflection", "Deflection", "safe", "span.deflection_limit is inf")]
    whose = ", the limit of Li et al. (2010)" if limit == DEFLECTION_LIMIT else ""
    compared = f"{deflection:.3g} m against {limit:g} of the span{whose}"
    allowed = limit * length
    error = bent.errors["deflection_max"] / allowed
    return [stress, limit_check("deflection", "Deflection", deflection / allowed, error, compared)]


def of_modes(loads: SpanLoads, modes: SpanModes) -> list[Check]:
    values, errors = modes.refined.values, modes.refined.errors
    usage = min(values["buckling_usage"], 1)  # it has modes, so it stands
    compared = "the compression over the buckling load of the span as it lies" if usage else "there is no compression"
    checks = [limit_check("buckling", "Buckling", usage, errors["buckling_usage"], compared)]
    onsets = onset_frequencies(loads.span, loads.top_speed, loads.section.diameter)
    for plane in WAYS:
        key = "cross_flow_screening_frequency" if plane == "cross_flow" else "inline_frequency"
        checks.append(vibration_check(plane, onsets[plane], values[key], errors[key]))
    return checks


def of_theory(loads: SpanLoads, length: float, bent: Refined, modes: SpanModes | None) -> list[Check]:
    """Where the model itself is out of its depth, no other check can prove the span safe."""
    doubts = {}
    largest = max(bent.values["deflection_max"], bent.values["lateral_deflection_max"])
    if largest > _LARGE_DEFLECTION * length:
        doubts["Large deflection"] = (
            f"the pipe deflects by {largest / length:.0%} of the span, and the theory is of small slopes, so these "
            "results are doubtful"
        )
    frequency = min(each[0].frequency for each in modes.by_plane.values()) if modes else None
    if not loads.steady and frequency and frequency * np.ptp(loads.wave.times) < _QUASI_STATIC:
        doubts["Resonance with the wave"] = (
            f"the span's natural period, {1 / frequency:.3g} s, is not short beside the wave's, so it will move more "
            "than these static results say"
        )
    return [
        Check(name="theory", title=title, usage=None, verdict="unproven", reason=why, in_results=False)
        for title, why in doubts.items()
    ]
