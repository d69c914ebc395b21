"""A pipe on a surveyed bed: laid, put in service, and vibrating."""
