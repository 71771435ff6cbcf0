"""Whether the likelihood has a peak, and where.

For each shape the best offset is a root in one variable, and so is the best shape along that profile.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acceptance.errors import AcceptanceError
from acceptance.life.distributions.families import Curve
from acceptance.life.distributions.standard_variables import SmallestExtreme
from acceptance.life.fitting.likelihood import Expansion, Likelihood, dot
from acceptance.life.fitting.roots import falling_root
from acceptance.life.results import Array

# Values of y that scatter by less than this fraction of their size are equal but for floating-point rounding.
_LEAST_SCATTER = 1e-15
_FLATTEST = 1e-9

_NO_SCATTER = (
    "nothing shows that lives vary, since every failure could have come at one moment that no unit outlived"
)
_NO_TREND = "the fraction found failed does not rise with age"


class NoFitError(AcceptanceError):
    """The likelihood has no finite maximum, for this `reason`."""

    def __init__(self, title: str, reason: str, remedy: str) -> None:
        super().__init__(f"the {title} fit does not exist (no finite estimate): {reason}.\n{remedy}")
        self.reason = reason


class Peak(NamedTuple):
    offset: float
    shape: float
    at: Expansion


class Profile:
    """The log-likelihood at its best offset, as a function of the logarithm of the shape."""

    def __init__(self, likelihood: Likelihood, near: Peak | None = None) -> None:
        self._likelihood = likelihood
        self._offset = near.offset if near else 0.0

    def peak(self, shape: float) -> Peak:
        self._offset = falling_root(lambda a: self._likelihood.in_offset(a, shape)[1:3], self._offset)
        return Peak(self._offset, shape, self._likelihood.in_both(self._offset, shape))

    def slope(self, log_shape: float) -> tuple[float, float]:
        at = self.peak(math.exp(log_shape)).at
        return at.s, at.ss - at.sa**2 / at.aa if at.aa < 0 else math.nan


def maximise(likelihood: Likelihood, shape: float | None) -> Peak:
    """The maximum, over the offset alone if `shape` is given. Something must have failed."""
    if not (likelihood.exact.units.size or likelihood.interval.units.size or likelihood.right.units.size):
        reason = "every unit had failed when first seen, so the lives could be any amount shorter"
        raise NoFitError(likelihood.family.title, reason, "Add units that were seen working.")
    quick = isinstance(likelihood.family.standard, SmallestExtreme) and not (
        likelihood.left.units.size or likelihood.interval.units.size
    )
    profile = WeibullProfile(likelihood) if quick else Profile(likelihood)
    if shape is not None:
        peak = profile.peak(shape)
        if -peak.at.aa < _FLATTEST:
            reason = "at this shape a whole range of scales fits the inspections equally well"
            raise NoFitError(likelihood.family.title, reason, "Check the shape, or add more inspections.")
        return peak
    _check_existence(likelihood)
    start, least, most = shape_range(likelihood)
    log_shape = falling_root(profile.slope, start, least, most)
    if not least < log_shape < most:
        raise without_shape(likelihood, _NO_SCATTER if log_shape > least else _NO_TREND)
    return profile.peak(math.exp(log_shape))


def standard_error(
    curve: Curve, peak: Peak, measure: Callable[[Curve], float], *, fixed_shape: bool
) -> float:
    """The delta method, with the information split into the offset's given the shape, and the shape's own."""
    at = peak.at

    def slope(by_offset: float, by_shape: float) -> float:
        after, before = (
            measure(
                replace(
                    curve, offset=curve.offset + way * by_offset, shape=curve.shape * math.exp(way * by_shape)
                )
            )
            for way in (1, -1)
        )
        return (after - before) / (2 * (by_offset + by_shape))

    # A long step keeps digits. But at a small gamma shape it would multiply the life by e^100.
    stretch = 1 if curve.family.standard else curve.family.form(curve.shape)[1]
    by_offset = slope(0.5 * min(stretch, 1), 0)
    variance = -(by_offset**2) / at.aa
    if not fixed_shape:
        variance += (slope(0, 1e-5) - by_offset * at.sa / at.aa) ** 2 / (at.sa**2 / at.aa - at.ss)
    return math.sqrt(variance)


def shape_range(likelihood: Likelihood) -> tuple[float, float, float]:
    """Logarithms of shapes: a first guess, and the least and greatest that mean anything."""
    groups = (likelihood.exact, likelihood.right, likelihood.left, likelihood.interval)
    y = np.concatenate([end for group in groups for end in group.ends])
    start = -math.log(dot(y, y) / y.size) / 2
    most = -math.log(_rounding(likelihood))
    if likelihood.family.standard is None:  # A large gamma shape is the square of its slope.
        start, most = max(start, 2 * start), 2 * most
    return start, min(start, most) + math.log(_FLATTEST), most


def _rounding(likelihood: Likelihood) -> float:
    size = max(abs(likelihood.centre), 1) if likelihood.family.log_time else likelihood.centre
    return _LEAST_SCATTER * size


def without_shape(likelihood: Likelihood, reason: str) -> NoFitError:
    remedy = "Fix the Weibull shape from what you know of the part (--shape B), or fit the exponential."
    return NoFitError(likelihood.family.title, reason, remedy)


def _check_existence(likelihood: Likelihood) -> None:
    """A concave likelihood lacks a peak only if it keeps rising as the scatter goes to 0 or to infinity."""
    exact, right, left, interval = likelihood.exact, likelihood.right, likelihood.left, likelihood.interval
    last_working = max(group.ends[0].max(initial=-np.inf) for group in (exact, right, interval))
    first_failed = min(group.ends[-1].min(initial=np.inf) for group in (exact, left, interval))
    if last_working <= first_failed + _rounding(likelihood):
        raise without_shape(likelihood, _NO_SCATTER)
    if not (exact.units.size or interval.units.size):
        # At slope 0 the likelihood's derivative has the sign of this difference of mean ages.
        failed, working = (np.average(group.ends[0], weights=group.units) for group in (left, right))
        if failed - working <= _FLATTEST * (last_working - first_failed):
            raise without_shape(likelihood, _NO_TREND)


class WeibullProfile:
    """For failures and suspensions at known times the best Weibull scale is (Σ t^β / r)^(1/β).

    What remains is 1/β + Σ_failed ln t / r − Σ t^β ln t / Σ t^β = 0: one exponential a unit for each step.
    """

    def __init__(self, likelihood: Likelihood) -> None:
        self._likelihood = likelihood
        self._count = np.concatenate([likelihood.exact.units, likelihood.right.units])
        y = np.concatenate([likelihood.exact.ends[0], likelihood.right.ends[0]])
        self._last = float(y.max())
        self._before_last = y - self._last  # Never positive, so t^β cannot overflow.
        self._failed_mean = dot(likelihood.exact.units, likelihood.exact.ends[0]) / likelihood.exact_failures

    def _moments(self, shape: float) -> tuple[float, float, float]:
        """ln Σ t^β, and the mean and variance of ln t under the weights t^β."""
        weights = np.exp(shape * self._before_last)
        weights *= self._count
        total = float(weights.sum())
        weights *= self._before_last
        mean = float(weights.sum()) / total
        variance = dot(weights, self._before_last) / total - mean * mean
        return math.log(total) + shape * self._last, mean + self._last, variance

    def log_totals(self, shapes: Array) -> Array:
        """ln Σ t^β at each of many shapes."""
        blocks = np.array_split(shapes, 1 + min(shapes.size * self._count.size // 100_000, shapes.size - 1))
        totals = [
            np.einsum("ij,j", np.exp(np.outer(each, self._before_last)), self._count) for each in blocks
        ]
        return np.asarray(np.log(np.concatenate(totals)) + shapes * self._last)

    def slope(self, log_shape: float) -> tuple[float, float]:
        shape = math.exp(log_shape)
        _, mean, variance = self._moments(shape)
        return 1 / shape + self._failed_mean - mean, -1 / shape - shape * variance

    def peak(self, shape: float) -> Peak:
        r = self._likelihood.exact_failures
        log_total, mean, variance = self._moments(shape)
        offset = log_total - math.log(r)
        value = r * (math.log(shape) + shape * self._failed_mean - offset - 1) + self._likelihood.log_jacobian
        turn = r * shape * (self._failed_mean - mean)
        ss = turn - r * shape**2 * (variance + mean * mean)
        return Peak(offset, shape, Expansion(value, a=0, aa=-r, s=r + turn, ss=ss, sa=r * shape * mean))
