"""The HTML pages: a run's report, and that of the validation."""
