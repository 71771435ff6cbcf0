"""Find the multipliers at which both risks bind, by Dantzig–Wolfe column generation.

A small linear programme mixes the staircases found so far as cheaply as the risks allow. Its prices are the
next multipliers, and the lattice answers with the best staircase at those prices, until no staircase improves
the mix.
"""

import math
from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from acceptance import inverses, ties
from acceptance.design.optimal.beam import BeamSearch
from acceptance.design.optimal.corner_search import CornerSearch
from acceptance.design.optimal.lattice import Grid, Lattice
from acceptance.design.optimal.look_lattice import LookLattice
from acceptance.design.optimal.look_search import LookSearch
from acceptance.design.problem import Problem
from acceptance.plan.boundary import Boundary, look_ends
from acceptance.plan.evaluator import DUST, outcomes
from acceptance.plan.models import Array, Law
from acceptance.plan.plan import Multipliers

# Cells in the length of the fixed test. The limit gives up one cell: about 0.05% of an expected length.
_CELLS = 3000
REACH = 4.0
# At the prices of a mix its staircases tie, and so do the two verdicts if the requirement is symmetric. A
# little to one side of those prices, the lattice has no tie for rounding to settle.
_ASIDE = np.array([1 + 1e-7, 1 - 0.618e-7])

Rule = TypeVar("Rule")


class Column(NamedTuple, Generic[Rule]):
    """A test's cost, and each risk's share over its request. With no rule it decides without testing."""

    rule: Rule | None
    cost: float
    excess: Array


class MultiplierSearch(ABC, Generic[Rule]):
    """For any kind of decision rule. `size` is the length of the fixed test, and `cap` the most allowed."""

    def __init__(self, risks: Array, size: float, cap: float, *, worst: bool) -> None:
        self.risks, self._size, self._cap = risks, size, cap
        self.multipliers = self._guess(worst) * _ASIDE
        self.value = -math.inf
        self.columns: list[Column[Rule]] = []
        self.mix: list[tuple[Rule, float]] = []

    @abstractmethod
    def cheapest(self, multipliers: Array) -> Column[Rule]:
        """The best rule at these multipliers."""

    def solve(self, tolerance: float) -> bool:
        """Raise the dual value to within `tolerance` of the mix. False if no test can keep the risks."""
        floor, trust = 1e-7 * self._size / self.risks, 1.3
        if self.value == -math.inf:
            self._price(self.multipliers)
        centre = self.multipliers
        basis: list[int] = []
        for _ in range(200):
            box = np.maximum(centre / trust, floor), centre * trust
            cost, prices, shares = _cheapest_mix(self.columns, basis, *(side * self.risks for side in box))
            self.mix = [(column.rule, share) for column, share in shares if column.rule]
            multipliers = np.clip(prices / self.risks, *box) * _ASIDE
            at_edge = np.any(
                (multipliers > box[1] * 0.999) | ((multipliers < box[0] * 1.001) & (box[0] > floor))
            )
            expected = cost - self.value
            if expected <= tolerance * abs(cost) * (0.01 if at_edge else 1):
                if np.array_equal(centre, self.multipliers) or not at_edge:
                    break
                centre = self.multipliers
                continue
            gained = self._price(multipliers)
            if self.value > self._cap * 1.001:
                return False
            if at_edge and gained > 0.1 * expected:
                centre, trust = multipliers, min(trust**1.5, 8) if gained > 0.6 * expected else trust
        return True

    def _price(self, multipliers: Array) -> float:
        """Add the best rule at these multipliers, and return by how much the dual value rose."""
        self.columns.append(self.cheapest(multipliers))
        before, value = self._value(self.multipliers), self._value(multipliers)
        if ties.less(value, before):
            self.value = before
        else:
            self.value, self.multipliers = value, multipliers
        return value - before

    def _value(self, multipliers: Array) -> float:
        prices = multipliers * self.risks
        return min(column.cost + float(prices.dot(column.excess)) for column in self.columns)

    def _guess(self, worst: bool) -> Array:
        """A fixed test's length goes as (z_α + z_β)², and a multiplier is the slope of length in its risk."""
        z = -np.array([inverses.rough_normal(risk) for risk in self.risks])
        share = 0.8 if worst else 0.65
        return np.asarray(share * 2 * self._size / max(z.sum(), 0.5) * np.exp(z * z / 2) * 2.5)


class Dual(MultiplierSearch[Boundary]):
    """The search for a staircase, with the length counted at `slowest` when the objective is `worst`."""

    def __init__(self, problem: Problem, slowest: Law | None, earlier: "Dual | None" = None) -> None:
        risks = np.array([problem.alpha, problem.beta]) * DUST
        super().__init__(risks, problem.fixed.size, problem.cap, worst=bool(slowest))
        self.problem, self.slowest = problem, slowest
        if earlier:
            self.multipliers = earlier.multipliers
            self.columns = [self._column(boundary) for boundary, _ in earlier.mix]

    @abstractmethod
    def search(self, duals: Array, witnesses: list[Law], reach: float) -> BeamSearch:
        """A search for the plans that no multipliers reach."""

    @abstractmethod
    def _staircase(self, multipliers: Array) -> Boundary:
        """The best staircase at these multipliers."""

    @abstractmethod
    def _limit(self) -> tuple[float, float]:
        """What the best multipliers prove, and the step of the grid on which they do."""

    def certificate(self, tolerance: float) -> tuple[float, Multipliers]:
        """The limit and its proof. It covers tests that toss a coin, even to decide without testing."""
        self.columns += [Column(None, 0.0, risks / self.risks - 1) for risks in np.eye(2)]
        self.value = self._value(self.multipliers)
        self.solve(tolerance)
        (limit, step), (alpha, beta) = self._limit(), self.multipliers.tolist()
        return limit, Multipliers(alpha, beta, step, self.slowest.rate if self.slowest else None)

    def cheapest(self, multipliers: Array) -> Column[Boundary]:
        return self._column(self._staircase(multipliers))

    def _column(self, boundary: Boundary) -> Column[Boundary]:
        problem, mixture = self.problem, self.problem.mixture(self.slowest)
        bad = outcomes(boundary, problem.bad)
        ends = {law: bad.under(law) for law in {problem.good, *(law for _, law in mixture)}}
        risks = np.array([ends[problem.good].reject, bad.accept])
        return Column(
            boundary, sum(share * ends[law].length for share, law in mixture), risks / self.risks - 1
        )


