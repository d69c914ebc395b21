"""The `pier` analysis. Start at `study.py`."""
