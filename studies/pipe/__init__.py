"""The `pipe` analysis. Start at `study.py`."""
