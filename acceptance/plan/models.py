"""How failures arrive: the binomial, hypergeometric and Poisson laws of a trial's path.

The exponential and Weibull models are both Poisson, each on its own scale of exposure.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from acceptance.plan.requirement import Requirement

Array = NDArray[Any]
Values = Array | float


@dataclass(frozen=True)
class Law(ABC):
    """The law of the path at one quality, with `rate` failures per unit of exposure."""

    rate: float
    discrete: ClassVar[bool]

    @abstractmethod
    def step(self, exposure: float) -> Array:
        """P(j failures in this exposure) for j = 0, 1, …, of independent draws."""

    @abstractmethod
    def log_weight(self, exposure: Values, failures: Values) -> Array:
        """The log likelihood of any one path to this point."""

    @abstractmethod
    def log_paths(self, exposure: Values, failures: Values) -> Array:
        """The log of the number, or the volume, of paths to this point."""

    def depletion(self, exposure: Values, failures: Values) -> Values:
        """The factor that turns a path's probability under `step` into its true probability."""
        return 1.0

    def tilt(self, rate: float) -> tuple[float, float] | None:
        """The log likelihood ratio of a lower rate to this one, for each failure and each unit of exposure.

        None if it is not linear in them.
        """
        return None

    def after(self, exposure: float, failures: int) -> "Law | None":
        """The law of the rest of the path; None if this quality cannot have led here."""
        return self

    def probability(self, exposure: Values, failures: Values) -> Array:
        """P(exactly so many failures in this exposure)."""
        probability: Array = np.exp(self.log_paths(exposure, failures) + self.log_weight(exposure, failures))
        return probability

    def distribution(self, exposure: float) -> Array:
        """P(0, 1, … failures in this exposure), as far as it matters."""
        step = self.step(exposure)
        return step * self.depletion(exposure, np.arange(step.size))

    def finish(self, first: Array, second: Array, accept: Array, failures: Array) -> Array:
        """P(at most `accept` in all | `failures` in the first stage), for a row of failures 0, 1, …."""
        return _from_the_top(self.probability(second, accept - failures))


class Poisson(Law):
    """Failures in continuous time at a constant rate."""

    discrete = False

    def step(self, exposure: float) -> Array:
        return _poisson_step(self.rate * exposure)

    def tilt(self, rate: float) -> tuple[float, float] | None:
        return math.log(rate / self.rate), self.rate - rate

    def log_weight(self, exposure: Values, failures: Values) -> Array:
        return np.asarray(_log_power(self.rate, failures) - self.rate * exposure)

    def log_paths(self, exposure: Values, failures: Values) -> Array:
        return np.asarray(_log_power(exposure, np.maximum(failures, 0)) - _log_factorial(failures))


class Binomial(Law):
    """Units that fail independently, each with probability `rate`."""

    discrete = True

    def step(self, exposure: float) -> Array:
        return _binomial_step(int(exposure), self.rate)

    def tilt(self, rate: float) -> tuple[float, float] | None:
        if self.rate == 1:
            return None
        per_unit = math.log1p(-rate) - math.log1p(-self.rate)
        return math.log(rate / self.rate) - per_unit, per_unit

    def log_weight(self, exposure: Values, failures: Values) -> Array:
        passes = np.maximum(exposure - failures, 0)
        return np.asarray(
            _log_power(self.rate, np.maximum(failures, 0)) + _log_power(-self.rate, passes, np.log1p)
        )

    def log_paths(self, exposure: Values, failures: Values) -> Array:
        drawn = np.maximum(failures, 0)
        return np.asarray(
            _log_power(exposure, drawn) + _log_shortfall(exposure, drawn) - _log_factorial(failures)
        )


@dataclass(frozen=True)
class Hypergeometric(Binomial):
    """Units drawn from a lot without replacement: a binomial path, reweighted for what has been drawn."""

    lot: int

    @property
    def defectives(self) -> float:
        return (self.rate * self.lot + 0.5) // 1

    def log_weight(self, exposure: Values, failures: Values) -> Array:
        return np.asarray(super().log_weight(exposure, failures) + self._log_depletion(exposure, failures))

    def depletion(self, exposure: Values, failures: Values) -> Values:
        return np.asarray(np.exp(self._log_depletion(exposure, failures)))

    def tilt(self, rate: float) -> tuple[float, float] | None:
        return None

    def after(self, exposure: float, failures: int) -> Law | None:
        left, defectives = self.lot - int(exposure), self.defectives - failures
        return Hypergeometric(defectives / left, left) if 0 <= defectives <= left else None

    def finish(self, first: Array, second: Array, accept: Array, failures: Array) -> Array:
        # One more failure in the first stage takes a defective from the rest of the lot. That loses the
        # trial when the others among the rest use up the allowance and this one would have stayed undrawn.
        left, others, spare = self.lot - first, self.defectives - failures - 1, accept - failures
        possible = (others >= 0) & (others < left) & (spare >= 0) & (spare <= second)
        others, spare = others * possible, spare * possible
        log_chance = (
            self.log_paths(second, spare)
            + _log_falling(others, spare)
            + _log_falling(left - others, second - spare)
            - _log_falling(left, second)
        )
        undrawn = (left - second - others + spare) / (left - others)
        return np.where(
            accept >= self.defectives, 1.0, _from_the_top(np.exp(log_chance) * undrawn * possible)
        )

    def _log_depletion(self, exposure: Values, failures: Values) -> Array:
        failed = _log_shortfall(self.defectives, np.maximum(failures, 0))
        passed = _log_shortfall(self.lot - self.defectives, np.maximum(exposure - failures, 0))
        return np.asarray(failed + passed - _log_shortfall(self.lot, exposure))


