"""Backward induction for a test that decides only at looks, with one convolution for each.

As in `lattice`, the table holds the saving on rejecting. With f a path's likelihood over that under good
quality's independent draws, and h the exposure to the next look,

    S(j, k) = max(0,  μ₀ f_good − μ₁ f_bad,  −h f_objective + Σ_i P(i failures in h) S(j + 1, k + i)).

Where the test accepts, f_bad can be too small to show in that. So the accept numbers come from the costs
themselves, whose terms are all positive.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from acceptance.design.optimal.lattice import Values
from acceptance.plan.boundary import MAX_FAILURES, Boundary
from acceptance.plan.models import Array, Binomial, Hypergeometric, Law

# A likelihood ratio this large always rejects, and sums of it stay within a float.
_HUGE = 500.0


class Look(NamedTuple):
    """For 0, 1, … failures by `exposure`: the likelihood ratios, and the cost of going on to the next look.

    `step` is the distribution of the failures on the way here.
    """

    exposure: float
    step: Array
    good: Array
    bad: Array
    cost: Array


class LookLattice:
    """The counts that good quality can reach at the start, which is look 0, and at each look."""

    def __init__(self, good: Law, bad: Law, mixture: list[tuple[float, Law]], ends: Sequence[float]) -> None:
        self._base = Binomial(good.rate) if isinstance(good, Hypergeometric) else good
        self._most = min(good.defectives if isinstance(good, Hypergeometric) else math.inf, MAX_FAILURES - 1)
        # The ratio of good quality past the counts that are kept. A lot has no more defectives to give.
        self._good_beyond = 0.0 if isinstance(good, Hypergeometric) else 1.0
        self.looks = []
        for start, end, following in zip([0, 0, *ends], [0, *ends], [*ends, ends[-1]], strict=False):
            ratios = {law: self.ratio(law, end) for law in {good, bad, *(law for _, law in mixture)}}
            cost = (following - end) * sum(share * ratios[law] for share, law in mixture)
            step = self._base.step(float(f"{end - start:.12g}"))
            self.looks.append(Look(end, step, ratios[good], ratios[bad], np.asarray(cost)))

    def ratio(self, law: Law, exposure: float) -> Array:
        """A law's likelihood over the base's, for each count that matters at an exposure."""
        mean, base = self._base.rate * exposure, self._base
        top = min(mean + 9 * math.sqrt(mean) + 12 if mean else 0, self._most)
        counts = np.arange(int(min(top, exposure) if base.discrete else top) + 1)
        logs = law.log_weight(exposure, counts) - base.log_weight(exposure, counts)
        return np.asarray(np.exp(np.minimum(logs, _HUGE)))

    def values(self, multipliers: Array) -> Iterator[Values]:
        """Solve the looks from the last back to the start."""
        reject_cost, accept_cost = multipliers.tolist()
        ahead = None
        for look in reversed(self.looks):
            stop = reject_cost * look.good - accept_cost * look.bad
            gain = np.zeros(stop.size) if ahead is None else ahead[: stop.size] - look.cost
            stay = np.maximum(np.maximum(stop, gain), 0)
            yield Values(stop, gain, stay)
            ahead = np.convolve(stay, look.step[::-1])[look.step.size - 1 :]

    def staircase(self, multipliers: Array) -> Boundary:
        """The best test at these multipliers that runs at least to the first look."""
        numbers = []
        for values, goes_on in zip(self.values(multipliers), self._beats_accepting(multipliers), strict=True):
            fatal = _leading(values.stay > 0)
            numbers.append((fatal - _leading(goes_on[:fatal][::-1]), fatal))
        accepted, fatal_from = np.maximum.accumulate(np.array(numbers[-2::-1]), axis=0).T
        return self.boundary(accepted, np.maximum(fatal_from, 1))

    def _beats_accepting(self, multipliers: Array) -> Iterator[Array]:
        """From the last look back, the counts at which going on costs less than accepting."""
        reject_cost, accept_cost = multipliers.tolist()
        ahead = None
        for look in reversed(self.looks):
            accepting = accept_cost * look.bad
            going_on = accepting if ahead is None else ahead[: accepting.size] + look.cost
            yield going_on < accepting
            least = np.minimum(np.minimum(accepting, going_on), reject_cost * look.good)
            beyond = np.full(look.step.size - 1, reject_cost * self._good_beyond)
            ahead = np.correlate(np.concatenate([least, beyond]), look.step)

    def boundary(self, accepted: Array, fatal: Array) -> Boundary:
        """From each look's numbers: fewer than `accepted` accept, and `fatal` rejects. The last decides."""
        last = int(np.argmax(np.append(accepted[:-1] >= fatal[:-1], True)))
        ends, counts = [look.exposure for look in self.looks], np.arange(fatal[last])
        accept = np.searchsorted(accepted[:last], counts, side="right") + 1
        reject = np.searchsorted(fatal[:last], counts, side="right")
        return Boundary.of([ends[at] for at in accept], [ends[by] for by in reject]).in_looks(ends[1])

    def limit(self, multipliers: Array, risks: Array) -> float:
        """A lower bound on the objective of every test at these looks and risks, by weak duality."""
        *_, start = self.values(multipliers)
        margin = 1e-11 * multipliers.sum()  # For the counts that are left out.
        return max(float(multipliers[0] - start.stay[0] - multipliers @ risks - margin), 0.0)


def _leading(holds: Array) -> int:
    """For how many entries from the first on something holds."""
    return holds.size if holds.all() else int(holds.argmin())
