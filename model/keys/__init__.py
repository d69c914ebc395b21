"""How a case's keys are declared, read with their units, and refused."""
