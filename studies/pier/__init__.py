"""The `pier` analysis. Start at `solve.py`."""
