"""The figures, ParaView scene and mesh of the `burial` analysis."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.analytic.pipe.flotation import Forces
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Scene
from mudline.studies.burial.critical import CriticalCover
from mudline.studies.burial.paper import PapersMethod
from mudline.studies.pipe.figures import PipeExhibits
from mudline.studies.sea.charts import time_charts

_MORE_SOLVES = 4  # for the points on the chart


class BurialExhibits(Exhibits):
    def __init__(self, critical: CriticalCover, paper: PapersMethod, cover: float | None) -> None:
        """With no safe cover and none given, the pipe is shown at its deepest."""
        self._critical, self._search, self._paper = critical.cover, critical.search, paper
        self._burial = critical.search.burial
        self._cover = self._burial.deepest if cover is None else cover

    def figures(self) -> list[Chart | Drawing]:
        drawing = self._pipe.pressure_drawing()
        return [self._cover_chart(), *self._margin_charts(), drawing]

    def scenes(self) -> list[Scene]:
        return self._pipe.scenes()

    def mesh(self) -> Grid:
        return self._pipe.mesh()

    def sample(self, x: Array, z: Array) -> dict[str, Array]:
        return self._pipe.sample(x, z)

    @cached_property
    def _pipe(self) -> PipeExhibits:
        return PipeExhibits(self._burial.setting, self._search.response(self._cover))

    def _covers_shown(self) -> Array:
        """From the liquefied depth to well past every answer. A few more of them are solved first."""
        search, paper = self._search, self._paper
        marked = max(self._cover, self._critical or 0, paper.cover or 0)
        end = min(marked + max(0.6 * marked, 2 * self._burial.site.radius), self._burial.deepest)
        start = min((paper.trough or paper).balance.liquefied, self._cover)
        start = start if start < end else 0.0
        for cover in np.linspace(min(search.balance.liquefied, self._cover), end, _MORE_SOLVES).tolist():
            if cover not in search.solved:
                search.response(cover)
        return np.union1d(np.linspace(start, end, 61), [cover for cover in search.solved if start <= cover <= end])

    def _solved_forces(self, cover: float) -> Forces | None:
        solved = self._search.solved.get(cover)
        return self._search.balance.worst(cover, solved.transfer)[1] if solved else None

    def _cover_chart(self) -> Chart:
        paper, covers = self._paper, self._covers_shown()
        theirs = [paper.worst(cover)[1] for cover in covers.tolist()]
        ours = [self._solved_forces(cover) for cover in covers.tolist()]

        def papers(*names: str) -> list[Curve]:
            return [Curve(name, "N/m", _column(theirs, name), name.replace("_", " ").capitalize()) for name in names]

        margins = [
            Curve("finite_element_margin", "N/m", _column(ours, "margin"), "Finite elements", "points"),
            Curve("margin", "N/m", _column(theirs, "margin"), "Paper, worst instant"),
        ]
        if paper.trough:
            at_trough = [paper.trough.forces(cover) for cover in covers.tolist()]
            margins.append(Curve("margin_at_trough", "N/m", _column(at_trough, "margin"), "Paper, trough", "dashed"))
        uplift = Curve("finite_element_uplift", "N/m", _column(ours, "uplift"), "Uplift, finite elements", "points")
        return Chart(
            name="forces_against_cover",
            title="Forces against cover",
            caption="After Fig. 7 of Qi et al. (2016). Lines follow the paper's method, at each cover's worst instant "
            "unless marked. The pipe floats where the margin is negative.",
            axis=Curve("cover", "m", covers, "Cover"),
            panels=[
                Panel("Margin", margins),
                Panel("On the pipe", [uplift, *papers("uplift", "soil_resistance", "submerged_weight")]),
                Panel("On the soil above", papers("soil_weight", "seepage_force", "shear_resistance")),
            ],
            marks=[] if self._critical is None else [(self._critical, "critical cover")],
        )

    def _margin_charts(self) -> list[Chart]:
        balance, exact, cover = self._search.balance, self._paper.balance, self._cover
        ours = balance.history(cover, self._search.uplift(cover))
        theirs = exact.history(cover, exact.envelope_uplift(cover))
        sea = balance.sea
        forces = [
            Curve("uplift", "N/m", ours.uplift, "Uplift"),
            Curve("soil_resistance", "N/m", ours.soil_resistance, "Soil resistance"),
        ]
        margins = [
            Curve("margin", "N/m", ours.margin, "Finite elements"),
            Curve("papers_margin", "N/m", theirs.margin, "Paper's method", "dashed"),
        ]
        bed = Curve("bed_pressure", "Pa", sea.history(sea.on_bed))
        panels = [Panel("Margin", margins), Panel("Force", forces), Panel("Bed pressure", [bed])]
        worst = float(sea.times[ours.margin.argmin()])
        charts = time_charts(sea, "margin", "The margin", f"With {cover:.3f} m of cover.", panels, worst)
        return [replace(chart, marks=[(worst, "worst instant")]) for chart in charts]


def _column(forces: Sequence[Forces | None], name: str) -> Array:
    return np.array([getattr(each, name) if each else np.nan for each in forces], float)
