"""The bodies and the regions of any section."""
