"""Comparisons with measurements. No soil value is tuned to them."""
