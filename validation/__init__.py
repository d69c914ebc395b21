"""Comparisons with the papers, measurements and exact solutions. Each file has one function, `compare`."""

from mudline.validation.comparison import Comparison, Row

__all__ = ["Comparison", "Row"]

FOLDERS = {
    "exact": (
        "terzaghi",
        "mandel",
        "level_bed",
        "graded",
        "inertia",
        "buckling",
        "multipoles",
        "plain_solve",
        "half_cylinder",
        "bodies",
        "maccamy_fuchs",
        "rigid_disc",
        "beams",
        "routes",
    ),
    "papers": ("fu2015", "qi2016", "huang2013", "li2010", "fu2024", "sumer2014", "fyrileiv_mork2002", "errata"),
    "measurements": ("laboratory", "liu2015", "wallis_sands", "cyclic_triaxial", "sumer2006"),
}
FOLDER_OF = {name: folder for folder, names in FOLDERS.items() for name in names}
NAMES = tuple(FOLDER_OF)
