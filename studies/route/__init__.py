"""The `route` analysis. Start at `solve.py`."""
