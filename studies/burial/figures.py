"""The figures, ParaView scene and mesh of the `burial` analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mudline.analytic.pipe.flotation import Forces
from mudline.fem.section.bodies import Solid
from mudline.model.arrays import Array
from mudline.model.outcome.checks import CHECKLISTS
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Listing, Panel, Scene, Sketch
from mudline.studies.bed.charts import soil_charts
from mudline.studies.bed.gauges import Gauges
from mudline.studies.bed.sketch import liquefied_depths
from mudline.studies.build_up.figures import ratio_drawing
from mudline.studies.burial.forces import WaveResults, seepage_balances
from mudline.studies.burial.solve import BurialSolution
from mudline.studies.burial.upheaval import PipeAtLimit
from mudline.studies.burial.waves import WaveAction
from mudline.studies.pipe.figures import PipeExhibits
from mudline.studies.pipe.view import pipe_sketch, pipe_view
from mudline.studies.sea.charts import time_charts


class CoverExhibits(Exhibits):
    """What a burial shows even in still water."""

    def __init__(self, solution: BurialSolution) -> None:
        self._solution, self._margins, self._site = solution, solution.margins, solution.margins.site

    def figures(self) -> list[Chart | Drawing]:
        if (upheaval := self._site.upheaval) is None:
            return []
        limit = upheaval.at((self._solution.at_given or self._solution.at_required).cover)
        return [_on_hump(limit), *self._hump_charts(limit.hump.height)]

    def listings(self) -> list[Listing]:
        site, needed = self._site, self._solution.needed
        covers = np.array([site.from_bed(each.value) if each else None for each in needed.values()], float)
        columns = [
            Curve("check", "", np.array([CHECKLISTS["burial"].titles[name] for name in needed]), "Check"),
            Curve("cover_needed", "m", covers + site.rules.scour_allowance, "Cover needed"),
            Curve("remark", "", np.where(np.isnan(covers), "no cover that there is room for is enough", ""), ""),
        ]
        caption = (
            "With the inputs that are listed below, the safety factor and the allowance for scour. A check's "
            "utilisation is the cover that it needs over the cover that is left after scour."
        )
        return [Listing("covers", "Cover needed by each check", caption, columns, np.arange(len(needed)))]

    def _hump_charts(self, height: float) -> list[Chart]:
        assert self._solution.curves.by_hump
        heights, covers = self._solution.curves.by_hump
        labels = {"in_still_water": "In still water", "with_wave": "With the wave"}
        curves = [Curve(f"cover_{name}", "m", values, labels[name]) for name, values in covers.items()]
        caption = (
            "The cover that upheaval needs, with the safety factor and the allowance for scour, but without any "
            "build-up. Read the trench's tolerance from it, and check that height by a run."
        )
        for each in curves:
            if np.isnan(each.values).any():
                lowest = heights[np.isnan(each.values)][0]
                caption += f" {each.label}, there is no room for the cover that a hump of {lowest:.2g} m needs."
        drawn = [each for each in curves if not np.isnan(each.values).all()]
        chart = Chart(
            name="cover_against_hump",
            title="Cover against the hump's height",
            caption=caption,
            axis=Curve("imperfection_height", "m", heights, "Height of the hump"),
            panels=[Panel("Cover needed" if len(drawn) > 1 else "Cover needed in still water", drawn)],
            marks=[(height, "this case")],
        )
        return [chart] if drawn else []


class BurialExhibits(CoverExhibits):
    def __init__(self, solution: BurialSolution, waves: WaveAction) -> None:
        super().__init__(solution)
        self._waves, self._bed = waves, solution.margins.bed
        self._balance, *_ = seepage_balances(self._site, waves)
        self._zones = liquefied_depths(waves.liquefied, self._bed.liquefied_depth)

    @property
    def _results(self) -> WaveResults:
        assert self._solution.of_waves
        return self._solution.of_waves

    @property
    def _cover(self) -> float:
        return self._solution.curves.cover

    def figures(self) -> list[Chart | Drawing]:
        return [
            *super().figures(),
            *self._build_up_drawings(),
            *([self._cover_chart()] if self._solution.curves.forces else []),
            *self._margin_charts(),
            self._pipe.pressure_drawing(),
            *soil_charts(self._waves.setting),
        ]

    def sketch(self) -> Sketch:
        site, required, setting = self._site, self._solution.required, self._waves.setting
        solver, remark = self._results.first_solver, ""
        if site.pipe.cover is None and required is None:
            remark = "No cover is enough: the pipe is drawn at one that was tried."
        elif site.pipe.cover is None and required is not None:
            # The allowance for scour may put the pipe deeper than there is room, so only its place is changed.
            solver = replace(
                solver, solids=(Solid.of_pipe(site.pipe_under(required.value + site.rules.scour_allowance)),)
            )
            remark = "The pipe has the cover that it needs with the inputs that are listed below."
        return pipe_sketch(pipe_view(setting, solver, setting.sea.typical_length), self._zones, remark)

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
        setting, response = self._waves.setting, self._solution.curves.whole_field
        assert response
        no_gauges = Gauges(setting.sea, np.zeros((2, 0)), np.zeros(0))
        return PipeExhibits(setting, response, no_gauges, self._zones, with_multipoles=False)

    def _build_up_drawings(self) -> list[Drawing]:
        setting, level, unknown = self._bed.setting, self._bed.if_loose or self._bed.known, self._bed.unknown
        if setting is None or level is None or not level.history.largest.any():
            return []
        drawing = ratio_drawing(setting, level, self._cover + self._site.diameter)
        assumed = f" This is only a screening, with loose soil assumed for {' and '.join(unknown)}." if unknown else ""
        return [replace(drawing, caption=drawing.caption + assumed)]

    def _cover_chart(self) -> Chart:
        paper, trough, critical = self._results.paper, self._results.paper_under_trough, self._solution.curves.critical
        covers, ours = list(self._solution.curves.forces), list(self._solution.curves.forces.values())
        theirs = [paper.at(cover).forces for cover in covers]
        surface = self._site.line.surface

        def papers(*names: str) -> list[Curve]:
            return [Curve(name, "N/m", _column(theirs, name), name.replace("_", " ").capitalize()) for name in names]

        margins = [
            Curve("finite_element_margin", "N/m", _column(ours, "margin"), "Finite elements", "points"),
            Curve("margin", "N/m", _column(theirs, "margin"), "Paper, worst instant"),
        ]
        if trough:
            at_trough = [trough.at(cover).forces for cover in covers]
            margins.append(Curve("margin_at_trough", "N/m", _column(at_trough, "margin"), "Paper, trough", "dashed"))
        uplift = Curve("finite_element_uplift", "N/m", _column(ours, "uplift"), "Uplift, finite elements", "points")
        return Chart(
            name="forces_against_cover",
            title="Forces against cover",
            caption="After Fig. 7 of Qi et al. (2016), so by the seepage criterion alone. Lines follow the paper's "
            "method, at each cover's worst instant unless marked. The pipe floats where the margin is negative.",
            axis=Curve("cover", "m", np.subtract(covers, surface), "Cover"),
            panels=[
                Panel("Margin", margins),
                Panel("On the pipe", [uplift, *papers("uplift", "soil_resistance", "submerged_weight")]),
                Panel("On the soil above", papers("soil_weight", "seepage_force", "shear_resistance")),
            ],
            marks=[(critical.value - surface, "critical cover")] if critical else [],
        )

    def _margin_charts(self) -> list[Chart]:
        balance, exact, cover = self._balance, self._results.paper.balance, self._cover
        ours = balance.history(cover, self._waves.uplifts.at(cover).transfer)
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


def _on_hump(limit: PipeAtLimit) -> Chart:
    hump, lifted = limit.hump, limit.shape
    beyond = np.linspace(lifted.x[-1], 1.2 * max(lifted.x[-1], hump.half_length), 30)[1:]
    x, level = np.append(lifted.x, beyond), np.append(lifted.level, hump.as_laid(beyond))
    shapes = [
        Curve("level", "m", level, "At the limit point"),
        Curve("as_laid", "m", hump.as_laid(x), "As laid", "dashed"),
    ]
    return Chart(
        name="pipe_on_hump",
        title="The pipe on its hump",
        caption=f"One side of the apex, under the least download that holds it, {lifted.download:.0f} N/m.",
        axis=Curve("distance", "m", x, "Distance from the apex"),
        panels=[Panel("Level", shapes), Panel("Lift", [Curve("lift", "m", level - hump.as_laid(x))])],
    )
