"""Charts of how quantities respond as a sea passes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import Sea, TimedSea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Panel

_LONG_HISTORY = 20  # typical periods; a longer one also gets a chart of those round its peak
_ROUND_PEAK = 3
_STIRRING = 0.03  # of a curve's range


def bed_pressure_curve(sea: Sea) -> Curve:
    return Curve("bed_pressure", "Pa", sea.on_bed, "Bed", "dotted")


def response_charts(sea: Sea, name: str, title: str, caption: str, panels: list[Panel]) -> list[Chart]:
    """Chart the histories or the spectra of quantities, from `panels` whose curves each hold a transfer."""
    if isinstance(sea, SpectralSea):
        return _spectral_charts(sea, title, panels)
    assert isinstance(sea, TimedSea)
    histories = _each_curve(panels, lambda curve: replace(curve, values=sea.history(curve.values)))
    leading = histories[0].curves[0]
    return time_charts(sea, name, title, caption, histories, peak=float(sea.times[leading.values.argmax()]))


def time_charts(sea: TimedSea, name: str, title: str, caption: str, panels: list[Panel], peak: float) -> list[Chart]:
    """Chart curves that hold values at the sea's times, with any close-up centred on the instant `peak`."""
    whole = Chart(f"{name}_history", f"{title} over time", caption, Curve("time", "s", sea.times, "Time"), panels)
    if isinstance(sea, SolitarySea):
        sizes = np.abs([curve.values - curve.values[0] for panel in panels for curve in panel.curves])
        stirring = sea.times[(sizes > _STIRRING * sizes.max(axis=1, keepdims=True)).any(axis=0)]
        start, end = min(stirring[0], -4 * sea.passage), max(stirring[-1], 8 * sea.passage)
        return [_cropped(whole, (sea.times >= start) & (sea.times <= end))]
    period = 2 * np.pi / sea.frequency[sea.typical]
    if np.ptp(sea.times) < _LONG_HISTORY * period:
        return [whole]
    near = np.abs(sea.times - peak) < _ROUND_PEAK * period
    return [whole, replace(_cropped(whole, near), name=f"{name}_at_peak", title=f"{title} round the peak")]


def _spectral_charts(sea: SpectralSea, title: str, panels: list[Panel]) -> list[Chart]:
    axis = Curve("frequency", "Hz", sea.frequency / (2 * np.pi), "Frequency")
    density = np.abs(sea.pressure) ** 2 / (2 * sea.bandwidth)
    # Elsewhere the sea has too little energy to matter, so the solved frequencies leave the response unchecked.
    lively = axis.values[density > 1e-3 * density.max()]
    shown = (axis.values >= lively[0]) & (axis.values <= lively[-1])

    def gain(curve: Curve) -> Curve:
        return replace(curve, unit=f"{curve.unit} per m", values=np.abs(curve.values) * sea.response)

    def power(curve: Curve) -> Curve:
        unit = f"({curve.unit})²/Hz" if "/" in curve.unit else f"{curve.unit}²/Hz"
        return replace(curve, unit=unit, values=np.abs(curve.values) ** 2 * density)

    surface = Panel("Sea surface", [Curve("elevation", "m²/Hz", density / sea.response**2)])
    gains = "The amplitude under a linear wave of each frequency, for one metre of the wave's amplitude."
    spectra = "The area under each curve is that quantity's variance."
    charts = [
        Chart("transfer_function", f"{title}: transfer function", gains, axis, _each_curve(panels, gain)),
        Chart("response_spectrum", f"{title}: spectra", spectra, axis, [surface, *_each_curve(panels, power)]),
    ]
    return [_cropped(chart, shown) for chart in charts]


def _each_curve(panels: Sequence[Panel], change: Callable[[Curve], Curve]) -> list[Panel]:
    return [Panel(panel.label, [change(curve) for curve in panel.curves]) for panel in panels]


def _cropped(chart: Chart, shown: Array) -> Chart:
    def crop(curve: Curve) -> Curve:
        return replace(curve, values=curve.values[shown])

    return replace(chart, axis=crop(chart.axis), panels=_each_curve(chart.panels, crop))
