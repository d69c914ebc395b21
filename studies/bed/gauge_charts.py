"""The charts and the table of the gauges at `output.points`."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea
from mudline.model.outcome.exhibits import Chart, Curve, Listing, Panel
from mudline.studies.bed.gauges import STRESS_STEMS, Gauges
from mudline.studies.bed.soil_charts import stress_charts
from mudline.studies.sea.charts import bed_pressure_curve, response_charts

_STRESS_HEADINGS = dict(zip((*STRESS_STEMS, "point_deviator_stress"), ("σ'xx", "σ'zz", "τxz", "Deviator"), strict=True))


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
