"""The report of a sweep along a line, with its chart."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.digits import number
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.outcome.checks import CHECKLISTS
from mudline.model.outcome.exhibits import Chart, Curve, Panel, Style
from mudline.studies.reporting import life_in_years, rounded_up
from mudline.summary.text import percentage_of_limit
from mudline.sweeps.line import SAME_PLACE, KPLine, LineSection, Stretch
from mudline.sweeps.plot import PlottedColumn
from mudline.version import __version__

_WORST_FIRST = ("unsafe", "not solved", "unproven", "safe")
_MOST_EXPLAINED, _MOST_WARNINGS, _MOST_ROWS_NAMED = 200, 30, 12
_OF_A_SPAN = {"span.length": "Length (m)", "span.gap": "Gap (m)", "span.surveyed_gap": "Surveyed gap (m)"}
_NOT_SOLVED = "Not solved"
_VERDICTS: tuple[Style, ...] = ("safe", "unproven", "unsafe")
_MARGIN = 0.02  # of the line's length, beyond each end


class _Explained(NamedTuple):
    place: str
    labels: str
    row: int
    verdict: str
    reasons: list[str]


def gaps_and_overlaps(line: KPLine) -> list[str]:
    gaps = [f"There is a gap at {_kp(each)}: no section covers it, so it is not checked." for each in line.gaps]
    overlaps = [f"There is an overlap at {_kp(each)}: more than one row covers it." for each in line.overlaps]
    return overlaps if line.are_spans else gaps + overlaps


def write_line_report(
    case: Case, line: KPLine, sections: list[LineSection], doubts: list[str], chart: Chart, folder: Path
) -> None:
    """Write the report, whose chart must be in the folder already."""
    from mudline.writers.pages.rendering import embedded, render

    not_safe = [each for each in sections if each.verdict not in ("safe", None)]
    not_safe.sort(key=lambda each: _WORST_FIRST.index(str(each.verdict)))
    applying = (check for each in sections for check in each.checks if check.status != "not applicable")
    titles = {check.name: check.title for check in applying}
    checklist = CHECKLISTS.get(case.analysis)
    shown = {key for each in sections for key, value in (each.given | each.cells).items() if value is not None}
    page = render(
        "line",
        title=case.title or f"{case.analysis.capitalize()} analysis along a line",
        case=case,
        version=__version__,
        verdict=_verdict(line, sections),
        answer=_answer(line, sections),
        not_covered=checklist.not_covered if checklist else (),
        not_safe=[_explained(each) for each in not_safe[:_MOST_EXPLAINED]],
        unexplained=max(len(not_safe) - _MOST_EXPLAINED, 0),
        doubts=doubts[:_MOST_EXPLAINED],
        chart=chart,
        png=embedded(folder / "sweep.png"),
        headings=list(_leading_cells(sections[0], shown)),
        check_titles=list(titles.values()),
        rows=[
            (_leading_cells(each, shown).values(), each.verdict or "", _check_cells(each, titles)) for each in sections
        ],
        warnings=_warnings(sections),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _kp(place: Stretch) -> str:
    return f"KP {place.start:.3f}" + (f" to {place.end:.3f}" if place.end > place.start else "")


def _verdict(line: KPLine, sections: list[LineSection]) -> str:
    """Give the worst of the sections' verdicts. A line with a stretch that was not checked is not safe."""
    verdicts = {each.verdict for each in sections}
    if verdicts == {None}:
        return ""
    if "unsafe" in verdicts:
        return "unsafe"
    return "safe" if verdicts == {"safe"} and (line.are_spans or not line.gaps) else "unproven"


