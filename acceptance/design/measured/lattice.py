"""Backward induction on a grid of k: the cheapest table when each risk has its price.

Costs are carried as densities in k, in three columns: units, the producer's risk and the consumer's.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from acceptance.plan.measured.quadrature import cubic
from acceptance.plan.measured.table import KRow
from acceptance.plan.measured.walks import Walk
from acceptance.plan.models import Array

# The lattice serves multipliers up to this many times those that it was laid out for.
_REACH = 3.0
_UNLIKELY = 1e-11
_ANGLES = 28
# A threshold beyond this is met only by values that are all but equal.
_LARGEST_K = 50


class Question(NamedTuple):
    """Qualities are in standard deviations inside the limit.

    The length is counted under a `mixture` of some.
    """

    walk: Walk
    good: float
    bad: float
    mixture: Sequence[tuple[float, float]]
    looks: Sequence[int]


class _Stage(NamedTuple):
    """The grid at some number of units. A trial can go on only from the nodes in `inner`."""

    units: int
    u: Array
    k: Array
    good: Array
    bad: Array
    counted: Array
    either: Array
    inner: slice


class Lattice:
    """`fineness` is the number of nodes to the standard deviation of a step."""

    def __init__(self, question: Question, multipliers: Array, fineness: float) -> None:
        self._question, self._most, self._fineness = question, multipliers * _REACH, fineness
        self._looks = set(question.looks)
        self._stages = [self._stage(question.looks[0], -math.inf, math.inf)]
        while (last := self._stages[-1]).units < question.looks[-1] and last.k[last.inner].size:
            n = last.units + 1
            reached = [k for end in last.k[last.inner][[0, -1]] for k in question.walk.reach(n, end)]
            self._stages.append(self._stage(n, *question.walk.scaled([min(reached), max(reached)])))
        self._steps = [self._step(*pair) for pair in pairwise(self._stages)]
        first = self._stages[0]
        self._widths = (first.u[1] - first.u[0]) * question.walk.unscaled(first.u)[1]

    def covers(self, multipliers: Array) -> bool:
        return bool(np.all(multipliers <= self._most))

    def value(self, multipliers: Array) -> float:
        """The least that any test costs: its length, plus each risk at its price."""
        costs = np.empty(0)
        for place, stage in reversed(list(enumerate(self._stages))):
            stop = np.minimum(multipliers[0] * stage.good, multipliers[1] * stage.bad)
            if place < len(self._steps):
                going_on = self._steps[place] @ costs + stage.counted[stage.inner]
                stop[stage.inner] = (
                    np.minimum(stop[stage.inner], going_on) if self._may_stop(stage) else going_on
                )
            costs = stop
        return self._stages[0].units + float(self._widths.dot(costs))

    def solve(self, multipliers: Array) -> tuple[Array, list[KRow]]:
        """The length and the two risks of the cheapest test, and its rows before rounding."""
        prices, costs, rows = np.array([1, *multipliers]), np.empty(0), []
        for place, stage in reversed(list(enumerate(self._stages))):
            lean = (multipliers[0] * stage.good - multipliers[1] * stage.bad) / stage.either
            accepts, stop = _share_above_0(lean), np.zeros((lean.size, 3))
            stop[:, 1], stop[:, 2] = (1 - accepts) * stage.good, accepts * stage.bad
            gain = np.full(lean.size, -1.0)
            if place < len(self._steps):
                inner, going_on = stage.inner, self._steps[place] @ costs
                going_on[:, 0] += stage.counted[inner]
                if not self._may_stop(stage):
                    stop[inner], costs = going_on, stop
                    continue
                cheaper = np.minimum(multipliers[0] * stage.good[inner], multipliers[1] * stage.bad[inner])
                gain[inner] = (cheaper - going_on.dot(prices)) / stage.either[inner]
                stop[inner] += _share_above_0(gain[inner])[:, None] * (going_on - stop[inner])
            rows.append(self._row(stage, lean, gain))
            costs = stop
        totals = self._widths.dot(costs)
        totals[0] += self._stages[0].units
        return totals, rows[::-1]

    def _may_stop(self, stage: _Stage) -> bool:
        return stage.units in self._looks

    def _stage(self, n: int, low: float, high: float) -> _Stage:
        walk, good, bad, mixture, looks = self._question
        # The tails of Student's t are long for few units.
        tail = 7 / math.sqrt(n) + (20 / (n - 1) if walk.fewest > 1 else 0)
        low, high = max(low, float(walk.scaled(bad)) - tail), min(high, float(walk.scaled(good)) + tail)
        fineness = max(self._fineness, min(16 / math.sqrt(n), 4))
        u = np.linspace(low, high, max(math.ceil((high - low) / walk.stride(n) * fineness), 8))
        k, slope = walk.unscaled(u)
        densities = {z: walk.density(n, k, z) for z in {good, bad, *(z for _, z in mixture)}}
        counted = np.sum([share * densities[z] for share, z in mixture], axis=0)
        either = densities[good] + densities[bad] + counted + 1e-60
        inner = either * slope > _UNLIKELY
        if n in self._looks:  # Going on costs one more look, so it cannot pay where stopping costs less.
            following = next((look for look in looks if look > n), math.inf)
            stopping = np.minimum(self._most[0] * densities[good], self._most[1] * densities[bad])
            inner &= stopping > (following - n) * (counted + 1e-7 * either)
        places = np.flatnonzero(inner)
        span = slice(max(places[0] - 1, 0), places[-1] + 2) if places.size else slice(0)
        return _Stage(n, u, k, densities[good], densities[bad], counted, either, span)

    def _step(self, stage: _Stage, following: _Stage) -> csr_array:
        """The matrix that turns costs after a step into costs before it."""
        walk, u = self._question.walk, following.u
        after, weights = walk.forward(following.units, stage.k[stage.inner], _ANGLES)
        first, shares = cubic((walk.scaled(after) - u[0]) / (u[1] - u[0]), u.size)
        # Densities fall steeply in the tails, so it is costs per chance that are interpolated.
        logs = np.log(following.either)
        chances = weights * np.exp(
            sum(share * logs[at:][first] for at, share in enumerate(shares)) - logs.max()
        )
        chances *= stage.either[stage.inner, None] / chances.sum(axis=1, keepdims=True)
        rows, start = len(after), first.min(axis=1, keepdims=True)
        band = int((first - start).max()) + 4
        places = (first - start + band * np.arange(rows)[:, None]).ravel()
        entries = np.zeros(rows * band)
        for at, share in enumerate(shares):
            entries += np.bincount(places + at, (share * chances).ravel(), rows * band)
        columns = np.minimum(start + np.arange(band), u.size - 1)
        entries /= following.either[columns].ravel()
        return csr_array((entries, columns.ravel(), band * np.arange(rows + 1)), (rows, u.size))

    def _row(self, stage: _Stage, lean: Array, gain: Array) -> KRow:
        """From where going on gains most, out to where it first gains nothing."""
        walk, u, inner = self._question.walk, stage.u, stage.inner

        def zero(values: Array, at: int) -> float:
            """Between this node and the next."""
            drop = values[at] - values[at + 1]
            return float(walk.unscaled(u[at] + (u[1] - u[0]) * (values[at] / drop if drop else 0))[0])

        middle = int((gain * stage.either).argmax()) if gain.max() > 0 else None
        if middle is None:
            turns = np.diff(np.sign(lean)) > 0
            if turns.any():
                cut = zero(lean, int(np.where(turns, stage.either[1:], 0).argmax()))
            else:  # The whole grid has one verdict.
                cut = float(stage.k[0] if lean[0] > 0 else stage.k[-1])
            return KRow(stage.units, cut, cut)
        stops = np.flatnonzero(gain <= 0)
        thresholds = []
        for sign, beyond in ((1, stops[stops > middle][:1]), (-1, stops[stops < middle][-1:])):
            at = int(beyond[0]) if beyond.size else -1
            decides = inner.start <= at < inner.stop or (at > 0 and stage.either[at] > 100 * _UNLIKELY)
            k = zero(gain, at - (sign > 0)) if decides and sign * lean[at] > 0 else math.inf
            thresholds.append(k if abs(k) <= _LARGEST_K else None)
        return KRow(stage.units, *thresholds)


def _share_above_0(values: Array) -> Array:
    """Of each node's cell, which keeps the risks smooth in the multipliers."""
    if values.size < 2:
        return np.asarray(values > 0, float)
    rise = np.empty(values.size)
    rise[1:-1], rise[0], rise[-1] = (
        (values[2:] - values[:-2]) / 2,
        values[1] - values[0],
        values[-1] - values[-2],
    )
    return np.asarray(np.minimum(np.maximum(0.5 + values / (np.abs(rise) + 1e-100), 0), 1))
