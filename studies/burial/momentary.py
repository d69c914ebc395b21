"""The checks against each wave's own lift, by both criteria of liquefaction."""

from dataclasses import dataclass

from mudline.model.outcome.outcome import Notes, Remark, Solved
from mudline.model.pipe.pipe import Criterion
from mudline.studies.bed.liquefaction import LOOSER_IN_TRENCH, Liquefaction
from mudline.studies.burial.check import Check
from mudline.studies.burial.criterion import CriterionBalance
from mudline.studies.burial.critical import CriticalCover, find_critical_cover
from mudline.studies.burial.site import BurialSetting
from mudline.studies.burial.uplifts import Uplifts
from mudline.studies.reporting import tolerance_missed

_KEYS: dict[Criterion, str] = {"seepage": "critical_cover", "overburden": "critical_cover_overburden"}


@dataclass(frozen=True, kw_only=True)
class Momentary:
    unfactored: dict[Criterion, CriterionBalance]
    critical: dict[Criterion, CriticalCover]  # by both criteria, with no safety factor
    chosen: list[CriterionBalance]  # the case's criteria, with its factor
    checks: list[Check]  # one for each of those
    uplifts: Uplifts


def check_momentary(burial: BurialSetting, liquefied: Liquefaction, start: float | None) -> Momentary:
    """`start` is a guess at the critical cover."""
    care = LOOSER_IN_TRENCH if burial.setting.case.trench else 1
    uplifts, factor = Uplifts(burial, liquefied.fine.profile, care), burial.rules.safety_factor
    unfactored, critical = {}, {}
    for name in _KEYS:
        unfactored[name] = CriterionBalance.of(name, burial, liquefied)
        critical[name] = find_critical_cover(unfactored[name], uplifts, start)
        uplifts = critical[name].uplifts

    chosen, checks = [], []
    for name in burial.rules.criteria:
        criterion, needed = unfactored[name], critical[name]
        if factor != 1:
            criterion = criterion.with_changes(safety_factor=factor)
            needed = find_critical_cover(criterion, uplifts)
            uplifts = needed.uplifts
        cover = burial.cover_after_scour
        judgement = None if cover is None else criterion.judged(cover, *uplifts.solve(cover))
        missed = tolerance_missed(burial.setting.case, ["required_cover"], needed.excess) if factor != 1 else []
        chosen.append(criterion)
        checks.append(
            Check(name=name, cover=needed.cover, error=needed.error or 0, at_given_cover=judgement, notes=missed)
        )
    return Momentary(unfactored=unfactored, critical=critical, chosen=chosen, checks=checks, uplifts=uplifts)


def critical_cover_notes(burial: BurialSetting, momentary: Momentary) -> Notes:
    notes: Notes = []
    for name, key in _KEYS.items():
        found = momentary.critical[name]
        notes += [
            Solved(key, burial.from_bed(found.cover), found.error),
            *tolerance_missed(burial.setting.case, [key], found.excess),
        ]
    return notes + _clay_in_liquefied_zone(burial, momentary)


def _clay_in_liquefied_zone(burial: BurialSetting, momentary: Momentary) -> Notes:
    depth = max(criterion.fine.liquefied for criterion in momentary.chosen)
    line = burial.setting.centre_line
    clays = [
        key
        for (key, soil), top in zip(line.soils.items(), -line.bed.levels, strict=False)
        if soil.is_clay and top < depth
    ]
    if not clays:
        return []
    return [
        Remark(
            f"The zone that counts as liquefied, {depth:.3g} m deep, reaches into the clay of {clays[0]}. The criteria "
            "know nothing of its strength, so they ask for more cover there than it needs."
        )
    ]
