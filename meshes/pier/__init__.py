"""The mesh under a pier."""
