"""What a table of k does at any quality, for one limit or two."""

from functools import cache, lru_cache
from typing import NamedTuple

import scipy

from acceptance import inverses
from acceptance.figures import round_up
from acceptance.plan.boundary import Risks
from acceptance.plan.measured import two_limits
from acceptance.plan.measured.passage import passage
from acceptance.plan.measured.table import KTable
from acceptance.plan.measured.walks import walk_of
from acceptance.plan.sample import Limits

# The fineness of the rules that give a figure, and of those that it is checked against.
_FINE, _COARSE = 1.0, 0.7
# The share of a risk that is set aside at the least, since two rules may agree by chance.
SEQUENTIAL_ERROR, TWO_LIMIT_ERROR, EXACT_ERROR = 2e-3, 1e-5, 1e-9
# A fraction beyond the limit of 1e-300, and one that is 1 to within 1e-15.
_BEST, _WORST = 37.0, -8.0


class Band(NamedTuple):
    """The chances that a test ends each way, at the split between the tails that favours that way."""

    accept: float
    reject: float
    length: float

    @property
    def least_decisive(self) -> float:
        """The chance of accept at the split that brings it nearest to a half."""
        return min(max(0.5, 1 - self.reject), self.accept)


class Characteristic(NamedTuple):
    """A table under its limits. A quality is the fraction beyond them."""

    limits: Limits
    table: KTable

    def at(self, fraction: float, fineness: float = _FINE) -> Band:
        return _band(self, min(max(fraction, 1e-300), 1 - 1e-15), fineness)

    def risks(self, good: float | None, bad: float, fineness: float = _FINE) -> Risks:
        """The producer's and the consumer's, each at its worst split."""
        return Risks(None if good is None else self.at(good, fineness).reject, self.at(bad, fineness).accept)

    def errors(self, good: float | None, bad: float) -> Risks:
        """What is allowed for the numerical error of each risk: thrice what coarser rules change it by."""
        (alpha, beta), coarse = self.risks(good, bad), self.risks(good, bad, _COARSE)

        def error(risk: float, other: float) -> float:
            return round_up(max(3 * abs(risk - other), self.least_error * risk, 1e-13), 2)

        return Risks(None if alpha is None else error(alpha, coarse.alpha or 0), error(beta, coarse.beta))

    def keeps(self, good: float, bad: float, alpha: float, beta: float) -> bool:
        """Whether both risks, with their errors, are at or under these."""
        each = zip(self.risks(good, bad), self.errors(good, bad), (alpha, beta), strict=True)
        return all((risk or 0) + (error or 0) <= stated for risk, error, stated in each)

    @property
    def least_error(self) -> float:
        if len(self.table) > 1:
            return SEQUENTIAL_ERROR
        return TWO_LIMIT_ERROR if self.limits.both and not self.limits.sigma else EXACT_ERROR

    def slowest(self) -> float:
        """The quality at which trials take longest."""
        from scipy.optimize import minimize_scalar

        units, k, _ = self.table.rows[-1]
        walk = walk_of(self.limits.sigma)
        low, high = walk.unscaled([walk.scaled(k or 0) + side / units**0.5 for side in (-3, 3)])[0]
        found = minimize_scalar(
            lambda z: -self.at(fraction_at(z)).length,
            bounds=(low, high),
            method="bounded",
            options={"xatol": (high - low) * 2e-4},
        )
        return fraction_at(found.x)

    def accepted_with(self, chance: float) -> float:
        """The best quality that no split lets pass more often than this: 1 if there is none."""
        return self._crossing(0, chance)

    def rejected_with(self, chance: float) -> float:
        """The worst quality that no split has rejected more often than this: 0 if there is none."""
        return self._crossing(1, chance)

    def _crossing(self, verdict: int, chance: float) -> float:
        from scipy.optimize import brentq

        @cache
        def rising(z: float) -> float:
            """On the scale of normal scores, where it is nearly straight."""
            found = min(max(self.at(fraction_at(z))[verdict], 1e-300), 1 - 1e-16)
            return float(inverses.normal(found) - inverses.normal(chance)) * (1 - 2 * verdict)

        start = min(max(self.table.rows[-1].accept_from or 0, _WORST), _BEST)
        step = 0.25 if rising(start) < 0 else -0.25
        while True:
            end = min(max(start + step, _WORST), _BEST)
            if rising(end) * step >= 0:
                return fraction_at(brentq(rising, start, end, xtol=1e-11))
            if end in (_WORST, _BEST):
                # Out of range, give the side that claims less.
                return fraction_at(end) if (end == _BEST) == (verdict == 0) else float(end == _WORST)
            start, step = end, 2 * step


def fraction_at(z: float) -> float:
    """The fraction beyond a limit that is z standard deviations from the mean."""
    return float(scipy.special.ndtr(-z))


@lru_cache(maxsize=256)
def _band(characteristic: Characteristic, fraction: float, fineness: float) -> Band:
    limits, table = characteristic
    walk, (units, k, _) = walk_of(limits.sigma), table.rows[-1]
    z = inverses.normal(fraction, upper=True)
    assert k is not None
    if limits.both:
        least, most = two_limits.accept_range(units, k, fraction, limits.width, 2 * fineness)
        return Band(most, 1 - least, units)
    if len(table) == 1:
        return Band(float(walk.tail(units, k, z)), float(walk.tail(units, -k, -z)), units)
    return Band(*passage(walk, table, fineness).ends(z))
