"""Estimate the error of a discretisation, and refine it until that meets the tolerance.

Two nested discretisations are solved. The coarse one is an order lower and ends one cell short of the artificial
boundary, so one comparison covers both the cells' size and the domain's. The dual-weighted residual (Becker and
Rannacher 2001) traces the difference to the strips that cause it. An *excess* is an estimated error over the error
allowed, so anything up to 1 meets the tolerance.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol, Self, TypeVar

import numpy as np

from mudline.fem.core.batches import Scatter
from mudline.fem.core.equations import Equations
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.unknowns import Unknowns
from mudline.model.arrays import Array

DOMAIN = -1  # the last cause of error, after the strips
_NO_CAUSE = -1
_ORDER_FULLY_TRUSTED = 4  # at a singular corner the error falls only as 1/order², so above this it outgrows the step
_MOST_ROUNDS = 24
_PATIENCE = 4  # rounds without gain, after which rounding is taken to have won
_GAIN = 0.9  # of the least excess so far
_ORDER_DOWN_TO_TOLERANCE = {4: 5e-4, 5: 3e-5, 6: 1e-6, 7: 0.0}


@dataclass(frozen=True, kw_only=True)
class RightHandSide:
    """The loads and the Dirichlet values of a problem, each [field, function]."""

    load: Array
    values: Array  # of the constrained unknowns


@dataclass(frozen=True, kw_only=True)
class Problem:
    """One load with its constraints, and the linear results wanted of its solution. Arrays are [field, function]."""

    right_hand_side: RightHandSide
    constrained: Array  # flags
    goals: Sequence[Array]  # each result is the sum of such weights times the solution
    motions: Sequence[Array] = ()  # see `Loading`
    motion_stiffness: Array | float = 0.0
    alternative: RightHandSide | None = None  # another right_hand_side, whose effect on the goals is wanted


@dataclass(frozen=True, kw_only=True)
class Answer:
    solution: Array  # [field, function]
    rough: Array  # the same on the coarse discretisation
    goals: Array
    errors: Array  # [goal, cause]
    goals_of_alternative: Array


class EstimatingSolver:
    def __init__(self, unknowns: Unknowns, strips: Array, outermost: Array) -> None:
        """Trace errors to `strips` [direction, cell], or to the `outermost` cells' functions, on the artificial
        boundary.
        """
        self._unknowns = unknowns
        self._outermost = np.tile(outermost, unknowns.fields)
        self._safety = max(1, max(unknowns.orders) / _ORDER_FULLY_TRUSTED)

        # A function of the top degree in s speaks of its cell's strip in s, and one in t of its strip in t.
        is_top = unknowns.orders_to_spare == 0
        direction = np.tile(unknowns.element.factors.argmax(axis=0), unknowns.fields)
        cause = np.full(unknowns.size, _NO_CAUSE)
        cause[unknowns.dofs[:, is_top]] = strips[direction[is_top]].T
        strip_count = int(strips.max()) + 1
        cause[self._outermost] = strip_count
        self._only_in_fine = np.flatnonzero(cause != _NO_CAUSE)
        self._by_cause = Scatter(cause[self._only_in_fine], strip_count + 1)

    def solve(self, equations: Equations, frequency: float, problems: Sequence[Problem]) -> list[Answer]:
        """Solve problems that share one matrix, and estimate the error of each goal."""
        fine = [self._with_duals(problem) for problem in problems]
        coarse = [self._alone(problem, coarse=True) for problem in problems]
        fine_solutions = equations.solve(frequency, fine)
        coarse_solutions = equations.solve(frequency, coarse, orders_lower=1)
        multiply = partial(equations.multiply, frequency)
        return [
            self._answer(multiply, problem, loading.loads, solved, rough)
            for problem, loading, solved, rough in zip(problems, fine, fine_solutions, coarse_solutions, strict=True)
        ]

    def solve_without_errors(
        self, equations: Equations, frequency: float, problems: Sequence[Problem], coarse: bool = False
    ) -> list[Answer]:
        """Solve on one discretisation. All that would come from the other or from the duals is NaN."""
        columns, causes, answers = self._unknowns.as_columns, self._by_cause.size, []
        loadings = [self._alone(problem, coarse) for problem in problems]
        for problem, solved in zip(problems, equations.solve(frequency, loadings, int(coarse)), strict=True):
            solution, goals = self._unknowns.by_field(solved), solved[:, 0] @ columns(problem.goals)
            unknown = np.full((len(goals), causes), np.nan)
            rough = solution if coarse else np.broadcast_to(np.nan, solution.shape)
            answers.append(
                Answer(solution=solution, rough=rough, goals=goals, errors=unknown, goals_of_alternative=unknown[:, 0])
            )
        return answers

    def _with_duals(self, problem: Problem) -> Loading:
        """Load the problem, then the dual of each goal. The matrix is symmetric, so a dual is loaded by its goal."""
        columns = self._unknowns.as_columns
        return Loading(
            loads=columns([problem.right_hand_side.load, *problem.goals]),
            constrained=problem.constrained.ravel(),
            values=columns([problem.right_hand_side.values, *np.zeros_like(problem.goals)]),
            motions=columns(problem.motions),
            motion_stiffness=problem.motion_stiffness,
        )

    def _alone(self, problem: Problem, coarse: bool) -> Loading:
        """Load the problem without its duals."""
        columns = self._unknowns.as_columns
        return Loading(
            loads=columns([problem.right_hand_side.load]),
            constrained=problem.constrained.ravel() | (self._outermost & coarse),
            values=columns([problem.right_hand_side.values]),
            motions=columns(problem.motions),
            motion_stiffness=problem.motion_stiffness,
        )

    def _answer(
        self, multiply: Callable[[Array], Array], problem: Problem, loads: Array, solved: Array, rough: Array
    ) -> Answer:
        solution, duals = np.hsplit(solved, [1])
        residuals = loads - multiply(np.hstack([rough, duals]))
        rough_residual, dual_reactions = np.hsplit(residuals, [1])
        of_equations = duals * rough_residual
        of_dirichlet_values = dual_reactions * (solution - rough)
        by_cause = self._by_cause.summed((of_equations + of_dirichlet_values)[self._only_in_fine])
        goals = goals_of_alternative = solution[:, 0] @ loads[:, 1:]
        if problem.alternative:
            more_load, more_values = (
                problem.alternative.load - problem.right_hand_side.load,
                problem.alternative.values - problem.right_hand_side.values,
            )
            goals_of_alternative = goals + more_load.ravel() @ duals + more_values.ravel() @ dual_reactions
        return Answer(
            solution=self._unknowns.by_field(solution),
            rough=self._unknowns.by_field(rough),
            goals=goals,
            goals_of_alternative=goals_of_alternative,
            errors=self._safety * np.abs(by_cause).T,
        )


def load_on_motions(motions: Sequence[Array], forces: Sequence[complex]) -> Array:
    """Return a load [field, function] that does this much work in a unit of each motion."""
    shapes = np.reshape(motions, (len(motions), -1))
    return np.asarray((np.linalg.solve(shapes @ shapes.T, forces) @ shapes).reshape(motions[0].shape))


class Refinable(Protocol):
    def refined(self, excess: Array) -> Self | None:
        """Return a finer discretisation, or None at the limit."""


class Assessed(Protocol):
    @property
    def excess(self) -> Array:
        """The error over that allowed: [quantity], or [quantity, cause] where the error can be traced."""


Discretisation = TypeVar("Discretisation", bound=Refinable)
Found = TypeVar("Found", bound=Assessed)


def refine(start: Discretisation, solve: Callable[[Discretisation], Found]) -> tuple[Discretisation, Found]:
    """Refine until the tolerance is met, and return the best round whether or not it sufficed."""
    current: Discretisation | None = start
    best, least_excess, rounds_without_gain = None, np.inf, 0
    for _ in range(_MOST_ROUNDS):
        if current is None or rounds_without_gain == _PATIENCE:
            break
        found = solve(current)
        worst = found.excess.reshape(len(found.excess), -1).sum(axis=1).max()
        rounds_without_gain = 0 if worst < _GAIN * least_excess else rounds_without_gain + 1
        if best is None or worst < least_excess:
            best, least_excess = (current, found), worst
        current = current.refined(found.excess) if worst > 1 else None
    assert best is not None
    return best


def order_for(tolerance: float) -> int:
    """Return the element order that reaches a tolerance with least work."""
    return next(order for order, closest in _ORDER_DOWN_TO_TOLERANCE.items() if tolerance > closest)
