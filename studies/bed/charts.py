"""Charts of a bed: its keys and its strength with depth, and the pressures and stress paths at its gauges."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, TimedSea
from mudline.model.arrays import Array
from mudline.model.bed.soil import Layer, Material
from mudline.model.keys.declarations import unit_of
from mudline.model.outcome.catalogue import input_name
from mudline.model.outcome.exhibits import Chart, Curve, Listing, Panel, Style
from mudline.studies.bed.gauges import STRESS_STEMS, Gauges, GaugeStresses
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.strength import BedShear, MohrCircle
from mudline.studies.sea.charts import bed_pressure_curve, response_charts, time_charts

_NAMES = ("Horizontal stress σ'xx", "Vertical stress σ'zz", "Shear stress τxz")
_MOST_PATHS = 8  # in one figure
_STRESS_HEADINGS = dict(zip((*STRESS_STEMS, "point_deviator_stress"), ("σ'xx", "σ'zz", "τxz", "Deviator"), strict=True))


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


def stress_charts(stresses: GaugeStresses, labels: Sequence[str]) -> list[Chart]:
    """Chart the stresses at gauges with these labels. A spectrum has no history, and so no chart."""
    sea, at_rest = stresses.sea, stresses.at_rest
    if not isinstance(sea, TimedSea):
        return []

    def panel(name: str, stem: str, unit: str, values: Array, style: Style = "line") -> Panel:
        each = enumerate(zip(labels, values, strict=True), 1)
        return Panel(name, [Curve(f"{stem}_{number}", unit, own, label, style) for number, (label, own) in each])

    histories = sea.history(stresses.transfer)
    of_wave = MohrCircle.of(*-histories)
    panels = [panel(name, stem, "Pa", each) for name, stem, each in zip(_NAMES, STRESS_STEMS, histories, strict=True)]
    panels.append(
        panel("Major axis of the wave's stress", "point_wave_principal_angle", "deg", of_wave.angle, "points")
    )
    paths = [_rotation_chart(histories, labels)]
    caption = (
        "The wave's effective stresses are positive in tension. An angle is that of the greatest compression from the "
        "vertical, positive where its top leans down-wave."
    )
    if at_rest is not None:
        total = MohrCircle.of(*(at_rest[..., None] - histories))
        horizontal, vertical, _ = np.broadcast_to(at_rest[..., None], histories.shape)
        only_in_table = [
            *panel("", "point_horizontal_stress_at_rest", "Pa", horizontal, "hidden").curves,
            *panel("", "point_vertical_stress_at_rest", "Pa", vertical, "hidden").curves,
            *panel("", "point_mean_stress", "Pa", total.centre, "hidden").curves,
            *panel("", "point_deviator_stress", "Pa", total.radius, "hidden").curves,
        ]
        panels[0] = Panel(panels[0].label, [*panels[0].curves, *only_in_table])
        panels.append(
            panel("Major axis, with the stress at rest", "point_principal_angle", "deg", total.angle, "points")
        )
        paths.append(_failure_chart(total, stresses.soils, labels))
    else:
        caption += " The stress at rest needs each soil's submerged_unit_weight and friction_angle."
    peak = float(sea.times[of_wave.radius[0].argmax()])
    return [*time_charts(sea, "point_stress", "Stresses at the gauges", caption, panels, peak), *paths]


def _paths(across: Array, up: Array, labels: Sequence[str]) -> list[Curve]:
    return [
        Curve(label, "Pa", y, label, own_axis=x) for x, y, label in zip(across, up, labels[:_MOST_PATHS], strict=False)
    ]


def _rotation_chart(histories: Array, labels: Sequence[str]) -> Chart:
    horizontal, vertical, shear = histories
    half_difference = (vertical - horizontal) / 2
    return Chart(
        name="stress_rotation",
        title="Rotation of the principal axes",
        caption="The wave's stresses alone, positive in tension. In a deep saturated bed the path is a circle: the "
        f"axes turn while the deviator stays the same (Ishihara and Towhata 1983).{_cut(labels)}",
        axis=Curve("half_difference", "Pa", half_difference.ravel(), "(σ'zz − σ'xx) / 2"),
        panels=[Panel("τxz", _paths(half_difference, shear, labels))],
        is_path=True,
    )


def _failure_chart(total: MohrCircle, soils: Sequence[Material], labels: Sequence[str]) -> Chart:
    centres = np.array([min(total.centre.min(), 0), 1.1 * total.centre[:_MOST_PATHS].max()])
    lines = {}
    for soil in soils[:_MOST_PATHS]:
        if soil.undrained_strength is not None:
            lines[f"Failure, su = {soil.undrained_strength / 1e3:g} kPa"] = np.full(2, soil.undrained_strength)
        elif soil.friction_angle is not None or soil.cohesion:
            angle = np.radians(soil.friction_angle or 0)
            cohesion = f", c = {soil.cohesion / 1e3:g} kPa" if soil.cohesion else ""
            lines[f"Failure, φ = {np.degrees(angle):g}°{cohesion}"] = centres * np.sin(angle) + soil.cohesion * np.cos(
                angle
            )
    failure = [Curve(label, "Pa", radii, label, "dashed", centres) for label, radii in lines.items()]
    return Chart(
        name="stress_path",
        title="Stress paths",
        caption="The centre p' and the radius q of Mohr's circle, with the stress at rest, positive in compression. "
        f"Above the line the elastic solution is in doubt. A structure's own weight is left out.{_cut(labels)}",
        axis=Curve("mean_stress", "Pa", total.centre.ravel(), "p'"),
        panels=[Panel("q", [*_paths(total.centre, total.radius, labels), *failure])],
        is_path=True,
    )


def _cut(labels: Sequence[str]) -> str:
    return f" Only the first {_MOST_PATHS} gauges are drawn." if len(labels) > _MOST_PATHS else ""


def gauge_charts(gauges: Gauges) -> list[Chart]:
    if not gauges.points.size:
        return []
    labels = ["(" + ", ".join(f"{value:g}" for value in point) + ")" for point in gauges.points.T]
    curves = [
        Curve(f"point_pressure_{number}", "Pa", each, label)
        for number, (label, each) in enumerate(zip(labels, gauges.transfer, strict=True), 1)
    ]
    panel = Panel("Pore pressure", [*curves, bed_pressure_curve(gauges.sea)])
    caption = "Each is named by its place in metres."
    charts = response_charts(gauges.sea, "point", "Pressure at the gauges", caption, [panel])
    named = [each if each.name.startswith("point") else replace(each, name=f"point_{each.name}") for each in charts]
    return [*named, *(stress_charts(gauges.stresses, labels) if gauges.stresses else [])]


def gauge_listings(gauges: Gauges) -> list[Listing]:
    if not gauges.points.size:
        return []
    axes = "xz" if len(gauges.points) == 2 else "xyz"
    columns = [Curve(axis, "m", values, axis) for axis, values in zip(axes, gauges.points, strict=True)]
    names = {"max": "Largest", "min": "Least", "std": "Standard deviation"}
    for kind, values in gauges.sea.statistics(gauges.transfer).items():
        columns.append(Curve(f"point_pressure_{kind}", "Pa", values, names[kind]))
    caption = "The pore pressure at each of output.points, and any largest effective stresses."
    if isinstance(gauges.sea, PeriodicSea):
        columns.append(Curve("point_pressure_phase", "deg", np.angle(gauges.transfer[:, 0], deg=True), "Phase"))
        caption += " The phase is the first harmonic's lag behind the crest at x = 0."
    for stem, found in gauges.stresses.statistics.items() if gauges.stresses else ():
        columns.append(Curve(f"{stem}_max", "Pa", found.values["max"], _STRESS_HEADINGS[stem]))
    return [Listing("points", "Gauges", caption, columns, np.arange(gauges.points.shape[1]))]
