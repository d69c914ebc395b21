"""A case's waves as harmonics, and how a solver is driven through them."""
