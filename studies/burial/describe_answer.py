"""The answer of a burial: its verdict, and the cover and the backfill that the pipe needs."""

import math
from dataclasses import replace

from mudline.model.outcome.checks import Check
from mudline.model.outcome.outcome import Caution, Danger, Judged, Notes, Requirement
from mudline.studies.burial.describe_checks import burial_checks
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.solve import Backfill, BurialSolution
from mudline.studies.reporting import listed, results_of, rounded_down, rounded_up

_GOVERNORS = {
    "seepage": "the seepage criterion",
    "overburden": "the overburden criterion",
    "build-up": "build-up",
    "upheaval": "upheaval",
    "scour": "the allowance for scour",
    "none": "no check",
}
_FATES = {
    "seepage": "float",
    "overburden": "float",
    "build-up": "be set free by the pressure that builds up",
    "upheaval": "buckle upwards",
}


def answer(solution: BurialSolution) -> Notes:
    site, shear = solution.margins.site, solution.clay_shear
    at_required = burial_checks(solution.margins, solution.at_required, shear)
    if site.pipe.cover is None:
        return [replace(_required_cover(solution, at_required, []), has_the_checks=True)]
    checks = [_with_utilisation(each, solution) for each in burial_checks(solution.margins, solution.at_given, shear)]
    return [
        Judged(f"With {_as_given(site)} the pipe", "" if solution.margins.waves else "in still water"),
        *checks,
        *([_required_backfill(site, solution.backfill)] if solution.backfill else []),
        _required_cover(solution, at_required, checks),
    ]


def _as_given(site: BurialSite) -> str:
    given, scour, trench = site.pipe.cover or 0.0, site.rules.scour_allowance, site.case.trench
    after_scour = f", and {given - scour:g} m after scour," if scour and site.cover_after_scour is not None else ""
    return f"{given:g} m of cover{after_scour}" + (
        f" and {trench.fill:g} m of backfill" if site.line.surface and trench else ""
    )


def _with_utilisation(check: Check, solution: BurialSolution) -> Check:
    """Give a check the cover that it needs over that which there is, unless that ratio would belie its status."""
    needed, cover = solution.needed.get(check.name), solution.margins.site.cover_after_scour
    if needed is None or cover is None or cover <= 0:
        return check
    utilisation = float(needed.value / cover)
    is_belied = check.status != "passed" if utilisation <= 1 else check.status in ("passed", "not checked")
    return check if is_belied else replace(check, utilisation=utilisation)


def _required_cover(solution: BurialSolution, at_required: list[Check], at_given: list[Check]) -> Requirement:
    site, required, governs = solution.margins.site, solution.required_cover, solution.governed_by
    scour, notes = site.rules.scour_allowance, results_of(solution)
    from_bed = required.value if required else None
    settled_by_cover = [check for check in at_given if check.name in solution.needed]
    is_shallower = required is None or (site.pipe.cover or 0) < required.value - required.error
    if is_shallower and settled_by_cover and all(check.status == "passed" for check in settled_by_cover):
        notes.append(Danger("Some covers that are deeper than the given one fail, so do not let the pipe lie deeper."))

    if from_bed is None:
        sentence, in_short = _no_cover(solution, governs), "have no cover that is enough"
    elif from_bed == 0:
        sentence, in_short = "It needs no cover: its crown may be level with the bed.", "need no cover"
    else:
        in_short = f"need {rounded_up(from_bed)} m of cover"
        sentence = f"The pipe needs {rounded_up(from_bed)} m of cover, and {_GOVERNORS[governs]} governs."
        sentence += f" That includes {scour:g} m for scour." if scour else ""
    demand = math.inf if from_bed is None else from_bed
    return Requirement(demand=demand, sentence=sentence, in_short=in_short, checks=at_required, notes=notes)


def _no_cover(solution: BurialSolution, governs: str) -> str:
    site, trench = solution.margins.site, solution.margins.site.case.trench
    room = f"room for {rounded_down(max(site.from_bed(site.room) or 0, 0), 3)} m of cover"
    if trench and trench.surface:
        limit, remedy = f"With {trench.fill:g} m of backfill no cover is enough", "more backfill"
    elif trench:
        limit, remedy = f"The trench is too shallow: it has {room}", "a deeper trench"
    else:
        limit, remedy = "No cover is enough" + (f": the bed has {room}" if site.room < math.inf else ""), "an anchor"
    if solution.required:
        with_scour = rounded_up(site.from_bed(solution.required.value + site.rules.scour_allowance) or 0)
        return f"{limit}, and with its allowance for scour the pipe needs {with_scour} m."
    other = "denser or coarser soil round it" if governs == "build-up" else "more weight"
    failing = [name for name, cover in solution.needed.items() if cover is None] or [governs]
    if failing[0] in ("seepage", "overburden"):  # the build-up is then not searched
        failing = [name for name in failing if name != "build-up"]
    fate = listed(_FATES[name] for name in failing)
    return f"{limit}, and even at the bottom the pipe could {fate}. It needs {remedy}, {other}, or a rock cover."


def _required_backfill(site: BurialSite, found: Backfill) -> Requirement:
    trench, thickness = site.case.trench, found.thickness
    assert trench
    notes = results_of(found)
    if trench.backfill is None:
        notes.append(Caution("There is no [trench.backfill], so the required backfill is that of the soil of layer.1."))
    sentence = f"At this cover no backfill is enough, not even the full {trench.depth:g} m."
    in_short = "have no backfill that is enough"
    if thickness:
        sentence = f"At this cover the pipe needs {rounded_up(thickness.value)} m of backfill above the trench's floor."
        in_short = f"need {rounded_up(thickness.value)} m of backfill"
    checks = burial_checks(found.margins, found.state, found.clay_shear)
    demand = thickness.value if thickness else math.inf
    return Requirement(demand=demand, sentence=sentence, in_short=in_short, checks=checks, notes=notes)
