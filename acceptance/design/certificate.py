"""Check an optimal plan's `limit` from the multipliers that it carries."""

import numpy as np

from acceptance.design.lattice import Grid, Lattice
from acceptance.design.problem import mixture
from acceptance.plan.assess import DUST
from acceptance.plan.models import law_at, law_at_rate
from acceptance.plan.plan import Plan

# More than in the finest grid that the designer uses.
_MOST_CELLS = 200_000


def proven_limit(plan: Plan) -> float:
    """The lower bound that the plan's multipliers prove: 0 if they prove nothing."""
    requirement, given, cap = plan.requirement, plan.multipliers, plan.length_cap
    if not (given and cap and plan.objective and requirement.good and requirement.alpha and requirement.beta):
        return 0.0
    good, bad = law_at(requirement, requirement.good), law_at(requirement, requirement.bad)
    usable = (
        min(given.alpha, given.beta) > 0
        and cap / _MOST_CELLS <= given.grid <= min(cap, 1000 / bad.rate)
        and (plan.objective == "worst") == (given.worst_rate is not None)
        and not (good.discrete and (given.grid % 1 or cap % 1 or cap > (requirement.lot or cap)))
    )
    if not usable:
        return 0.0
    slowest = None if given.worst_rate is None else law_at_rate(requirement, given.worst_rate)
    multipliers = np.array([given.alpha, given.beta])
    grid = Grid(cap, given.grid if good.discrete else cap / round(cap / given.grid), good.discrete)
    with np.errstate(all="ignore"):  # Edited multipliers may overflow, and then prove nothing.
        lattice = Lattice(good, bad, mixture(plan.objective, good, bad, slowest), grid, multipliers, 1.001)
        limit = lattice.limit(multipliers, np.array([requirement.alpha, requirement.beta]) * DUST)
    return limit if np.isfinite(limit) else 0.0
