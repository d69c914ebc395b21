"""The figures and ParaView scenes of the `allowable-span` analysis."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Panel, Scene
from mudline.model.outcome.sketch import Sketch
from mudline.studies.allowable_span.length_search import LIMITS, LengthSearch, Limits
from mudline.studies.allowable_span.solve import AllowableSpanSolution
from mudline.studies.beam.checks import WAYS, onset_frequencies
from mudline.studies.beam.exhibits import damage_charts, life_panel
from mudline.studies.reporting import LONGEST_LIFE, rounded_down
from mudline.studies.span.figures import SpanDrawings
from mudline.studies.span.model import WaveEnvelope

_HIGHEST_ONSET_SHOWN = 2
_DRAWN_TO = 2e-3


class AllowableSpanExhibits(Exhibits):
    def __init__(self, solution: AllowableSpanSolution) -> None:
        self._results = solution.refined.values
        self._checked = solution.checked
        self._rough, self._final = solution.rough, solution.final  # the charts take many solves, so they use the first

    def figures(self) -> list[Chart]:
        charts = [self._utilisation_chart(), self.zone_chart()]
        if (fatigue := self._rough.problem.fatigue) and (life := self._checked.life):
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
        """The span just short of its allowable length."""
        length = (self._results.allowable_length or self._final.problem.longest) * (1 - 1e-3)
        if math.isnan(self._final.utilisation("small-slopes", length)):
            return None
        return SpanDrawings(WaveEnvelope(self._final.model(math.log(length))))

    def _utilisation_chart(self) -> Chart:
        results, search = self._results, self._rough
        end = 0.99 * (results.buckling_length or math.inf)
        corners = [each for each in (results.touchdown_length, results.allowable_length) if each and each < end]
        lengths = np.union1d(np.linspace(0.02, 1, 50) * min(search.problem.longest, end), corners)
        curves = [
            Curve(
                f"{name}_usage",
                "",
                np.array([search.utilisation(name, each) for each in lengths.tolist()]),
                name.title(),
            )
            for name in search.checked
        ]
        for plane in ["fatigue"] if search.problem.fatigue else search.screened:
            utilisations = np.array([search.utilisation(plane, each) for each in lengths.tolist()])
            in_sight = np.where(utilisations <= _HIGHEST_ONSET_SHOWN, utilisations, np.nan)
            curves.append(Curve(f"{plane}_usage", "", in_sight, LIMITS[plane].label, "dashed"))
        curves.append(Curve("limit", "", np.ones(len(lengths)), "Limit", "dotted"))
        return Chart(
            "usage",
            "The limits against length",
            "A span passes where every curve is under 1."
            + (not search.problem.fatigue) * " Past the onset of vibration it is unproven.",
            Curve("length", "m", lengths, "Span length"),
            [Panel("Share of the limit", curves)],
            marks=[(results.touchdown_length, "touchdown")] if results.touchdown_length else [],
        )

    def _life_chart(self, fatigue: FatigueModel) -> Chart:
        search, limit, needed = self._rough, self._results.fatigue_length, fatigue.rules.life_needed
        end = min(search.problem.longest, 2 * (limit or math.inf), 0.99 * (self._results.buckling_length or math.inf))
        lengths = np.linspace(0.2, 1, 50) * end
        utilisations = np.array([search.utilisation("fatigue", each) for each in lengths.tolist()])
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

    def zone_chart(self, count: int | None = None) -> Chart:
        """Draw the safe lengths from a search in each of `count` currents."""
        loads = self._rough.problem.loads
        fastest = math.copysign(max(1.0, 2 * abs(loads.current)), loads.current)
        currents = np.linspace(0, fastest, count or (9 if loads.steady else 6))  # a search is slower under a wave
        found = []
        for done, current in enumerate(currents.tolist()):
            progress.report("Mapping the safe zones", done, len(currents))
            found.append(self._limits_in(current))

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

    def _limits_in(self, current: float) -> Limits:
        problem = self._rough.problem
        loads = replace(problem.loads, current=current)
        onsets = onset_frequencies(loads.span, loads.top_speed, loads.section.diameter)
        criteria = replace(problem.criteria, onsets=onsets, has_current=bool(current))
        # The life does not depend on the extreme current, so it is not sought again.
        limits = LengthSearch(
            replace(problem, loads=loads, criteria=criteria, fatigue=None), 0, precision=_DRAWN_TO
        ).limits
        if loads.floats_off:  # no length is then safe
            return replace(limits, screens={"lift": 0.0})
        if problem.fatigue is None:
            return limits
        by_fatigue = {"fatigue": self._results.fatigue_length} if self._results.fatigue_length else {}
        screens = {name: length for name, length in limits.screens.items() if name not in WAYS} | by_fatigue
        return replace(limits, lengths=limits.lengths | by_fatigue, screens=screens)


def _safe_bands(found: list[Limits]) -> list[tuple[Array, Array]]:
    """Return the start and the end of the first safe interval in each current, then of the second, and so on."""
    edges = np.full((max(len(each.checked.safe) for each in found), 2, len(found)), np.nan)
    for current, limits in enumerate(found):
        for number, interval in enumerate(limits.checked.safe):
            edges[number, :, current] = interval
    return [(start, end) for start, end in edges]
