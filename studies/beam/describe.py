"""What the analyses of a span and of a route all say of the pipe, its service, the flow and the checks."""

from collections.abc import Iterable
from dataclasses import replace

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service
from mudline.analytic.pipe.weight import weight_keys
from mudline.fem.beam.hermite import BeamCells
from mudline.model.beam.span import OnSeabed, Span
from mudline.model.case import Case
from mudline.model.outcome.checks import Check
from mudline.model.outcome.outcome import (
    Assumption,
    Caution,
    ClosedForm,
    Danger,
    Fact,
    Finding,
    Headline,
    Judged,
    Notes,
)
from mudline.studies.beam.checks import WAYS, Criteria, Utilisations
from mudline.studies.beam.setting import STIFFNESSES, Flow, pipe_of
from mudline.studies.reporting import ignored_keys, results_of, rounded_down
from mudline.studies.sea.describe import design_wave_notes, wave_height_notes, wave_keys_used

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

_FATIGUE = Assumption(
    "Fatigue follows DNV-RP-F105 and the S-N curves of DNV-RP-C203 as open programs give them. It is not checked "
    "against the standards or a published case, so no compliance is claimed. The modes' damage is added as "
    "if at one weld. Currents and seas are independent, and square to the pipe. Nothing is corrected for free "
    "corrosion or sour service, and nothing is set aside for laying."
)
_DEPTH_LIMITED = 0.6  # Hs over the depth
_MOSTLY_SQUARE = 0.7  # of the waves' motion
_UNDER_NODE = Assumption("The wave stands, and the span lies under a node, where the flow is level and fastest.")


def verdict_notes(subject: str, checks: list[Check], criteria: Criteria, with_results: Iterable[str]) -> Notes:
    """Give the verdict on a "span" or a "route", its checks, and the utilisations of those named `with_results`."""
    state = "In service" if criteria.operating else "As laid, with no pressure or temperature"
    notes: Notes = [
        Judged(f"{state}, the {subject}", criteria.scope),
        *results_of(Utilisations.of(checks, [*with_results, *(["fatigue"] if criteria.fatigue else [])])),
        *with_faults(checks),
        *_warnings(checks),
    ]
    if not (criteria.has_flow or criteria.fatigue):
        notes.append(Headline("With no current or wave given, vibration was not screened."))
    return notes


def with_faults(checks: list[Check]) -> list[Check]:
    """Give each check the words in which the verdict's sentence would blame it."""
    return [replace(check, own_fault=check.own_fault or _fault(check)) for check in checks]


def pipe_notes(section: BeamSection, seabed: OnSeabed, service: Service, gap: float | None) -> Notes:
    """Give the section's properties and the soil's springs, and say how the service is modelled."""
    beam = "The pipe is an elastic Euler-Bernoulli beam with small slopes."
    held_lengthwise = seabed.soil_stiffness and service.friction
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
        *([Fact("axial_dynamic_stiffness", "N/m²", seabed.axial_dynamic_stiffness)] if held_lengthwise else []),
        *map(Assumption, (beam, stress, axial)),
        *([ClosedForm("restrained_force", service.restrained_force)] if service.changes_force else []),
    ]


def flow_notes(case: Case, flow: Flow) -> Notes:
    return [
        *(design_wave_notes(case.wave, flow.spectrum) if case.wave and flow.spectrum else []),
        *(_heading(case.wave.direction, flow) if case.wave else []),
        *wave_height_notes(flow.height, case.solver.tolerance, is_design_wave=flow.spectrum is not None),
        *([_UNDER_NODE] if case.wave and case.wave.standing else []),
        Fact("flow_speed_max", "m/s", flow.kinematics.top_speed(case.water.current)),
    ]


