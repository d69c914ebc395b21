"""The `allowable-span` analysis. Start at `solve.py`."""
