"""Graded meshes for each geometry, and mesh files. Internal."""
