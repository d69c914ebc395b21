"""Closed forms. None of them uses a mesh or a finite element."""
