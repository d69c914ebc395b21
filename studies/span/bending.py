"""A span's worst state under its loads, on finer and finer meshes until the results meet the tolerance."""

from collections.abc import Callable
from functools import cache

from mudline.fem.beam.span.model import Snapped, SpanModel
from mudline.fem.beam.span.straight import StraightSpan
from mudline.model.settings import Solver
from mudline.studies.levels import Refined, Values, refine_by_levels
from mudline.studies.span.passage import WaveEnvelope

_FREQUENCIES = ("first_frequency", "second_frequency", "third_frequency")
RESULTS = (
    "deflection_max",
    "lateral_deflection_max",
    "moment_max",
    "moment_midspan",
    "stress_max",
    "equivalent_stress_max",
    "effective_force",
    "contact",
    "contact_length",
    "bed_force",
    *_FREQUENCIES,
)


def bend_to_tolerance(model: Callable[[int], SpanModel], solver: Solver) -> tuple[Refined, WaveEnvelope]:
    """`model` is by level. Raises `Unstable` if the span buckles."""
    passage = cache(lambda level: WaveEnvelope(model(level)))
    loads, length = model(0).loads, model(0).length

    def scales(values: Values) -> Values:
        """These pass through zero, so each is judged against its own kind."""
        forces = [values["effective_force"] or 0, loads.service.restrained_force, loads.section.stiffness / length**2]
        return {
            "moment_midspan": values["moment_max"],
            "contact_length": length,
            "bed_force": loads.largest * length,
            "effective_force": max(map(abs, forces)),
        }

    refined = refine_by_levels(
        lambda level: _results(passage(level)), solver.tolerance, scales, fixed=solver.refinements
    )
    return refined, passage(refined.level)


def _results(passage: WaveEnvelope) -> Values:
    model = passage.model
    force_at_rest = model.at_rest().force if model.loads.service.changes_force else model.span.tension
    frequencies = dict(zip(_FREQUENCIES, StraightSpan(model.mesh, force_at_rest).frequencies(3), strict=True))
    try:
        moment = passage.peak(passage.moment)
        worst = passage.state(moment.time)
        pressed, longest_contact = passage.most_contact()
        force_varies = model.loads.service.friction > 0
        return {
            "deflection_max": passage.peak(passage.deflection).value,
            "lateral_deflection_max": passage.peak(passage.sway).value,
            "moment_max": moment.value,
            "moment_midspan": float(worst.moment[0]),
            "stress_max": moment.value * model.loads.section.stress_per_moment,
            "equivalent_stress_max": (
                passage.peak(passage.equivalent_stress).value if force_varies else passage.equivalent_stress(worst)
            ),
            "effective_force": worst.force,
            "contact": pressed.touch.kind,
            "contact_length": longest_contact,
            "bed_force": pressed.bed_force,
            **frequencies,
        }
    except Snapped:
        return {**dict.fromkeys(RESULTS), "deflection_max": model.span.gap, "contact": "snapped", **frequencies}
