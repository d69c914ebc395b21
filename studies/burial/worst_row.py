"""The row of a storm that asks for the most cover."""

import math

from mudline.analytic.pipe.flotation import Balance
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import Pipe
from mudline.studies.bed.liquefaction import exact_liquefaction
from mudline.studies.bed.wave_on_bed import wave_on_bed
from mudline.studies.burial.paper import envelope_cover
from mudline.studies.burial.site import BurialSetting
from mudline.studies.sea.harmonics import water_felt
from mudline.studies.sea.storm import heaviest_rows, storm_of


def worst_row(case: Case, pipe: Pipe, measurements: Measurements) -> int | None:
    """Rows are ranked by the paper's method, which needs no mesh. None if the sea is no storm."""
    if case.wave is None or case.wave.theory != "storm":
        return None

    def cover_needed(row: int) -> float:
        setting, _ = wave_on_bed(case, measurements, timed=True, storm_row=row)
        burial = BurialSetting.of(setting, pipe)
        profile, depths = exact_liquefaction(setting, burial.site.overburden, burial.reach)
        factor = burial.rules.safety_factor
        balances = [
            Balance(burial.site, burial.sea, profile, getattr(depths, name), factor) for name in burial.rules.criteria
        ]
        covers = [envelope_cover(balance, burial.deepest) for balance in balances]
        return max(math.inf if cover is None else cover for cover in covers)

    water = water_felt(case, measurements)
    storm, _ = storm_of(case.wave, water, measurements)
    return max(heaviest_rows(water, storm), key=cover_needed)
