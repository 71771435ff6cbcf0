"""A plan across qualities: its curves, what it protects, and the outlook of a trial under way."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from acceptance.plan.boundary import Boundary, Decision, Risks
from acceptance.plan.evaluator import Outcomes, outcomes, outcomes_after
from acceptance.plan.measured.risks import Characteristic
from acceptance.plan.measured.table import KTable
from acceptance.plan.measured.two_limits import least_fraction
from acceptance.plan.models import Array, Binomial, Law, law_at, law_at_rate, top_rate
from acceptance.plan.requirement import Requirement


class Curves(NamedTuple):
    """The operating characteristic and the expected length, by rising quality figure."""

    quality: Array
    accept_probability: Array
    expected_length: Array


class Outlook(NamedTuple):
    """The rest of a trial at one quality."""

    accept_probability: float
    remaining_length: float


def along(
    requirement: Requirement, boundary: Boundary, quality: ArrayLike, figure: Callable[[Outcomes], float]
) -> float | Array:
    """One figure of the outcomes at each quality, in the shape that the qualities came in."""
    given = np.asarray(quality, dtype=object)
    laws = (law_at(requirement, requirement.parse_quality("quality", value)) for value in given.flat)
    figures = np.reshape([figure(outcomes(boundary, law)) for law in laws], given.shape)
    return figures if given.ndim else float(figures)


def curves(requirement: Requirement, boundary: Boundary, points: int = 41) -> Curves:
    """Curves to draw, from a little better than good quality to a little worse than bad."""
    bad = law_at(requirement, requirement.bad).rate
    good = 0.0 if requirement.good is None else law_at(requirement, requirement.good).rate
    if requirement.measure == "mtbf":
        low, high = requirement.bad, requirement.good or 8 * requirement.bad
        mtbfs = np.linspace(max(low - (high - low) / 2, low / 4), high + (high - low) * 0.6, points)
        rates = np.array([requirement.rate(mtbf) for mtbf in mtbfs.tolist()])
    else:
        rates = np.linspace(max(good - (bad - good) / 2, 0), bad + (bad - good) * 0.6, points)
    laws = {law_at_rate(requirement, rate) for rate in (*rates.tolist(), bad, good or bad)}
    ends = ((requirement.quality(law.rate), outcomes(boundary, law)) for law in laws)
    return Curves(*np.array(sorted((quality, end.accept, end.length) for quality, end in ends)).T)


def crossing(requirement: Requirement, start: float, excess: Callable[[Law], float]) -> tuple[float, float]:
    """The failure rates either side of where `excess`, which falls as the rate rises, passes zero.

    They differ only in a lot, where they are one defective apart.
    """
    from scipy.optimize import brentq

    @cache
    def at(rate: float) -> float:
        return excess(law_at_rate(requirement, rate))

    top = top_rate(requirement)
    low = high = min(start, top)
    while at(high) > 0:
        if high >= top:
            return top, top
        low, high = high, min(4 * high, top)
    if at(0) <= 0:
        return 0.0, 0.0
    while at(low) <= 0:
        low, high = low / 4, low
    if requirement.model != "hypergeometric":
        root = float(brentq(at, low, high, xtol=1e-300, rtol=1e-12))
        return root, root
    assert requirement.lot is not None
    lot = requirement.lot
    fewer, more = round(low * lot), round(high * lot)
    while more - fewer > 1:
        middle = (fewer + more) // 2
        fewer, more = (middle, more) if at(middle / lot) > 0 else (fewer, middle)
    return fewer / lot, more / lot


def protected(requirement: Requirement, boundary: Boundary, alpha: float, beta: float) -> tuple[float, float]:
    """The worst quality rejected with a chance of at most `alpha`; the best accepted at most `beta`."""
    start = len(boundary) / boundary.max_length
    good, _ = crossing(requirement, start, lambda law: alpha * (1 + 1e-12) - outcomes(boundary, law).reject)
    _, bad = crossing(requirement, start, lambda law: outcomes(boundary, law).accept - beta * (1 + 1e-12))
    return requirement.quality(good), requirement.quality(bad)


def process_risks(requirement: Requirement, boundary: Boundary) -> Risks:
    """The risks when the lot is itself a random sample of a process, so that its units are binomial."""

    def ends(quality: float) -> Outcomes:
        return outcomes(boundary, Binomial(requirement.rate(quality)))

    alpha = None if requirement.good is None else ends(requirement.good).reject
    return Risks(alpha, ends(requirement.bad).accept)


def outlook(requirement: Requirement, boundary: Boundary, state: Decision, quality: float) -> Outlook | None:
    """How an undecided trial will end at a quality; None if the lot cannot be of that quality any more."""
    rest = outcomes_after(boundary, law_at(requirement, quality), state)
    return Outlook(rest.accept, rest.length) if rest else None


def measured_curves(requirement: Requirement, table: KTable) -> Curves:
    """`curves` for a table of k."""
    characteristic = Characteristic(requirement.limits, table)
    top = max(characteristic.accepted_with(0.01), 1.1 * requirement.fractions[1])
    width = requirement.limits.width
    fractions = np.linspace(least_fraction(width) if width else top / 1000, min(top, 1), 61)
    bands = list(map(characteristic.at, fractions.tolist()))
    qualities = np.array(list(map(requirement.quality, fractions)))
    order = qualities.argsort()
    return Curves(
        qualities[order], *np.array([(band.least_decisive, band.length) for band in bands])[order].T
    )
