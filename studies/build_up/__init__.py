"""The `build-up` analysis. Start at `solve.py`."""
