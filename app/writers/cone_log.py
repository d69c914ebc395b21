"""Draw the log of a cone test: its readings, and the layers' values over the properties that they give."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mudline.analytic.bed.cone import CLAY_FROM, SILTY_FROM
from mudline.studies.cone.layers import ConeLayer, ConeProfile
from mudline.writers.axes import plain
from mudline.writers.figures import NotebookFigure

_CLASS_COLOURS = ("#f6e7b4", "#d9dfb8", "#c5cfe0")
_OF_READINGS, _OF_LAYERS = "#0b5d8f", "#b3261e"
_PANELS = {  # a label, and the factor from SI
    "cone_resistance": ("qc (MPa)", 1e-6),
    "friction_ratio": ("Friction ratio (%)", 1),
    "behaviour_index": ("Ic", 1),
    "hydraulic_conductivity": ("Conductivity (m/s)", 1),
    "shear_modulus": ("Shear modulus (MPa)", 1e-6),
    "relative_density": ("Relative density", 1),
    "undrained_strength": ("Undrained strength (kPa)", 1e-3),
}


def cone_log(name: str, profile: ConeProfile, layers: Sequence[ConeLayer], class_names: Sequence[str]) -> Figure:
    figure = NotebookFigure(figsize=(14, 7), layout="constrained")
    panels = dict(zip(_PANELS, figure.subplots(1, len(_PANELS), sharey=True), strict=True))
    for key, (label, factor) in _PANELS.items():
        axes = panels[key]
        axes.plot(factor * getattr(profile, key), profile.depth, color=_OF_READINGS, linewidth=0.7)
        for layer in layers:
            axes.axhspan(layer.top, layer.base, facecolor=_CLASS_COLOURS[layer.soil_class], edgecolor="white")
            if getattr(layer.soil, key, None) is not None:
                values = factor * np.array(layer.soil.at_faces(key))
                axes.plot(values, [layer.top, layer.base], color=_OF_LAYERS, linewidth=2)
        axes.set_xlabel(label)
        if key == "hydraulic_conductivity":
            axes.set_xscale("log")
        else:
            axes.set_xlim(left=0)
    for limit in (SILTY_FROM, CLAY_FROM):
        panels["behaviour_index"].axvline(limit, color="0.4", linewidth=0.7, linestyle="--")
    panels["behaviour_index"].set_xlim(1, 4)
    panels["relative_density"].set_xlim(0, 1)
    panels["cone_resistance"].set(ylabel="Depth below the seabed (m)", ylim=(layers[-1].base, 0))
    keys = zip([*_CLASS_COLOURS, _OF_READINGS, _OF_LAYERS], [*class_names, "each reading", "each layer"], strict=True)
    handles = [Patch(color=colour, label=label.capitalize()) for colour, label in keys]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    figure.suptitle(plain(f"Cone test {name}"))
    return figure