def fatigue_notes(case: Case, fatigue: FatigueModel | None) -> Notes:
    """Say what the fatigue life rests on, and what it may leave out."""
    if fatigue is None:
        return []
    notes: Notes = [_FATIGUE, Fact("long_term_currents", "", len(fatigue.currents.speed))]
    notes += [Fact("thickness_factor", "", fatigue.thickness_factor)] if fatigue.thickness_factor > 1 else []
    if fatigue.rules.has_current and not case.water.current:
        notes.append(Caution("The long-term current serves fatigue alone. Give water.current for the other checks."))
    if seas := fatigue.seas:
        notes.append(Fact("long_term_seas", "", len(seas.share)))
        if not case.wave:
            notes.append(Caution("fatigue.seas serve fatigue alone. Give the extreme [wave] for the other checks."))
        breaks = seas.significant_height > _DEPTH_LIMITED * case.water.depth_under_wave
        if breaks.any():
            notes.append(
                Assumption(
                    f"For {100 * seas.share[breaks].sum():.2g}% of the time Hs is over {_DEPTH_LIMITED:g} of "
                    "water.depth, so those seas would break. They are taken as they are, with linear waves."
                )
            )
    return notes


def _heading(degrees: float, flow: Flow) -> Notes:
    if not degrees % 180:
        return []
    text = f"The waves come at {degrees:g}° from square on, and {flow.square:.0%} of their level motion loads the pipe."
    if flow.spectrum:
        return [Finding(f"{text} A real sea spreads, so that is never taken as less than half.")]
    spreading = " They are taken as long-crested. A real sea spreads, and would load it more."
    return [Danger(text + spreading) if flow.square < _MOSTLY_SQUARE else Finding(text)]


def span_setting_notes(case: Case, loads: SpanLoads, flow: Flow) -> Notes:
    return [
        *ignored_keys(case, _span_keys_used(case, loads.span)),
        *pipe_notes(loads.section, loads.span, loads.service, loads.span.gap),
        *flow_notes(case, flow),
        *map(Assumption, _assumptions(loads)),
    ]


def size_of(cells: BeamCells) -> Notes:
    return [Fact("cells", "", cells.cell_count), Fact("unknowns", "", cells.unknown_count)]


def section_keys_used(case: Case) -> set[str]:
    """Return the keys of the pipe, its service, and the flow."""
    keys = {"wall_thickness", "youngs_modulus", "coating.youngs_modulus", "coating.bonded", "allowable_stress"}
    keys |= {"poisson_ratio", "thermal_expansion", "contents_density"} if case.operation else set()
    of_flow = {"water.density", "water.current", "water.depth", "fatigue"}
    of_flow |= {"wave.direction", *wave_keys_used(case.wave)} if case.wave else set()
    return {"operation", *of_flow, *weight_keys(pipe_of(case)), *(f"pipe.{key}" for key in keys)}


def _span_keys_used(case: Case, span: Span) -> set[str]:
    keys = {"length", "gap", "surveyed_gap", "ends", "tension", "axial_friction", "deflection_limit"}
    keys |= {"drag_coefficient", "added_mass_coefficient", "inline_onset", "cross_flow_onset"}
    keys |= {"spring": {"rotational_stiffness"}, "soil": {"soil_pulls"}}.get(span.ends, set())
    keys |= {"soil"} if span.soil == "rigid" else set()
    keys |= {"formed_by"} if span.axial_friction else set()
    keys |= {"lift"} if span.gap else set()
    if span.soil_stiffness and (span.gap or span.on_springs):
        keys |= {"soil", "soil_stiffness", "vertical_dynamic_stiffness"}
        keys |= {"lateral_dynamic_stiffness"} if span.on_springs else set()
        keys |= {"axial_dynamic_stiffness"} if span.on_springs and span.axial_friction else set()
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
    if check.name == "fatigue" and check.utilisation:
        return f"its fatigue life is {rounded_down(100 / check.utilisation, digits=2)}% of what is needed"
    return f"the {check.title.lower()} is {check.utilisation:.0%} of its limit"


def _warnings(checks: list[Check]) -> Notes:
    past_limit = [check for check in checks if check.status == "inconclusive" and check.margin and check.margin.fails]
    inconclusive = {check.name.replace("-", "_"): check.reason for check in past_limit}
    notes: Notes = []
    if ways := " and ".join(way for plane, way in WAYS.items() if plane in inconclusive):
        notes.append(Danger(f"The flow may start a vibration {ways}. Add [fatigue] to find its life."))
    for name in ("small_slopes", "wave_response"):
        if reason := inconclusive.get(name):
            notes.append(Danger(f"{reason[0].upper()}{reason[1:]}."))
    return notes
