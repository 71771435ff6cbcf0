"""What every designer is given: two laws, two risks, an objective and a length not to pass."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from acceptance import ties
from acceptance.plan.assess import assess, expected_length, longest
from acceptance.plan.boundary import Boundary, Stage
from acceptance.plan.evaluator import DUST, outcomes
from acceptance.plan.models import Array, Law
from acceptance.plan.plan import Plan
from acceptance.plan.requirement import Requirement

# The problems whose answers each search keeps. A comparison asks for a kind once by name and once as a rival
# of the optimal plan, and the console asks again at each step from the comparison to the trial.
REMEMBERED = 128


@dataclass(frozen=True)
class Problem:
    """`fixed` is the smallest single-stage plan, which sets the scale of every search.

    An `inspected` requirement is designed as the pass/fail `requirement` that `as_trials` makes of it.
    """

    requirement: Requirement
    good: Law
    bad: Law
    alpha: float
    beta: float
    fixed: Stage
    objective: str
    cap: float
    inspected: Requirement | None = None

    @property
    def look(self) -> float | None:
        """The exposure between looks, if the test decides only at looks."""
        return self.requirement.look

    @cached_property
    def decimals(self) -> int:
        """The decimals that corners have: whole units, or four or five significant digits of time."""
        if self.look:
            return -int(Decimal(repr(self.look)).normalize().as_tuple().exponent)
        return -math.floor(math.log10(self.fixed.size / 2000)) if self.requirement.timed else 0

    @property
    def tick(self) -> float:
        """The step between one possible corner and the next."""
        return self.look or float(10.0**-self.decimals)

    def exposure(self, ticks: Array) -> Array:
        """Whole ticks as the floats that their decimal figures stand for."""
        digits = ticks * round(self.tick * 10.0**self.decimals)
        return np.asarray(
            digits / 10.0**self.decimals if self.decimals > 0 else digits * 10.0**-self.decimals
        )

    def staircase(self, accept_ticks: Array, reject_ticks: Array, length: float | None = None) -> Boundary:
        """A boundary from corners in whole ticks, cut off at `length` or else at the cap."""
        accept = np.minimum(
            self.exposure(np.maximum.accumulate(np.maximum(accept_ticks, 1))), length or self.cap
        )
        reject = self.exposure(reject_ticks)
        if self.good.discrete:
            reject[reject < np.arange(reject.size)] = 0  # The k-th failure cannot come before the k-th unit.
        reject[0] = 0
        return Boundary.of(accept.tolist(), np.maximum.accumulate(reject).tolist()).in_looks(self.look)

    def keeps(self, boundary: Boundary) -> bool:
        """Whether both true risks are at or under those requested."""
        return (
            outcomes(boundary, self.good).reject <= self.alpha * DUST
            and outcomes(boundary, self.bad).accept <= self.beta * DUST
        )

    def cost(self, boundary: Boundary, stages: Sequence[Stage] = ()) -> float:
        """The objective; with whole stages if any are given."""
        boundary = boundary.in_looks(self.look)
        if self.objective == "worst":
            return longest(self.requirement, boundary, stages)[1]
        return sum(share * expected_length(boundary, stages, law) for share, law in self.mixture(None))

    def plan(self, rule: Boundary | Sequence[Stage], kind: str, **origin: Any) -> Plan:
        """The plan of a rule that was designed for this problem, in the terms of the stated requirement."""
        if not (self.inspected and self.inspected.look and (interval := self.inspected.inspect_every)):
            return assess(self.requirement, rule, kind, **origin)
        boundary = rule if isinstance(rule, Boundary) else Boundary.of_stages(rule)
        stages = [stage._replace(size=self.inspected.look) for stage in boundary.stages_at(self.tick)]
        origin |= {key: self.stated(origin[key]) for key in ("length_cap", "limit") if origin.get(key)}
        if lines := origin.get("lines"):
            origin["lines"] = lines._replace(slope=lines.slope / interval)
        return assess(self.inspected, stages, kind, **origin)

    def stated(self, length: float) -> float:
        """A length in the terms of the stated requirement."""
        interval = self.inspected and self.inspected.inspect_every
        return float(f"{length * interval:.15g}") if interval else length

    def best(self, boundaries: Iterable[Boundary | None]) -> Boundary | None:
        """The shortest of those that were found."""
        found = dict.fromkeys(filter(None, boundaries))
        return ties.first_least(found, self.cost) if found else None

    def mixture(self, slowest: Law | None) -> list[tuple[float, Law]]:
        """The objective as a weighted sum of expected lengths; for `worst`, at the given law."""
        return mixture(self.objective, self.good, self.bad, slowest)

    @property
    def middle_rate(self) -> float:
        """The failure rate that the fixed test accepts half the time: close to the slowest."""
        return (self.fixed.reject - 0.5) / self.fixed.size

    @property
    def fallback(self) -> Boundary | None:
        """The single-stage staircase, if it is within the cap."""
        return Boundary.of_stages([self.fixed]) if self.fixed.size <= self.cap else None


def as_trials(requirement: Requirement) -> Requirement:
    """An inspected requirement as a pass/fail one, whose trial is one unit's run between two inspections."""
    interval = requirement.inspect_every
    if not interval or requirement.good is None:
        return requirement
    good, bad = (
        min(requirement.rate(mtbf) * interval, 1 - 1e-15) for mtbf in (requirement.good, requirement.bad)
    )
    return Requirement(
        p_good=good, p_bad=bad, alpha=requirement.alpha, beta=requirement.beta, batch=requirement.rigs
    )


def mixture(objective: str, good: Law, bad: Law, slowest: Law | None) -> list[tuple[float, Law]]:
    """An objective as weights on the expected lengths under some laws."""
    only = {"good": good, "bad": bad, "worst": slowest}.get(objective)
    return [(1.0, only)] if only else [(0.5, good), (0.5, bad)]


def least(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The least whole number above `low` from which something holds, given that it holds at `high`."""
    step = 1
    while low + step < high and not holds(low + step):  # The answer is usually near, so gallop first.
        low, step = low + step, 4 * step
    high = min(high, low + step)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
