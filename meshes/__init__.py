"""Graded meshes for each geometry. Only `section` is public."""

import importlib
from typing import Any

from mudline.model.case import Case

__all__ = ["section"]


def section(case: Case) -> Any:
    """Return the `skfem.Mesh` of a case's whole section, with named boundaries and subdomains. Nothing is solved."""
    # It depends on the case's waves and files, which only the top layer can put together.
    return importlib.import_module("mudline.running").section_of(case)
