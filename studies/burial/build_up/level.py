"""The build-up in the level bed at a buried pipe: solved if the soil's cyclic strength is known, else screened."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mudline.model.bed.cyclic import lacks_cyclic_strength
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Note
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.build_up.level_bed import LevelBuildUp, level_build_up
from mudline.studies.build_up.sea_states import sea_states
from mudline.studies.build_up.setting import BuildUpSetting

LOOSE = 0.3  # the relative density that stands in for an unknown cyclic strength
_SCREENING_TOLERANCE = 0.02


@dataclass(frozen=True, kw_only=True)
class BedBuildUp:
    """With no `level`, either no soil generates anything, or the case `lacks` what the shear stress needs."""

    setting: BuildUpSetting | None = None
    level: LevelBuildUp | None = None
    unknown: list[str] = field(default_factory=list)  # the soils on the vertical that are taken as loose
    of_known_soils: LevelBuildUp | None = None  # as if the unknown ones generated nothing
    lacks: str = ""

    @property
    def liquefied_depth(self) -> float:
        """As far as is known."""
        known = self.of_known_soils if self.unknown else self.level
        return known.depth if known else 0.0


def bed_build_up(setting: WaveOnBed, measurements: Measurements, of_sea: Sequence[Note] = ()) -> BedBuildUp:
    """`of_sea` are the notes on the setting's sea, which give the height to draw."""
    case, on_vertical = setting.case, setting.centre_line.soils
    unknown = [key for key, soil in case.soils.items() if lacks_cyclic_strength(soil)]
    generating = [key for key, soil in case.soils.items() if soil.relative_density is not None or soil.cyclic_exponent]
    generating = [key for key in generating if case.soils[key].cyclic_strength != math.inf]
    if not (unknown or generating):
        return BedBuildUp()
    is_regular = bool(case.wave and case.wave.theory in ("linear", "stokes", "cnoidal", "stream"))
    states, _ = sea_states(case, measurements, (setting.sea, list(of_sea)) if is_regular else None)
    try:
        as_loose = BuildUpSetting.of(_with_each(case, unknown, "relative_density", LOOSE), states)
    except InputError as error:
        return BedBuildUp(lacks=str(error).partition(",")[0])

    depths = (min(setting.centre_line.bed.thickness, states.sea.typical_length / 2) * np.geomspace(0.01, 1, 7)).tolist()
    if not set(unknown) & set(on_vertical):
        return BedBuildUp(setting=as_loose, level=level_build_up(as_loose, depths, setting.tolerance))
    screened, of_known = level_build_up(as_loose, depths, max(setting.tolerance, _SCREENING_TOLERANCE)), None
    if set(generating) & set(on_vertical):
        as_firm = BuildUpSetting.of(_with_each(case, unknown, "cyclic_strength", math.inf), states)
        of_known = level_build_up(as_firm, depths, setting.tolerance)
    unknown_on_vertical = [key for key in unknown if key in on_vertical]
    return BedBuildUp(setting=as_loose, level=screened, unknown=unknown_on_vertical, of_known_soils=of_known)


def _with_each(case: Case, soils: Iterable[str], key: str, value: float) -> Case:
    return case.with_values({f"{soil}.{key}": value for soil in soils})
