"""The field in a plane section of the bed, round any bodies. A pipe is one round body, with a mirror."""
