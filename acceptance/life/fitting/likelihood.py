"""The log-likelihood of censored data under one family, with its derivatives."""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acceptance.life.data import LifeData, Mask, holds_failures
from acceptance.life.distributions.families import Curve, Family
from acceptance.life.distributions.standard_variables import Standard
from acceptance.life.results import Array

_NARROW = 1e-7
_LONG = 1000
# Five-point differences, for the gamma shape: the incomplete gamma function has no handy derivative in it.
_STEP = 4e-3
_FIRST = np.array([1, -8, 0, 8, -1]) / (12 * _STEP)
_SECOND = np.array([-1, 16, -30, 16, -1]) / (12 * _STEP**2)


class Expansion(NamedTuple):
    """The log-likelihood and its derivatives by the offset (a) and by the logarithm of the shape (s)."""

    value: float
    a: float
    aa: float
    s: float = 0.0
    ss: float = 0.0
    sa: float = 0.0


class Group(NamedTuple):
    """Records of one kind: how many units each holds, and the y of its one or two ends."""

    units: Array
    ends: tuple[Array, ...]


class _Terms(NamedTuple):
    """For each record: ln P, and at each end P′/P and P″/P, the derivatives being by z at that end."""

    log_chance: Array
    first: tuple[Array, ...]
    second: tuple[Array, ...]


class Likelihood:
    """Densities are per unit of time, as in R's `survreg`, so that the families can be compared."""

    def __init__(self, data: LifeData, family: Family) -> None:
        self.family = family
        failed, started = holds_failures(data), (data.lower > 0) & (data.count > 0)
        lower, upper = family.axis(data.lower), family.axis(data.upper)
        seen, ages = (failed, upper) if failed.any() else (started, lower)
        shares = data.count[seen] / data.count[seen].sum()
        self.centre = dot(shares, ages[seen])
        scatter = math.sqrt(dot(shares, (ages[seen] - self.centre) ** 2))
        # Across so narrow an interval a difference of probabilities is mostly rounding: use density × width.
        point = failed & started
        point[point] = upper[point] - lower[point] <= _NARROW * scatter

        def group(kind: Mask, *ends: Array) -> Group:
            return Group(data.count[kind], tuple(end[kind] - self.centre for end in ends))

        self.exact = group(point, upper)
        self.right = group(started & ~failed, lower)
        self.left = group(failed & ~started, upper)
        self.interval = group(failed & started & ~point, lower, upper)
        self.exact_failures = float(self.exact.units.sum())
        # What turns a density in y into one in time, or into the chance of a narrow interval.
        widths = data.upper[point] - data.lower[point]
        factors = np.log(np.where(widths > 0, widths, 1)) - (upper[point] if family.log_time else 0)
        self.log_jacobian = dot(self.exact.units, factors)

    def curve(self, offset: float, shape: float) -> Curve:
        return Curve(self.family, self.centre, offset, shape)

    def of_records(self, exact: Group, right: Group) -> "Likelihood":
        """The same on other failures and suspensions, for their `log_chances`."""
        other = copy.copy(self)
        other.exact, other.right = exact, right
        return other

    @property
    def units(self) -> Array:
        """How many units each record holds."""
        return np.concatenate([group.units for group, _ in self._kinds()])

    def log_chances(self, offset: float, shape: float) -> Array:
        """Each record's log-likelihood for one unit, but for a constant."""
        standard, slope = self.family.form(shape)
        return np.concatenate(
            [
                kind(standard, *(slope * y - offset for y in group.ends)).log_chance
                + (math.log(slope) if kind is _exact else 0)
                for group, kind in self._kinds()
            ]
        )

    def slopes_by_age(self, offset: float, shape: float) -> Array:
        """How each of the `log_chances` changes with the record's y."""
        standard, slope = self.family.form(shape)
        terms = (kind(standard, *(slope * y - offset for y in group.ends)) for group, kind in self._kinds())
        return slope * np.concatenate([_total(each.first) for each in terms])

    def in_offset(self, offset: float, shape: float) -> Expansion:
        """The value, and the derivatives by the offset alone."""
        return self._expand(offset, shape, by_slope=False)

    def in_both(self, offset: float, shape: float) -> Expansion:
        """The value and all its first and second derivatives."""
        if self.family.standard is not None:
            return self._expand(offset, shape, by_slope=True)
        near = [self.in_offset(offset, shape * math.exp(step * _STEP)) for step in range(-2, 3)]
        rise = np.array([point.value - near[2].value for point in near])
        by_offset = np.array([point.a for point in near])
        return near[2]._replace(s=dot(_FIRST, rise), ss=dot(_SECOND, rise), sa=dot(_FIRST, by_offset))

    def _kinds(self) -> list[tuple[Group, Callable[..., _Terms]]]:
        groups = (self.exact, self.right, self.left, self.interval)
        return [(group, kind) for group, kind in zip(groups, KINDS, strict=True) if group.units.size]

    def _expand(self, offset: float, shape: float, *, by_slope: bool) -> Expansion:
        standard, slope = self.family.form(shape)
        value = self.log_jacobian + self.exact_failures * math.log(slope)
        a = aa = ss = sa = 0.0
        s = self.exact_failures
        for (count, ends), kind in self._kinds():
            arms = [slope * y for y in ends]  # dz/ds, and also d²z/ds².
            terms = kind(standard, *(arm - offset for arm in arms))
            shift = _total(terms.first)
            value += dot(count, terms.log_chance)
            a -= dot(count, shift)
            aa += dot(count, _total(terms.second) - shift * shift)
            if by_slope:
                turn = _total(terms.first, arms)
                s += dot(count, turn)
                ss += dot(count, _total(terms.second, [arm * arm for arm in arms]) - turn * turn + turn)
                sa -= dot(count, _total(terms.second, arms) - shift * turn)
        return Expansion(value, a, aa, s, ss, sa) if by_slope else Expansion(value, a, aa)


