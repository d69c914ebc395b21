"""What the span analyses start from: the section, its service, the soil, the flow, and what is said of them."""

from typing import TypeVar

from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.section import BeamSection, dynamic_stiffnesses
from mudline.analytic.beam.service import Service
from mudline.analytic.pipe.weight import weight_keys
from mudline.fem.beam.hermite import Beam
from mudline.model.beam.soils import NAMED_SOILS
from mudline.model.beam.span import OnSeabed, Span
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.outcome.outcome import Assumption, ClosedForm, Fact, Notes
from mudline.model.pipe.pipe import Pipe
from mudline.studies.sea.harmonics import wave_keys_used
from mudline.studies.span.flow import flow_at_pipe

Seabed = TypeVar("Seabed", bound=OnSeabed)
_STIFFNESSES = ("soil_stiffness", "vertical_dynamic_stiffness", "lateral_dynamic_stiffness")
_ENDS = {
    "pinned": "The ends are pinned.",
    "clamped": "The ends are clamped.",
    "spring": "The ends cannot move, and springs resist their turning.",
    "three-span": "The pipe passes over a knife edge at each end, to a clamp 0.28 spans beyond (Fu et al. 2024). "
    "There is no bed under those side spans.",
    "soil": "The pipe goes on over flat shoulders.",
}


def pipe_of(case: Case) -> Pipe:
    return required(case.pipe, "[pipe]", f"the {case.analysis} analysis needs a pipe")


def service_of(case: Case, seabed: OnSeabed) -> tuple[Service, Notes]:
    pipe = pipe_of(case)
    if case.operation and pipe.inner:
        raise InputError(
            "[operation] and [pipe.inner] are both given, and how two pipes share pressure and heat depends on their "
            "bulkheads, which mudline leaves out. Remove [operation], and give the net effective force as `tension`."
        )
    service = Service.of(pipe, case.water, seabed, case.operation)
    beam = "The pipe is an elastic Euler-Bernoulli beam with small slopes. Fatigue is not computed."
    stress = "With no [operation], the pipe is as laid, and the stress that is checked is that of bending alone."
    if service.operating:
        stress = "The stress that is checked is von Mises', of bending, the effective force and the pressure."
    axial = "The pipe slides freely lengthwise, so its sag does not change its effective force."
    if service.friction:
        axial = "Sag draws pipe in against the friction, which changes the effective force."
    notes: Notes = [Assumption(beam), Assumption(stress), Assumption(axial)]
    if service.changes_force:
        notes.append(ClosedForm("restrained_force", service.restrained_force))
    return service, notes


def with_stiffnesses(seabed: Seabed, section: BeamSection) -> tuple[Seabed, Notes]:
    """Those that the table leaves out come from its named soil, or else the dynamic ones from the static."""
    defaults = [seabed.soil_stiffness] * len(_STIFFNESSES)
    if seabed.soil:
        soil, specific_gravity = NAMED_SOILS[seabed.soil], section.own_mass / section.displaced_mass
        defaults = [soil.static_stiffness, *dynamic_stiffnesses(soil, section.diameter, specific_gravity)]
    if defaults[0] is None:  # a rigid bed
        return seabed, []
    filled = {key: getattr(seabed, key) or default for key, default in zip(_STIFFNESSES, defaults, strict=True)}
    return seabed.model_copy(update=filled), [Fact(key, "N/m²", value) for key, value in filled.items()]


def refuse_floating_when_laid(service: Service) -> None:
    if service.laid_weight <= 0:
        raise InputError(
            f"operation.laid_contents_density leaves the pipe buoyant when it is laid, by {-service.laid_weight:.4g} "
            "N/m, so it would not reach the bed. Raise it: a pipe that is laid flooded has 1025."
        )


def section_notes(section: BeamSection, gap: float | None) -> Notes:
    return [
        Fact("bending_stiffness", "N m²", section.stiffness),
        Fact("submerged_weight", "N/m", section.weight),
        Fact("vibrating_mass", "kg/m", section.vibrating_mass(gap)),
    ]


def size_of(beam: Beam) -> Notes:
    return [Fact("cells", "", beam.cell_count), Fact("unknowns", "", beam.unknown_count)]


def section_keys_used(case: Case) -> set[str]:
    """Of the pipe, its service, and the flow."""
    keys = {"wall_thickness", "youngs_modulus", "coating.youngs_modulus", "allowable_stress"}
    keys |= {"poisson_ratio", "thermal_expansion", "contents_density"} if case.operation else set()
    of_flow = {"water.density", "water.current", "water.depth"} | (wave_keys_used(case.wave) if case.wave else set())
    return {"operation", *of_flow, *weight_keys(pipe_of(case)), *(f"pipe.{key}" for key in keys)}


def span_loads(case: Case, gap: float | None = None) -> tuple[SpanLoads, Notes]:
    """`gap` takes the place of the case's."""
    span = required(case.span, "[span]", f"the {case.analysis} analysis needs it")
    span = span.model_copy(update={"gap": gap or span.gap})
    if span.ends == "spring":
        required(span.rotational_stiffness, "span.rotational_stiffness", 'span.ends = "spring" needs it')
    if span.added_mass_coefficient == "near-bed":
        required(span.gap, "span.gap", 'span.added_mass_coefficient = "near-bed" depends on it')
    section = BeamSection.of(pipe_of(case), case.water, span.added_mass_coefficient)
    span, of_soil = with_stiffnesses(span, section)
    service, of_service = service_of(case, span)
    wave, of_wave = flow_at_pipe(case, span.gap or 0, section.diameter)
    water = case.water
    loads = SpanLoads(
        section=section, span=span, service=service, density=water.density, current=water.current, wave=wave
    )
    _refuse_floating(loads)
    speed = Fact("flow_speed_max", "m/s", loads.top_speed)
    said = map(Assumption, _assumptions(loads))
    return loads, [*section_notes(section, span.gap), *of_soil, *of_service, *of_wave, speed, *said]


def span_keys_used(case: Case, span: Span) -> set[str]:
    keys = {"length", "gap", "surveyed_gap", "ends", "tension", "axial_friction", "deflection_limit"}
    keys |= {"drag_coefficient", "added_mass_coefficient", "inline_onset", "cross_flow_onset"}
    keys |= {"spring": {"rotational_stiffness"}, "soil": {"soil_pulls"}}.get(span.ends, set())
    keys |= {"formed_by"} if span.axial_friction else set()
    keys |= {"lift"} if span.gap else set()
    if span.soil_stiffness and (span.gap or span.on_springs):
        keys |= {"soil", "soil_stiffness", "vertical_dynamic_stiffness"}
        keys |= {"lateral_dynamic_stiffness"} if span.on_springs else set()
    return {f"span.{key}" for key in keys} | section_keys_used(case)


def _refuse_floating(loads: SpanLoads) -> None:
    span, weight = loads.span, loads.section.weight
    if loads.floats_off or (span.may_lift and weight <= 0):
        cause = "the pipe is lighter than water" if weight <= 0 else "the flow's lift exceeds the pipe's weight"
        raise InputError(
            f'span.ends = "soil" has no equilibrium: {cause}, by {-min(loads.least_downward, weight):.4g} N/m, so it '
            "leaves shoulders that only push. Make the pipe heavier, or hold it down: set span.soil_pulls = true, or "
            "choose other ends."
        )
    if span.may_lift and span.formed_by == "laying" and loads.service.friction:
        refuse_floating_when_laid(loads.service)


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
