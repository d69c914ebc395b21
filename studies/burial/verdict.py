"""From the checks to the cover that is required, and the verdict on the one that is given."""

import math
from typing import Literal

from mudline.model.outcome.outcome import Checked, Danger, Finding, Headline, Notes, Solved
from mudline.studies.burial.check import Check
from mudline.studies.burial.site import BurialSetting

Verdict = Literal["safe", "unsafe", "unproven"]
TITLES = {
    "seepage": "Momentary balance, seepage criterion",
    "overburden": "Momentary balance, overburden criterion",
    "build-up": "Build-up of pore pressure",
}
OUTCOMES = {True: "passes", False: "fails", None: "not checked"}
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
    which = Solved("governed_by", governs.name)
    if governs.cover is None:
        remedy = "more weight, an anchor or a rock cover"
        if governs.name == "build-up":
            remedy = "denser or coarser soil round it, or a rock cover"
        if burial.setting.centre_line.surface:
            remedy = f"more backfill, {remedy}"
        warning = Danger(
            f"There is no safe cover: {burial.limit}, and even at the bottom the pipe would float or lie in liquefied "
            f"soil. It needs {remedy}."
        )
        none = "With the backfill as it is, no cover" if burial.setting.centre_line.surface else "No cover"
        finding = Headline(f"{none} is enough, and {_GOVERNORS[governs.name]} governs.")
        return [Solved("required_cover", None), which, finding, warning]

    cover = governs.cover + rules.scour_allowance
    passing = "every check" if all(check.made for check in checks) else "the momentary checks alone"
    from_bed = burial.from_bed(cover)
    text = (
        f"The pipe needs {rounded_up(from_bed or 0)} m of cover to pass {passing}, and {_GOVERNORS[governs.name]} "
        "governs."
    )
    if from_bed == 0:
        text = f"The pipe passes {passing} with no cover: its crown may be level with the bed."
    if rules.scour_allowance:
        text += f" That includes {rules.scour_allowance:g} m for scour."
    notes: Notes = [Solved("required_cover", from_bed, governs.error), which, Headline(text)]
    if cover > burial.room:
        notes.append(Danger(f"With its allowance for scour the pipe does not fit, since {burial.limit}."))
    return notes


def verdict(burial: BurialSetting, checks: list[Check]) -> Notes:
    """Nothing, unless the case gives a cover. The momentary checks come first, and build-up last."""
    given, cover, scour = burial.pipe.cover, burial.cover_after_scour, burial.rules.scour_allowance
    if given is None:
        return []
    if cover is None:
        bared = f"With {given:g} m of cover the pipe is unsafe: {scour:g} m of scour would lay it bare."
        return [Solved("verdict", "unsafe"), Headline(bared)]

    word, why = _word(checks, exposed=cover < 0)
    after_scour = f", and {given - scour:g} m after scour," if scour else ""
    if trench := burial.setting.case.trench:
        after_scour += f" and {trench.fill:g} m of backfill" if trench.surface else ""
    headline = f"With {given:g} m of cover{after_scour} the pipe is {word}: {why}."
    notes: Notes = [Solved("verdict", word), Headline(headline)]
    if word != "safe" and checks[0].name == "seepage" and _passed(checks[0]):
        notes.append(
            Finding("The safety factor among the results is of the seepage criterion alone, and does not make it safe.")
        )
    if any(check.at_given_cover and check.at_given_cover.doubtful for check in checks):
        notes.append(Danger("The margin is smaller than its error estimate, so the verdict could go either way."))
    governs = governing(checks)
    safe_from = math.inf if governs.cover is None else governs.cover - governs.error
    if 0 <= cover < safe_from and burial.room >= cover and False not in map(_passed, checks):
        warning = (
            f"The pipe passes at {given - scour:g} m of cover, but not at every deeper one: see the required cover."
        )
        notes.append(Danger(warning))
    return notes


def each_check(burial: BurialSetting, checks: list[Check]) -> Notes:
    if burial.cover_after_scour is None:
        return []
    return [
        Checked(
            title=TITLES[check.name],
            outcome=OUTCOMES[check.at_given_cover.passed],
            usage=_usage(check, burial.cover_after_scour),
            reason=check.at_given_cover.reason,
        )
        for check in checks
        if check.at_given_cover
    ]


def rounded_up(length: float) -> str:
    """To the centimetre, or for a model in a flume to two digits, so that what is printed is enough."""
    decimals = 3 if length < 0.1 else 2
    return f"{math.ceil(round(length * 10**decimals, 6)) / 10**decimals:.{decimals}f}"


def _usage(check: Check, cover: float) -> float | None:
    """The cover that a check needs, over that which there is. None if that ratio would belie its outcome."""
    if not check.made or check.cover is None or cover <= 0:
        return None
    usage = float(check.cover / cover)
    return usage if (usage <= 1) == _passed(check) else None


def _word(checks: list[Check], exposed: bool) -> tuple[Verdict, str]:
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
    if exposed:
        doubts.append("its crown is exposed, and the flow's drag and lift on it are not checked")
    return ("unproven", ", and ".join(doubts)) if doubts else ("safe", "it passes every check below")


def _passed(check: Check) -> bool | None:
    return check.at_given_cover.passed if check.at_given_cover else None
