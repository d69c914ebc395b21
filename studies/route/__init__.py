"""The `route` analysis. Start at `study.py`."""
