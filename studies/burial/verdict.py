"""From the checks to the cover that is required, and the verdict on the one that is given."""

import math
from typing import Literal

from mudline.model.outcome.notes import Caution, Finding, Notes, Solved
from mudline.studies.burial.check import Check
from mudline.studies.burial.site import BurialSetting

Verdict = Literal["safe", "unsafe", "unproven"]
TITLES = {
    "seepage": "Momentary balance, seepage criterion",
    "overburden": "Momentary balance, overburden criterion",
    "build-up": "Build-up of pore pressure",
}
OUTCOMES = {True: "passes", False: "fails", None: "is not checked"}
_GOVERNORS = {"seepage": "the seepage criterion", "overburden": "the overburden criterion", "build-up": "build-up"}


def governing(checks: list[Check]) -> Check:
    """Among those that were made. Of two that need the same cover, the earlier."""
    best = checks[0]
    for check in checks[1:]:
        if check.made and best.cover is not None and (check.cover is None or check.cover > best.cover + 1e-9):
            best = check
    return best


def required_cover(burial: BurialSetting, checks: list[Check]) -> Notes:
    governs, rules = governing(checks), burial.rules
    which = Solved("governed_by", "", governs.name)
    if governs.cover is None:
        remedy = "more weight, an anchor or a rock cover"
        if governs.name == "build-up":
            remedy = "denser or coarser soil round it, or a rock cover"
        warning = Caution(
            f"There is no safe cover: {burial.limit}, and even at the bottom the pipe would float or lie in liquefied "
            f"soil. It needs {remedy}."
        )
        finding = Finding(f"No cover is enough, and {_GOVERNORS[governs.name]} governs.")
        return [Solved("required_cover", "m", None), which, finding, warning]

    cover = governs.cover + rules.scour_allowance
    passing = "every check" if all(check.made for check in checks) else "the momentary checks alone"
    text = f"The pipe needs {cover:.3f} m of cover to pass {passing}, and {_GOVERNORS[governs.name]} governs."
    if cover == 0:
        text = f"The pipe passes {passing} with no cover: its crown may be level with the bed."
    if rules.scour_allowance:
        text += f" That includes {rules.scour_allowance:g} m for scour."
    notes: Notes = [Solved("required_cover", "m", cover, governs.error), which, Finding(text)]
    if cover > burial.room:
        notes.append(Caution(f"With its allowance for scour the pipe does not fit, since {burial.limit}."))
    return notes


def verdict(burial: BurialSetting, checks: list[Check]) -> Notes:
    """Nothing, unless the case gives a cover. The momentary checks come first, and build-up last."""
    given, cover, scour = burial.pipe.cover, burial.cover_after_scour, burial.rules.scour_allowance
    if given is None:
        return []
    if cover is None:
        bared = f"With {given:g} m of cover the pipe is unsafe: {scour:g} m of scour would lay it bare."
        return [Solved("verdict", "", "unsafe"), Finding(bared)]

    word, why = _word(checks)
    after_scour = f", and {cover:g} m after scour," if scour else ""
    headline = f"With {given:g} m of cover{after_scour} the pipe is {word}: {why}."
    notes: Notes = [Solved("verdict", "", word), Finding(headline)]
    if word != "safe" and checks[0].name == "seepage" and _passed(checks[0]):
        notes.append(Finding("The safety_factor above is of the seepage criterion alone, and does not make it safe."))
    if any(check.at_given_cover and check.at_given_cover.doubtful for check in checks):
        notes.append(Caution("The margin is smaller than its error estimate, so the verdict could go either way."))
    governs = governing(checks)
    safe_from = math.inf if governs.cover is None else governs.cover - governs.error
    if cover < safe_from and False not in map(_passed, checks):
        warning = f"The pipe passes at {cover:g} m of cover, but not at every deeper one: see required_cover."
        notes.append(Caution(warning))
    return notes


def each_check(burial: BurialSetting, checks: list[Check]) -> Notes:
    if burial.cover_after_scour is None:
        return []
    return [
        Finding(f"{TITLES[check.name]} {OUTCOMES[check.at_given_cover.passed]}: {check.at_given_cover.reason}.")
        for check in checks
        if check.at_given_cover
    ]


def _word(checks: list[Check]) -> tuple[Verdict, str]:
    *momentary, build_up = map(_passed, checks)
    if not any(momentary):
        return "unsafe", "it fails the momentary balance" + (" and the build-up check" if build_up is False else "")
    if build_up is False:
        return "unsafe", "it fails the check against pore pressure that builds up"
    doubts = []
    if not all(momentary):
        doubts.append("the two criteria of momentary liquefaction disagree")
    if build_up is None:
        doubts.append("pore pressure that builds up could not be checked")
    return ("unproven", ", and ".join(doubts)) if doubts else ("safe", "it passes every check below")


def _passed(check: Check) -> bool | None:
    return check.at_given_cover.passed if check.at_given_cover else None
