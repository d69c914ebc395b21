"""Closed forms for a buried pipe."""
