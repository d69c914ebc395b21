"""The field round any bodies, rigid or elastic."""
