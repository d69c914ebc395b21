"""The two ends of a case: every input that is left out at its favourable value, and every one at its cautious value.

No analysis knows of this. Each is handed a case with those values written out, and what the two say is weighed here.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from mudline.analytic.beam.service import in_compression
from mudline.model.bed.cyclic import DENSE_SAND
from mudline.model.bed.layers import missing_biot_key
from mudline.model.case import Case
from mudline.model.outcome.catalogue import DEPTH_KEYS, HEADLINES, entry
from mudline.model.outcome.checks import CHECKLISTS, Check, severity, verdict
from mudline.model.outcome.outcome import (
    Description,
    Finding,
    Headline,
    Judged,
    Notes,
    Outcome,
    Requirement,
    Solved,
    flattened,
)
from mudline.model.unknown_inputs import AS_THE_WATER, UNKNOWN_INPUTS, UnknownInput, generic_key
from mudline.studies.long_waves import also_in_steep_wave
from mudline.studies.reporting import listed

_DEPTHS = (*DEPTH_KEYS, "residual_liquefaction_depth", "residual_liquefaction_depth_at_pipe")
_SATURATION_OF_LAYER, _MOST_NAMED = r"layer\.\d+\.saturation", 3
_BEAMS = ("span", "allowable-span", "route")
_AS_A_VERB = {"passed": "passes", "failed": "fails", "inconclusive": "is inconclusive", "not checked": "is not checked"}


@dataclass(frozen=True)
class LeftOut:
    """Some inputs that a case leaves out, by their keys."""

    inputs: dict[str, UnknownInput]

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls({key: UNKNOWN_INPUTS[generic_key(key)] for key in _keys_that_matter(case) if not case.gives(key)})

    def bearing_on(self, check: Check) -> "LeftOut":
        inputs = {key: each for key, each in self.inputs.items() if check.name in each.checks or not each.checks}
        return LeftOut(inputs or self.inputs)

    def cautious_values(self, case: Case) -> dict[str, Any]:
        values = {key: each.cautious for key, each in self.inputs.items()}
        return {key: case.water.density if value == AS_THE_WATER else value for key, value in values.items()}

    @property
    def favourable_values(self) -> dict[str, Any]:
        return {key: each.favourable for key, each in self.inputs.items()}

    @property
    def if_favourable(self) -> str:
        return listed(each.if_favourable for each in self.inputs.values())

    @property
    def if_cautious(self) -> str:
        return listed(each.if_cautious for each in self.inputs.values())

    @property
    def keys_to_give(self) -> str:
        inputs = [(key, each) for key, each in self.inputs.items() if each.favourable != each.cautious]
        keys = [f"{key.rpartition('.')[0]}.{each.settled_by}" if each.settled_by else key for key, each in inputs]
        layers = [key.split(".")[1] for key in keys if re.fullmatch(_SATURATION_OF_LAYER, key)]
        if len(layers) > _MOST_NAMED:
            others = [key for key in keys if not re.fullmatch(_SATURATION_OF_LAYER, key)]
            keys = [*others, f"the saturation of layers {listed(layers)}"]
        return listed(keys)


def _keys_that_matter(case: Case) -> Iterator[str]:
    """Yield the keys of `UNKNOWN_INPUTS` on which this case's answer depends."""
    builds_up = case.analysis in ("burial", "build-up") and not missing_biot_key(case)
    stores_water = case.solver.model != "potential" or builds_up
    for name, soil in case.soils.items() if case.wave and case.analysis not in _BEAMS else ():
        if stores_water and soil.fluid_bulk_modulus is None and not soil.is_rock:
            yield f"{name}.saturation"
        if builds_up and max(soil.at_faces("relative_density")) > DENSE_SAND:
            yield f"{name}.cyclic_strength_fit"
    if case.analysis == "burial" and in_compression(case):
        yield from ("burial.imperfection_height", "burial.safety_factor", "operation.laid_contents_density")
        if case.trench and case.trench.fill:
            yield "burial.uplift_factor"
    if case.analysis in _BEAMS:
        yield from _keys_of_a_beam(case)


def _keys_of_a_beam(case: Case) -> Iterator[str]:
    span, route = (None, case.route) if case.analysis == "route" else (case.span, None)
    has_flow = bool(case.wave or case.water.current)
    is_screened = has_flow or in_compression(case) or bool(route and route.tension < 0)
    if span and span.ends == "soil" and span.soil_stiffness is None:
        yield "span.soil"
    if route and route.soil is None and is_screened:
        yield from ["route.lateral_friction", *(["route.stability_factor"] if has_flow else [])]
    if case.pipe and case.pipe.density is not None and not case.gives("pipe.contents_density"):
        yield from ["pipe.contents_density", *(["route.lightest_contents_density"] if route and is_screened else [])]


def at_both_ends(case: Case, analyse: Callable[[Case], Description], depths: Callable[[Case], Notes]) -> Outcome:
    """Analyse a case, twice if it leaves out an input that matters, and make one outcome.

    With no verdict to give, the cautious end is needed only for its `depths` of liquefaction.
    """
    case = case.without_stand_ins()
    if case.analysis in _BEAMS:
        analyse = partial(also_in_steep_wave, analyse=analyse)
    left_out = LeftOut.of(case)
    if not left_out.inputs:
        only = analyse(case)
        return Outcome.of(case, [*only.notes, *only.details()], only.exhibits)
    assumed = left_out.cautious_values(case)
    favourable = analyse(case.with_values(left_out.favourable_values))
    if case.analysis in CHECKLISTS:
        cautious = analyse(case.with_values(assumed))
        notes = [*_weighed(cautious.notes, favourable.notes, left_out), *_depths_with_gas(cautious.notes, left_out)]
        notes += cautious.details()
        other = Outcome.of(case, favourable.notes).results
        if_favourable = {key: other[key] for key in ("verdict", *HEADLINES[case.analysis]) if key in other}
        outcome = replace(Outcome.of(case, notes, cautious.exhibits), assumed=assumed, if_favourable=if_favourable)
    else:  # with no verdict to keep safe, the results are the favourable ones, as in the papers
        notes = [*favourable.notes, *favourable.details()]
        if _depths(notes):
            others = depths(case.with_values(assumed))
            notes = [*notes, *_deeper(case, others, notes, left_out), *_depths_with_gas(others, left_out)]
        outcome = Outcome.of(case, notes, favourable.exhibits)
    filled_keys = outcome.filled_keys | set(assumed)
    return replace(outcome, case=outcome.case.with_stand_ins(list(assumed)), filled_keys=filled_keys)


