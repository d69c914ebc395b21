"""A pier's results, from its complex amplitudes and its liquefied zones."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from mudline.analytic.pier.diffraction import LOADS
from mudline.model.outcome.catalogue import DEPTH_KEYS, Reported
from mudline.studies.levels import Estimate
from mudline.studies.pier.solve import PierSolution

MOTIONS = ("pier_heave", "pier_sway", "pier_rotation")
_UNDERFLOWED = 1e-200  # an internal wave may move the free surface by less than a number can hold
Family = Annotated[dict[str, Estimate | None], Reported()]


@dataclass(frozen=True)
class PierResults:
    solution: PierSolution

    @property
    def of_wave(self) -> Family:
        load = self.solution.wave_load
        keys = ("wave_force_max", "wave_moment_max")
        return dict(zip(keys, map(Estimate, load.values, load.errors), strict=True)) if load else {}

    @property
    def of_liquefaction(self) -> Family:
        """The greatest depth by each criterion, its place, and its ratio to that of the open bed."""
        zones, open_bed, found = self.solution.round_pier, self.solution.open_bed, dict[str, Estimate | None]()
        if zones is None or open_bed is None:
            return found
        for key, (depth, error, place, place_error) in zip(DEPTH_KEYS, zones.deepest, strict=True):
            far, far_error = open_bed.by_key[key]
            found[key] = Estimate(depth, error)
            found[f"{key}_over_open_bed"] = (
                Estimate(depth / far, (error + depth / far * far_error) / far) if far else None
            )
            found[f"{key}_radius"] = Estimate(place[0], place_error[0]) if depth else None
            found[f"{key}_angle"] = Estimate(*np.degrees([place[1], place_error[1]])) if depth else None
        return found

    @property
    def of_loads(self) -> Family:
        return self.sizes_of_loads(LOADS, self.solution.loads.values, self.solution.loads.errors)

    @property
    def of_motions(self) -> Family:
        values, errors, _ = self.solution.motions
        to_units = np.array([1, 1, 180 / np.pi])
        return _sizes_and_phases(MOTIONS, to_units * values, to_units * errors) if len(values) else {}

    @property
    def at_gauges(self) -> Annotated[Estimate | None, Reported("point_pressure_max")]:
        pressures: Any = np.abs(self.solution.at_gauges.values), self.solution.at_gauges.errors
        return Estimate(*pressures) if len(pressures[0]) else None

    def sizes_of_loads(self, names: Iterable[str], values: Any, errors: Any) -> dict[str, Estimate | None]:
        """Give each load's size, its phase, and its dimensionless size."""
        found = _sizes_and_phases(names, values, errors)
        for name, value, error in zip(names, values, errors, strict=True):
            scale = self.solution.weight_of_crest * (self.solution.pier.outer_radius if LOADS[name] else 1)
            found[f"{name}_dimensionless"] = (
                Estimate(abs(value) / scale, error / scale) if scale > _UNDERFLOWED else None
            )
        return found


def _sizes_and_phases(names: Iterable[str], values: Any, errors: Any) -> dict[str, Estimate | None]:
    found: dict[str, Estimate | None] = {}
    for name, value, error in zip(names, values, errors, strict=True):
        found[f"{name}_max"] = Estimate(abs(value), error)
        found[f"{name}_phase"] = Estimate(*np.degrees([np.angle(value), error / abs(value)])) if value else None
    return found
