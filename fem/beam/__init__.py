"""A pipe as a beam: one span, or a route."""
