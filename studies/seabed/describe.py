"""The results and sentences of the `seabed` analysis."""

from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Description, FilledIn
from mudline.studies.bed.describe import (
    discretisation,
    liquefaction_notes,
    setting_keys_used,
    setting_notes,
    stress_results,
)
from mudline.studies.reporting import ignored_keys, tolerance_missed
from mudline.studies.sea.describe import statistic_closed_forms, statistic_results
from mudline.studies.seabed.columns import QUANTITIES
from mudline.studies.seabed.figures import SeabedExhibits
from mudline.studies.seabed.solve import SeabedSolution

_STANDING = Assumption(
    "The wave stands, and each result is the largest along the bed. Gauges count x from an antinode."
)


def describe(case: Case, solution: SeabedSolution) -> Description:
    setting, response, column = solution.setting, solution.response, solution.column
    by_stem = {QUANTITIES[row]: profile for row, profile in solution.profiles.items()}
    notes = [
        *setting_notes(setting, solution.limits),
        FilledIn("output.depths", solution.depths),
        *ignored_keys(case, setting_keys_used(setting) | {"output"}),
        *tolerance_missed(case, by_stem, solution.excess),
        *([_STANDING] if setting.standing else []),
        *discretisation(column.cell_count, response.solver.order, column.unknown_count, response.sampling),
    ]
    if solution.at_gauges:
        by_stem["point_pressure"] = solution.at_gauges
    for stem, (solved, exact) in by_stem.items():
        notes += statistic_results(stem, solved) + statistic_closed_forms(stem, exact)
    notes += stress_results(solution.gauges)
    for stem, exact in solution.exact_stresses.statistics.items() if solution.exact_stresses else ():
        notes += statistic_closed_forms(stem, exact)
    return Description([*notes, *liquefaction_notes(setting, solution.liquefaction)], SeabedExhibits(solution))
