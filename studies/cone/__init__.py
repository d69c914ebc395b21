"""Soil layers from a cone test. This is a step before a run, and no solver knows of it."""
