"""Move two staircases in until both risks bind."""

import math
from collections.abc import Callable
from functools import cache, partial

from acceptance import ties
from acceptance.design.problem import Problem
from acceptance.plan.boundary import Boundary
from acceptance.plan.evaluator import DUST, outcomes

# Both knobs are in units of the log likelihood ratio, so a risk changes about e-fold with each.
_REACH = 40.0
_ROUNDS = 40
_CLOSE = 2e-4


def tune(
    problem: Problem, staircase: Callable[[float, float], Boundary], reject: float, accept: float
) -> Boundary | None:
    """The tightest `staircase(reject, accept)` that keeps both risks, searched from these settings.

    Raising `reject` rejects later, which lowers α and raises β; raising `accept` does the opposite. Both
    lengthen every trial. So setting each in turn as low as its own risk allows converges on the shortest of
    the family.
    """
    alpha = cache(lambda boundary: _excess(outcomes(boundary, problem.good).reject, problem.alpha))
    beta = cache(lambda boundary: _excess(outcomes(boundary, problem.bad).accept, problem.beta))

    def alpha_at(accept: float, reject: float) -> float:
        return alpha(staircase(reject, accept))

    def beta_at(reject: float, accept: float) -> float:
        return beta(staircase(reject, accept))

    for _ in range(_ROUNDS):
        reject = _lowest(partial(alpha_at, accept), reject)
        accept = _lowest(partial(beta_at, reject), accept) if reject < _REACH else _REACH
        if accept >= _REACH:
            break
        if alpha_at(accept, reject) <= 0:
            return staircase(reject, accept)
    return None


def _excess(true: float, requested: float) -> float:
    return math.log(max(true / (requested * DUST), 1e-9))


def _lowest(excess: Callable[[float], float], start: float) -> float:
    """Where a falling function, smooth or in steps, first reaches zero; `_REACH` if it never does."""
    knob, value = start, excess(start)
    over: tuple[float, float] | None = None
    under: tuple[float, float] | None = None
    step, halve = 0.0, False
    while not -_CLOSE <= value <= 0:
        width = under[0] - over[0] if over and under else math.inf
        over, under = ((knob, value), under) if value > 0 else (over, (knob, value))
        if over and under:
            span = under[0] - over[0]
            if ties.less(span, _CLOSE):
                return under[0]
            # A secant is quick on a smooth function; on steps it stalls, and halving takes over.
            halve = not halve and span > width / 2
            share = 0.5 if halve else (over[1] + _CLOSE / 2) / (over[1] - under[1])
            knob = over[0] + span * min(max(share, 0.02), 0.98)
        elif abs(knob) >= _REACH and knob * value > 0:
            return knob
        else:
            step = max(3 * step, min(1.5 * abs(value) + _CLOSE, 2))
            knob = min(max(knob + math.copysign(step, value), -_REACH), _REACH)
        value = excess(knob)
    return knob
