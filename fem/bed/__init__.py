"""Solvers for a bed with nothing in it."""
