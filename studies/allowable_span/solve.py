"""The `allowable-span` analysis: how long a free span may be (Li et al. 2010, Fu et al. 2024)."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, NamedTuple

import scipy

from mudline.analytic.beam import spans
from mudline.analytic.beam.loads import SpanLoads
from mudline.model.beam.span import DEFLECTION_LIMIT
from mudline.model.case import Case
from mudline.model.errors import ConvergenceError, InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.model.settings import Solver
from mudline.studies.allowable_span.curves import LengthCurves
from mudline.studies.allowable_span.length_search import LIMITS, LengthSearch, SpanProblem
from mudline.studies.beam.checks import Criteria, own_checks
from mudline.studies.beam.setting import FLOW_FILES, Flow, fatigue_model, pipe_of, span_loads
from mudline.studies.levels import LAST_LEVEL, Estimate, Refined, refine_by_levels
from mudline.studies.search import past_doubt
from mudline.studies.span.response import SpanResponse, span_response
from mudline.studies.span.solve import LiftCoefficients, lift_coefficients, sliding

FILES = FLOW_FILES
_SHORTEST_BY_DEFAULT, _LONGEST_BY_DEFAULT = 0.1, 1000.0
_LEAST_STEP_BACK, _FOR_SLOPE = 1e-7, 1e-3  # of the length


class AllowableLengths(NamedTuple):
    screened_length: float | None
    screened_by: str
    allowable_length: float | None
    governed_by: str
    safe_intervals: list[list[float]]
    touchdown_length: float | None
    deflection_limit_length: float | None
    stress_limit_length: float | None
    buckling_length: float | None
    inline_screening_length: float | None
    cross_flow_screening_length: float | None
    fatigue_length: float | None


@dataclass(frozen=True, kw_only=True)
class AllowableSpanSolution:
    loads: SpanLoads
    flow: Flow
    criteria: Criteria
    refined: Refined[AllowableLengths]
    curves: LengthCurves
    checked: SpanResponse  # at the screened length, or at the longest if there is none
    exact_lengths: dict[str, float | None]  # by the names of those `LIMITS` that have a closed form
    moment_correction: tuple[float, float] | None  # the lengths of Fu et al. (2024), by the shoulder and by midspan
    lift: LiftCoefficients | None

    @property
    def screened(self) -> Annotated[dict[str, Estimate], Reported()]:
        return {key: self.refined.estimate(key) for key in ("screened_length", "screened_by")}


def solve(case: Case, measurements: Measurements) -> AllowableSpanSolution:
    if case.span and case.span.surveyed_gap:
        raise InputError(
            f"span.surveyed_gap = {case.span.surveyed_gap:g} m belongs to one length, and this analysis tries many. "
            'Run analysis = "span" first, and give its result `gap` as span.gap.'
        )
    loads, flow = span_loads(case, measurements)
    fatigue = fatigue_model(case, measurements, loads.span, loads.section)
    allowable = pipe_of(case).allowable_stress
    longest = loads.span.length or _longest_of_interest(loads, allowable)
    criteria = Criteria.of(case, measurements, loads.span, loads.service, loads.wave)
    problem = SpanProblem(loads=loads, criteria=criteria, longest=longest, fatigue=fatigue, extreme=flow.for_vibration)

    @cache
    def search(level: int) -> LengthSearch:
        return LengthSearch(problem, level, rough=search(level - 1) if level else None)

    def lengths(level: int) -> AllowableLengths:
        limits = search(level).limits
        (screened, cause), strength = limits.screened, limits.strength
        reached = {limit.key: limits.lengths[name] for name, limit in LIMITS.items()}
        return AllowableLengths(screened, cause, strength.allowable, strength.governs, strength.safe, **reached)

    refined = refine_by_levels(lengths, case.solver.tolerance, last=LAST_LEVEL - 1, fixed=case.solver.refinements)
    screened, error = refined.values.screened_length, refined.errors.screened_length
    if screened and error is not None:
        checked = _just_passing(search(refined.level), case.solver, Estimate(screened, error))
        values = refined.values._replace(screened_length=checked.length)
        errors = refined.errors._replace(screened_length=error + screened - checked.length)
        refined = replace(refined, values=values, errors=errors)
    else:
        checked = span_response(
            loads, longest if screened is None else longest / 1000, case.solver, fatigue, problem.extreme
        )
    has_correction = allowable is not None and loads.largest > 0
    return AllowableSpanSolution(
        loads=loads,
        flow=flow,
        criteria=criteria,
        refined=refined,
        curves=LengthCurves(search(0), search(refined.level)),
        checked=checked,
        exact_lengths=_exact_lengths(loads, longest),
        moment_correction=spans.moment_correction_lengths(loads.section, loads.largest, allowable or 0)
        if has_correction
        else None,
        lift=lift_coefficients(loads),
    )


def _just_passing(search: LengthSearch, solver: Solver, limit: Estimate) -> SpanResponse:
    """Step back from a limit until `span`'s own solve passes, past its band of doubt."""
    problem, (_, cause) = search.problem, search.limits.screened

    @cache
    def response(length: float) -> SpanResponse | None:
        with suppress(InputError):  # just past the buckling load, a span as laid is refused
            return span_response(problem.loads, length, solver, problem.fatigue, problem.extreme)
        return None

    def lacking(length: float) -> float:
        """Return the most by which a check's margin falls short, or inf if one that has no margin does not pass."""
        found = response(length)
        checks = own_checks(found.state, problem.criteria) if found else []
        if not found or any(each.margin is None and each.status in ("failed", "inconclusive") for each in checks):
            return math.inf
        return max(-each.margin.past_doubt for each in checks if each.margin)

    step = limit.value * max(min(limit.error / limit.value, solver.tolerance / 4), _LEAST_STEP_BACK)
    start = limit.value - step
    if 0 < lacking(start) < math.inf and cause != "snapping":
        at_limit, before = (search.margin(cause, math.log(limit.value) - back) for back in (0, _FOR_SLOPE))
        step = max(step, 1.1 * limit.value * lacking(start) / max((before - at_limit) / _FOR_SLOPE, 1))
    length = past_doubt(lambda each: lacking(each) <= 0, start, step, limit.value / 2)
    if length is None or (passing := response(length)) is None:
        raise ConvergenceError(
            f"No span just short of {limit.value:.4g} m passes, although the search ended there. Tighten "
            'solver.tolerance, or check single lengths with analysis = "span".'
        )
    return passing


