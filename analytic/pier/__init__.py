"""Series for the water and the bed round a pier."""
