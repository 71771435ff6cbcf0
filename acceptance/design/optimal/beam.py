"""Branch and bound over part-built plans, for the plans that no multipliers reach.

For any multipliers, what a part-built plan has spent, less what the lattice says the rest can save, bounds
every way to finish it. Several multipliers together also tell when a risk is being spent too fast or too
slowly. Only `width` are kept; if none had to be dropped, the search was exhaustive.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from acceptance import ties
from acceptance.design.optimal.lattice import Values
from acceptance.plan.boundary import Boundary
from acceptance.plan.models import Array, Law


@dataclass(frozen=True)
class Beam:
    """Part-built plans. `tallies` are the chances so far of accepting good and bad, then lengths."""

    arrivals: Array
    tallies: Array
    accept: Array
    reject: Array

    def __getitem__(self, index: Array | int) -> "Beam":
        return Beam(self.arrivals[index], self.tallies[index], self.accept[index], self.reject[index])


def stacked(solved: list[list[Values]]) -> list[Values]:
    """A lattice solved at several multipliers, with one column for each."""
    return [Values(*np.array(row).transpose(1, 2, 0)) for row in zip(*solved, strict=True)]


class BeamSearch(ABC):
    """`duals` start with the best multipliers, then the same with each one raised.

    For `worst`, the lengths at the `witnesses` sharpen the bound. `points` is the size of the lattice.
    """

    points: int

    def __init__(self, risks: Array, duals: Array, witnesses: list[Law]) -> None:
        self._risks, self._witnesses = risks, witnesses
        self._prices = np.vstack([-duals[:, 0], duals[:, 1], np.ones(len(duals))])
        self._constant = duals[:, 0] - duals @ risks
        self._width, self._ceiling, self.exhaustive = 0, 0.0, False
        # A bound is a difference of terms as large as the multipliers, and has their rounding error.
        self._grain = 1e-8 * float(duals[0] @ risks) + 1e-11 * float(duals[0].max())

    def below(self, ceiling: float, width: int) -> list[tuple[float, Boundary]]:
        """Staircases that keep the risks and cost less than `ceiling`, cheapest first, with that cost."""
        self._width, self._ceiling, self.exhaustive = width, ceiling * (1 - ties.TIE), True
        found = list(self._finished())
        return [found[at] for at in ties.ranking(np.array([cost for cost, _ in found]), ties.TIE * ceiling)]

    @abstractmethod
    def _finished(self) -> Iterator[tuple[float, Boundary]]:
        """Grow the plans, and give each that is finished and keeps the risks."""

    def _keeping(self, beam: Beam) -> list[tuple[float, Beam]]:
        """Those that keep the risks if they end here, with their costs."""
        costs = beam.tallies[:, 2:].max(axis=1)
        risks = np.column_stack([1 - beam.tallies[:, 0], beam.tallies[:, 1]])
        done = np.flatnonzero(np.all(risks <= self._risks + 1e-14, axis=1) & (costs < self._ceiling))
        if done.size and not self._witnesses:
            self._ceiling = float(costs[done].min()) * (1 + 1e-9)
            done = done[costs[done] < self._ceiling * (1 + 1e-6)]
        return [(float(costs[index]), beam[index]) for index in done.tolist()]

    def _keep_within(self, bounds: Array, tallies: Array) -> Array:
        """The hopeful ones among those that have not spent the consumer's risk."""
        within = tallies[:, 1] <= self._risks[1]
        return self._keep(np.where(within, np.maximum(bounds, tallies[:, 2:].max(axis=1)), np.inf))

    def _spent(self, beam: Beam) -> Array:
        return np.asarray(self._constant + beam.tallies[:, :3] @ self._prices)

    def _shortlist(self, bounds: Array, allowed: Array) -> tuple[Array, Array]:
        """The choices worth the full bound, judged by the first three duals."""
        bounds = bounds.reshape(3, -1)
        highest = bounds.max(axis=0)
        hopeful = np.flatnonzero(allowed.ravel() & (highest < self._ceiling))
        if hopeful.size > self._width * 2:
            # Choices that leave the same risks to spend would crowd out all others, so keep the best of each.
            self.exhaustive = False
            hopeful = hopeful[ties.ranking(bounds[0, hopeful], self._grain)]
            quantum = (self._ceiling - bounds[0, hopeful[0]]) / (10 * self._width**0.5)
            alpha, beta = np.round((bounds[1:, hopeful] - bounds[0, hopeful]) / quantum)
            hopeful = hopeful[np.unique(alpha * 1e7 + beta, return_index=True)[1]]
        return np.divmod(hopeful[self._keep(highest[hopeful], 4)], allowed.shape[1])

    def _keep(self, bounds: Array, surplus: int = 1) -> Array:
        hopeful, most = np.flatnonzero(bounds < self._ceiling), surplus * self._width
        if hopeful.size <= most:
            return hopeful
        self.exhaustive = False
        return hopeful[ties.ranking(bounds[hopeful], self._grain, most)]
