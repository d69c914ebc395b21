"""The `burial` analysis. Start at `solve.py`."""
