"""Solve on two nested discretisations, and trace the difference in each result to the strips that cause it.

The coarse one is an order lower and ends one cell short of the artificial boundary, so one comparison covers both the
cells' size and the domain's. The dual-weighted residual (Becker and Rannacher 2001) splits the difference by unknown.
"""

from dataclasses import dataclass

import numpy as np

from mudline.fem.cell_matrices import CellMatrices
from mudline.fem.condensation import Loading, scatter_matrix
from mudline.fem.unknowns import Unknowns
from mudline.model.arrays import Array


@dataclass(frozen=True)
class Problem:
    """One right-hand side with its constraints, and the linear results wanted of its solution."""

    held: Array  # flags
    values: Array  # of the held unknowns
    load: Array
    motions: Array  # [unknown, motion]; see `Loading`
    goals: Array  # [unknown, goal]


@dataclass(frozen=True)
class Answer:
    solution: Array
    goals: Array
    errors: Array  # [goal, cause]: each strip's share, and last the share of the domain's size


def solve(unknowns: Unknowns, parts: CellMatrices, frequency: complex, problems: list[Problem]) -> list[Answer]:
    """Solve problems that share one matrix, each with its error estimate."""
    matrices = parts.at(frequency)
    fine, coarse = [], []
    for each in problems:
        loads, values = np.column_stack([each.load, each.goals]), np.column_stack([each.values, 0 * each.goals])
        fine.append(Loading(each.held, each.motions, loads, values))
        coarse.append(Loading(each.held | unknowns.outermost, each.motions, loads[:, :1], values[:, :1]))
    dropped = np.flatnonzero(unknowns.cause >= 0)
    by_cause = scatter_matrix(unknowns.cause[dropped], unknowns.cause_count)
    answers = []
    for problem, loading, solved, rough in zip(
        problems, fine, unknowns.solve(matrices, fine), unknowns.solve(matrices, coarse, 1), strict=True
    ):
        solution, duals = solved[:, 0], solved[:, 1:]
        residuals = loading.loads - unknowns.multiply(matrices, np.hstack([rough, duals]))
        # The second term is the error of the held values.
        shares = duals * residuals[:, :1] + residuals[:, 1:] * (solution[:, None] - rough)
        answers.append(
            Answer(solution, solution @ problem.goals, unknowns.safety * np.abs(by_cause @ shares[dropped]).T)
        )
    return answers
