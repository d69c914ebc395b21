"""The water round a pier, and the bed under it."""
