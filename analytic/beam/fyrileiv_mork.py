"""The fitted formulas of Fyrileiv and Mørk (2002): a span on soil as a longer one between clamps."""

import math
from dataclasses import dataclass

from mudline.analytic.beam.section import BeamSection

_MOST_SLENDER, _MOST_SAG, _MOST_COMPRESSION = 140, 2.5, 0.5  # L/D, δ/D and −N/Pcr


def relative_stiffness(section: BeamSection, length: float, soil_stiffness: float) -> float:
    """Return β, the soil's stiffness relative to the span's (Fyrileiv and Mørk 2002)."""
    return math.log10(soil_stiffness * length**4 / section.stiffness)


@dataclass(frozen=True)
class EffectiveSpan:
    """The fits for one kind of motion, whose soil stiffness is given. Outside their range they give None."""

    section: BeamSection
    length: float
    soil_stiffness: float
    force: float

    @property
    def effective_length(self) -> float:
        beta = relative_stiffness(self.section, self.length, self.soil_stiffness)
        fit = -0.066 * beta**2 + 1.02 * beta + 0.63 if beta >= 2.7 else 0.036 * beta**2 + 0.61 * beta + 1
        return self.length * 4.73 / fit

    def deflection(self) -> float | None:
        if not self._in_range:
            return None
        section = self.section
        return section.weight * self.effective_length**4 / (384 * section.stiffness * (1 + self._force_ratio))

    def frequency(self, mass: float, sag: float = 0.0) -> float | None:
        """Return the first frequency in hertz. The sag stiffens motion across the flow only."""
        sag_ratio = abs(sag) / self.section.diameter
        if not self._in_range or sag_ratio >= _MOST_SAG:
            return None
        stiffening = 1 + self._force_ratio + 0.4 * sag_ratio**2
        return 3.56 * math.sqrt(self.section.stiffness / (mass * self.effective_length**4) * stiffening)

    @property
    def _force_ratio(self) -> float:
        return self.force * self.effective_length**2 / (4 * math.pi**2 * self.section.stiffness)

    @property
    def _in_range(self) -> bool:
        # Below β = 0 the soil is all but a fluid to the pipe, and the fit soon changes sign.
        on_soil = relative_stiffness(self.section, self.length, self.soil_stiffness) >= 0
        return (
            on_soil and self.length < _MOST_SLENDER * self.section.diameter and self._force_ratio > -_MOST_COMPRESSION
        )
