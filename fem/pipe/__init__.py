"""The field round a buried pipe."""
