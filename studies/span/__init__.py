"""The `span` analysis. Start at `solve.py`."""
