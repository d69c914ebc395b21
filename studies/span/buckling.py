"""A span that has no stable equilibrium: refused if it was laid so, and an answer if its service does it."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.fem.beam.span.model import Snapped, SpanModel
from mudline.fem.beam.span.straight import StraightSpan
from mudline.fem.beam.span.vibration import SpanVibration
from mudline.model.errors import InputError
from mudline.studies.levels import FIRST_LEVEL
from mudline.studies.span.passage import WaveEnvelope

_HALVINGS = 9
_SHORT_OF_BUCKLING = 0.9  # of the share, for the figures: at the limit itself the sag may have no bound


class LimitState(NamedTuple):
    """Of the pressure and temperature, the share that the span bears, and its state a little short of that."""

    share: float
    error: float
    share_shown: float
    passage: WaveEnvelope | None


def refuse_buckling_tension(loads: SpanLoads, length: float) -> None:
    straight = (
        StraightSpan(HalfSpan(loads, length, FIRST_LEVEL), loads.span.tension) if loads.span.tension < 0 else None
    )
    if straight and straight.buckles:
        raise InputError(
            f"span.tension = {loads.span.tension:g} N is a compression past the buckling load of this span, "
            f"{straight.buckling_load:.5g} N, so there is no equilibrium. Reduce the compression or the length."
        )


def limit_state(loads: SpanLoads, length: float) -> LimitState:
    """Of a span that buckles under the whole."""
    if loads.service.thrust <= 0 or not _standing(loads, length, 0, FIRST_LEVEL):
        raise InputError(
            f"span.tension = {loads.span.tension:g} N buckles this span, or all but does: the pipe lifts off its "
            "shoulders and bends without limit. Reduce the compression or the length."
        )
    share, coarser = (_share_borne(loads, length, level) for level in (FIRST_LEVEL, FIRST_LEVEL - 1))
    error, shown = abs(share - coarser) + 2.0**-_HALVINGS, _SHORT_OF_BUCKLING * share
    passage = WaveEnvelope(_model(loads, length, shown, FIRST_LEVEL))
    try:
        passage.peak(passage.moment)
    except (Snapped, Unstable):
        return LimitState(share, error, shown, None)
    return LimitState(share, error, shown, passage)


def _share_borne(loads: SpanLoads, length: float, level: int) -> float:
    share = 0.0
    for halving in range(1, _HALVINGS + 1):
        if _standing(loads, length, share + 2.0**-halving, level):
            share += 2.0**-halving
    return share


def _model(loads: SpanLoads, length: float, share: float, level: int) -> SpanModel:
    return SpanModel(replace(loads, service=loads.service.at_share(share)), length, level)


def _standing(loads: SpanLoads, length: float, share: float, level: int) -> bool:
    """Both in still water and in the flow."""
    passage = WaveEnvelope(_model(loads, length, share, level))
    try:
        vibration = SpanVibration(passage.model)
        vibration.inline(1)
        vibration.cross_flow(1)
        with suppress(Snapped):
            passage.peak(passage.moment, closely=False)
    except Unstable:
        return False
    return True
