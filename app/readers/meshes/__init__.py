"""A user's 2D mesh."""
