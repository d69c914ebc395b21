"""A pipe's section, the flow's loads on it, and closed forms for a span."""
