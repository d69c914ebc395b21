"""The `seabed` analysis. Start at `study.py`."""
