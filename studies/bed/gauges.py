"""Gauges of pore pressure at points of a section."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Listing, Panel
from mudline.studies.sea.charts import bed_pressure_curve, response_charts
from mudline.studies.sea.quantity import Quantity

POINT_PRESSURE = Quantity("point_pressure")


def along_bed(sea: Sea, x: Array) -> Array:
    """[gauge, harmonic]: the delay of each harmonic from the axis to each gauge."""
    return np.asarray(np.exp(1j * np.outer(x, sea.wavenumber)))


def gauge_charts(sea: Sea, points: Array, transfer: Array) -> list[Chart]:
    """`points` is [axis, gauge]."""
    if not points.size:
        return []
    curves = [
        Curve(f"point_pressure_{number}", "Pa", each, "(" + ", ".join(f"{value:g}" for value in point) + ")")
        for number, (point, each) in enumerate(zip(points.T, transfer, strict=True), 1)
    ]
    panel = Panel("Pore pressure", [*curves, bed_pressure_curve(sea)])
    charts = response_charts(sea, "point", "Pressure at the gauges", "Each is named by its place in metres.", [panel])
    return [each if each.name.startswith("point") else replace(each, name=f"point_{each.name}") for each in charts]


def gauge_listing(sea: Sea, points: Array, transfer: Array) -> list[Listing]:
    if not points.size:
        return []
    axes = "xz" if len(points) == 2 else "xyz"
    columns = [Curve(axis, "m", values, axis) for axis, values in zip(axes, points, strict=True)]
    names = {"max": "Largest", "min": "Least", "std": "Standard deviation"}
    columns += [
        Curve(f"point_pressure_{kind}", "Pa", values, names[kind]) for kind, values in sea.statistics(transfer).items()
    ]
    caption = "The pore pressure at each of output.points."
    if isinstance(sea, PeriodicSea):
        columns.append(Curve("point_pressure_phase", "deg", np.angle(transfer[:, 0], deg=True), "Phase"))
        caption += " The phase is the first harmonic's lag behind the crest at x = 0."
    return [Listing("points", "Gauges", caption, columns, np.arange(points.shape[1]))]
