"""The figures and ParaView scenes of the `allowable-span` analysis."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mudline.model import progress
from mudline.model.exhibits import Chart, Curve, Exhibits, Panel, Scene
from mudline.studies.exhibits.span import SpanExhibits
from mudline.studies.steps.length_search import LIMITS, LengthSearch, Limits
from mudline.studies.steps.span_passage import Passage


class AllowableSpanExhibits(Exhibits):
    def __init__(self, results: Mapping[str, Any], rough: LengthSearch, final: LengthSearch) -> None:
        """The charts take many solves, so they use the `rough` search."""
        self._results, self._rough, self._final = results, rough, final

    def figures(self) -> list[Chart]:
        return [self._usage_chart(), self._zone_chart()]

    def scenes(self) -> list[Scene]:
        """The span just short of its allowable length."""
        length = (self._results["allowable_length"] or self._final.longest) * (1 - 1e-3)
        if math.isnan(self._final.usage("deflection", length)):
            return []
        passage = Passage(self._final.model(length))
        return SpanExhibits(passage, passage.peak(passage.moment)[1]).scenes()

    def _usage_chart(self) -> Chart:
        results, search = self._results, self._rough
        end = 0.99 * (results["buckling_length"] or math.inf)
        corners = [results[key] for key in ("touchdown_length", "allowable_length") if 0 < (results[key] or 0) < end]
        lengths = np.union1d(np.linspace(0.02, 1, 60) * min(search.longest, end), corners)
        curves = [
            Curve(f"{name}_usage", "", np.array([search.usage(name, each) for each in lengths.tolist()]), name.title())
            for name in (("deflection", "stress") if search.allowable_stress else ("deflection",))
        ]
        curves.append(Curve("limit", "", np.ones(len(lengths)), "Limit", "dotted"))
        return Chart(
            "usage",
            "The limits against length",
            "A span is safe where every curve is under 1.",
            Curve("length", "m", lengths, "Span length"),
            [Panel("Share of the limit", curves)],
            marks=[(results["touchdown_length"], "touchdown")] if results["touchdown_length"] else [],
        )

    def _zone_chart(self) -> Chart:
        loads, found = self._rough.loads, []
        currents = np.linspace(
            0, math.copysign(max(1.0, 2 * abs(loads.current)), loads.current), 17 if loads.steady else 7
        )
        for done, current in enumerate(currents.tolist()):
            progress.report("Mapping the safe zones", done, len(currents))
            found.append(self._limits_in(current))
        curves = [
            Curve(
                key,
                "m",
                np.array([each.lengths[name] for each in found], float),
                label,
                "line" if name in ("deflection", "stress", "buckling") else "dashed",
            )
            for name, (key, label) in LIMITS.items()
        ]
        count = max(len(each.safe) for each in found)
        padded = [each.safe + [[np.nan] * 2] * (count - len(each.safe)) for each in found]
        edges = np.array(padded, float).reshape(len(found), count, 2)
        curves += [Curve(f"safe_again_{n}", "m", edges[:, n, 0], "Safe again", "dotted") for n in range(1, count)]
        reached = [curve for curve in curves if np.isfinite(curve.values).any()]
        return Chart(
            "safe_zones",
            "Safe lengths against current",
            "After Li et al. (2010). Shaded lengths meet the limits on deflection and stress, but may still vibrate.",
            Curve("current", "m/s", currents, "Current"),
            [Panel("Span length", reached or curves[:1], [(low, high) for low, high in edges.transpose(1, 2, 0)])],
            marks=[(loads.current, "this case")],
        )

    def _limits_in(self, current: float) -> Limits:
        search = self._rough
        loads = replace(search.loads, current=current)
        if loads.floats_off:
            return Limits(dict.fromkeys(LIMITS), [], "lift")
        return LengthSearch(loads, search.allowable_stress, search.longest, 0).limits()
