"""From the probes of a field to its harmonics, and where along the bed those can be trusted."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mudline.analytic.waves.irregular import without_tide
from mudline.analytic.waves.probed import ProbedSea
from mudline.analytic.waves.sea import Sea
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Probes, Record
from mudline.studies.sea.irregular import SeaRecord, waves_in

_SHARE_AT_END = 0.3  # of a result that the missing pressure could change, as found under one linear wave
_FADING = {"biot": 0.75, "diffusion": 1.5, "potential": 1.5}  # of the slowest mode of a layer, for each thickness


def probed_record(case: Case, probes: Probes) -> SeaRecord:
    """Treat each probe as a record. The liveliest stands for all in the checks."""
    assert case.wave
    liveliest = Record(probes.step, probes.values[probes.values.std(axis=1).argmax()])
    _, swing, removed = waves_in(case.wave, case.water, liveliest)
    waves = np.array([without_tide(Record(probes.step, each), case.wave.longest_period) for each in probes.values])
    sea = ProbedSea.from_probes(replace(probes, values=waves), case.solver.tolerance)
    refuse_near_ends(case, sea, "mudline's x = 0", [0])
    gauges = [point[0] for point in case.output.points or () if point]
    refuse_near_ends(case, sea, "A gauge of output.points", gauges)
    bodies = [x for body in case.body or () if (shape := body.shape) for x in shape.extremes.real]
    beyond = _share_from_beyond(case, sea, [0, *gauges, *bodies])
    sea = replace(sea, doubt=sea.doubt + beyond, beyond_probes=beyond)
    return SeaRecord(sea=sea, swing=swing, most_kd=np.inf, blocked=None, removed=removed)


def refuse_near_ends(case: Case, sea: Sea, what: str, places: Iterable[float]) -> None:
    """Refuse a place that would feel the pressure beyond the probes, which is not known."""
    if not isinstance(sea, ProbedSea):
        return
    (first, last), margin = sea.ends, _spread(case, sea)
    for x in places:
        if not first + margin <= x <= last - margin:
            raise InputError(
                f"{what} is at x = {x:g} m, and the probes run from {first:g} to {last:g} m, counted from wave.origin. "
                f"It must be {margin:.3g} m inside them, since the pressure beyond is not known. Check wave.origin, or "
                "add probes."
            )


def _spread(case: Case, sea: Sea) -> float:
    """Return the distance along the bed over which a load is felt."""
    return min(sum(layer.thickness for layer in case.layer), sea.typical_length / 2)


def _share_from_beyond(case: Case, sea: ProbedSea, places: list[float]) -> float:
    inside = max(min(min(places) - sea.ends[0], sea.ends[1] - max(places)), 0)
    return float(_SHARE_AT_END * np.exp(-_FADING[case.solver.model] * inside / _spread(case, sea)))
