"""Lagrange's method applied to a system, to stand beside its whole-number optimum.

The method knows one limit, and one kind of unit in parallel. So each subsystem takes the component that the
optimum uses most, the others (k-out-of-n, standby, free of charge) stay as the optimum has them, and of
several limits the one that allows the least reliability is used.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from acceptance import ties
from acceptance.allocation.arithmetic import ONE, complement, log_ratio, total
from acceptance.allocation.design import Design, use
from acceptance.allocation.symbolic import derivation
from acceptance.allocation.symbolic.continuous import Held, Point, Unit, check_bounds, optimum
from acceptance.allocation.symbolic.derivation import Derivation, derive
from acceptance.allocation.symbolic.proof import prove, prove_linearisation
from acceptance.allocation.system import COST, NEGLIGIBLE, Component, Subsystem, System
from acceptance.check import Check

_DUST = 1e-9


@dataclass(frozen=True)
class Continuous:
    """A design in fractional units, with its true unreliability 1 − Π(1 − q^k)."""

    derivation: Derivation
    counts: tuple[float, ...]
    held: tuple[Held, ...]
    multiplier: float | None
    feasible: bool
    totals: dict[str, float]
    loss: float
    checks: tuple[Check, ...]

    @property
    def unreliability(self) -> float:
        return -math.expm1(-self.loss)

    def to_dict(self) -> dict[str, object]:
        return {
            "reliability": math.exp(-self.loss),
            "unreliability": self.unreliability,
            "cost": self.totals[COST],
            "totals": self.totals,
            "counts": list(self.counts),
            "multiplier": self.multiplier,
            "feasible": self.feasible,
        }


@dataclass(frozen=True)
class Lagrange:
    """`resource` is the c of the formulas. `varied` is the component of each subsystem that they apply to."""

    resource: str
    varied: dict[int, Component]
    linearised: Continuous
    exact: Continuous
    rounded: Design


def apply_lagrange(system: System, best: Design) -> Lagrange:
    """The continuous optimum, linearised and exact, and the first of them rounded to the safe side."""
    resources = [COST] if system.target is not None else list(system.limits)
    return ties.first_greatest(
        (_apply(system, best, name) for name in resources), lambda each: each.exact.loss
    )


def _apply(system: System, best: Design, resource: str) -> Lagrange:
    most_used = [mix.index(max(mix)) for mix in best.mixes]
    varied = {
        index: subsystem.choices[choice]
        for index, (subsystem, choice) in enumerate(zip(system.subsystems, most_used, strict=True))
        if subsystem.parallel
        and subsystem.choices[choice].uses[resource]
        and not (subsystem.mix and len(subsystem.choices) > 1)
    }
    linearised, exact = (_continuous(system, best, resource, varied, exact=flag) for flag in (False, True))
    mixes = [list(mix) for mix in best.mixes]
    for index in varied:
        count = linearised.counts[index]
        mixes[index] = [0] * len(mixes[index])
        mixes[index][most_used[index]] = (
            math.ceil(count - _DUST) if system.target else math.floor(count + _DUST)
        )
    return Lagrange(resource, varied, linearised, exact, Design.of(system, mixes))


def _continuous(
    system: System, best: Design, resource: str, varied: dict[int, Component], *, exact: bool
) -> Continuous:
    kept = [index for index in range(len(best.mixes)) if index not in varied]
    spent = {
        name: total(use(system.subsystems[at], best.mixes[at], name) for at in kept)
        for name in system.resources
    }
    loss = math.fsum(log_ratio(ONE, best.reliabilities[index]) for index in kept)
    if system.target is None:
        problem = derivation.MOST_RELIABILITY_EXACT if exact else derivation.MOST_RELIABILITY
        bound = float(system.limits[resource] - spent[resource])
    elif exact:
        problem, bound = derivation.LEAST_COST_EXACT, log_ratio(ONE, system.target) - loss
    else:
        problem = derivation.LEAST_COST
        bound = float(
            complement(system.target) - total(complement(best.reliabilities[index]) for index in kept)
        )
    derived = derive(problem)
    units = [_unit(system.subsystems[index], component, resource) for index, component in varied.items()]
    point = optimum(derived, units, bound)
    counts, held = dict(zip(varied, point.counts, strict=True)), dict(zip(varied, point.held, strict=True))
    varied_loss = -math.fsum(
        math.log1p(-(unit.failure**count)) for unit, count in zip(units, point.counts, strict=True)
    )
    return Continuous(
        derived,
        counts=tuple(counts.get(index, count) for index, count in enumerate(best.counts)),
        held=tuple(map(held.get, range(len(best.counts)))),
        multiplier=point.multiplier if None in point.held else None,
        feasible=point.feasible,
        totals={
            name: float(base) + math.fsum(float(each.uses[name]) * counts[at] for at, each in varied.items())
            for name, base in spent.items()
        },
        loss=loss + varied_loss,
        checks=_checks(derived, units, bound, point),
    )


def _unit(subsystem: Subsystem, component: Component, resource: str) -> Unit:
    failure = float(complement(component.reliability))
    useful = max(subsystem.min_count, math.floor(math.log(NEGLIGIBLE, failure) + _DUST) + 1)
    return Unit(
        float(component.uses[resource]), failure, subsystem.min_count, min(subsystem.max_count, useful)
    )


def _checks(derived: Derivation, units: Sequence[Unit], bound: float, point: Point) -> tuple[Check, ...]:
    checks = list(prove(derived))
    if derived.count is not None:
        problem = derived.problem
        checks.append(
            prove_linearisation(problem.constraint if problem.bound == derivation.Q0 else problem.objective)
        )
    if units and point.feasible:
        checks.append(check_bounds(derived, units, bound, point))
    return tuple(checks)
