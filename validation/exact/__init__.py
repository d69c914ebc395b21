"""Comparisons with exact solutions, and with solvers that share no code with the one that is tested."""
