"""The exact response of a level bed."""
