"""A build-up's results in words."""

import numpy as np

from mudline.fem.build_up.stepping import LIQUEFIED
from mudline.model.outcome.outcome import Caution, Danger, Finding, Headline, Notes
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.build_up.round_pipe import PipeBuildUp
from mudline.studies.build_up.setting import BuildUpSetting

_FEW_WAVES = 3


def of_level_bed(setting: BuildUpSetting, level: LevelBuildUp) -> Notes:
    history, bed = level.history, setting.on_bed.centre_line.bed
    time = history.time_to_liquefaction
    if not history.largest.any():
        return [Headline("No pore pressure builds up in the level bed.")]
    if time is None:
        worst = history.worst_ratio.argmax()
        return [
            Headline(
                f"The level bed does not liquefy: the pore pressure reaches {share(history.worst_ratio[worst])} of the "
                f"mean effective stress, after {elapsed(history.times[worst])}."
            )
        ]
    to_rock = ", which is down to the rock" if level.depth >= bed.thickness else ""
    notes: Notes = [
        Headline(f"The level bed liquefies after {elapsed(time)}, and to a depth of {level.depth:.3g} m{to_rock}.")
    ]
    _, frequency = setting.states.sea.typical_harmonic
    if time < _FEW_WAVES * 2 * np.pi / frequency:
        notes.append(
            Caution(
                "The bed liquefies within its first few waves. The model averages over many, so that time is rough."
            )
        )
    return notes


def of_pipe(found: PipeBuildUp) -> Notes:
    time, uplift = found.history.time_to_liquefaction, found.refined.values["residual_uplift_max"]
    if not found.history.largest.any():
        return []
    lift = f"It lifts the pipe by up to {uplift:.4g} N/m." if uplift > 0 else "It presses the pipe down throughout."
    if time is None:
        reached = share(found.history.worst_ratio.max())
        at_wall = Headline(
            f"At the pipe's wall the pore pressure reaches {reached} of the mean effective stress. {lift}"
        )
        return [at_wall, *_liquefied_nearby(found)]
    return [
        Headline(f"The pore pressure liquefies the soil at the pipe's wall after {elapsed(time)}. {lift}"),
        Danger(
            "Liquefied soil bears on the pipe with its whole weight, which the cap on the pore pressure understates. "
            'To learn whether the pipe floats, use analysis = "burial".'
        ),
    ]


def _liquefied_nearby(found: PipeBuildUp) -> Notes:
    """Within two diameters of the axis. Farther off, the lip of a trench is a singular point of the shear."""
    near = found.section.off_axis < 4 * found.solver.pipe.radius
    if found.section.bed.ratio(found.history.largest)[near].max() < LIQUEFIED:
        return []
    return [Finding("Some soil within two diameters of the pipe's axis does liquefy: see the field round the pipe.")]


def share(ratio: float) -> str:
    return "under 0.1%" if ratio < 1e-3 else f"{100 * ratio:.3g}%"


def elapsed(seconds: float) -> str:
    if seconds < 300:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.3g} min" if seconds < 2 * 3600 else f"{seconds / 3600:.4g} h"
