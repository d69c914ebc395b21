"""What the span analyses share: the section, the flow, and what is said of them."""

from mudline.analytic.lift import NARROWEST, fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.analytic.pipe_section import BeamSection, weight_keys
from mudline.analytic.span_loads import Kinematics, SpanLoads
from mudline.model.errors import InputError
from mudline.model.outcome import Outcome
from mudline.model.pipe import Pipe
from mudline.model.span import Span
from mudline.model.table import required
from mudline.studies.steps import waves
from mudline.studies.steps.reporting import warn_of_ignored_keys
from mudline.studies.steps.span_flow import flow_at_pipe

_ENDS = {
    "pinned": "The ends are pinned.",
    "clamped": "The ends are clamped.",
    "spring": "The ends cannot move, and springs resist their turning.",
    "three-span": "The pipe passes over a knife edge at each end, to a clamp 0.28 spans beyond (Fu et al. 2024). "
    "There is no bed under those side spans.",
    "soil": "The pipe goes on over flat shoulders. Its frequencies are those of a pipe bonded to them; one that "
    "lifts off behind the edges has lower ones.",
}


def section_of(outcome: Outcome, added_mass_coefficient: float) -> tuple[Pipe, BeamSection, set[str]]:
    """The case's pipe, its section, and the keys that those use."""
    case = outcome.case
    pipe = required(case.pipe, "[pipe]", f"the {case.analysis} analysis needs a pipe")
    section = BeamSection.of(pipe, case.water, added_mass_coefficient)
    outcome.add_fact("bending_stiffness", "N m²", section.stiffness)
    outcome.add_fact("submerged_weight", "N/m", section.weight)
    outcome.add_fact("vibrating_mass", "kg/m", section.mass)
    outcome.assumptions.append(
        "The pipe is an elastic Euler-Bernoulli beam with small slopes and a constant effective tension. The stress is "
        "that of bending alone, at the steel's outer fibre: pressure, axial force and fatigue are left out."
    )
    bending = {"wall_thickness", "youngs_modulus", "coating.youngs_modulus", "allowable_stress"}
    return pipe, section, {"water.density", *weight_keys(pipe), *(f"pipe.{key}" for key in bending)}


def span_loads(outcome: Outcome, more_keys: set[str]) -> SpanLoads:
    """The loads of a case. Its facts, closed forms, assumptions and warnings go into the outcome."""
    case = outcome.case
    span = required(case.span, "[span]", f"the {case.analysis} analysis needs it")
    if span.ends == "spring":
        required(span.rotational_stiffness, "span.rotational_stiffness", 'span.ends = "spring" needs it')
    _, section, used = section_of(outcome, span.added_mass_coefficient)
    wave = (
        flow_at_pipe(outcome, case.wave, (span.gap or 0) + section.diameter / 2, section.diameter)
        if case.wave
        else Kinematics.still()
    )
    loads = SpanLoads(section, span, case.water.density, case.water.current, wave)
    used |= (
        _span_keys(span)
        | more_keys
        | {"water.current", "water.depth"}
        | (waves.keys_used(case.wave) if case.wave else set())
    )
    warn_of_ignored_keys(outcome, used)
    if loads.floats_off:
        cause = "the pipe is lighter than water" if section.weight <= 0 else "the flow's lift exceeds the pipe's weight"
        raise InputError(
            f'span.ends = "soil" has no equilibrium: {cause}, by {-loads.least_downward:.4g} N/m, so it leaves '
            "shoulders that only push. Make the pipe heavier, or hold it down: set span.soil_pulls = "
            "true, or choose other ends."
        )
    outcome.add_fact("flow_speed_max", "m/s", loads.top_speed)
    outcome.assumptions += [_ENDS[span.ends], *_flow_assumptions(loads)]
    return loads


def add_load_closed_forms(outcome: Outcome, loads: SpanLoads) -> None:
    outcome.add_analytic("load_max", "N/m", loads.largest)
    if loads.span.gap:
        ratio = loads.span.gap / loads.section.diameter
        outcome.add_analytic("lift_coefficient_fitted", "", fitted_lift(ratio))
        for name, law in (("potential", potential_flow_lift), ("modified", modified_flow_lift)):
            outcome.add_analytic(f"lift_coefficient_{name}", "", law(ratio) if ratio >= NARROWEST else None)


def _span_keys(span: Span) -> set[str]:
    keys = {"length", "gap", "ends", "tension", "drag_coefficient", "added_mass_coefficient", "deflection_limit"}
    keys |= {"spring": {"rotational_stiffness"}, "soil": {"soil_stiffness", "soil_pulls"}}.get(span.ends, set())
    return {f"span.{key}" for key in keys | ({"lift", "soil_stiffness"} if span.gap else set())}


def _flow_assumptions(loads: SpanLoads) -> list[str]:
    span, said = loads.span, []
    if span.gap is None:
        said.append("There is no bed under the span, so no contact and no lift.")
    else:
        said.append(
            f"The bed under the span is level, {'on springs' if span.soil_stiffness else 'rigid'}, and only pushes."
        )
    if loads.top_speed:
        said += [
            "The flow is square to the pipe and alike all along it, and the loads act statically: there is no "
            "resonance. Any lift follows the deflected gap; beyond the span, the loads are those at "
            "the undeflected one.",
            "Sideways, the ends are held as they are vertically, except that soil shoulders hold the pipe both ways. "
            "The bed under the span has no friction. Moments are the resultant of the two planes.",
        ]
    return said
