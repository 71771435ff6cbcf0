"""The truncated sequential plan of least expected length, and the limit that no test can beat."""

import math
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from acceptance import ties
from acceptance.design import two_stage, wald
from acceptance.design.optimal.averaged_mix import AveragedMix
from acceptance.design.optimal.duality import REACH, Dual, GridDual, LookDual
from acceptance.design.problem import REMEMBERED, Problem
from acceptance.design.tuning import tune
from acceptance.plan.assess import longest
from acceptance.plan.boundary import Boundary
from acceptance.plan.evaluator import outcomes
from acceptance.plan.models import law_at_rate
from acceptance.plan.plan import Plan


class _Pass(NamedTuple):
    """A corner search of this `width`, for a plan that is still a share `gap` above the dual value.

    For looks it raises a ceiling `rise`-fold at a time: a wide search repays small steps.
    """

    width: int
    gap: float
    rise: float = 1


_PASSES = (_Pass(40, 3e-4), _Pass(400, 2e-3), _Pass(4000, 4e-3), _Pass(60_000, 8e-3))
# Plans for looks lie further apart, so a narrow search misses the best by more.
_LOOK_PASSES = (_Pass(40, 2e-4, 4), _Pass(400, 2e-4, 2), _Pass(4000, 1e-3, 1.4), _Pass(60_000, 8e-3, 1.4))
# Up to this many units the lattice leaves nothing out, so a search that drops nothing is a proof.
_WHOLE_LATTICE = 40
# No pass but the first works through more points than this.
_WORK = 1e7
_LOOK_POINTS = 1e5
_COMPASS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1], [0.7, 0.7], [0.7, -0.7], [-0.7, 0.7], [-0.7, -0.7]])
# Up to this many failures a plan has few enough corners to settle them, or for Wald's lines to match them.
_FEW = 10


