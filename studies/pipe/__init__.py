"""The `pipe` analysis."""
