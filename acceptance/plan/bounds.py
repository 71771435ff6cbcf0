"""Exact confidence bounds after a stopping rule, by the stage-wise ordering.

Endings are ranked along the staircases, from the best to the worst: accepts by rising failures, then rejects
from the latest to the earliest. A bound is the quality at which an ending this good, or this bad, becomes too
rare.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

from acceptance import parsing
from acceptance.errors import AcceptanceError
from acceptance.plan.boundary import Decision
from acceptance.plan.curves import crossing
from acceptance.plan.evaluator import outcomes, rejected_by
from acceptance.plan.models import Law
from acceptance.plan.plan import Plan


@dataclass(frozen=True)
class ConfidenceBounds:
    """An estimate and two one-sided bounds, in the requirement's measure. An MTBF without bound is None."""

    measure: str
    estimate: float | None
    lower: float | None
    upper: float | None
    lower_confidence: float
    upper_confidence: float

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return asdict(self)


def confidence_bounds(plan: Plan, decision: Decision, confidence: float | None = None) -> ConfidenceBounds:
    """By default the pessimistic bound has confidence 1 − β and the optimistic one 1 − α.

    Then an accept always excludes bad quality, and a reject good quality.
    """
    if not decision.decided:
        raise AcceptanceError("The trial is not decided yet. Exact bounds need its verdict.")
    requirement, boundary = plan.requirement, plan.boundary
    if confidence is None:
        beta = _own_risk(requirement.beta, plan.true_beta)
        alpha = beta if plan.true_alpha is None else _own_risk(requirement.alpha, plan.true_alpha)
    else:
        alpha = beta = 1 - parsing.fraction("confidence", confidence)

    def as_good(law: Law) -> float:
        if decision.decision == "accept":
            return outcomes(boundary, law).accept_with_at_most(decision.failures)
        return 1 - rejected_by(boundary, law, decision.exposure - law.discrete)

    def as_bad(law: Law) -> float:
        if decision.decision == "accept":
            return 1 - outcomes(boundary, law).accept_with_at_most(decision.failures - 1)
        return rejected_by(boundary, law, decision.exposure)

    if decision.exposure:
        estimate, start = decision.failures / decision.exposure, (decision.failures + 1) / decision.exposure
        worst, _ = crossing(requirement, start, lambda law: as_good(law) - beta * (1 + 1e-12))
        _, best = crossing(requirement, start, lambda law: alpha * (1 + 1e-12) - as_bad(law))
    else:  # Failures at time zero fit no finite rate.
        estimate = worst = best = math.inf
    sides = [(requirement.quality(worst), 1 - beta), (requirement.quality(best), 1 - alpha)]
    (lower, lower_confidence), (upper, upper_confidence) = (
        sides[::-1] if requirement.measure == "p" else sides
    )
    return ConfidenceBounds(
        requirement.measure,
        _finite(requirement.quality(estimate)),
        _finite(lower),
        _finite(upper),
        lower_confidence,
        upper_confidence,
    )


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _own_risk(stated: float | None, true: float) -> float:
    """The stated risk, unless the plan does not keep it."""
    return max(stated or 0, true, 1e-9)
