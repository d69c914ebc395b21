"""Grids to draw on and to export. Nothing is solved on them."""
