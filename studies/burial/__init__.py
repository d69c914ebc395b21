"""The `burial` analysis. Start at `study.py`."""
