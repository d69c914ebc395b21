"""What the analyses of a span and of a route all say of the pipe, its service, the flow and the checks."""

from collections.abc import Iterable

from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service
from mudline.analytic.pipe.weight import weight_keys
from mudline.fem.beam.hermite import Beam
from mudline.model.beam.span import OnSeabed, Span
from mudline.model.case import Case
from mudline.model.outcome.checks import Check, verdict
from mudline.model.outcome.outcome import Assumption, ClosedForm, Danger, Fact, Headline, Judged, Notes, Solved
from mudline.studies.beam.checks import WAYS, Criteria
from mudline.studies.beam.setting import STIFFNESSES, Flow, pipe_of
from mudline.studies.reporting import ignored_keys, margin_warning
from mudline.studies.sea.describe import wave_height_notes, wave_keys_used

_ENDS = {
    "pinned": "The ends are pinned.",
    "clamped": "The ends are clamped.",
    "spring": "The ends cannot move, and springs resist their turning.",
    "three-span": "The pipe passes over a knife edge at each end, to a clamp 0.28 spans beyond (Fu et al. 2024). "
    "There is no bed under those side spans.",
    "soil": "The pipe goes on over flat shoulders.",
}

MODES_ASSUMED = Assumption(
    "The modes are small vibrations about the shape under weight alone, with springs only where the pipe rests. A unit "
    "stress is the largest bending stress for an amplitude of one outer diameter."
)

_UNDER_NODE = Assumption("The wave stands, and the span lies under a node, where the flow is level and fastest.")
# `governed_by` had these values before the checks had names, and programs may rely on them.
_RELEASED_NAMES = {"cross-flow": "cross_flow", "wave-response": "theory", "small-slopes": "theory"}


def verdict_notes(subject: str, checks: list[Check], criteria: Criteria, with_results: Iterable[str]) -> Notes:
    """Give the verdict on a "span" or a "route", its checks, and the utilisations of those named `with_results`."""
    word = verdict(checks)
    governs = max(checks, key=lambda each: (each.status == "failed", each.is_open, each.utilisation or 0))
    if word == "safe":
        why = "it passes every check" + ("" if criteria.has_flow else " in still water, but vibration was not screened")
    else:
        why = "; ".join(_fault(check) for check in checks if verdict([check]) == word)
    state = "In service" if criteria.operating else "As laid, with no pressure or temperature"
    notes: Notes = [
        Judged("" if criteria.has_flow else "in still water"),
        Solved("governed_by", _RELEASED_NAMES.get(governs.name, governs.name)),
        Headline(f"{state}, the {subject} is {word}: {why}."),
        *checks,
        *_warnings(checks),
    ]
    for check in checks:
        if check.name in with_results:
            error = None if check.utilisation is None else check.error
            notes.append(Solved(f"{check.name.replace('-', '_')}_usage", check.utilisation, error))
    return notes


def pipe_notes(section: BeamSection, seabed: OnSeabed, service: Service, gap: float | None) -> Notes:
    """Give the section's properties and the soil's springs, and say how the service is modelled."""
    beam = "The pipe is an elastic Euler-Bernoulli beam with small slopes. Fatigue is not computed."
    stress = "With no [operation], the pipe is as laid, and the stress that is checked is that of bending alone."
    if service.operating:
        stress = "The stress that is checked is von Mises', of bending, the effective force and the pressure."
    axial = "The pipe slides freely lengthwise, so its sag does not change its effective force."
    if service.friction:
        axial = "Sag draws pipe in against the friction, which changes the effective force."
    return [
        Fact("bending_stiffness", "N m²", section.stiffness),
        Fact("submerged_weight", "N/m", section.weight),
        Fact("vibrating_mass", "kg/m", section.vibrating_mass(gap)),
        *(Fact(key, "N/m²", getattr(seabed, key)) for key in STIFFNESSES if seabed.soil_stiffness),
        *map(Assumption, (beam, stress, axial)),
        *([ClosedForm("restrained_force", service.restrained_force)] if service.changes_force else []),
    ]


