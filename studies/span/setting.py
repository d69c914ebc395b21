"""What the span analyses start from: the section, the flow, and what is said of them."""

from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.pipe.weight import weight_keys
from mudline.model.beam.span import Span
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.outcome.notes import Assumption, Fact, Notes
from mudline.model.pipe.pipe import Pipe
from mudline.studies.sea.harmonics import wave_keys_used
from mudline.studies.span.flow import flow_at_pipe

_ENDS = {
    "pinned": "The ends are pinned.",
    "clamped": "The ends are clamped.",
    "spring": "The ends cannot move, and springs resist their turning.",
    "three-span": "The pipe passes over a knife edge at each end, to a clamp 0.28 spans beyond (Fu et al. 2024). "
    "There is no bed under those side spans.",
    "soil": "The pipe goes on over flat shoulders. Its frequencies are those of a pipe bonded to them; one that "
    "lifts off behind the edges has lower ones.",
}


def pipe_of(case: Case) -> Pipe:
    return required(case.pipe, "[pipe]", f"the {case.analysis} analysis needs a pipe")


def section_notes(section: BeamSection) -> Notes:
    return [
        Fact("bending_stiffness", "N m²", section.stiffness),
        Fact("submerged_weight", "N/m", section.weight),
        Fact("vibrating_mass", "kg/m", section.mass),
        Assumption(
            "The pipe is an elastic Euler-Bernoulli beam with small slopes and "
            "a constant effective tension. The stress "
            "is that of bending alone, at the steel's outer fibre: pressure, axial force and fatigue are left out."
        ),
    ]


def section_keys_used(pipe: Pipe) -> set[str]:
    bending = {"wall_thickness", "youngs_modulus", "coating.youngs_modulus", "allowable_stress"}
    return {"water.density", *weight_keys(pipe), *(f"pipe.{key}" for key in bending)}


def span_loads(case: Case) -> tuple[SpanLoads, Notes]:
    span = required(case.span, "[span]", f"the {case.analysis} analysis needs it")
    if span.ends == "spring":
        required(span.rotational_stiffness, "span.rotational_stiffness", 'span.ends = "spring" needs it')
    section = BeamSection.of(pipe_of(case), case.water, span.added_mass_coefficient)
    wave, of_wave = flow_at_pipe(case, span.gap or 0, section.diameter)
    loads = SpanLoads(section=section, span=span, density=case.water.density, current=case.water.current, wave=wave)
    if loads.floats_off:
        cause = "the pipe is lighter than water" if section.weight <= 0 else "the flow's lift exceeds the pipe's weight"
        raise InputError(
            f'span.ends = "soil" has no equilibrium: {cause}, by {-loads.least_downward:.4g} N/m, so it leaves '
            "shoulders that only push. Make the pipe heavier, or hold it down: set span.soil_pulls = "
            "true, or choose other ends."
        )
    speed = Fact("flow_speed_max", "m/s", loads.top_speed)
    return loads, [*section_notes(section), *of_wave, speed, *map(Assumption, _assumptions(loads))]


def span_keys_used(case: Case, span: Span) -> set[str]:
    keys = {"length", "gap", "ends", "tension", "drag_coefficient", "added_mass_coefficient", "deflection_limit"}
    keys |= {"spring": {"rotational_stiffness"}, "soil": {"soil_stiffness", "soil_pulls"}}.get(span.ends, set())
    keys |= {"lift", "soil_stiffness"} if span.gap else set()
    of_flow = {"water.current", "water.depth"} | (wave_keys_used(case.wave) if case.wave else set())
    return {f"span.{key}" for key in keys} | of_flow | section_keys_used(pipe_of(case))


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
