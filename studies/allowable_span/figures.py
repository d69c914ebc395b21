"""The figures and ParaView scenes of the `allowable-span` analysis."""

import math
from functools import cached_property

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Panel, Scene, Sketch
from mudline.studies.allowable_span.length_search import LIMITS, Limits
from mudline.studies.allowable_span.solve import AllowableSpanSolution
from mudline.studies.beam.exhibits import damage_charts, life_panel
from mudline.studies.reporting import LONGEST_LIFE, rounded_down
from mudline.studies.span.figures import SpanDrawings

_HIGHEST_ONSET_SHOWN = 2


class AllowableSpanExhibits(Exhibits):
    def __init__(self, solution: AllowableSpanSolution) -> None:
        self._results = solution.refined.values
        self._checked = solution.checked
        self._curves, self._problem = solution.curves, solution.curves.rough.problem

    def figures(self) -> list[Chart]:
        charts = [self._utilisation_chart(), self._zone_chart()]
        if (fatigue := self._problem.fatigue) and (life := self._checked.life):
            whose = f"a span of {rounded_down(self._checked.length)} m"
            charts[:0] = [self._life_chart(fatigue), *damage_charts(fatigue, life.damage, whose)]
        return charts

    def sketch(self) -> Sketch | None:
        remark = "This is the allowable span, vibration aside." if self._results.allowable_length else ""
        return self._drawings.sketch(remark) if self._drawings else None

    def scenes(self) -> list[Scene]:
        return self._drawings.scenes() if self._drawings else []

    @cached_property
    def _drawings(self) -> SpanDrawings | None:
        envelope = self._curves.nearly_allowable
        return SpanDrawings(envelope) if envelope else None

    def _utilisation_chart(self) -> Chart:
        results, (lengths, by_limit), curves = self._results, self._curves.utilisations, []
        for name, utilisations in by_limit.items():
            if name in self._curves.rough.checked:
                curves.append(Curve(f"{name}_usage", "", utilisations, name.title()))
            else:
                in_sight = np.where(utilisations <= _HIGHEST_ONSET_SHOWN, utilisations, np.nan)
                curves.append(Curve(f"{name}_usage", "", in_sight, LIMITS[name].label, "dashed"))
        curves.append(Curve("limit", "", np.ones(len(lengths)), "Limit", "dotted"))
        return Chart(
            "usage",
            "The limits against length",
            "A span passes where every curve is under 1."
            + (not self._problem.fatigue) * " Past the onset of vibration it is unproven.",
            Curve("length", "m", lengths, "Span length"),
            [Panel("Share of the limit", curves)],
            marks=[(results.touchdown_length, "touchdown")] if results.touchdown_length else [],
        )

    def _life_chart(self, fatigue: FatigueModel) -> Chart:
        assert self._curves.fatigue_utilisations
        lengths, utilisations = self._curves.fatigue_utilisations
        limit, needed = self._results.fatigue_length, fatigue.rules.life_needed
        lives = needed / np.where(utilisations > needed / LONGEST_LIFE, utilisations, np.nan)
        return Chart(
            "life_by_length",
            "Fatigue life against length",
            "Lives of over a million years are left out.",
            Curve("length", "m", lengths, "Span length"),
            [life_panel(lives, needed, "line")],
            logarithmic="y",
            marks=[(limit, "limit")] if limit else [],
        )

    def _zone_chart(self) -> Chart:
        by_current = self._curves.limits_by_current
        loads, currents, found = self._problem.loads, np.array(list(by_current)), list(by_current.values())

        curves = []
        for name, limit in LIMITS.items():
            lengths = np.array([each.lengths[name] for each in found], float)
            is_failure = name in ("deflection", "stress", "buckling", "fatigue")
            curves.append(Curve(limit.key, "m", lengths, limit.label, "line" if is_failure else "dashed"))
        bands = _safe_bands(found)
        curves += [
            Curve(f"safe_again_{n}", "m", low, "Strong enough again", "dotted") for n, (low, _) in enumerate(bands) if n
        ]
        screened_until = np.array([min(each.screens.values(), default=math.inf) for each in found])
        bands = [(low, np.maximum(np.minimum(high, screened_until), low)) for low, high in bands]
        reached = [curve for curve in curves if np.isfinite(curve.values).any()]
        return Chart(
            "safe_zones",
            "Safe lengths against current",
            "After Li et al. (2010). Shaded lengths meet every limit that was given, and are short of any vibration or "
            "of the limit by fatigue. Each line is straight between the currents solved, so run a current to rely "
            "on it.",
            Curve("current", "m/s", currents, "Current"),
            [Panel("Span length", reached or curves[:1], shaded=bands)],
            marks=[(loads.current, "this case")],
        )


def _safe_bands(found: list[Limits]) -> list[tuple[Array, Array]]:
    """Return the start and the end of the first safe interval in each current, then of the second, and so on."""
    edges = np.full((max(len(each.checked.safe) for each in found), 2, len(found)), np.nan)
    for current, limits in enumerate(found):
        for number, interval in enumerate(limits.checked.safe):
            edges[number, :, current] = interval
    return [(start, end) for start, end in edges]
