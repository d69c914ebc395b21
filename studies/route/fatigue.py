"""The fatigue life of each span of a route, from the modes that peak in it."""

import math
from dataclasses import dataclass

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel, YearlyDamage
from mudline.fem.beam.route.laying import LaidPipe
from mudline.model.arrays import Array
from mudline.studies.beam.fatigue import LEAST_LIFE_ERROR
from mudline.studies.levels import Estimate
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.vibration import PlaneModes, RouteModes

_LEAST_ERROR = (
    25  # tolerances: a life goes as up to the fifth power of a unit stress, and two meshes can agree by chance
)


@dataclass(frozen=True, kw_only=True)
class RouteFatigue:
    """Each listed span's life in years, which is inf where there is no damage."""

    model: FatigueModel
    lives: Array
    errors: Array
    lowest: Estimate
    worst_place: float | None  # the middle of the span with the lowest life, which may be too low to be listed
    worst_damage: YearlyDamage | None


def route_fatigue(
    model: FatigueModel, modes: RouteModes, pipe: LaidPipe, spans: RouteSpans, listed: Array
) -> RouteFatigue:
    """Find each span's life, and its error from the life that the modes of the coarser mesh give."""
    gaps = np.maximum(np.interp(spans.middle, pipe.x, pipe.gap), 0)

    def damage(planes: dict[str, PlaneModes], span: int) -> YearlyDamage:
        inline, cross_flow = (planes[plane].for_fatigue[span] for plane in ("inline", "cross_flow"))
        return model.damage(inline, cross_flow, float(gaps[span]))

    def life(planes: dict[str, PlaneModes], span: int) -> float:
        return damage(planes, span).lives.fatigue_life or math.inf

    def error(fine: float, coarse: float) -> float:
        least = max(_LEAST_ERROR * modes.tolerance, LEAST_LIFE_ERROR) * fine
        return 0.0 if fine == math.inf else max(min(abs(fine - coarse), fine), least)

    lives, coarse = ([life(planes, span) for span in range(len(spans))] for planes in (modes.fine, modes.coarse))
    lowest = min(lives, default=math.inf)
    worst = lives.index(lowest) if lowest < math.inf else None
    return RouteFatigue(
        model=model,
        lives=np.array(lives)[listed],
        errors=np.array(list(map(error, lives, coarse)))[listed],
        lowest=Estimate(lowest, error(lowest, min(coarse, default=math.inf))),
        worst_place=None if worst is None else float(spans.middle[worst]),
        worst_damage=None if worst is None else damage(modes.fine, worst),
    )
