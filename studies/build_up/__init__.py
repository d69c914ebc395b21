"""The `build-up` analysis. Start at `study.py`."""
