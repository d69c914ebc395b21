"""What the files named in a case hold, in SI units."""

from dataclasses import dataclass, field

import numpy as np

from mudline.model.arrays import Array


@dataclass(frozen=True, kw_only=True)
class FromFile:
    source: str = ""  # a sentence on the columns, units, sign and rows that were taken
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Spectrum(FromFile):
    frequency: Array  # rising [Hz]
    density: Array  # of the surface's variance [m²/Hz]
    record: str | None = None  # its time in a buoy's file


@dataclass(frozen=True)
class Record(FromFile):
    step: float  # [s]
    values: Array  # [m] or [Pa]


@dataclass(frozen=True, kw_only=True)
class Probes(FromFile):
    """The pressure along the bed, at even steps of time."""

    x: Array  # rising [m]
    step: float  # [s]
    values: Array  # [probe, time], in Pa


@dataclass(frozen=True, kw_only=True)
class Storm(FromFile):
    """A run of sea states, each of which lasts until the next."""

    start: Array  # rising from 0 [s]
    significant_height: Array
    peak_period: Array
    labels: list[str]  # each one's time, as the file gives it

    @property
    def duration(self) -> Array:
        """The last lasts as long as the one before."""
        steps = np.diff(self.start)
        return np.append(steps, steps[-1])


@dataclass(frozen=True)
class Currents(FromFile):
    """The long-term currents, each with its share of the time."""

    speed: Array
    share: Array
    duration: float | None = None  # of a record that has a clock, less its holes


@dataclass(frozen=True)
class Seas(FromFile):
    """The long-term sea states, each with its share of the time."""

    significant_height: Array
    peak_period: Array
    share: Array
    duration: float | None = None  # of a record that has a clock, less its holes


@dataclass(frozen=True)
class Profile(FromFile):
    distance: Array  # rising [m]
    level: Array  # of the bed, positive up [m]


@dataclass(frozen=True, kw_only=True)
class ConeTest(FromFile):
    """The readings of a cone, at rising depths below the seabed. NaN stands for one that is missing."""

    name: str
    depth: Array
    resistance: Array  # qc
    friction: Array  # fs
    pore_pressure: Array  # u2, counted from the seabed's
    area_ratio: Array


@dataclass(frozen=True)
class MeshFile(FromFile):
    """A mesh as its file gives it, in any unit. Surface cells are numbered through the blocks."""

    name: str
    points: Array  # [point, axis]
    cells: list[Array]  # blocks of [cell, node]
    regions: dict[str, Array]  # cells, by group
    lines: dict[str, Array]  # pairs of nodes, by group
    node_sets: dict[str, Array]
    tags_lost: bool = False  # the file names groups but puts nothing in them
    ambiguous: dict[str, str] = field(default_factory=dict)  # why, by a group's name in small letters


@dataclass
class Measurements:
    spectrum: Spectrum | None = None
    record: Record | None = None
    probes: Probes | None = None
    storm: Storm | None = None
    profile: Profile | None = None
    mesh: MeshFile | None = None
    currents: Currents | None = None
    seas: Seas | None = None

    @property
    def files(self) -> list[FromFile]:
        return [each for each in vars(self).values() if each]


@dataclass(frozen=True, kw_only=True)
class MeasuredPressures(FromFile):
    """The amplitudes of the pore pressure at gauges, from a flume or from another program."""

    points: Array  # [(x, y, z), gauge]
    amplitude: Array  # [Pa], or over p0 if `is_relative`
    is_relative: bool
    phase: Array  # the lag [deg], or NaN where there is none
    lines: Array  # in the file
