"""A direct solver for complex symmetric systems that are given cell by cell.

`LinearSolver` and `Loading` are all that the rest of mudline knows of it. Inside, `condensation` eliminates the cells'
interiors, and `substructures` their edges, in the order that `joins` chooses. docs/code.md says why it is not SciPy's.
"""

from mudline.fem.core.linear_solver.condensation import LinearSolver, Loading

__all__ = ["LinearSolver", "Loading"]