def _answer(line: KPLine, sections: list[LineSection]) -> list[str]:
    whole = Stretch(sections[0].place.start, max(each.place.end for each in sections))
    noun = "cases" if len(sections) > len(line.places) else "spans" if line.are_spans else "sections"
    counts = Counter(each.verdict for each in sections)
    tally = [f"{counts[each]} {each}" for each in _WORST_FIRST if counts[each]]
    tally += [f"{counts[None]} with no verdict"] if counts[None] else []
    said = [f"The {noun} from {_kp(whole)}: {', '.join(tally)}."]
    if line.are_spans:
        said.append("Each span is taken alone, and the pipe between them is not checked.")
    elif not line.has_lengths:
        said.append("Each row is one place, and nothing between them is checked.")
    elif line.gaps:
        said.append(f"Gaps between the sections leave {sum(end - start for start, end in line.gaps):.3f} km unchecked.")
    scopes = Counter(each.verdict_scope for each in sections if each.verdict_scope)
    return said + [f"For {count} of them the verdict holds only {scope}." for scope, count in scopes.items()]


def _explained(section: LineSection) -> _Explained:
    at_fault = [check for check in section.checks if check.status == "failed" or check.is_open]
    at_fault.sort(key=lambda check: check.is_open)
    reasons = [f"{check.title}, {check.status}: {check.reason}." for check in at_fault] or [section.cells["error"]]
    given, needed = section.given.get("pipe.cover"), section.cells.get("required_cover")
    if given is not None and needed is not None and needed > given:
        reasons.insert(0, f"It needs {rounded_up(needed)} m of cover, and has {given:g} m.")
    labels = ", ".join(str(text) for text in section.labels.values() if text)
    return _Explained(_kp(section.place), labels, section.number, str(section.verdict), reasons)


def _leading_cells(section: LineSection, shown: set[str]) -> dict[str, str]:
    """`shown` are the keys that any section of the line gives or has a result for."""
    cells = {"Row": str(section.number), "KP (km)": _kp(section.place).removeprefix("KP ")}
    for heading, text in section.labels.items():
        cells[f"{heading} (given)" if heading in cells else heading] = "" if text is None else str(text)
    for key, heading in _OF_A_SPAN.items():
        if key in shown:
            cells[heading] = "" if (value := section.given.get(key)) is None else number(value)
    if "fatigue_life" in shown:
        life, has_no_life = section.cells.get("fatigue_life"), section.cells.get("fatigue_usage") != 0
        cells["Life (years)"] = life_in_years(life) if life is not None else "" if has_no_life else "no damage"
    if "required_cover" in section.cells:
        given, needed = section.given.get("pipe.cover"), section.cells["required_cover"]
        cells["Cover given (m)"] = "" if given is None else number(given)
        no_cover = "" if section.cells["error"] else "none is enough"
        cells["Cover needed (m)"] = no_cover if needed is None else rounded_up(needed)
    return cells


def _check_cells(section: LineSection, titles: dict[str, str]) -> list[tuple[str, str, str]]:
    """Give each check's status, utilisation and reason."""
    own = {each.name: (each.status, percentage_of_limit(each.utilisation), each.reason) for each in section.checks}
    return [own.get(name, ("", "", "")) for name in titles]


def _warnings(sections: list[LineSection]) -> list[str]:
    """Give each warning once, with the rows that have it. Each row's first is its gravest, so those lead."""
    rows_of: dict[str, list[str]] = {}
    ranked = ((rank, each.number, warning) for each in sections for rank, warning in enumerate(each.warnings))
    for _, row, warning in sorted(ranked):
        rows_of.setdefault(warning, []).append(str(row))
    said = []
    for warning, rows in list(rows_of.items())[:_MOST_WARNINGS]:
        named = ", ".join(sorted(rows, key=int)[:_MOST_ROWS_NAMED]) + (
            " and more" if len(rows) > _MOST_ROWS_NAMED else ""
        )
        where = "Every row" if len(rows) == len(sections) else f"Row{'s' * (len(rows) > 1)} {named}"
        said.append(f"{where}: {warning}")
    return said + (["sweep.csv has the other warnings."] if len(rows_of) > _MOST_WARNINGS else [])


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