def dot(left: Array, right: Array) -> float:
    # Waking BLAS's threads for one long product costs more than the product.
    return float(left.dot(right) if left.size < _LONG else np.einsum("i,i", left, right))


def _total(terms: tuple[Array, ...], weights: list[Array] | None = None) -> Array:
    parts = terms if weights is None else [term * weight for term, weight in zip(terms, weights, strict=True)]
    return sum(parts[1:], parts[0])


def _exact(standard: Standard, z: Array) -> _Terms:
    first, second = standard.log_density_slopes(z)
    return _Terms(standard.log_density(z), (first,), (second + first * first,))


def _censored(standard: Standard, log_chance: Array, *ends: tuple[int, Array]) -> _Terms:
    first = tuple(sign * np.exp(standard.log_density(z) - log_chance) for sign, z in ends)
    second = (ratio * standard.log_density_slopes(z)[0] for ratio, (_, z) in zip(first, ends, strict=True))
    return _Terms(log_chance, first, tuple(second))


def _right(standard: Standard, z: Array) -> _Terms:
    return _censored(standard, standard.log_sf(z), (-1, z))


def _left(standard: Standard, z: Array) -> _Terms:
    return _censored(standard, standard.log_cdf(z), (1, z))


def _interval(standard: Standard, lower: Array, upper: Array) -> _Terms:
    # The difference is taken in the tail that the interval lies in, so that nothing cancels.
    late, early = lower > 0, lower <= 0
    tail, rest = np.empty_like(lower), np.empty_like(lower)
    if np.count_nonzero(late):
        tail[late], rest[late] = standard.log_sf(np.array([lower[late], upper[late]]))
    if np.count_nonzero(early):
        tail[early], rest[early] = standard.log_cdf(np.array([upper[early], lower[early]]))
    gap = rest - tail
    # No gap means both ends are past the tail's ceiling, where the lower end alone counts.
    beyond = gap >= 0
    log_chance = tail + np.log(-np.expm1(np.where(beyond, -np.inf, gap)))
    terms = _censored(standard, log_chance, (-1, lower), (1, upper))
    terms.first[1][beyond] = terms.second[1][beyond] = 0
    return terms


# The terms of a failure at a known time, a suspension, a failure before a time, and one between two.
KINDS: tuple[Callable[..., _Terms], ...] = (_exact, _right, _left, _interval)
