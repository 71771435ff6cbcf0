"""Backward induction: the test that minimises (expected length) + μ₀ α + μ₁ β for given multipliers.

With f the likelihood of one path, stopping at a point costs R = μ₀ f_good to reject or A = μ₁ f_bad to
accept, and going on costs c = f_objective for each unit of exposure. The table holds the *saving* on
rejecting,

    S(t, k) = max(0,  R − A,  −c h + Σ_j paths(h, j) S(t + h, k + j)),

which is zero wherever the test rejects. Given the rows above it, a row is one reversed cumulative sum and one
reversed running maximum. Long and timed tests take their decisions on a grid of step h.

Where the test accepts, A can be too small to show in R − A, and rounding would place the corner. So the
accept corners come from the same induction on the saving on accepting, S − (R − A), which is zero there.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acceptance.plan.boundary import MAX_FAILURES
from acceptance.plan.models import Array, Law

# The log probability of a point that no trial reaches.
_NEGLIGIBLE = -32.0
_PROBES = 600


class Row(NamedTuple):
    """One failure count's path likelihoods from cell `first` on, over e^`scale` lest they underflow."""

    first: int
    scale: float
    good: Array
    bad: Array
    cost: Array


class Values(NamedTuple):
    """A row solved: the saving from accepting at a cell, from passing it, and at best from arriving."""

    stop: Array
    gain: Array
    stay: Array


