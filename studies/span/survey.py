"""From the gap that a survey measures under the sagged pipe, to the gap under a straight one."""

from mudline.fem.beam.span.model import SpanModel
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome.outcome import Notes
from mudline.studies.levels import Values, refine_by_levels
from mudline.studies.span.setting import span_loads

_MOST_ROUNDS = 20
_SETTLED = 1e-6  # of the gap


def gap_under_straight_pipe(case: Case, surveyed: float, length: float) -> tuple[float, Notes]:
    """Raises `Unstable` if the span buckles before it hangs so."""
    # The mesh and the laid shape may depend on the bed, so the gap is found by rounds.
    still_water = case.with_values({"wave": None, "water.current": 0})

    def found(level: int) -> Values:
        gap = surveyed
        for _ in range(_MOST_ROUNDS):
            model = SpanModel(span_loads(still_water, gap)[0], length, level)
            sag = float(model.mesh.samples.of(model.at_rest(bed=False).state.deflection)[0])
            if surveyed + sag <= 0:
                raise InputError(
                    f"span.surveyed_gap = {surveyed:g} m is less than the {-sag:.3g} m by which this pipe arches up, "
                    "so the bed would lie above its ends. Check the gap and the pipe's weight."
                )
            before, gap = gap, surveyed + sag
            if abs(gap - before) <= _SETTLED * gap or model.span.formed_by == "scour":
                break
        return {"gap": gap}

    refined = refine_by_levels(found, case.solver.tolerance)
    return refined.values["gap"], refined.notes(case)
