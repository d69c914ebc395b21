"""A user's own mesh."""
