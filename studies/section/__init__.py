"""The `section` analysis."""