def _longest_of_interest(loads: SpanLoads, allowable: float | None) -> float:
    """Give a round length well past where a clamped span would reach each limit and where a lying one is safe again."""
    section, span, load = loads.section, loads.span, max(loads.largest, 1e-9)
    limit = span.deflection_limit if span.deflection_limit < math.inf else DEFLECTION_LIMIT
    too_bent = (384 * section.stiffness * limit / load) ** (1 / 3)
    lengths = [too_bent]
    if span.gap:
        touching = (384 * section.stiffness * span.gap / load) ** 0.25
        safe_again = span.gap / limit
        lengths += [touching, min(safe_again / 1.5, 3 * too_bent)]
    if allowable:
        lengths.append(math.sqrt(12 * allowable / section.stress_per_moment / load))
    if span.tension > 0:  # as a cable
        lengths.append(8 * span.tension * limit / load)
    step = 10 ** math.floor(math.log10(max(lengths))) / 2
    rounded_up = math.ceil(2 * max(lengths) / step) * step
    return min(max(rounded_up, _SHORTEST_BY_DEFAULT), _LONGEST_BY_DEFAULT)


def _exact_lengths(loads: SpanLoads, longest: float) -> dict[str, float | None]:
    """Find touchdown and the deflection limit in closed form, under a steady, uniform load."""
    section, span = loads.section, sliding(loads)
    if span is None:
        return {}
    _, down = map(float, loads.on_straight_pipe(0))
    uniform = loads.steady and not loads.follows_gap
    if not uniform or span.tension < 0 or span.on_springs or spans.hanging_span(section, span, 1, down) is None:
        return {}

    def length_at(sag: float = 0.0, sag_over_length: float = 0.0) -> float | None:
        def miss(length: float) -> float:
            shape = spans.hanging_span(section, span, length, abs(down))
            return (shape.deflection if shape else 0) - sag_over_length * length - sag

        shortest = 1e-4 * longest
        return float(scipy.optimize.brentq(miss, shortest, longest)) if miss(shortest) < 0 < miss(longest) else None

    touchdown = length_at(sag=span.gap) if span.gap and down > 0 else None
    lengths = {"touchdown": touchdown}
    # On springs the span sags on after it touches.
    if span.deflection_limit < math.inf and not (touchdown and span.soil_stiffness):
        at_limit = length_at(sag_over_length=span.deflection_limit)
        still_hanging = at_limit is not None and at_limit < (touchdown or math.inf)
        lengths["deflection"] = at_limit if still_hanging else None
    return lengths
