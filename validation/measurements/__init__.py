"""Comparisons with measurements. Nothing is tuned to them."""
