"""Comparisons with closed forms, the five papers and laboratory data. Each file has one function, `compare`."""

from mudline.validation.comparison import Comparison, Row

__all__ = ["Comparison", "Row"]

NAMES = (
    "terzaghi",
    "mandel",
    "level_bed",
    "multipoles",
    "plain_solve",
    "half_cylinder",
    "maccamy_fuchs",
    "rigid_disc",
    "beams",
    "fu2015",
    "qi2016",
    "sumer2014",
    "li2010",
    "huang2013",
    "fu2024",
    "fyrileiv_mork2002",
    "laboratory",
    "errata",
)
