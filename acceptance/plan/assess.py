"""From a staircase to a plan: the only place where a plan's figures are made."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter
from typing import Any

from acceptance import ties
from acceptance.errors import AcceptanceError
from acceptance.plan.boundary import Boundary, Risks, Stage
from acceptance.plan.evaluator import DUST, outcomes, whole_stage_length, whole_stages
from acceptance.plan.measured.risks import Characteristic
from acceptance.plan.measured.table import KTable
from acceptance.plan.models import Law, law_at, law_at_rate
from acceptance.plan.plan import Lengths, MeasuredPlan, Plan
from acceptance.plan.requirement import MAX_EXPOSURE, Requirement
from acceptance.plan.sensitivity import worst_risks


def assess(requirement: Requirement, rule: Boundary | Sequence[Stage], kind: str, **origin: Any) -> Plan:
    """The plan of a staircase or of stages. `origin` holds the `Plan` fields that say how it was chosen.

    Under a requirement with looks, the rule is read only at the looks, and each becomes a stage.
    """
    if requirement.measured:
        raise AcceptanceError(
            "This plan counts failures, so it takes no limits. For values, give units and k."
        )
    stages = () if isinstance(rule, Boundary) else tuple(rule)
    boundary = _fitted(requirement, rule if isinstance(rule, Boundary) else Boundary.of_stages(stages))
    if look := requirement.look:
        stages = tuple(boundary.stages_at(look, requirement.lot or math.inf))
        boundary = _fitted(requirement, Boundary.of_stages(stages)).in_looks(look)
    acceptable, rejectable = requirement.hardest
    good_law = None if acceptable is None else law_at(requirement, acceptable)
    bad_law = law_at(requirement, rejectable)
    good, bad = outcomes(boundary, good_law) if good_law else None, outcomes(boundary, bad_law)
    lengths = Lengths(good.length if good else None, bad.length, longest(requirement, boundary)[1])
    whole = lengths if look else None
    if stages and not look:
        at_good = whole_stage_length(stages, good_law) if good_law else None
        whole = Lengths(
            at_good, whole_stage_length(stages, bad_law), longest(requirement, boundary, stages)[1]
        )
    risks = (
        worst_risks(requirement, boundary)
        if requirement.shape_range
        else Risks(good.reject if good else None, bad.accept)
    )
    return Plan(
        kind=kind,
        requirement=requirement,
        boundary=boundary,
        true_alpha=risks.alpha and _without_dust(risks.alpha, requirement.alpha),
        true_beta=_without_dust(risks.beta, requirement.beta),
        expected_length=lengths,
        stages=stages,
        whole_stage_length=whole,
        **origin,
    )


def assess_measured(requirement: Requirement, table: KTable, kind: str, **origin: Any) -> MeasuredPlan:
    """`assess` for a table of k."""
    if not requirement.measured:
        message = "A plan with a k needs a specification limit. Give lower_limit or upper_limit."
        raise AcceptanceError(message, key="lower_limit")
    limits, (good, bad), first = requirement.limits, requirement.fractions, requirement.first_look
    if limits.both and len(table) > 1:
        raise AcceptanceError("A plan for two limits has one stage. Give one number of units, and its k.")
    for units, *_ in table:
        if units < first or units % (requirement.batch or 1):
            cause = f"the first verdict can come at {first:,}" if units < first else "that ends no batch"
            raise AcceptanceError(f"The plan decides at {units:,} units, but {cause}. Change its units.")
    characteristic = Characteristic(limits, table)
    slowest = characteristic.slowest() if len(table) > 1 else bad
    at_good, at_bad = good and characteristic.at(good).length, characteristic.at(bad).length
    lengths = Lengths(at_good, at_bad, max(characteristic.at(slowest).length, at_good or 0, at_bad))
    alpha, beta = characteristic.risks(good, bad)
    return MeasuredPlan(
        kind=kind,
        requirement=requirement,
        boundary=table,
        true_alpha=alpha,
        true_beta=beta,
        numerical_error=characteristic.errors(good, bad),
        expected_length=lengths,
        whole_stage_length=lengths if requirement.batch else None,
        **origin,
    )


def expected_length(boundary: Boundary, stages: Sequence[Stage], law: Law) -> float:
    """With whole stages if any are given, and else that of the staircase."""
    return whole_stage_length(stages, law) if stages else outcomes(boundary, law).length


def longest(
    requirement: Requirement, boundary: Boundary, stages: Sequence[Stage] = ()
) -> tuple[float, float]:
    """The failure rate at which trials take longest, and their expected length there."""
    if boundary.accept_at[0] == boundary.max_length:
        return 0.0, boundary.max_length
    fastest = law_at_rate(requirement, _scan(requirement, boundary)[-1])
    ends = whole_stages(stages, fastest) if stages else outcomes(boundary, fastest)
    return peak(requirement, boundary, lambda law: ends.under(law).length)


def peak(requirement: Requirement, boundary: Boundary, figure: Callable[[Law], float]) -> tuple[float, float]:
    """The failure rate at which a figure of a plan is greatest, and its value there."""
    at_law = cache(figure)

    def at(rate: float) -> float:
        return float(at_law(law_at_rate(requirement, max(rate, 0))))

    rates = _scan(requirement, boundary)
    top = ties.first_greatest(range(len(rates)), lambda index: at(rates[index]))
    span = rates[max(top - 1, 0)], rates[top + 1] if top + 1 < len(rates) else 4 * rates[top]
    one = 1 / requirement.lot if requirement.lot and requirement.model == "hypergeometric" else 0
    tolerance = max((span[1] - span[0]) * 7e-5, one)
    best = _summit(at, span[0], rates[top], span[1], tolerance)
    if one > tolerance / 3:  # In a small lot, each defective counts.
        while (better := ties.first_greatest((best, best - one, best + one), at)) != best:
            best = better
    return law_at_rate(requirement, max(best, 0)).rate, at(best)


def _scan(requirement: Requirement, boundary: Boundary) -> list[float]:
    """Trials are long when they run between the staircases.

    These are rates that lead there, and the stated.
    """
    failures = len(boundary) - 1
    pivot, spread = failures / boundary.max_length, 1 / math.sqrt(failures)
    anchors = [requirement.rate(quality) for quality in (requirement.good, requirement.bad) if quality]
    return sorted({0.0, *anchors, *(pivot * math.exp(spread * z) for z in (-4, -2.5, -1.5, -0.7, 0, 1, 3))})


def _summit(
    height: Callable[[float], float], low: float, best: float, high: float, tolerance: float
) -> float:
    """Where a function is greatest, by parabolas through its highest points, or else by golden section.

    Written out because `scipy.optimize` takes longer to load than most plans take to design.
    """
    heights, steps = {x: height(x) for x in (low, best, high)}, [math.inf, math.inf]
    while abs(room := max(low - best, high - best, key=abs)) > 2 * tolerance:
        step = _vertex(sorted(heights.items(), key=itemgetter(1))[-3:]) - best
        if abs(step) < tolerance:
            step = math.copysign(tolerance, room)
        elif not (low + tolerance < best + step < high - tolerance and abs(step) < steps[-2] / 2):
            step = 0.382 * room
        steps.append(abs(step))
        heights[best + step] = height(probe := best + step)
        best, worse = (probe, best) if heights[probe] > heights[best] else (best, probe)
        low, high = (worse, high) if worse < best else (low, worse)
    return best


def _vertex(points: list[tuple[float, float]]) -> float:
    """The top of the parabola through three points; infinite if it has none."""
    if len(points) < 3:
        return math.inf
    (x0, y0), (x1, y1), (x2, y2) = points
    slope = (y1 - y0) / (x1 - x0)
    bend = ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0)
    return (x0 + x1 - slope / bend) / 2 if bend < 0 else math.inf


def _without_dust(true: float, requested: float | None) -> float:
    return requested if requested is not None and requested < true <= requested * DUST else true


def _fitted(requirement: Requirement, boundary: Boundary) -> Boundary:
    """Check that the staircase suits the model, and make pass/fail exposures integers."""
    if requirement.timed:
        return boundary
    most = requirement.lot or MAX_EXPOSURE
    if boundary.max_length > most:
        what = f"the lot has {most:,}" if requirement.lot else "the limit is 1e12"
        raise AcceptanceError(
            f"The plan tests up to {boundary.max_length:,.0f} units, but {what}. Shorten it."
        )
    for corner in boundary.corners:
        if corner.exposure % 1:
            remedy = "For a timed plan, give an MTBF."
            raise AcceptanceError(
                f"A pass/fail plan counts whole units, not {corner.exposure:.12g}. {remedy}"
            )
    columns = (boundary.accept_at, boundary.reject_by)
    return Boundary(*(tuple(None if at is None else int(at) for at in column) for column in columns))