class _Incumbent:
    """The best staircase so far that keeps both risks."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.boundary: Boundary | None = None
        self.cost = problem.cap * 1.01

    def offer(self, boundary: Boundary | None) -> None:
        if boundary is None or boundary == self.boundary:
            return
        if self._problem.keeps(boundary) and ties.less(cost := self._problem.cost(boundary), self.cost):
            self.boundary, self.cost = boundary, cost


@lru_cache(maxsize=REMEMBERED)
def design(problem: Problem) -> Plan | None:
    """The shortest staircase found, with its limit."""
    dual = _solve_dual(problem)
    if dual is None:
        return None
    best = _Incumbent(problem)
    best.offer(problem.fallback)
    # No plan can accept sooner than a zero-failure plan does, and that one rejects at the first chance.
    proven = settled = problem.fixed.accept == 0 and best.boundary is not None
    if not proven:
        blend = AveragedMix(problem, dual.mix)
        best.offer(tune(problem, blend.shifted, 0, 0))
        if best.cost > 1.005 * dual.value:
            best.offer(tune(problem, blend.stretched, 0, 0))
        if _searchable(dual):
            settled = _search_corners(problem, dual, best)
            proven = settled and (problem.objective != "worst" if problem.look else _is_whole(problem))
    if not proven:
        _offer_other_kinds(dual, best, settled)
    if best.boundary is None:
        return None
    limit, multipliers = dual.certificate(_tolerance(dual))
    return problem.plan(
        best.boundary,
        "optimal",
        objective=problem.objective,
        length_cap=problem.cap,
        proven_best=proven,
        limit=limit,
        multipliers=multipliers,
    )


def _searchable(dual: Dual) -> bool:
    """Whether the lattice has every corner that a plan can have, and is small enough to search."""
    if isinstance(dual, GridDual):
        return dual.grid.every_unit
    return dual.problem.cap / dual.problem.tick * dual.problem.fixed.reject < _LOOK_POINTS


def _is_whole(problem: Problem) -> bool:
    return problem.cap <= _WHOLE_LATTICE and not problem.look


def _tolerance(dual: Dual) -> float:
    return 1e-5 if dual.problem.fixed.reject < 100 else 2e-4


def _solve_dual(problem: Problem) -> Dual | None:
    """For `worst`, also move the quality at which length is counted to where the plan is slowest."""
    requirement = problem.requirement
    make = LookDual if problem.look else GridDual
    dual: Dual = make(
        problem, law_at_rate(requirement, problem.middle_rate) if problem.objective == "worst" else None
    )
    if not dual.solve(_tolerance(dual)):
        return None
    best = dual
    tried: list[tuple[float, float]] = []
    while dual.slowest and len(tried) < 5:
        blend = AveragedMix(problem, dual.mix).shifted(0, 0)
        rate, (peak, length) = dual.slowest.rate, longest(requirement, blend)
        if length < outcomes(blend, dual.slowest).length * (1 + 2e-4):
            break
        # The peak runs from the rate that is designed for, so take a damped step and then secants.
        slope = (peak - rate - tried[-1][1]) / (rate - tried[-1][0]) if tried else -1.5
        tried.append((rate, peak - rate))
        slowest = law_at_rate(requirement, max(rate - (peak - rate) / min(slope, -1), 0))
        if slowest == dual.slowest:
            break
        dual = make(problem, slowest, dual)
        if not dual.solve(_tolerance(dual)):
            return None
        best = ties.first_greatest((best, dual), lambda candidate: candidate.value)
    return best


def _search_corners(problem: Problem, dual: Dual, best: _Incumbent) -> bool:
    """Improve on `best`, and say whether every staircase on the lattice was accounted for."""
    whole, passes = _is_whole(problem), _LOOK_PASSES if problem.look else _PASSES
    near_enough = dual.value * (1 + passes[0].gap)
    if best.cost < near_enough and problem.fixed.reject > _FEW:
        return False
    # The shorter the plan, the further from the best multipliers a useful bound may lie.
    radii = (0.1, 0.4, 1.3, 4)[: 4 if whole else 2 if problem.fixed.reject <= _FEW or problem.look else 1]
    steps = [np.zeros((1, 2)), *(radius * _COMPASS for radius in radii)]
    rates = dual.slowest.rate * np.array([0, 0.4, 0.6, 0.75, 0.88, 1.12, 1.25, 1.5]) if dual.slowest else []
    witnesses = [law_at_rate(problem.requirement, rate) for rate in rates]
    search = dual.search(dual.multipliers * np.exp(np.vstack(steps)), witnesses, 1e30 if whole else REACH)

    def improves(width: int, ceiling: float = math.inf) -> bool:
        before = best.cost
        for bound, boundary in islice(search.below(min(best.cost, ceiling), width), None if whole else 20):
            if not ties.less(bound, best.cost):
                break
            best.offer(boundary)
        return best.cost < before * (1 - 1e-6)

    cleared = passes[0].gap
    for index, (width, near, rise) in enumerate(passes):
        if index and not whole and (best.cost < dual.value * (1 + near) or width * search.points > _WORK):
            break
        # Plans for looks are far apart, and a low ceiling keeps the best one from being crowded out.
        gap = rise * cleared
        while problem.look and (ceiling := dual.value * (1 + gap)) < best.cost:
            improves(width, ceiling)
            if search.exhaustive and best.cost < ceiling:
                return True
            cleared, gap = gap if search.exhaustive else cleared, rise * gap
        # A better plan prunes more, so a short plan is often settled by a second pass of the same width.
        again = improves(width) and not search.exhaustive and problem.fixed.reject <= _FEW
        if again and (whole or best.cost > near_enough):
            improves(width)
        if search.exhaustive:
            return True
    return False


def _offer_other_kinds(dual: Dual, best: _Incumbent, settled: bool) -> None:
    """Offer the other kinds, unless the plan is so near its limit that they have not been seen to win."""
    problem, gap = dual.problem, best.cost / dual.value - 1
    failures = problem.fixed.reject
    if problem.look and (settled or (_searchable(dual) and gap < 4e-3)):
        return
    # Under a one-sided objective, or with room to run, Wald's lines can be all but optimal.
    two_sided = problem.objective in ("average", "worst") or failures > 200
    # The corner search takes in straight staircases with the rest, so it leaves the lines less room.
    close = gap < 1.5e-3 and failures > 2 if _searchable(dual) else gap < 1e-3 and failures > _FEW
    lines_lose = close and two_sided and problem.cap < 1.6 * problem.fixed.size
    if not (lines_lose or (settled and gap < 2e-3)):
        best.offer(wald.staircase(problem))
    # Plans for looks lie further from their limit, and two stages throw most of many looks away.
    many_looks = problem.look and problem.cap >= 8 * problem.look and _searchable(dual)
    if gap > (5e-2 if many_looks else 1e-2) or (failures < 4 and not settled):
        best.offer(two_stage.staircase(problem))
