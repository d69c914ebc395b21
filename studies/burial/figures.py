"""The figures, ParaView scene and mesh of the `burial` analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mudline.analytic.pipe.flotation import Forces
from mudline.fem.pipe.solver import PipeSolver
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Listing, Panel, Scene
from mudline.model.outcome.sketch import Sketch
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.build_up.figures import BuildUpExhibits
from mudline.studies.burial.build_up.level import BedBuildUp
from mudline.studies.burial.check import Check
from mudline.studies.burial.momentary import Momentary
from mudline.studies.burial.paper import PapersMethod
from mudline.studies.burial.verdict import OUTCOMES, TITLES
from mudline.studies.pipe.figures import PipeExhibits
from mudline.studies.pipe.sketch import pipe_sketch
from mudline.studies.sea.charts import time_charts

_MORE_SOLVES = 4  # for the points on the chart


class BurialExhibits(Exhibits):
    def __init__(
        self, momentary: Momentary, paper: PapersMethod, cover: float | None, checks: list[Check], built_up: BedBuildUp
    ) -> None:
        """With no safe cover and none given, the pipe is shown at its deepest."""
        self._critical, self._balance = momentary.critical["seepage"].cover, momentary.unfactored["seepage"].fine
        self._uplifts, self._burial = momentary.uplifts, momentary.uplifts.burial
        self._paper, self._checks, self._built_up = paper, checks, built_up
        self._cover = max(self._burial.deepest, 0) if cover is None else cover

    def figures(self) -> list[Chart | Drawing]:
        drawing = self._pipe.pressure_drawing()
        has_covers = self._burial.deepest > 0 and self._cover >= 0
        return [
            *self._build_up_drawings(),
            *([self._cover_chart()] if has_covers else []),
            *self._margin_charts(),
            drawing,
        ]

    def sketch(self, found: Mapping[str, Any]) -> Sketch:
        if self._burial.pipe.cover is not None:
            return self._pipe.sketch(found)
        if found["required_cover"] is None:
            return self._pipe.sketch(found, "No cover is enough: the pipe is drawn at one that was tried.")
        pipe = replace(self._burial.pipe_under(0), cover=found["required_cover"])
        return pipe_sketch(self._burial.setting, self._solver_round(pipe), found, "The pipe has its required cover.")

    def _solver_round(self, pipe: BuriedPipe) -> PipeSolver:
        """The allowance for scour may put the pipe deeper than there is room, so only its place is changed."""
        return replace(self._uplifts.response(self._cover).solver, pipe=pipe)

    def listings(self) -> list[Listing]:
        checks, scour = self._checks, self._burial.rules.scour_allowance
        scour -= self._burial.setting.centre_line.surface
        needed = [check.cover + scour if check.made and check.cover is not None else np.nan for check in checks]
        notes = [
            "" if np.isfinite(cover) else "no cover is enough" if check.made else "unknown"
            for check, cover in zip(checks, needed, strict=True)
        ]
        columns = [
            Curve("check", "", np.array([TITLES[check.name] for check in checks]), "Check"),
            Curve("cover_needed", "m", np.array(needed), "Cover needed"),
            Curve("remark", "", np.array(notes), ""),
        ]
        judged = self._burial.cover_after_scour is not None
        if judged:
            outcomes = [OUTCOMES[check.at_given_cover.passed if check.at_given_cover else None] for check in checks]
            columns.append(Curve("outcome", "", np.array(outcomes), f"At {self._burial.pipe.cover:g} m"))
        caption = "The covers include the case's safety factor and its allowance for scour."
        caption += (
            " A check's usage is the cover that it needs over the cover that is left after scour." if judged else ""
        )
        return [Listing("checks", "Cover needed by each check", caption, columns, np.arange(len(checks)))]

    def scenes(self) -> list[Scene]:
        return self._pipe.scenes()

    def mesh(self) -> Grid:
        return self._pipe.mesh()

    def sample(self, x: Array, z: Array) -> dict[str, Array]:
        return self._pipe.sample(x, z)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return self._pipe.in_soil(x, y, z)

    def for_skfem(self, term: int | None) -> tuple[Any, Callable[[Array, Array], dict[str, Array]]]:
        return self._pipe.for_skfem(term)

    @cached_property
    def _pipe(self) -> PipeExhibits:
        return PipeExhibits(self._burial.setting, self._uplifts.response(self._cover))

    def _build_up_drawings(self) -> list[Drawing]:
        setting, level, unknown = self._built_up.setting, self._built_up.level, self._built_up.unknown
        if setting is None or level is None or not level.history.largest.any():
            return []
        drawing = BuildUpExhibits(setting, [self._cover + 2 * self._burial.site.radius], level, None).ratio_drawing()
        assumed = f" This is only a screening, with loose soil assumed for {' and '.join(unknown)}." if unknown else ""
        return [replace(drawing, caption=drawing.caption + assumed)]

    def _covers_shown(self) -> Array:
        """From the liquefied depth to well past every answer. A few more of them are solved first."""
        uplifts, paper = self._uplifts, self._paper
        marked = max(self._cover, self._critical or 0, paper.cover or 0)
        end = min(marked + max(0.6 * marked, 2 * self._burial.site.radius), self._burial.deepest)
        start = min((paper.trough or paper).balance.liquefied, self._cover)
        start = start if start < end else 0.0
        for cover in np.linspace(min(self._balance.liquefied, self._cover), end, _MORE_SOLVES).tolist():
            uplifts.solve(cover)
        return np.union1d(np.linspace(start, end, 61), [cover for cover in uplifts.solved if start <= cover <= end])

    def _solved_forces(self, cover: float) -> Forces | None:
        solved = self._uplifts.solved.get(cover)
        return self._balance.worst(cover, solved.transfer)[1] if solved else None

    def _cover_chart(self) -> Chart:
        paper, covers, surface = self._paper, self._covers_shown(), self._burial.setting.centre_line.surface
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
        ours = balance.history(cover, self._uplifts.solve(cover).transfer)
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
            f"With {self._burial.from_bed(cover):.3f} m of cover, by the seepage criterion.",
            panels,
            worst,
        )
        return [replace(chart, marks=[(worst, "worst instant")]) for chart in charts]


def _column(forces: Sequence[Forces | None], name: str) -> Array:
    return np.array([getattr(each, name) if each else np.nan for each in forces], float)
