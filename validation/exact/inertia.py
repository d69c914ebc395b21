"""The level bed with inertia, against the first resonance of a layer and against the quasi-static field."""

from dataclasses import replace

import numpy as np
import scipy

from mudline.analytic.bed.graded import GradedField
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.bed.column import Column
from mudline.model.bed.layers import Bed, Soil
from mudline.validation.comparison import Comparison, Row, near

_ORDER, _THICKNESS, _DEPTHS = 10, 20.0, np.linspace(0, 20, 21)
_CLAY = Soil(mobility=1e-12, shear_modulus=4e5, lame_modulus=9e5, fluid_storage=3e-10, density=1500, water_density=1025)


def compare() -> Comparison:
    found = Comparison("Inertia", "Soft clay 20 m thick or infinite, whose shear waves travel at 16 m/s.")
    layer = Bed("biot", (_THICKNESS,), (_CLAY,), has_inertia=True)

    def stiffness(frequency: float) -> float:
        """Return what passes through zero where the layer resonates under a very long wave."""
        return float((1 / Column(layer, 1e-4, frequency, _ORDER).at(0, 0).displacement[0]).imag)

    exact = np.pi / 2 * np.sqrt(_CLAY.shear_modulus / _CLAY.density) / _THICKNESS
    resonance = scipy.optimize.brentq(stiffness, 0.8 * exact, 1.2 * exact)
    found.rows.append(near("First resonance in shear (rad/s)", resonance, exact, "π Vs / 2h"))

    stiff = replace(layer, soils=(replace(_CLAY, shear_modulus=4e10, lame_modulus=9e10),))
    still = UndisturbedField(replace(stiff, has_inertia=False), 0.05, 0.6).at(0, -_DEPTHS)
    change = np.abs(Column(stiff, 0.05, 0.6, _ORDER).at(0, -_DEPTHS).stress - still.stress).max()
    found.rows.append(Row("Stress in soil 1e5 times as stiff, less the quasi-static (p0)", change, 0, "Limit", 1e-4))

    for name, thickness, speed in (
        ("a layer", _THICKNESS, 12),
        ("an infinite bed", np.inf, 12),
        ("that, outrun", np.inf, 25),
    ):
        bed, frequency = replace(layer, thicknesses=(thickness,)), 0.05 * speed
        ours, integrated = (
            field.at(0, -_DEPTHS).stress
            for field in (Column(bed, 0.05, frequency, _ORDER), GradedField(bed, 0.05, frequency))
        )
        difference = np.abs(ours - integrated).max()
        found.rows.append(
            Row(f"Stress in {name}, less the integrated (p0)", difference, 0, "Integrated equations", 1e-4)
        )
    return found
