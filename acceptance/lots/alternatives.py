"""Two other plans that protect the consumer as a table plan does."""

import math
from dataclasses import dataclass
from fractions import Fraction

from acceptance import ties
from acceptance.design.kinds import MIN_RISK, design_plan
from acceptance.design.problem import least
from acceptance.errors import AcceptanceError
from acceptance.figures import round_down, round_up
from acceptance.lots.protection import CONSUMER_RISK, law
from acceptance.lots.scheme import Sampling, Scheme
from acceptance.plan.boundary import Boundary, Stage
from acceptance.plan.evaluator import DUST, outcomes
from acceptance.plan.models import Hypergeometric
from acceptance.plan.plan import Plan
from acceptance.plan.requirement import Requirement

# Defects are counted on whole units, so that plan is designed in looks, and more would save little.
_LOOKS = 8


@dataclass(frozen=True)
class ZeroAcceptance:
    """The least sample that, accepting on none, has the table plan's limiting quality.

    For defectives that is `limiting_defectives` in this very lot. A lot with `aql_defectives`, the most that
    the AQL allows, is accepted with `lot_accept_probability`, and by the table plan with
    `table_lot_accept_probability`. `producer_risk` is that of a process at the AQL.
    """

    sample_size: int
    consumer_risk: float
    producer_risk: float
    limiting_defectives: int | None = None
    aql_defectives: int | None = None
    lot_accept_probability: float | None = None
    table_lot_accept_probability: float | None = None


def zero_acceptance(scheme: Scheme, plan: Sampling, limiting: float) -> ZeroAcceptance:
    def on_none(size: int) -> Boundary:
        return Boundary.of_stages([Stage(size, 0, 1)])

    def producer_risk(size: int) -> float:
        return outcomes(on_none(size), law(scheme, scheme.rate)).reject

    if scheme.defects:
        size = math.ceil(-math.log(CONSUMER_RISK) / limiting * (1 - 1e-9))
        return ZeroAcceptance(size, math.exp(-size * limiting), producer_risk(size))

    def accepting(boundary: Boundary, defectives: int) -> float:
        return outcomes(boundary, Hypergeometric(defectives / plan.lot, plan.lot)).accept

    table, risk = plan.boundary(), CONSUMER_RISK * DUST
    bad = least(lambda count: accepting(table, count) <= risk, 0, plan.lot)
    size = least(lambda units: accepting(on_none(units), bad) <= risk, 0, plan.lot)
    good, zero = math.floor(Fraction(repr(scheme.rate)) * plan.lot), on_none(size)
    return ZeroAcceptance(
        size,
        accepting(zero, bad),
        producer_risk(size),
        bad,
        good,
        accepting(zero, good),
        accepting(table, good),
    )


def requirement(
    scheme: Scheme, lot: int, risk: float, limiting: float, batch: int | None = None
) -> Requirement:
    """What a table plan does, rounded so that it keeps it. Defects are failures, and units are time."""
    # A small sample has round figures, which rounding error must not lift by a step.
    risk, limiting = risk * (1 - ties.TIE), limiting * (1 - ties.TIE)
    alpha = max(round_up(risk, 4), MIN_RISK)
    if scheme.defects:
        good, bad = round_up(1 / scheme.rate, 7), round_down(1 / limiting, 6)
        return Requirement(
            mtbf_good=good, mtbf_bad=bad, alpha=alpha, beta=CONSUMER_RISK, unit="units", batch=batch
        )
    bad = round_up(limiting, 6)
    return Requirement(
        p_good=scheme.rate, p_bad=bad, alpha=alpha, beta=CONSUMER_RISK, batch=batch, lot=lot, model="binomial"
    )


def optimal(scheme: Scheme, plan: Sampling, risk: float, limiting: float, batch: int | None) -> Plan | None:
    """The optimal sequential plan with both of a table plan's risks; None if the lot has no room for one."""
    look = batch or (math.ceil(plan.sample_size * len(plan.stages) / _LOOKS) if scheme.defects else None)
    try:
        found = design_plan(requirement(scheme, plan.lot, risk, limiting, look))
    except AcceptanceError as error:
        if batch and error.key == "batch":
            raise
        return None
    return found if found.max_length <= plan.lot else None
