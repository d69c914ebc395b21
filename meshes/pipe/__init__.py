"""The mesh round a buried pipe."""
