"""Meshes of a level bed."""
