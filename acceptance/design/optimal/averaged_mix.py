"""One staircase from a mix of them.

The dual search keeps the risks by tossing a coin between up to three staircases. Their average nearly does
without the coin, and each method here is a family round it for `tune` to finish the job in.
"""

import math

import numpy as np

from acceptance import ties
from acceptance.design.problem import Problem
from acceptance.plan.boundary import MAX_FAILURES, Boundary
from acceptance.plan.models import Array


class AveragedMix:
    """The corners of a mix, averaged by their shares, with one closed row to spare."""

    def __init__(self, problem: Problem, mix: list[tuple[Boundary, float]]) -> None:
        self._problem = problem
        rows = min(max(len(boundary) for boundary, _ in mix), MAX_FAILURES)
        corners = np.array([_padded(boundary, rows) for boundary, _ in mix])
        self._accept, self._reject = np.average(
            corners, axis=0, weights=[max(share, 1e-12) for _, share in mix]
        )
        self._earliest, self._latest = corners[:, 0].min(axis=0), corners[:, 0].max(axis=0)
        # The exposure over which the log likelihood ratio falls by about one.
        self._scale = 1 / (problem.bad.rate - problem.good.rate)

    def shifted(self, reject_out: float, accept_out: float) -> Boundary:
        """Both staircases moved outwards. Corners at the cap stay there unless the move is large."""
        at_cap = (self._accept > self._problem.cap * (1 - 1e-9)) & (accept_out > -0.05)
        return self._rounded(np.where(at_cap, np.inf, self._accept + accept_out * self._scale), reject_out)

    def stretched(self, reject_out: float, accept_out: float) -> Boundary:
        """The accept corners moved only where the mix disagrees, for when it disagrees by far."""
        share = (1 + math.tanh(accept_out / 4)) / 2
        return self._rounded(self._earliest + share * (self._latest - self._earliest), reject_out)

    def _rounded(self, accept: Array, reject_out: float) -> Boundary:
        problem, reject = self._problem, self._reject - reject_out * self._scale
        if not problem.good.discrete:  # A row that is open for a sliver of time only clutters the table.
            reject = np.where(reject > self._accept[-1] * 0.998, np.inf, reject)
        # Rounding each row at its own threshold lets corners move one at a time, and not all together.
        stagger = 0.25 + np.arange(accept.size) * 0.618 % 1 / 2
        accept, reject = np.floor(ties.snapped(np.array([accept, reject]) / problem.tick + stagger))
        return problem.staircase(accept, reject)


def _padded(boundary: Boundary, rows: int) -> Array:
    corners = np.full((2, rows), float(boundary.max_length))
    corners[:, : len(boundary) - 1] = boundary.accept_at[:-1], [by or 0 for by in boundary.reject_by[:-1]]
    return corners
