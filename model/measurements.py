"""What the files named in a case hold, in SI units."""

from dataclasses import dataclass, field

from mudline.model.arrays import Array


@dataclass(frozen=True)
class Spectrum:
    frequency: Array  # rising [Hz]
    density: Array  # of the surface's variance [m²/Hz]
    record: str | None = None  # its time in a buoy's file


@dataclass(frozen=True)
class Record:
    step: float  # [s]
    values: Array  # [m] or [Pa]


@dataclass(frozen=True)
class Profile:
    distance: Array  # rising [m]
    level: Array  # of the bed, positive up [m]


@dataclass
class Measurements:
    spectrum: Spectrum | None = None
    record: Record | None = None
    profile: Profile | None = None
    warnings: list[str] = field(default_factory=list)
