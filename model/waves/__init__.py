"""The water and the wave of a case."""
