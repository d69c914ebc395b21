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
from mudline.studies.reporting import ignored_keys, results_of, tolerance_missed
from mudline.studies.sea.describe import statistic_closed_forms
from mudline.studies.seabed.columns import QUANTITIES
from mudline.studies.seabed.figures import SeabedExhibits
from mudline.studies.seabed.solve import SeabedSolution

_STANDING = Assumption(
    "The wave stands, and each result is the largest along the bed. Gauges count x from an antinode."
)


def describe(case: Case, solution: SeabedSolution) -> Description:
    setting, response, column = solution.setting, solution.response, solution.column
    notes = [
        *setting_notes(setting, solution.limits),
        FilledIn("output.depths", solution.depths),
        *ignored_keys(case, setting_keys_used(setting) | {"output"}),
        *tolerance_missed(case, [QUANTITIES[row] for row in solution.profiles], solution.excess),
        *results_of(solution),
        *([_STANDING] if setting.standing else []),
        *discretisation(column.cell_count, response.solver.order, column.unknown_count, response.sampling),
    ]
    for stem, (_, exact) in solution.compared.items():
        notes += statistic_closed_forms(stem, exact)
    notes += stress_results(solution.gauges)
    for stem, exact in solution.exact_stresses.statistics.items() if solution.exact_stresses else ():
        notes += statistic_closed_forms(stem, exact)
    return Description([*notes, *liquefaction_notes(setting, solution.liquefaction)], SeabedExhibits(solution))
