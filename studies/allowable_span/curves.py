"""The solves beyond an allowable span's answer that only its figures need. Each is made when it is first asked for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.model import progress
from mudline.model.arrays import Array
from mudline.studies.allowable_span.length_search import LengthSearch, Limits
from mudline.studies.beam.checks import WAYS, onset_frequencies
from mudline.studies.span.model import WaveEnvelope

_POINTS = 50
_DRAWN_TO = 2e-3


@dataclass(frozen=True)
class LengthCurves:
    rough: LengthSearch  # the curves take many solves, so they use the first mesh
    final: LengthSearch

    @cached_property
    def nearly_allowable(self) -> WaveEnvelope | None:
        """The span just short of its allowable length, if it has an equilibrium."""
        length = (self.final.limits.strength.allowable or self.final.problem.longest) * (1 - 1e-3)
        if math.isnan(self.final.utilisation("small-slopes", length)):
            return None
        envelope = WaveEnvelope(self.final.model(math.log(length)))
        return envelope if envelope.at_largest_moment else None

    @cached_property
    def utilisations(self) -> tuple[Array, dict[str, Array]]:
        """Lengths, and each limit's utilisation at them."""
        search, limits = self.rough, self.final.limits
        corners = [
            each for each in (limits.lengths["touchdown"], limits.strength.allowable) if each and each < self._end
        ]
        lengths = np.union1d(np.linspace(0.02, 1, _POINTS) * min(search.problem.longest, self._end), corners)
        names = [*search.checked, *(["fatigue"] if search.problem.fatigue else search.screened)]
        return lengths, {name: self._along(name, lengths) for name in names}

    @cached_property
    def fatigue_utilisations(self) -> tuple[Array, Array] | None:
        """The same of the fatigue life, closely round its limit."""
        if not self.rough.problem.fatigue:
            return None
        end = min(self.rough.problem.longest, 2 * (self.final.limits.lengths["fatigue"] or math.inf), self._end)
        lengths = np.linspace(0.2, 1, _POINTS) * end
        return lengths, self._along("fatigue", lengths)

    @cached_property
    def limits_by_current(self) -> dict[float, Limits]:
        count = 9 if self.rough.problem.loads.steady else 6  # a search is slower under a wave
        current, found = self.rough.problem.loads.current, dict[float, Limits]()
        for each in np.linspace(0, math.copysign(max(1.0, 2 * abs(current)), current), count).tolist():
            progress.report("Mapping the safe zones", len(found), count)
            found[each] = self._limits_in(each)
        return found

    @property
    def _end(self) -> float:
        return 0.99 * (self.final.limits.lengths["buckling"] or math.inf)

    def _along(self, name: str, lengths: Array) -> Array:
        return np.array([self.rough.utilisation(name, each) for each in lengths.tolist()])

    def _limits_in(self, current: float) -> Limits:
        problem = self.rough.problem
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
        by_fatigue = {"fatigue": length} if (length := self.final.limits.lengths["fatigue"]) else {}
        screens = {name: length for name, length in limits.screens.items() if name not in WAYS} | by_fatigue
        return replace(limits, lengths=limits.lengths | by_fatigue, screens=screens)
