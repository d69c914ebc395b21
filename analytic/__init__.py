"""Closed forms. None of them uses a mesh or a finite element."""

from mudline.analytic.beam.lift import fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.analytic.pipe.weight import submerged_weight
from mudline.analytic.ratios import pore_pressure_ratio, skeleton_response, wall_pressure_ratio
from mudline.analytic.structures import flotation_balance, pier_loads, span_bending, span_frequency
from mudline.analytic.waves.irregular import jonswap
from mudline.analytic.waves.linear import angular_frequency, breaking_height, pressure_response, wavenumber
from mudline.analytic.waves.two_layers import two_layer_frequencies

__all__ = [
    "angular_frequency",
    "breaking_height",
    "fitted_lift",
    "flotation_balance",
    "jonswap",
    "modified_flow_lift",
    "pier_loads",
    "pore_pressure_ratio",
    "potential_flow_lift",
    "pressure_response",
    "skeleton_response",
    "span_bending",
    "span_frequency",
    "submerged_weight",
    "two_layer_frequencies",
    "wall_pressure_ratio",
    "wavenumber",
]
