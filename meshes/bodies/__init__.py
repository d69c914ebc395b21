"""Mesh the soil and the water of any section of bodies and regions."""
