"""The pier, and the wave that meets it."""
