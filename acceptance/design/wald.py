"""Wald's sequential probability ratio test, truncated, with its thresholds tuned on the evaluator."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from acceptance import ties
from acceptance.design.problem import REMEMBERED, Problem
from acceptance.design.tuning import tune
from acceptance.plan.boundary import MAX_FAILURES, Boundary
from acceptance.plan.models import Array, Hypergeometric
from acceptance.plan.plan import Plan, WaldLines


class _Truncation(NamedTuple):
    """At `length`, accept with up to `accept` failures."""

    length: float
    accept: int


def design(problem: Problem) -> Plan | None:
    """The shortest truncated Wald plan found that keeps both risks."""
    found = _tuned(problem)
    if found is None:
        return None
    boundary, lines = found
    origin = {"objective": problem.objective, "length_cap": problem.cap, "lines": lines}
    return problem.plan(boundary, "wald", **origin)


def staircase(problem: Problem) -> Boundary | None:
    """The staircase of `design`."""
    found = _tuned(problem)
    return found and found[0]


def textbook(problem: Problem) -> Plan:
    """Wald's own thresholds, ln((1 − β) / α) and ln((1 − α) / β), cut off midway between them at the cap."""
    reject, accept = (
        math.log((1 - problem.beta) / problem.alpha),
        math.log((1 - problem.alpha) / problem.beta),
    )
    ratio = _Ratio(problem)
    midway = ratio.falls_to((reject - accept) / 2, MAX_FAILURES)
    accepting = np.count_nonzero(midway <= problem.cap * (1 + ties.TIE))
    boundary = ratio.staircase(_Truncation(problem.cap, max(int(accepting) - 1, 0)), reject, accept)
    return problem.plan(boundary, "wald", length_cap=problem.cap, lines=ratio.lines(reject, accept))


@lru_cache(maxsize=REMEMBERED)
def _tuned(problem: Problem) -> tuple[Boundary, WaldLines | None] | None:
    ratio = _Ratio(problem)
    lines: dict[Boundary, WaldLines | None] = {}

    def remembered(end: _Truncation, reject: float, accept: float) -> Boundary:
        boundary = ratio.staircase(end, reject, accept)
        lines[boundary] = ratio.lines(reject, accept)
        return boundary

    # From below, so that the climb stops at the first thresholds that keep both risks.
    start = math.log(0.5 / problem.alpha), math.log(0.5 / problem.beta) / 2
    found = [tune(problem, partial(remembered, end), *start) for end in _truncations(problem)]
    if not any(found) or problem.fixed.reject < 30:
        end = _Truncation(min(problem.fixed.size, problem.cap), problem.fixed.reject - 1)
        found.append(tune(problem, partial(remembered, end), *start))
    best = problem.best([*found, problem.fallback])
    return (best, lines.get(best)) if best else None


def _truncations(problem: Problem) -> Iterator[_Truncation]:
    """Endings near the fixed test's own failure rate. Short plans try more: one failure matters more."""
    rate, failures = problem.middle_rate, problem.fixed.reject
    neutral = round(rate * problem.cap - 0.5)
    spread = 2 if failures < 30 else 1 if failures < 200 else 0
    for accept in range(max(neutral - spread, 0), min(neutral + spread, MAX_FAILURES - 1) + 1):
        yield _Truncation(problem.cap, accept)
    if failures < 30:
        for accept in range(max(neutral - 2, failures - 1), neutral + 1):
            length = float(problem.exposure(np.round((accept + 0.5) / rate / problem.tick)))
            if 0 < length < problem.cap:
                yield _Truncation(length, accept)


class _Ratio:
    """The log likelihood ratio of bad to good: each failure raises it, and each survival lowers it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._built: dict[object, Boundary] = {}
        good, bad = problem.good, problem.bad
        self._curved = isinstance(good, Hypergeometric)
        # One defective more than a good lot has is certain proof, so no row comes after it.
        failures = np.arange(
            good.defectives + 1
            if isinstance(good, Hypergeometric) and good.defectives < MAX_FAILURES
            else MAX_FAILURES
        )
        drawn = failures * good.discrete
        self._rise = bad.log_weight(drawn, failures) - good.log_weight(drawn, failures)
        # A straight line needs two points. A lot's curve is tabled: at every unit, up to 100,000 of them.
        self._survivals = np.array([0, 1.0])
        if isinstance(bad, Hypergeometric):
            most = min(problem.cap, bad.lot - bad.defectives + 1)
            self._survivals = np.round(np.linspace(0, most, int(min(most, 100_000)) + 1))
        self._fall = np.minimum(good.log_weight(self._survivals, 0) - bad.log_weight(self._survivals, 0), 1e6)

    def falls_to(self, level: float, rows: int) -> Array:
        """The exposure at which the ratio is down to `level`, for 0, 1, … failures."""
        drop = self._rise[:rows] - level
        if self._curved:
            survivals = np.interp(drop, self._fall, self._survivals, left=-1, right=self._problem.cap + 1)
        else:
            survivals = drop / self._fall[1]
        return np.asarray(survivals + np.arange(drop.size) * self._problem.good.discrete)

    def staircase(self, end: _Truncation, reject: float, accept: float) -> Boundary:
        """Reject where the ratio is at least `reject`, and accept where it is at most −`accept`."""
        problem, rows = self._problem, end.accept + 1
        # With round figures, a path can land exactly on a threshold.
        ticks = np.array([self.falls_to(level, rows) for level in (-accept, reject)]) / problem.tick
        accept_at, reject_by = ties.snapped(ticks)
        corners = np.ceil(accept_at), np.floor(reject_by)
        # Many thresholds round to one staircase, above all between looks.
        if (key := (end, *(each.tobytes() for each in corners))) not in self._built:
            self._built[key] = problem.staircase(*corners, end.length)
        return self._built[key]

    def lines(self, reject: float, accept: float) -> WaldLines | None:
        """The thresholds as lines of failures against exposure. A lot has none."""
        if self._curved:
            return None
        per_exposure = float(self._fall[1])
        per_failure = float(self._rise[1]) + per_exposure * self._problem.good.discrete
        return WaldLines(per_exposure / per_failure, -accept / per_failure, reject / per_failure)
