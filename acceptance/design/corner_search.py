"""Branch and bound over the corners of a pass/fail staircase, for the plans that no multipliers reach.

Staircases grow a row at a time. For any multipliers, what a part-built one has spent, less what the lattice
says the rest can save, bounds every way to finish it. Several multipliers together also tell when a risk is
being spent too fast or too slowly. Only `width` are kept; if none had to be dropped, the search was
exhaustive.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from acceptance.design.lattice import Lattice, Values
from acceptance.plan.boundary import Boundary
from acceptance.plan.models import Array, Law


@dataclass(frozen=True)
class _Beam:
    """Part-built staircases. `tallies` are the chances so far of accepting good and bad, then lengths."""

    arrivals: Array
    tallies: Array
    accept: Array
    reject: Array

    def __getitem__(self, index: Array) -> "_Beam":
        return _Beam(self.arrivals[index], self.tallies[index], self.accept[index], self.reject[index])


class CornerSearch:
    """`duals` start with the best multipliers, then the same with each one raised.

    For `worst`, the lengths at the `witnesses` sharpen the bound.
    """

    def __init__(self, lattice: Lattice, risks: Array, duals: Array, witnesses: list[Law]) -> None:
        self._lattice, self._risks, self._witnesses = lattice, risks, witnesses
        solved = [[values for _, values in lattice.values(multipliers)][::-1] for multipliers in duals]
        self._values = [Values(*np.array(row).transpose(1, 2, 0)) for row in zip(*solved, strict=True)]
        self._prices = np.vstack([-duals[:, 0], duals[:, 1], np.ones(len(duals))])
        self._constant = duals[:, 0] - duals @ risks
        self._width, self._ceiling, self.exhaustive = 0, 0.0, False

    def below(self, ceiling: float, width: int) -> Iterator[tuple[float, Boundary]]:
        """Staircases that keep the risks and cost less than `ceiling`, cheapest first, with that cost."""
        self._width, self._ceiling, self.exhaustive = width, ceiling, True
        rows = self._lattice.rows
        arrivals = np.eye(1, rows[0].good.size) * np.exp(rows[0].scale)
        beam = _Beam(arrivals, np.zeros((1, 3 + len(self._witnesses))), np.zeros((1, 0)), np.zeros((1, 1)))
        finished = []
        for failures in range(len(rows)):
            beam = self._choose_accept(self._choose_reject(beam, failures) if failures else beam, failures)
            if not len(beam.tallies):
                break
            costs = beam.tallies[:, 2:].max(axis=1)
            risks = np.column_stack([1 - beam.tallies[:, 0], beam.tallies[:, 1]])
            done = np.flatnonzero(np.all(risks <= self._risks + 1e-14, axis=1) & (costs < self._ceiling))
            finished += [(float(costs[index]), beam.accept[index], beam.reject[index]) for index in done]
            if done.size and not self._witnesses:
                self._ceiling = float(costs[done].min()) * (1 + 1e-9)
        for cost, accept, reject in sorted(finished, key=lambda found: found[0]):
            yield cost, Boundary.of(accept.tolist(), reject.tolist())

    def _choose_reject(self, beam: _Beam, failures: int) -> _Beam:
        stay, first = self._values[failures].stay, self._lattice.rows[failures].first
        spent, cells = self._spent(beam), np.arange(len(stay))
        saved = (beam.arrivals * stay.T[:3, None])[..., ::-1].cumsum(axis=2)[..., ::-1]
        parent, cell = self._shortlist(spent.T[:3, :, None] - saved, beam.arrivals > 0)
        arrivals = beam.arrivals[parent] * (cells >= cell[:, None])
        kept = self._keep((spent[parent] - arrivals @ stay).max(axis=1))
        beam, corner = beam[parent[kept]], first + cell[kept] - 1
        reject = np.column_stack([beam.reject, np.where(corner < failures, 0, corner)])
        return _Beam(arrivals[kept], beam.tallies, beam.accept, reject)

    def _choose_accept(self, beam: _Beam, failures: int) -> _Beam:
        (stop, gain, _), row = self._values[failures], self._lattice.rows[failures]
        spent, cells, alive = self._spent(beam), np.arange(len(stop)), beam.arrivals.cumsum(axis=1)
        saved = (alive * gain.T[:3, None]).cumsum(axis=2) + alive * (stop - gain).T[:3, None]
        allowed = (alive > 0) & (row.first + cells >= (beam.accept[:, -1:] if failures else 1))
        parent, cell = self._shortlist(spent.T[:3, :, None] - saved, allowed)
        passing, accepted = alive[parent] * (cells < cell[:, None]), alive[parent, cell]
        bounds = (spent[parent] - passing @ gain - accepted[:, None] * stop[cell]).max(axis=1)
        witnessed = (
            np.exp(law.log_weight(row.first + cells, failures) - row.scale) for law in self._witnesses
        )
        lengths = passing @ np.column_stack([row.cost, *witnessed])
        added = np.column_stack([accepted * row.good[cell], accepted * row.bad[cell], lengths])
        tallies = beam.tallies[parent] + added
        within = tallies[:, 1] <= self._risks[1]
        kept = self._keep(np.where(within, np.maximum(bounds, tallies[:, 2:].max(axis=1)), np.inf))
        accept = np.column_stack([beam.accept[parent[kept]], row.first + cell[kept]])
        return _Beam(self._fail(passing[kept], failures), tallies[kept], accept, beam.reject[parent[kept]])

    def _fail(self, passing: Array, failures: int) -> Array:
        """The paths that enter the next row, one unit later."""
        row, above = self._lattice.rows[failures], self._lattice.rows[failures + 1 : failures + 2]
        if not above:
            return passing
        arrivals = np.zeros((len(passing), above[0].good.size))
        shift = row.first + 1 - above[0].first
        landed = passing[:, max(-shift, 0) : max(arrivals.shape[1] - shift, 0)]
        arrivals[:, max(shift, 0) : max(shift, 0) + landed.shape[1]] = landed * np.exp(
            above[0].scale - row.scale
        )
        return arrivals

    def _spent(self, beam: _Beam) -> Array:
        return np.asarray(self._constant + beam.tallies[:, :3] @ self._prices)

    def _shortlist(self, bounds: Array, allowed: Array) -> tuple[Array, Array]:
        """The choices worth the full bound, judged by the first three duals."""
        bounds = bounds.reshape(3, -1)
        highest = bounds.max(axis=0)
        hopeful = np.flatnonzero(allowed.ravel() & (highest < self._ceiling))
        if hopeful.size > self._width * 2:
            # Choices that leave the same risks to spend would crowd out all others, so keep the best of each.
            self.exhaustive = False
            hopeful = hopeful[np.argsort(bounds[0, hopeful])]
            quantum = (self._ceiling - bounds[0, hopeful[0]]) / (10 * self._width**0.5)
            alpha, beta = np.round((bounds[1:, hopeful] - bounds[0, hopeful]) / quantum)
            hopeful = hopeful[np.unique(alpha * 1e7 + beta, return_index=True)[1]]
        return np.divmod(hopeful[self._keep(highest[hopeful], 4)], allowed.shape[1])

    def _keep(self, bounds: Array, surplus: int = 1) -> Array:
        hopeful, most = np.flatnonzero(bounds < self._ceiling), surplus * self._width
        if hopeful.size <= most:
            return hopeful
        self.exhaustive = False
        return np.asarray(hopeful[np.argpartition(bounds[hopeful], most)[:most]])
