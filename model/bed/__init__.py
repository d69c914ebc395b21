"""The soil: as the user gives it, and as the equations see it."""