def _weighed(cautious: Notes, favourable: Notes, left_out: LeftOut) -> Notes:
    """Return the cautious end's notes, with each check and each requirement weighed against the other end's."""
    other_checks = {check.name: check for check in _checks(favourable)}
    other_needs = (note for note in favourable if isinstance(note, Requirement))
    notes: Notes = []
    for note in cautious:
        if isinstance(note, Check):
            note = _weighed_check(note, other_checks[note.name], left_out)
        elif isinstance(note, Requirement):
            note = _harder(note, next(other_needs), left_out)
        notes.append(note)
    both_fail = verdict(_checks(cautious)) == verdict(_checks(favourable)) == "unsafe"
    notes = [
        replace(note, fails_at_both_ends=both_fail) if isinstance(note, Judged) else note for note in flattened(notes)
    ]
    return [*notes, _gain(cautious, favourable, left_out)]


def _checks(notes: Notes) -> list[Check]:
    return [note for note in flattened(notes) if isinstance(note, Check)]


def _weighed_check(cautious: Check, favourable: Check, left_out: LeftOut) -> Check:
    if cautious.status == "not applicable":
        return favourable
    if favourable.status in (cautious.status, "not applicable"):
        return cautious
    inputs = left_out.bearing_on(cautious)
    ends = [(cautious, inputs.if_cautious), (favourable, inputs.if_favourable)]
    (worse, with_worse), (better, with_better) = sorted(ends, key=lambda end: severity(end[0]), reverse=True)
    reason = (
        f"with {with_worse} it {_AS_A_VERB[worse.status]}: {worse.reason}. With {with_better} it "
        f"{_AS_A_VERB[better.status]}. Give {inputs.keys_to_give}"
    )
    return replace(worse, status="inconclusive", reason=reason, own_fault="that depends on inputs that were left out")


def _harder(cautious: Requirement, favourable: Requirement, left_out: LeftOut) -> Requirement:
    checks = [_weighed_check(*pair, left_out) for pair in zip(cautious.checks, favourable.checks, strict=True)]
    harder = favourable if favourable.demand > cautious.demand else cautious
    return replace(harder, checks=checks, passes_at_own_end=verdict(harder.checks) == "safe")


def _gain(cautious: Notes, favourable: Notes, left_out: LeftOut) -> Finding:
    """Say what there is to gain by giving the keys."""
    at_favourable, at_cautious = [], []
    verdicts = [verdict(_checks(end)) for end in (cautious, favourable)]
    if verdicts[0] != verdicts[1] and any(isinstance(note, Judged) for note in cautious):
        at_favourable.append(f"be {verdicts[1]}")
    needs = [[note for note in end if isinstance(note, Requirement)] for end in (cautious, favourable)]
    for if_cautious, if_favourable in zip(*needs, strict=True):
        if if_cautious.in_short != if_favourable.in_short and if_favourable.demand > if_cautious.demand:
            at_cautious.append(if_cautious.in_short)
        elif if_cautious.in_short != if_favourable.in_short:
            at_favourable.append(if_favourable.in_short)

    sentences = [f"The results below assume {left_out.if_cautious}"]
    if at_favourable:
        sentences.append(f"With {left_out.if_favourable} it would {listed(at_favourable)}")
    if at_cautious:
        sentences.append(
            f"Here the requirement is worse with {left_out.if_favourable}, so that one is given. Otherwise it "
            f"would {listed(at_cautious)}"
        )
    if at_favourable or at_cautious:
        return Headline(f"{'. '.join(sentences)}: give {left_out.keys_to_give}.")
    return Finding(
        f"These results assume {left_out.if_cautious}, since the case does not give {left_out.keys_to_give}. The most "
        "favourable values would not change the answer."
    )


def _depths(notes: Notes) -> dict[str, Solved]:
    return {note.key: note for note in notes if isinstance(note, Solved) and note.key in _DEPTHS}


def _depths_with_gas(cautious: Notes, left_out: LeftOut) -> Notes:
    has_gas = "soil.saturation" in map(generic_key, left_out.inputs)
    depths = [note for key, note in _depths(cautious).items() if has_gas and key in DEPTH_KEYS]
    return [replace(note, key=f"{note.key}_with_gas") for note in depths]


def _deeper(case: Case, cautious: Notes, favourable: Notes, left_out: LeftOut) -> Notes:
    """Give both depths of liquefaction, wherever the cautious one is deeper by more than the errors."""
    clauses = []
    for own, other in zip(_depths(favourable).values(), _depths(cautious).values(), strict=True):
        if other.value - other.error > own.value + own.error:
            name = entry(own.key, case.analysis).name.lower()
            clauses.append(f"the {name} would be {other.value:.3g} m in place of {own.value:.3g} m")
    text = f"These results assume {left_out.if_favourable}. With {left_out.if_cautious} {listed(clauses)}"
    return [Headline(f"{text}: give {left_out.keys_to_give}.")] if clauses else []
