"""The `allowable-span` analysis. Start at `study.py`."""
