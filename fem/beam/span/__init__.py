"""One free span. Start at `model.py`."""
