"""A span's modes as results, to the tolerance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from mudline.fem.beam.modes import Mode
from mudline.fem.beam.span.model import SpanModel
from mudline.fem.beam.span.vibration import SpanVibration
from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Notes, Solved
from mudline.model.settings import Solver
from mudline.studies.levels import Refined, Values, refine_by_levels
from mudline.studies.reporting import tolerance_missed

PLANES = ("cross_flow", "inline")
MODE_COUNT = 3
LOOSER = 10  # times the tolerance, for what only the edge of contact settles: unit stresses and higher modes
MODES_ASSUMED = Assumption(
    "The modes are small vibrations about the shape under weight alone, with springs only where the pipe rests. A unit "
    "stress is the largest bending stress for an amplitude of one outer diameter."
)


@dataclass(frozen=True)
class SpanModes:
    by_plane: dict[str, list[Mode]]
    refined: Refined
    length: float
    diameter: float

    def notes(self, case: Case) -> Notes:
        values, errors = self.refined.values, self.refined.errors
        notes: Notes = []
        for plane in PLANES:
            numbered = [_frequency_key(plane, number) for number in range(MODE_COUNT)]
            lowest, stress = numbered[0], f"{plane}_unit_stress"
            notes += [
                Solved(lowest, values[lowest], errors[lowest]),
                Solved(f"{plane}_frequencies", [values[key] for key in numbered], [errors[k] for k in numbered]),
                Solved(stress, values[stress], errors[stress]),
            ]
        screening = "cross_flow_screening_frequency"
        notes.append(Solved(screening, values[screening], errors[screening]))
        return [*notes, *tolerance_missed(case, values, self.refined.excess), MODES_ASSUMED]


def no_modes() -> Notes:
    names = ("frequency", "frequencies", "unit_stress")
    notes: Notes = [Solved(f"{plane}_{name}", None) for plane in PLANES for name in names]
    return [*notes, Solved("cross_flow_screening_frequency", None)]


def modes_to_tolerance(model: Callable[[int], SpanModel], solver: Solver) -> SpanModes:
    """Raises `Unstable` if the span has buckled."""

    @cache
    def solved(level: int) -> tuple[dict[str, list[Mode]], Values]:
        vibration = SpanVibration(model(level))
        by_plane = {"cross_flow": vibration.cross_flow(MODE_COUNT), "inline": vibration.inline(MODE_COUNT)}
        untouched = vibration.cross_flow(1, bed=False) if vibration.touches else by_plane["cross_flow"]
        values: dict[str, float | None] = {"cross_flow_screening_frequency": untouched[0].frequency}
        for plane, modes in by_plane.items():
            values[f"{plane}_unit_stress"] = modes[0].unit_stress
            for number in range(MODE_COUNT):
                values[_frequency_key(plane, number)] = modes[number].frequency if number < len(modes) else None
        return by_plane, values | {"buckling_usage": vibration.buckling_utilisation()}

    def scales(values: Values) -> Values:
        loosely = {key: LOOSER * (value or 0) for key, value in values.items() if not key.endswith("_frequency")}
        return loosely | {"buckling_usage": LOOSER}

    refined = refine_by_levels(lambda level: solved(level)[1], solver.tolerance, scales, fixed=solver.refinements)
    return SpanModes(solved(refined.level)[0], refined, model(0).length, model(0).loads.section.diameter)


def _frequency_key(plane: str, number: int) -> str:
    return f"{plane}_frequencies.{number + 1}" if number else f"{plane}_frequency"