def flow_notes(case: Case, flow: Flow) -> Notes:
    return [
        *wave_height_notes(flow.height, case.solver.tolerance),
        *([_UNDER_NODE] if case.wave and case.wave.standing else []),
        Fact("flow_speed_max", "m/s", flow.kinematics.top_speed(case.water.current)),
    ]


def span_setting_notes(case: Case, loads: SpanLoads, flow: Flow) -> Notes:
    return [
        *ignored_keys(case, _span_keys_used(case, loads.span)),
        *pipe_notes(loads.section, loads.span, loads.service, loads.span.gap),
        *flow_notes(case, flow),
        *map(Assumption, _assumptions(loads)),
    ]


def size_of(beam: Beam) -> Notes:
    return [Fact("cells", "", beam.cell_count), Fact("unknowns", "", beam.unknown_count)]


def section_keys_used(case: Case) -> set[str]:
    """Return the keys of the pipe, its service, and the flow."""
    keys = {"wall_thickness", "youngs_modulus", "coating.youngs_modulus", "allowable_stress"}
    keys |= {"poisson_ratio", "thermal_expansion", "contents_density"} if case.operation else set()
    of_flow = {"water.density", "water.current", "water.depth"} | (wave_keys_used(case.wave) if case.wave else set())
    return {"operation", *of_flow, *weight_keys(pipe_of(case)), *(f"pipe.{key}" for key in keys)}


def _span_keys_used(case: Case, span: Span) -> set[str]:
    keys = {"length", "gap", "surveyed_gap", "ends", "tension", "axial_friction", "deflection_limit"}
    keys |= {"drag_coefficient", "added_mass_coefficient", "inline_onset", "cross_flow_onset"}
    keys |= {"spring": {"rotational_stiffness"}, "soil": {"soil_pulls"}}.get(span.ends, set())
    keys |= {"formed_by"} if span.axial_friction else set()
    keys |= {"lift"} if span.gap else set()
    if span.soil_stiffness and (span.gap or span.on_springs):
        keys |= {"soil", "soil_stiffness", "vertical_dynamic_stiffness"}
        keys |= {"lateral_dynamic_stiffness"} if span.on_springs else set()
    return {f"span.{key}" for key in keys} | section_keys_used(case)


def _assumptions(loads: SpanLoads) -> list[str]:
    span = loads.span
    bed = f"The bed under the span is level, {'on springs' if span.soil_stiffness else 'rigid'}, and only pushes."
    said = [_ENDS[span.ends], bed if span.gap else "There is no bed under the span, so no contact and no lift."]
    if loads.top_speed:
        said += [
            "The flow is square to the pipe and alike all along it, and the loads act statically: there is no "
            "resonance. Any lift follows the deflected gap; beyond the span, the loads are those at "
            "the undeflected one.",
            "Sideways, the ends are held as they are vertically, except that soil shoulders hold the pipe both ways. "
            "The bed under the span has no friction. Moments are the resultant of the two planes.",
        ]
    return said


def _fault(check: Check) -> str:
    if check.utilisation is None:
        first_sentence = check.reason.split(". ")[0]
        return (
            f"{check.title.lower()} is not checked, since {first_sentence}"
            if check.status == "not checked"
            else first_sentence
        )
    if way := WAYS.get(check.name.replace("-", "_")):
        return f"the flow is {check.utilisation:.2f} times the onset of vibration {way}"
    whose = "a limit that is only that of Li et al. (2010)" if check.is_open else "its limit"
    return f"the {check.title.lower()} is {check.utilisation:.0%} of {whose}"


def _warnings(checks: list[Check]) -> Notes:
    inconclusive = {check.name.replace("-", "_"): check.reason for check in checks if check.status == "inconclusive"}
    notes: Notes = []
    if ways := " and ".join(way for plane, way in WAYS.items() if plane in inconclusive):
        notes.append(Danger(f"The flow may start a vibration {ways}. mudline does not compute fatigue: check it."))
    notes += margin_warning(checks)
    for name in ("small_slopes", "wave_response"):
        if reason := inconclusive.get(name):
            notes.append(Danger(f"{reason[0].upper()}{reason[1:]}."))
    return notes
