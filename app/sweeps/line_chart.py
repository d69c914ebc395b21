"""The chart of a sweep along its KP."""

from collections.abc import Sequence

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Panel, Style
from mudline.sweeps.line import SAME_PLACE, KPLine, LineSection
from mudline.sweeps.plot import PlottedColumn

_NOT_SOLVED = "Not solved"
_VERDICTS: tuple[Style, ...] = ("safe", "unproven", "unsafe")
_MARGIN = 0.02  # of the line's length, beyond each end


def line_chart(line: KPLine, sections: list[LineSection], results: Sequence[PlottedColumn]) -> Chart:
    """Draw the water's depth, the `results` or the cover needed against that given, and the governing check."""
    as_steps = line.has_lengths and not line.are_spans
    ends = np.array([section.place for section in sections])
    solid: Style = "line" if as_steps else "points"

    def curve(unit: str, values: Sequence[float | None], label: str = "", style: Style = solid) -> Curve:
        along, drawn = _steps(ends, np.array(values, float)) if as_steps else (ends.mean(axis=1), values)
        return Curve("", unit, np.array(drawn, float), label, style, along)

    def given(key: str) -> list[float | None]:
        return [section.given.get(key) for section in sections]

    panels = [Panel("Water depth", [curve("m", given("water.depth"))], downward=True)]
    if any("required_cover" in section.cells for section in sections):
        needed = curve("m", [section.cells["required_cover"] for section in sections], "Needed")
        panels.append(
            Panel("Cover", [needed, curve("m", given("pipe.cover"), "Given", "dashed" if as_steps else "rings")])
        )
    if any(section.cells.get("deflection_max") for section in sections):
        panels.append(Panel("Span length", [curve("m", given("span.length"))]))
    for each in results:
        in_order = curve(each.unit, [each.values[section.number - 1] for section in sections])
        panels.append(Panel(each.label, [in_order], logarithmic=each.unit == "year"))
    panels = [panel for panel in panels if any(np.isfinite(each.values).any() for each in panel.curves)]
    if any(section.verdict for section in sections):
        panels.append(_governing_checks(sections))

    margin = _MARGIN * np.ptp(ends)
    axis = Curve("kp", "km", np.array([ends.min() - margin, ends.max() + margin]), "KP")
    caption = "A result is missing where its row has none, as where no cover is enough."
    return Chart("sweep", "Along the line", caption, axis, panels)


def _steps(ends: Array, values: Array) -> tuple[Array, Array]:
    """Hold each value over its section, and join it to the next only where they meet."""
    meets_next = np.append(np.isclose(ends[:-1, 1], ends[1:, 0], rtol=0, atol=SAME_PLACE), False)
    along = np.column_stack([ends, ends[:, 1]])
    return along.ravel(), np.column_stack([values, values, np.where(meets_next, values, np.nan)]).ravel()


def _governing_checks(sections: list[LineSection]) -> Panel:
    """Draw each section as a bar in its verdict's colour, level with the name of its worst check."""
    titles = [section.governing.title if section.governing else _NOT_SOLVED for section in sections]
    names = list(dict.fromkeys(titles))
    curves = []
    for verdict in _VERDICTS:
        along, level = list[float](), list[float]()
        for section, title in zip(sections, titles, strict=True):
            if verdict == (section.verdict if section.verdict in _VERDICTS else "unproven"):
                along += [*section.place, np.nan]
                level += [names.index(title)] * 3
        curves.append(Curve("", "", np.array(level), verdict.capitalize(), verdict, np.array(along)))
    return Panel("Governing check", curves, names=names)
