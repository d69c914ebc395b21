"""A pier's loads in closed form, where it has them."""

import numpy as np

from mudline.analytic.pier.diffraction import LOADS, loads, radial_mode
from mudline.analytic.pier.seepage import pressure_under_base
from mudline.analytic.waves.two_layers import vertical_mode
from mudline.model.bed.layers import Bed
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave


def has_seepage_series(pier: Pier, bed: Bed) -> bool:
    return len(bed.soils) == 1 and bed.soils[0].anisotropy == 1 and not pier.embedment


def series_loads(pier: Pier, wave: LayeredWave, bed: Bed | None) -> dict[str, complex]:
    """The water's, and with a `bed` those of diffusion or potential flow under the base too."""
    vertical, radial = vertical_mode(wave), [radial_mode(pier, wave, n) for n in (0, 1)]
    under_base = np.full(2, np.nan)
    if bed:
        per_pascal = pressure_under_base(bed, pier.outer_radius, wave.wavenumber, wave.frequency, radial)
        under_base = vertical.bed_pressure * per_pascal
    values = zip(LOADS, loads(vertical, radial, under_base), strict=True)
    return {name: complex(value) for name, value in values if not np.isnan(value)}