class GridDual(Dual):
    """For results that come one at a time."""

    def __init__(self, problem: Problem, slowest: Law | None, earlier: Dual | None = None) -> None:
        super().__init__(problem, slowest, earlier)
        self.grid = _grid(problem, min(problem.fixed.size, problem.cap))
        self._lattice = self._lattice_at(self.multipliers, REACH)

    def search(self, duals: Array, witnesses: list[Law], reach: float) -> BeamSearch:
        return CornerSearch(self._lattice_at(self.multipliers, reach), self.risks, duals, witnesses)

    def _lattice_at(self, multipliers: Array, reach: float) -> Lattice:
        problem = self.problem
        return Lattice(
            problem.good, problem.bad, problem.mixture(self.slowest), self.grid, multipliers, reach
        )

    def _staircase(self, multipliers: Array) -> Boundary:
        if not self._lattice.covers(multipliers):
            self._lattice = self._lattice_at(multipliers, REACH)
        accept, reject = self._lattice.corners(multipliers)
        if self.grid.discrete:
            reject[reject < np.arange(reject.size)] = 0
        accept = np.clip(np.maximum.accumulate(accept), self.grid.start or self.grid.step, self.problem.cap)
        reject[0] = 0
        return Boundary.of(accept.tolist(), np.maximum.accumulate(reject).tolist())

    def _limit(self) -> tuple[float, float]:
        if self.value < self.problem.fixed.size / 3:  # The step that the limit gives up must stay small.
            self.grid = _grid(self.problem, max(1.5 * self.value, self.problem.cap / 50))
        if self._lattice.grid != self.grid or not self._lattice.covers(self.multipliers):
            self._lattice = self._lattice_at(self.multipliers, 1.001)
        return self._lattice.limit(self.multipliers, self.risks), self.grid.step


class LookDual(Dual):
    """For a test that decides only at looks."""

    def __init__(self, problem: Problem, slowest: Law | None, earlier: Dual | None = None) -> None:
        super().__init__(problem, slowest, earlier)
        ends = look_ends(problem.tick, problem.cap, problem.cap)
        self._lattice = LookLattice(problem.good, problem.bad, problem.mixture(slowest), ends)

    def search(self, duals: Array, witnesses: list[Law], reach: float) -> BeamSearch:
        return LookSearch(self._lattice, self.risks, duals, witnesses)

    def _staircase(self, multipliers: Array) -> Boundary:
        return self._lattice.staircase(multipliers)

    def _limit(self) -> tuple[float, float]:
        return self._lattice.limit(self.multipliers, self.risks), self.problem.tick


def _grid(problem: Problem, scale: float) -> Grid:
    """Every unit where that is affordable, and else about `_CELLS` steps to a length of `scale`."""
    if problem.good.discrete:
        return Grid(problem.cap, max(int(scale // _CELLS), 1), True)
    return Grid(problem.cap, problem.cap / math.ceil(_CELLS * problem.cap / scale), False)


def _cheapest_mix(
    columns: list[Column[Rule]], basis: list[int], low: Array, high: Array
) -> tuple[float, Array, list[tuple[Column[Rule], float]]]:
    """The simplex method on three rows. Spare risk sells at `low` and more can be bought at `high`.

    It goes on from the `basis` of the last call, and updates it. Written out because `linprog` takes longer
    to start than a whole step of the search.
    """
    tests = np.array([[*column.excess.tolist(), 1.0] for column in columns])
    matrix = np.vstack([np.eye(2, 3), -np.eye(2, 3), tests])
    costs = np.array([*-low, *high, *(column.cost for column in columns)])
    basis[:] = basis or [0 if tests[-1, 0] < 0 else 2, 1 if tests[-1, 1] < 0 else 3, len(costs) - 1]
    for pivots_left in reversed(range(100)):
        inverse = np.linalg.inv(matrix[basis].T)
        shares, prices = inverse[:, 2], costs[basis].dot(inverse)
        reduced = costs - matrix.dot(prices)
        entering = ties.least_at(reduced)
        direction = inverse.dot(matrix[entering])
        if reduced[entering] > -1e-10 * high.sum() or direction.max() <= 1e-9 or not pivots_left:
            break
        ratios = [
            share / step if step > 1e-9 else math.inf for share, step in zip(shares, direction, strict=True)
        ]
        basis[ties.least_at(1 + np.array(ratios))] = entering  # Shares are parts of 1, and may be 0.
    mix = [
        (columns[index - 4], float(share)) for index, share in zip(basis, shares, strict=True) if index >= 4
    ]
    return float(prices[2]), -prices[:2], mix
