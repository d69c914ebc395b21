"""Run one case again and again, to learn how far its answer can be trusted."""
