"""The figures, ParaView scene and mesh of the `burial` analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mudline.analytic.pipe.flotation import Forces
from mudline.model.arrays import Array
from mudline.model.outcome.checks import Check
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Listing, Panel, Scene
from mudline.model.outcome.sketch import Sketch
from mudline.studies.bed.gauges import Gauges
from mudline.studies.bed.sketch import liquefied_depths
from mudline.studies.bed.soil_charts import soil_charts
from mudline.studies.build_up.figures import ratio_drawing
from mudline.studies.burial.balance import LeastCover
from mudline.studies.burial.solve import BurialSolution
from mudline.studies.burial.upheaval_figures import UpheavalExhibits
from mudline.studies.burial.uplifts import USUAL
from mudline.studies.pipe.figures import PipeExhibits
from mudline.studies.pipe.section_view import pipe_sketch
from mudline.studies.pipe.solve import solved_loads
from mudline.studies.sea.charts import time_charts

_MORE_SOLVES = 4  # for the points on the chart


class BurialExhibits(Exhibits):
    def __init__(self, solution: BurialSolution, checks: list[Check]) -> None:
        self._solution, self._checks, self._site, self._paper = solution, checks, solution.site, solution.paper
        self._critical, self._balance = solution.critical["seepage"].cover, solution.seepage.fine
        self._uplifts, self._built_up = solution.seepage.uplifts, solution.at_required.bed
        self._zones = liquefied_depths(
            solution.liquefied, 0 if self._built_up.unknown else self._built_up.liquefied_depth
        )
        # With no safe cover and none given, the pipe is shown at its deepest.
        self._cover = solution.forces.cover if solution.forces else max(self._site.deepest, 0)

    def figures(self) -> list[Chart | Drawing]:
        drawing = self._pipe.pressure_drawing()
        has_covers = self._site.deepest > 0 and self._cover >= 0
        return [
            *UpheavalExhibits(self._site, self._solution.upheaval).figures(),
            *self._build_up_drawings(),
            *([self._cover_chart()] if has_covers else []),
            *self._margin_charts(),
            drawing,
            *soil_charts(self._site.setting),
        ]

    def sketch(self) -> Sketch:
        site, solver, required = self._site, self._solution.first_solver, self._solution.required.cover
        remark = ""
        if site.pipe.cover is None and required is None:
            remark = "No cover is enough: the pipe is drawn at one that was tried."
        elif site.pipe.cover is None and required is not None:
            # The allowance for scour may put the pipe deeper than there is room, so only its place is changed.
            solver = replace(solver, pipe=site.pipe_under(required + site.rules.scour_allowance))
            remark = "The pipe has its required cover."
        return pipe_sketch(site.setting, solver, self._zones, remark)

    def listings(self) -> list[Listing]:
        site, by_check = self._site, self._solution.needed
        checks = [check for check in self._checks if check.name in (*site.rules.criteria, "build-up", *by_check)]
        covers = [by_check.get(check.name, LeastCover(None)).cover for check in checks]
        needed = np.array([site.from_bed(cover) for cover in covers], float) + site.rules.scour_allowance
        remarks = [
            "unknown" if check.name not in by_check else "no cover is enough" if cover is None else ""
            for check, cover in zip(checks, covers, strict=True)
        ]
        columns = [
            Curve("check", "", np.array([check.title for check in checks]), "Check"),
            Curve("cover_needed", "m", needed, "Cover needed"),
            Curve("remark", "", np.array(remarks), ""),
        ]
        caption, filed = "The covers include the case's safety factor and its allowance for scour.", []
        if site.cover_after_scour is not None:
            columns.append(
                Curve("status", "", np.array([check.status for check in checks]), f"At {site.pipe.cover:g} m")
            )
            filed.append(Curve("outcome", "", np.array([check.outcome for check in checks])))
            caption += " A check's utilisation is the cover that it needs over the cover that is left after scour."
        return [Listing("checks", "Cover needed by each check", caption, columns, np.arange(len(checks)), filed)]

    def scenes(self) -> list[Scene]:
        return self._pipe.scenes()

    def mesh(self) -> Grid:
        return self._pipe.mesh()

    def sample(self, x: Array, y: Array, z: Array) -> dict[str, Array]:
        return self._pipe.sample(x, y, z)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return self._pipe.in_soil(x, y, z)

    def for_skfem(self, term: int | None) -> tuple[Any, Callable[[Array, Array], dict[str, Array]]]:
        return self._pipe.for_skfem(term)

    @cached_property
    def _pipe(self) -> PipeExhibits:
        """The pipe solved again for its whole field, since the search refined only the uplift."""
        setting = self._site.setting.with_tolerance(self._site.tolerance)
        response = solved_loads(setting, self._solution.first_solver)
        no_gauges = Gauges(setting.sea, np.zeros((2, 0)), np.zeros(0))
        return PipeExhibits(self._site.setting, response, no_gauges, self._zones, with_multipoles=False)

    def _build_up_drawings(self) -> list[Drawing]:
        setting, level, unknown = self._built_up.setting, self._built_up.level, self._built_up.unknown
        if setting is None or level is None or not level.history.largest.any():
            return []
        drawing = ratio_drawing(setting, level, self._cover + 2 * self._site.radius)
        assumed = f" This is only a screening, with loose soil assumed for {' and '.join(unknown)}." if unknown else ""
        return [replace(drawing, caption=drawing.caption + assumed)]

    def _covers_shown(self) -> Array:
        """Choose covers from the liquefied depth to well past every answer, and solve a few more of them."""
        uplifts, paper = self._uplifts, self._paper
        marked = max(self._cover, self._critical or 0, paper.cover or 0)
        end = min(marked + max(0.6 * marked, 2 * self._site.radius), self._site.deepest)
        start = min((paper.trough or paper).balance.liquefied, self._cover)
        start = start if start < end else 0.0
        for cover in np.linspace(min(self._balance.liquefied, self._cover), end, _MORE_SOLVES).tolist():
            uplifts.solve(cover)
        return np.union1d(np.linspace(start, end, 61), [cover for cover in uplifts.solved if start <= cover <= end])

    def _solved_forces(self, cover: float) -> Forces | None:
        solved = self._uplifts.solved.get(cover)
        return self._balance.worst(cover, solved.value)[1] if solved and solved.fineness >= USUAL else None

    def _cover_chart(self) -> Chart:
        paper, covers, surface = self._paper, self._covers_shown(), self._site.setting.centre_line.surface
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
            caption="After Fig. 7 of Qi et al. (2016), so by the seepage criterion alone. Lines follow the paper's "
            "method, at each cover's worst instant unless marked. The pipe floats where the margin is negative.",
            axis=Curve("cover", "m", covers - surface, "Cover"),
            panels=[
                Panel("Margin", margins),
                Panel("On the pipe", [uplift, *papers("uplift", "soil_resistance", "submerged_weight")]),
                Panel("On the soil above", papers("soil_weight", "seepage_force", "shear_resistance")),
            ],
            marks=[] if self._critical is None else [(self._critical - surface, "critical cover")],
        )

    def _margin_charts(self) -> list[Chart]:
        balance, exact, cover = self._balance, self._paper.balance, self._cover
        ours = balance.history(cover, self._uplifts.solve(cover).value)
        sea = balance.sea
        forces = [
            Curve("uplift", "N/m", ours.uplift, "Uplift"),
            Curve("soil_resistance", "N/m", ours.soil_resistance, "Soil resistance"),
        ]
        margins = [Curve("margin", "N/m", ours.margin, "Finite elements")]
        if cover >= 0:
            theirs = exact.history(cover, exact.envelope_uplift(cover))
            margins.append(Curve("papers_margin", "N/m", theirs.margin, "Paper's method", "dashed"))
        bed = Curve("bed_pressure", "Pa", sea.history(sea.on_bed))
        panels = [Panel("Margin", margins), Panel("Force", forces), Panel("Bed pressure", [bed])]
        worst = float(sea.times[ours.margin.argmin()])
        charts = time_charts(
            sea,
            "margin",
            "The margin",
            f"With {self._site.from_bed(cover):.3f} m of cover, by the seepage criterion.",
            panels,
            worst,
        )
        return [replace(chart, marks=[(worst, "worst instant")]) for chart in charts]


def _column(forces: Sequence[Forces | None], name: str) -> Array:
    return np.array([getattr(each, name) if each else np.nan for each in forces], float)
