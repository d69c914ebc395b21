"""A long linear wave understates the flow under its crest, so a pipe that it loads is also tried in a steep wave."""

from collections.abc import Callable
from dataclasses import replace

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.checks import Check
from mudline.model.outcome.outcome import Description, Fact, Finding, Note, Requirement
from mudline.studies.sea.regular import LONG_WAVES


def also_in_steep_wave(case: Case, analyse: Callable[[Case], Description]) -> Description:
    """Analyse a span or a route. In a long linear wave, a check passes only if it also does so in a steep one."""
    linear = analyse(case)
    ursell = next((note.value for note in linear.notes if isinstance(note, Fact) and note.key == "ursell_number"), 0)
    if not case.wave or case.wave.theory != "linear" or case.wave.standing or ursell <= LONG_WAVES:
        return linear
    try:
        theory, steep = "stream", analyse(case.with_values({"wave.theory": "stream", "wave.breaking": "limit"}))
    except ConvergenceError:  # the very longest waves have no stream function
        theory, steep = "cnoidal", analyse(case.with_values({"wave.theory": "cnoidal"}))
    with_steep = f'With wave.theory = "{theory}"'
    checks = {note.name: note for note in steep.notes if isinstance(note, Check)}
    needs = (note for note in steep.notes if isinstance(note, Requirement))

    def weighed(note: Note) -> Note:
        if isinstance(note, Requirement) and (other := next(needs)).demand > note.demand:
            return replace(other, sentence=f"{other.sentence} That is in a {theory} wave, which is here the worse.")
        if isinstance(note, Check) and checks[note.name].status not in ("passed", "not applicable"):
            reason = f"{with_steep} it does not pass: {checks[note.name].reason}"
            return note.doubted(reason, f"{note.subject} passes only by linear theory, which fits this wave badly")
        return note

    said = Finding(
        f'This wave is too long and steep for linear theory, so every check was also made with theory = "{theory}". '
        "The tables and figures are those of the linear wave."
    )
    return Description([*map(weighed, linear.notes), said], linear.exhibits)
