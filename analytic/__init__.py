"""Closed forms. None of them uses a mesh or a finite element."""

from mudline.analytic.bed_response import pore_pressure_ratio, wall_pressure_ratio
from mudline.analytic.irregular_seas import jonswap
from mudline.analytic.linear_wave import angular_frequency, breaking_height, pressure_response, wavenumber
from mudline.analytic.pipe_section import submerged_weight

__all__ = [
    "angular_frequency",
    "breaking_height",
    "jonswap",
    "pore_pressure_ratio",
    "pressure_response",
    "submerged_weight",
    "wall_pressure_ratio",
    "wavenumber",
]
