"""The figures of upheaval: the pipe on its hump, and the cover against the hump's height."""

import numpy as np

from mudline.analytic.pipe.flotation import covers_to_try, critical_cover
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Panel
from mudline.studies.burial.balance import CoverBalance
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.burial.upheaval import Upheaval
from mudline.studies.levels import Estimate

_HEIGHTS = np.array([0.2, 0.4, 0.6, 0.8, 1, 1.3, 1.6])  # of the case's


class UpheavalExhibits(Exhibits):
    def __init__(self, site: PipeSite, under_waves: list[CoverBalance]) -> None:
        self._site, self._under_waves = site, under_waves

    def figures(self) -> list[Chart]:
        upheaval = self._site.upheaval
        return [_on_hump(upheaval), self._cover_chart(upheaval)] if upheaval else []

    def _cover_chart(self, upheaval: Upheaval) -> Chart:
        site, heights = self._site, upheaval.hump.height * _HEIGHTS
        downloads = [upheaval.download_over(height) for height in heights.tolist()]

        def curve(name: str, label: str, covers: list[float | None]) -> Curve:
            return Curve(name, "m", np.array(covers, float) - site.surface + site.rules.scour_allowance, label)

        factor, deepest = site.rules.safety_factor, site.outweighing_cover(0)
        curves = [
            curve(
                "cover_in_still_water",
                "In still water",
                [upheaval.still_water_cover(each, factor, deepest) for each in downloads],
            )
        ]
        if self._under_waves:
            curves.append(
                curve("cover_with_wave", "With the wave", [self._cover_under_waves(each) for each in downloads])
            )
        return Chart(
            name="cover_against_hump",
            title="Cover against the hump's height",
            caption="The cover that upheaval needs, with the safety factor and the allowance for scour. Read the "
            "trench's tolerance from it, and check that height by a run: these points are solved roughly.",
            axis=Curve("imperfection_height", "m", heights, "Height of the hump"),
            panels=[Panel("Cover needed", curves)],
            marks=[(upheaval.hump.height, "this case")],
        )

    def _cover_under_waves(self, download: float) -> float | None:
        balances = [each.against_upheaval(each.fine.site, Estimate(download, 0)) for each in self._under_waves]
        uplifts, liquefied = balances[0].uplifts, max(each.fine.liquefied for each in balances)
        covers = covers_to_try(self._site.in_soil, liquefied, uplifts.site.deepest)

        def margin(cover: float) -> float:
            return min(each.margin(cover) for each in balances)

        if (first_guess := critical_cover(margin, covers)) is not None:
            uplifts.solve(first_guess, uplifts.roughest)
        return critical_cover(margin, covers)


def _on_hump(upheaval: Upheaval) -> Chart:
    hump, lifted = upheaval.hump, upheaval.at_limit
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
