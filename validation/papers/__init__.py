"""Comparisons with what the papers print, and the papers' errata."""
