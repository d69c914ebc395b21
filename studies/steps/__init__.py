"""The steps of which the studies are made. Internal."""
