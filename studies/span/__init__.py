"""The `span` analysis. Start at `study.py`."""