@dataclass(frozen=True)
class Grid:
    """Cells of size `step` that end at `length`."""

    length: float
    step: float
    discrete: bool

    @property
    def cells(self) -> int:
        return int(self.length // self.step) if self.discrete else round(self.length / self.step)

    @property
    def every_unit(self) -> bool:
        return self.discrete and self.step == 1

    @property
    def start(self) -> float:
        return self.length % self.step if self.discrete else 0.0

    def exposure(self, cell: Array) -> Array:
        return np.asarray(self.start + cell * self.step)


class Lattice:
    """The points at which going on can pay, for any multipliers within a factor `reach` of `centre`."""

    def __init__(
        self, good: Law, bad: Law, mixture: list[tuple[float, Law]], grid: Grid, centre: Array, reach: float
    ) -> None:
        self.good, self.bad, self.mixture, self.grid = good, bad, mixture, grid
        self._low, self._high = centre / reach, centre * reach
        jumps = np.arange(1, 1 + max(int(np.sum(np.cumsum(bad.step(grid.step)[:0:-1]) > 1e-17)), 1))
        self.rows = list(self._rows(*self._with_landings(*self._windows(), jumps.size)))
        scales = np.array([row.scale for row in self.rows])
        above = np.arange(scales.size)[:, None] + jumps
        exponents = (
            good.log_paths(grid.step, jumps) + scales[np.minimum(above, scales.size - 1)] - scales[:, None]
        )
        # The rows above live in a ring, so each row's weights are laid out in the ring's order.
        self._jump_weights: Array = np.zeros(above.shape)
        # A row that no law can reach has no scale of its own, and only zeros to weigh.
        weights = np.exp(np.where(above < scales.size, np.minimum(exponents, 700), -np.inf))
        np.put_along_axis(self._jump_weights, above % jumps.size, weights, axis=1)

    def covers(self, multipliers: Array) -> bool:
        """Whether the windows hold for these multipliers."""
        return bool(np.all((self._low <= multipliers) & (multipliers <= self._high)))

    def values(self, multipliers: Array, *, any_test: bool = False) -> Iterator[tuple[int, Values]]:
        """Solve the rows from the last down. A staircase rejects only on a failure; `any_test` lifts that."""
        reject_cost, accept_cost = multipliers.tolist()

        def savings(row: Row) -> tuple[Array, float]:
            accepting = reject_cost * row.good - accept_cost * row.bad
            return np.maximum(accepting, 0) if any_test else accepting, 0

        return self._induction(savings)

    def _values_on_accepting(self, multipliers: Array) -> Iterator[tuple[int, Values]]:
        reject_cost, accept_cost = multipliers.tolist()
        return self._induction(
            lambda row: (np.zeros(row.good.size), accept_cost * row.bad - reject_cost * row.good)
        )

    def _induction(
        self, savings: Callable[[Row], tuple[Array, Array | float]]
    ) -> Iterator[tuple[int, Values]]:
        """`savings` gives what accepting and what rejecting save at each cell of a row."""
        ring = np.zeros((self._jump_weights.shape[1], self.grid.cells + 2))
        held = [slice(0)] * len(ring)
        for failures in reversed(range(len(self.rows))):
            first, cost = self.rows[failures].first, self.rows[failures].cost
            stop, rejecting = savings(self.rows[failures])
            gain = self._jump_weights[failures].dot(ring[:, first + 1 : first + stop.size + 1]) - cost
            gain[-1] = 0
            ahead = np.add.accumulate(gain[::-1])
            stay = (ahead + np.maximum.accumulate(stop[::-1] - ahead))[::-1]
            yield failures, Values(stop, gain, stay)
            slot = failures % len(ring)
            ring[slot, held[slot]] = 0
            held[slot] = slice(first, first + stop.size)
            np.maximum(stay, rejecting, out=ring[slot, held[slot]])

    def corners(self, multipliers: Array) -> tuple[Array, Array]:
        """The accept and reject corners of the best staircase, as exposures."""
        accept: list[int] = []
        reject: list[int] = []
        both = zip(self.values(multipliers), self._values_on_accepting(multipliers), strict=True)
        for (failures, (_, _, stay)), (_, (_, gain, _)) in both:
            start = int((stay > 0).argmax()) if failures else int(self.grid.start == 0 and stay.size > 1)
            if failures and stay[start] <= 0:
                accept, reject = [], []
                continue
            first = self.rows[failures].first + start
            accept.append(first + int(np.add.accumulate(gain[start:][::-1])[::-1].argmin()))
            reject.append(first - 1)
        return self.grid.exposure(np.array(accept[::-1])), self.grid.exposure(np.array(reject[::-1]))

    def limit(self, multipliers: Array, risks: Array) -> float:
        """A lower bound on the objective of every test with these risks, by weak duality.

        Any test can be held back to the next cell with its risks unchanged, so the grid costs at most one
        step.
        """
        grid, saving = self.grid, 0.0
        for failures, (_, _, stay) in self.values(multipliers, any_test=True):
            if self.rows[failures].first == 0 and stay[0] > 0:
                saving += stay[0] * math.exp(
                    self.good.log_paths(grid.start, failures) + self.rows[failures].scale
                )
        margin = grid.step - grid.discrete + 1e-11 * multipliers.sum()  # The last is for the windows' edges.
        return max(float(grid.start + multipliers[0] - saving - multipliers @ risks - margin), 0.0)

    def _log_weights(self, cell: Array, failures: Array) -> tuple[Array, Array, Array]:
        exposure = self.grid.exposure(cell)
        laws = {self.good, self.bad, *(law for _, law in self.mixture)}
        logs = {law: law.log_weight(exposure, failures) for law in laws}
        first, *others = (math.log(share * self.grid.step) + logs[law] for share, law in self.mixture)
        return logs[self.good], logs[self.bad], np.logaddexp(first, *others) if others else first

    def _windows(self) -> tuple[Array, Array]:
        """Each row's first and last cell. Outside, one more step cannot pay, or no trial gets there."""
        grid, (least, most) = self.grid, np.log([self._low, self._high])
        mean = self.bad.rate * grid.length
        count = min(
            int(mean + 9 * math.sqrt(mean) + 20), MAX_FAILURES, grid.length + 1 if grid.discrete else math.inf
        )
        failures = np.arange(int(count))
        # A row matters if it can accept, and it is likeliest to at the very end.
        ending = np.maximum(self.good.log_weight(grid.length, failures), -1e300)
        matters = most[0] + ending >= least[1] + self.bad.log_weight(grid.length, failures)
        matters &= self.good.log_weight(failures, failures) > -np.inf
        failures = failures[: max(np.count_nonzero(matters), 1)]
        earliest = np.ceil(np.maximum(failures - grid.start, 0) / grid.step).astype(int) * grid.discrete

        def unreached(law: Law, cell: Array, side: int) -> Array:
            exposure = grid.exposure(cell)
            chance = law.log_paths(exposure, failures) + law.log_weight(exposure, failures)
            return np.asarray((chance < _NEGLIGIBLE) & (side * (law.rate * exposure - failures) > 0))

        def accepts(cell: Array) -> Array:
            good, bad, cost = self._log_weights(cell, failures)
            return np.asarray(
                (most[1] + bad <= np.minimum(cost, least[0] + good)) | unreached(self.good, cell, 1)
            )

        def survives(cell: Array) -> Array:
            good, bad, cost = self._log_weights(cell, failures)
            return np.asarray(
                (most[0] + good >= np.minimum(cost, least[1] + bad)) & ~unreached(self.bad, cell, -1)
            )

        last = _first_true(accepts, earliest, np.full(failures.size, grid.cells))
        first = _first_true(survives, earliest, last)
        first[0] = 0
        # A path that jumps up a row must land inside that row's window, or to its left.
        return first, np.minimum(np.maximum.accumulate(last - failures) + failures, grid.cells)

    def _with_landings(self, first: Array, last: Array, jumps: int) -> tuple[Array, Array]:
        """The windows, with every point that one step from them can reach. There the test rejects."""
        grid = self.grid
        rows = int(min(first.size + jumps, MAX_FAILURES, grid.length + 1 if grid.discrete else math.inf))
        more = np.arange(1, rows - first.size + 1)
        last = np.append(last, np.minimum(last[-1] + more, grid.cells))
        landings = np.append(first, last[first.size :])
        for jump in range(1, min(jumps, rows - 1) + 1):
            reached = landings[jump : jump + first.size]
            np.minimum(reached, first[: reached.size] + 1, out=reached)
        return landings, last

    def _rows(self, first: Array, last: Array) -> Iterator[Row]:
        sizes = last - first + 1
        for failures in np.array_split(np.arange(sizes.size), min(1 + sizes.sum() // 50_000, sizes.size)):
            ends = np.cumsum(sizes[failures])
            starts, spread = ends - sizes[failures], sizes[failures]
            cell = np.arange(ends[-1]) + np.repeat(first[failures] - starts, spread)
            logs = self._log_weights(cell, np.repeat(failures, spread))
            largest = np.maximum(np.maximum(logs[0], logs[1]), logs[2])
            smallest = np.where(largest > -np.inf, largest, np.inf)
            top, bottom = np.maximum.reduceat(largest, starts), np.minimum.reduceat(smallest, starts)
            scales = np.where(top > -np.inf, np.maximum(top, -1e300) / 2 + bottom / 2, 0)
            good, bad, cost = (np.exp(log - np.repeat(scales, spread)) for log in logs)
            for row, start, end, scale in zip(failures, starts, ends, scales, strict=True):
                yield Row(int(first[row]), float(scale), good[start:end], bad[start:end], cost[start:end])


def _first_true(holds: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """For each row, the first cell from `low` on from which something holds; `high` if none before it."""
    # A call costs much the same for one cell as for many, so a small lattice tries several in each row.
    parts, rows = min(max(_PROBES // low.size, 2), 32), np.arange(low.size)
    while (low < high).any():
        probes = low + np.maximum(high - low, 0) * np.arange(1, parts)[:, None] // parts
        found = np.vstack([holds(probes), np.ones(low.size, bool)]).argmax(axis=0)
        low, high = (
            np.vstack([low, probes + 1])[found, rows],
            np.vstack([np.minimum(probes, high), high])[found, rows],
        )
        low = np.minimum(low, high)
    return high
