"""Charts of the soil down the bed: the keys that change with depth, and the use of its strength."""

from itertools import pairwise

import numpy as np

from mudline.model.bed.soil import Layer
from mudline.model.keys.declarations import unit_of
from mudline.model.outcome.catalogue import input_name
from mudline.model.outcome.exhibits import Chart, Curve, Panel
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.strength import BedShear


def soil_charts(setting: WaveOnBed) -> list[Chart]:
    return [
        *([_profile(setting)] if setting.bed.is_graded else []),
        *([_shear(setting.shear)] if setting.shear else []),
    ]


def _profile(setting: WaveOnBed) -> Chart:
    layers, bed, shares = setting.case.layer, setting.bed, np.linspace(0, 1, 41)
    faces = np.minimum(-bed.levels, 1.3 * bed.depth_of_last_layer) if bed.is_infinite else -bed.levels
    depths = np.concatenate([top + shares * (base - top) for top, base in pairwise(faces)])
    panels = []
    for key in dict.fromkeys(key for layer in layers for key in layer.graded_keys):
        values = np.concatenate(
            [np.broadcast_to(np.array(layer.at(key, shares), float), shares.shape) for layer in layers]
        )
        values, unit, label = (
            np.where(np.isfinite(values), values, np.nan),
            unit_of(Layer.model_fields[key]),
            input_name(key),
        )
        if key.endswith("conductivity"):
            key, values, unit, label = f"log10_{key}", np.log10(values), "", f"log10 of {label.lower()} in m/s"
        panels.append(Panel(label, [Curve(key, unit, values, "As given")]))
    axis = Curve("depth", "m", depths, "Depth below the bed")
    return Chart(
        "soil_profile", "The soil's profile", "The keys that change within a layer.", axis, panels, downward=True
    )


def _shear(shear: BedShear) -> Chart:
    panels = []
    if np.isfinite(shear.excess).any():
        curves = [
            Curve("shear_margin", "Pa", -shear.excess, "Least margin"),
            Curve("failure", "Pa", 0 * shear.depths, "Failure", "dashed"),
        ]
        panels.append(Panel("Failure line less Mohr's radius", curves))
    if shear.clay_ratio:
        curves = [
            Curve("clay_shear_ratio", "", shear.of_clay, "Largest ratio"),
            Curve("limit", "", 1 + 0 * shear.depths, "Failure", "dashed"),
        ]
        panels.append(Panel("Shear over the clay's strength", curves))
    caption = "In the level bed, at the worst instant for each depth. Outside clay it counts the stress at rest."
    return Chart(
        "shear",
        "The soil's strength",
        caption,
        Curve("depth", "m", shear.depths, "Depth below the bed"),
        panels,
        downward=True,
    )
