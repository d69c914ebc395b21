"""The figures, ParaView scene and mesh of the `burial` analysis."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.analytic.flotation import Balance, Forces
from mudline.model.arrays import Array
from mudline.model.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Scene
from mudline.studies.exhibits.pipe import PipeExhibits
from mudline.studies.exhibits.wave_charts import time_charts
from mudline.studies.steps.burial_forces import PapersMethod
from mudline.studies.steps.cover_search import CoverSearch
from mudline.studies.steps.wave_on_bed import WaveOnBed

_MORE_SOLVES = 4  # for the points on the chart


class BurialExhibits(Exhibits):
    def __init__(
        self, setting: WaveOnBed, search: CoverSearch, paper: PapersMethod, cover: float | None, deepest: float
    ) -> None:
        """With no safe cover and none given, the pipe is shown on the rock."""
        self._setting, self._search, self._paper, self._deepest = setting, search, paper, deepest
        self._cover = deepest if cover is None else cover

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
        return PipeExhibits(self._setting, self._search.response(self._cover))

    def _cover_chart(self) -> Chart:
        search, paper, outcome = self._search, self._paper, self._setting.outcome
        critical = outcome.results["critical_cover"]
        start = min((paper.trough or paper.worst).liquefied, self._cover)
        marked = max(self._cover, critical or 0, outcome.analytic["critical_cover"] or 0)
        end = min(marked + max(0.6 * marked, 2 * search.balance.site.radius), self._deepest)
        if end <= start:
            start = 0.0
        for cover in np.linspace(min(search.balance.liquefied, self._cover), end, _MORE_SOLVES).tolist():
            if cover not in search.solved:
                search.response(cover)
        covers = np.union1d(np.linspace(start, end, 61), [cover for cover in search.solved if start <= cover <= end])
        theirs = [_at_worst(paper.worst, cover, paper.worst.envelope_uplift(cover)) for cover in covers.tolist()]
        ours = [
            _at_worst(search.balance, d, search.solved[d][0]) if d in search.solved else None for d in covers.tolist()
        ]

        def column(forces: Sequence[Forces | None], name: str) -> Array:
            return np.array([getattr(each, name) if each else np.nan for each in forces], float)

        def papers(name: str) -> Curve:
            return Curve(name, "N/m", column(theirs, name), name.replace("_", " ").capitalize())

        margins = [
            Curve("finite_element_margin", "N/m", column(ours, "margin"), "Finite elements", "points"),
            Curve("margin", "N/m", column(theirs, "margin"), "Paper, worst instant"),
        ]
        if trough := paper.trough:
            forces = [trough.forces(d, trough.envelope_uplift(d), paper.trough_time) for d in covers.tolist()]
            margins.append(Curve("margin_at_trough", "N/m", column(forces, "margin"), "Paper, trough", "dashed"))
        solved_uplift = Curve(
            "finite_element_uplift", "N/m", column(ours, "uplift"), "Uplift, finite elements", "points"
        )
        panels = [
            Panel("Margin", margins),
            Panel("On the pipe", [solved_uplift, *map(papers, ("uplift", "soil_resistance", "submerged_weight"))]),
            Panel("On the soil above", list(map(papers, ("soil_weight", "seepage_force", "shear_resistance")))),
        ]
        caption = (
            "After Fig. 7 of Qi et al. (2016). Lines follow the paper's method, at each cover's worst instant unless "
            "marked. The pipe floats where the margin is negative."
        )
        marks = [(critical, "critical cover")] if critical is not None else []
        return Chart(
            "forces_against_cover",
            "Forces against cover",
            caption,
            Curve("cover", "m", covers, "Cover"),
            panels,
            marks=marks,
        )

    def _margin_charts(self) -> list[Chart]:
        balance, exact, cover = self._search.balance, self._paper.worst, self._cover
        ours, theirs = (
            balance.history(cover, self._search.uplift(cover)),
            exact.history(cover, exact.envelope_uplift(cover)),
        )
        sea = balance.sea
        forces = [
            Curve("uplift", "N/m", ours.uplift, "Uplift"),
            Curve("soil_resistance", "N/m", ours.soil_resistance, "Soil resistance"),
        ]
        margins = [
            Curve("margin", "N/m", ours.margin, "Finite elements"),
            Curve("papers_margin", "N/m", theirs.margin, "Paper's method", "dashed"),
        ]
        bed = Curve("bed_pressure", "Pa", sea.history(np.ones(len(sea.pressure))))
        panels = [Panel("Margin", margins), Panel("Force", forces), Panel("Bed pressure", [bed])]
        worst = float(sea.times[ours.margin.argmin()])
        charts = time_charts(sea, "margin", "The margin", f"With {cover:.3f} m of cover.", panels, worst)
        return [replace(chart, marks=[(worst, "worst instant")]) for chart in charts]


def _at_worst(balance: Balance, cover: float, uplift: Array) -> Forces:
    return balance.forces(cover, uplift, balance.worst_time(cover, uplift))