@dataclass(frozen=True)
class Inspected(Law):
    """Units that are inspected each `interval`. Each unit's interval is one pass/fail trial."""

    interval: float
    discrete = False

    @property
    def trials(self) -> Binomial:
        """The same law, with exposure counted in intervals."""
        return Binomial(min(self.rate * self.interval, 1))

    def step(self, exposure: float) -> Array:
        return self.trials.step(round(exposure / self.interval))

    def log_weight(self, exposure: Values, failures: Values) -> Array:
        return self.trials.log_weight(np.round(exposure / self.interval), failures)

    def log_paths(self, exposure: Values, failures: Values) -> Array:
        return self.trials.log_paths(np.round(exposure / self.interval), failures)


def top_rate(requirement: Requirement) -> float:
    """The failure rate of the worst quality there is."""
    if requirement.inspect_every:
        return 1 / requirement.inspect_every
    return 1e300 if requirement.timed else 1.0


def law_at_rate(requirement: Requirement, rate: float) -> Law:
    """The requirement's model at a failure rate; in a lot, at the nearest whole number of defectives."""
    if requirement.inspect_every:
        return Inspected(min(rate, top_rate(requirement)), requirement.inspect_every)
    if requirement.model == "hypergeometric":
        assert requirement.lot is not None
        return Hypergeometric(round(min(rate, 1) * requirement.lot) / requirement.lot, requirement.lot)
    return Poisson(rate) if requirement.timed else Binomial(min(rate, 1))


def law_at(requirement: Requirement, quality: float) -> Law:
    """The requirement's model at a quality in the requirement's own measure."""
    if requirement.model == "hypergeometric":
        assert requirement.lot is not None
        return law_at_rate(requirement, requirement.defectives(quality) / requirement.lot)
    return law_at_rate(requirement, requirement.rate(quality))


def _from_the_top(terms: Array) -> Array:
    return np.cumsum(terms[..., ::-1], axis=-1)[..., ::-1]


def _counts(mean: float, most: float = math.inf) -> Array:
    """1, 2, … to where the tail is below 1e-20."""
    return np.arange(1, min(int(mean + 10 * math.sqrt(mean) + 16), most) + 1)


def _from_ratios(ratios: Array) -> Array:
    """The distribution with these ratios of each term to the last. Unlike factorials, they lose no digits."""
    logs = np.zeros(ratios.size + 1)
    np.log(ratios).cumsum(out=logs[1:])
    terms: Array = np.exp(logs - logs.max())
    terms /= terms.sum()
    terms.flags.writeable = False
    return terms


@lru_cache(maxsize=2048)
def _poisson_step(mean: float) -> Array:
    return _from_ratios(mean / _counts(mean)) if mean > 1e-300 else np.ones(1)


@lru_cache(maxsize=2048)
def _binomial_step(units: int, p: float) -> Array:
    if p < 1e-300 or p == 1:
        return np.append(np.zeros(int(units * p)), 1.0)
    failures = _counts(units * p, units)
    return _from_ratios((units + 1 - failures) / failures * (p / (1 - p)))


def _log_power(base: Values, exponent: Values, log: Callable[[Values], Any] = np.log) -> Values:
    """ln(base^exponent), where 0^0 is 1.

    Loading scipy for its `xlogy` would take longer than most designs.
    """
    if isinstance(base, float) and 0 < abs(base) < 1:  # A rate, as a rule.
        return exponent * float(log(base))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(exponent == 0, 0.0, exponent * log(base))


def _log_factorial(count: Values) -> Array:
    """Of whole numbers, and infinite below 0."""
    index = np.maximum(count, -1).astype(int) + 1
    if index.max(initial=0) < _LOG_FACTORIALS.size:
        return np.asarray(_LOG_FACTORIALS[index])
    z = np.maximum(index, 1)
    return np.where(index > 0, _stirling(z) + _stirling_remainder(z), np.inf)


def _stirling(z: Array) -> Array:
    """Stirling's formula for ln Γ(z)."""
    return np.asarray((z - 0.5) * np.log(z) - z + math.log(2 * math.pi) / 2)


def _stirling_series(z: Values) -> Array:
    square = 1 / np.square(z, dtype=float)
    return np.asarray((1 / 12 - square * (1 / 360 - square / 1260)) / z)


_LOG_FACTORIALS = np.array([math.inf, *map(math.lgamma, range(1, 8192))])  # From that of −1.
_SMALL = np.arange(1, 65)
# For z = 1, 2, …. The series is too rough for the small ones, and slower than a look-up for the others.
_REMAINDERS = np.append(_LOG_FACTORIALS[_SMALL] - _stirling(_SMALL), _stirling_series(np.arange(65, 8192)))


def _stirling_remainder(z: Values) -> Array:
    """ln Γ(z) less Stirling's formula, for whole z ≥ 1."""
    index = np.asarray(z).astype(int) - 1
    if index.max(initial=0) < _REMAINDERS.size:
        return np.asarray(_REMAINDERS[index])
    return np.where(index < _REMAINDERS.size, _REMAINDERS.take(index, mode="clip"), _stirling_series(z))


def _log_shortfall(stock: Values, drawn: Values) -> Array:
    """ln[x (x − 1) … (x − m + 1) / x^m], arranged so that a lot of a billion cancels no digits."""
    taken = np.minimum(drawn, stock)
    left = stock - taken
    value = (
        taken * (np.log1p(1 / np.maximum(stock, 1)) - 1)
        + (left + 0.5) * np.log1p(taken / (left + 1))
        + (_stirling_remainder(stock + 1) - _stirling_remainder(left + 1))
    )
    return np.where(drawn > stock, -np.inf, value)


def _log_falling(stock: Values, drawn: Values) -> Array:
    return np.asarray(_log_power(stock, drawn) + _log_shortfall(stock, drawn))
