"""Named seabeds. The values are DNV-RP-F105's as open programs quote them, and not checked against the standard."""

from typing import Literal, NamedTuple

SoilName = Literal[
    "loose sand",
    "medium sand",
    "dense sand",
    "very soft clay",
    "soft clay",
    "firm clay",
    "stiff clay",
    "very stiff clay",
    "hard clay",
    "rigid",
]


class NamedSoil(NamedTuple):
    vertical_factor: float  # C_V [N/m^2.5]
    lateral_factor: float  # C_L [N/m^2.5]
    static_stiffness: float  # [N/m^2]
    poisson_ratio: float


_SAND, _CLAY = 0.35, 0.45
NAMED_SOILS: dict[SoilName, NamedSoil] = {
    "loose sand": NamedSoil(10500e3, 9000e3, 250e3, _SAND),
    "medium sand": NamedSoil(14500e3, 12500e3, 530e3, _SAND),
    "dense sand": NamedSoil(21000e3, 18000e3, 1350e3, _SAND),
    "very soft clay": NamedSoil(600e3, 500e3, 75e3, _CLAY),
    "soft clay": NamedSoil(1400e3, 1200e3, 210e3, _CLAY),
    "firm clay": NamedSoil(3000e3, 2600e3, 650e3, _CLAY),
    "stiff clay": NamedSoil(4500e3, 3900e3, 1300e3, _CLAY),
    "very stiff clay": NamedSoil(11000e3, 9500e3, 2500e3, _CLAY),
    "hard clay": NamedSoil(12000e3, 10500e3, 3400e3, _CLAY),
}
