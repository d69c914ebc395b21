"""Charts of how quantities respond as a sea passes."""

from dataclasses import replace

import numpy as np

from mudline.analytic.sea import Sea, TimedSea
from mudline.model.exhibits import Chart, Curve, Panel


def response_charts(sea: Sea, name: str, title: str, caption: str, panels: list[Panel], pressures: int) -> list[Chart]:
    """Each curve of `panels` holds a transfer. The bed's own pressure joins the panel numbered `pressures`."""
    assert isinstance(sea, TimedSea)
    bed = Curve("bed_pressure", "Pa", np.ones(len(sea.pressure)), "Bed", "dotted")
    panels = [
        replace(panel, curves=[*panel.curves, bed]) if n == pressures else panel for n, panel in enumerate(panels)
    ]
    histories = [Panel(p.label, [replace(c, values=sea.history(c.values)) for c in p.curves]) for p in panels]
    return [Chart(f"{name}_history", f"{title} over time", caption, Curve("time", "s", sea.times, "Time"), histories)]
