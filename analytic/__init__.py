"""Closed forms. None of them uses a mesh or a finite element."""

from mudline.analytic.bed_response import pore_pressure_ratio, wall_pressure_ratio
from mudline.analytic.linear_wave import angular_frequency, breaking_height, pressure_response, wavenumber

__all__ = [
    "angular_frequency",
    "breaking_height",
    "pore_pressure_ratio",
    "pressure_response",
    "wall_pressure_ratio",
    "wavenumber",
]
