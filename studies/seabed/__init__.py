"""The `seabed` analysis. Start at `solve.py`."""
