"""Solvers on scikit-fem. Only the two weak forms are public."""

from mudline.fem.forms import biot, diffusion

__all__ = ["biot", "diffusion"]
