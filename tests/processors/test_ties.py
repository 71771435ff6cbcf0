"""Where figures tie, or differ by less than a float shows, the choice is that of exact arithmetic."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, inf, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acceptance import Requirement, allocate, design_plan, plan_lots, ties
from acceptance.allocation.exact import dynamic_program
from acceptance.design.optimal.lattice import Grid, Lattice
from acceptance.design.optimal.look_lattice import LookLattice
from acceptance.plan.models import Binomial


@given(st.lists(st.tuples(st.integers(1, 6), st.floats(-1e-13, 1e-13)), min_size=1), st.integers(1, 9))
def test_rounding_error_changes_no_choice(pairs, most):
    true = [tenths for tenths, _ in pairs]
    figures = np.array([tenths / 10 * (1 + error) for tenths, error in pairs])
    places = range(len(true))
    assert ties.ranking(figures, most=most).tolist() == sorted(places, key=true.__getitem__)[:most]
    assert ties.least_at(figures) == ties.first_least(places, figures.item) == true.index(min(true))
    assert ties.first_greatest(places, figures.item) == true.index(max(true))
    assert ties.less(figures[0], figures[-1]) == (true[0] < true[-1])
    assert np.floor(ties.snapped(figures * 5)).tolist() == [tenths // 2 for tenths in true]


def first_accepts(good, bad, multipliers, look, most):
    """Where each count is first accepted, by backward induction in fractions on the length at bad quality."""

    def costs(units, failures):
        at_good, at_bad = (p**failures * (1 - p) ** (units - failures) for p in (good, bad))
        going_on = inf
        if units < most:
            ahead = (comb(look, more) * least(units + look, failures + more) for more in range(look + 1))
            going_on = look * at_bad + sum(ahead)
        return multipliers[1] * at_bad, multipliers[0] * at_good, going_on

    least = cache(lambda units, failures: min(costs(units, failures)))
    accepting = [
        (failures, units)
        for units in range(most, 0, -look)
        for failures in range(units + 1)
        if costs(units, failures)[0] == least(units, failures)
    ]
    return [units for _, units in sorted(dict(accepting).items())]


def test_accept_corners_that_are_worth_less_than_a_float_shows():
    good, bad, multipliers = Binomial(0.125), Binomial(0.625), np.array([1e7, 3e6])
    exactly = Fraction(1, 8), Fraction(5, 8), (10**7, 3 * 10**6)
    lattice = Lattice(good, bad, [(1.0, bad)], Grid(80, 1, True), multipliers, 4)
    assert lattice.corners(multipliers)[0].tolist() == first_accepts(*exactly, 1, 80)
    staircase = LookLattice(good, bad, [(1.0, bad)], range(4, 81, 4)).staircase(multipliers)
    assert list(staircase.accept_at[:-1]) == first_accepts(*exactly, 4, 80)


def test_a_path_that_lands_on_a_threshold_of_walds_decides():
    # A failure triples the likelihood ratio and a pass divides it by three. The thresholds are 9 and 1/9.
    requirement = Requirement(p_good=0.25, p_bad=0.75, alpha=0.1, beta=0.1)
    plan = design_plan(requirement, kind="wald", textbook=True, max_length=8)
    assert plan.boundary.accept_at == (2, 4, 6, 8, 8, None)
    assert plan.boundary.reject_by == (None, None, 2, 4, 6, 8)


def test_a_round_risk_of_a_table_plan_is_not_rounded_up():
    table_plan = plan_lots(lot=8, aql=10).to_dict()
    # Five units, and accept with one: 1 − 0.9⁵ − 5 × 0.1 × 0.9⁴.
    assert table_plan["optimal"]["requirement"]["alpha"] == 0.08146


@pytest.mark.slow
@pytest.mark.parametrize("crowd", [8, 100_000], ids=["branching", "in one search"])
@pytest.mark.parametrize("budget", range(14, 22))
def test_of_equal_designs_the_earlier_subsystem_gets_the_unit(monkeypatch, budget, crowd):
    monkeypatch.setattr(dynamic_program, "_WORTH_THINNING", 0)
    monkeypatch.setattr(dynamic_program, "MAX_CROWD", crowd)
    units = [("0.9", 1), ("0.8", 2), ("0.9", 1), ("0.99", 2), ("0.8", 2), ("0.9", 1)]

    def merit(counts):
        pairs = list(zip(units, counts, strict=True))
        cost = sum(price * count for (_, price), count in pairs)
        return cost <= budget, prod(1 - (1 - Fraction(r)) ** count for (r, _), count in pairs), -cost, counts

    system = {
        "subsystem": [{"reliability": float(reliability), "cost": cost} for reliability, cost in units],
        "limits": {"cost": budget},
        "max_per_subsystem": 3,
    }
    assert allocate(system).counts == max(product((1, 2, 3), repeat=len(units)), key=merit)
