"""The derivation, its proof, and the figures that come from it."""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from acceptance.allocation.result import allocate
from acceptance.allocation.symbolic import derivation as d
from acceptance.allocation.symbolic.continuous import Unit, check_bounds, optimum
from acceptance.allocation.symbolic.derivation import c, derive, i, j, k, q, y
from acceptance.allocation.symbolic.proof import prove, prove_linearisation
from acceptance.errors import AcceptanceError
from tests.common import FOUR_STAGES

PROBLEMS = [d.LEAST_COST, d.MOST_RELIABILITY, d.LEAST_COST_EXACT, d.MOST_RELIABILITY_EXACT]
UNITS = [Unit(5, 0.1, 1, 99), Unit(3, 0.2, 1, 99), Unit(8, 0.05, 1, 99), Unit(2, 0.3, 1, 99)]


def failed(derivation):
    return {check.name for check in prove(derivation) if not check.passed}


def test_sympy_arrives_at_the_papers_equations_42_and_45():
    derived = derive(d.LEAST_COST)
    assert derived.gradient == c[j] + y * q[j] ** k[j] * sp.log(q[j])
    assert derived.multiplier == -d.over_all(c[i] / sp.log(q[i])) / d.Q0


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.title)
def test_every_derivation_is_proved(problem):
    assert len(prove(derive(problem))) == 4
    assert not failed(derive(problem))


@pytest.mark.parametrize("problem", PROBLEMS[:2], ids=lambda problem: problem.title)
def test_wrong_closed_forms_fail(problem):
    right = derive(problem)
    doubled = 2 * right.multiplier
    assert failed(replace(right, count=right.count + 1)) == {"stationarity", "constraint"}
    assert failed(replace(right, multiplier=doubled)) == {"stationarity"}
    assert failed(replace(right, multiplier=doubled, count=right.stationary.subs(y, doubled))) == {
        "constraint"
    }
    assert "multiplier" in failed(replace(right, multiplier=-right.multiplier))


def test_a_share_that_ignores_cost_meets_the_constraint_but_is_not_stationary():
    evenly = sp.log(d.Q0 / d.over_all(1 / sp.log(q[i])) / sp.log(q[j])) / sp.log(q[j])
    assert failed(replace(derive(d.LEAST_COST), count=evenly)) == {"stationarity"}


def test_wrong_exact_forms_fail():
    right, linearised = derive(d.LEAST_COST_EXACT), derive(d.LEAST_COST)
    assert "stationarity" in failed(replace(right, stationary=linearised.stationary))
    assert failed(replace(right, spent=linearised.spent)) == {"constraint"}
    assert "single_root" in failed(replace(right, stationary=right.stationary.subs(y, 1 / y)))


def test_a_volume_discount_is_not_convex():
    discount = replace(d.LEAST_COST, objective=c[i] * sp.sqrt(k[i]))
    assert "convexity" in failed(replace(derive(d.LEAST_COST), problem=discount))


def test_a_linearisation_on_the_unsafe_side_fails():
    assert prove_linearisation(q[i] ** k[i]).passed
    assert not prove_linearisation(q[i] ** k[i] / 2).passed


def test_the_figures_come_from_the_derived_expression():
    right = derive(d.LEAST_COST)
    true, shifted = (optimum(each, UNITS, 0.01) for each in (right, replace(right, count=right.count + 1)))
    assert np.subtract(shifted.counts, true.counts) == pytest.approx(1)
    assert check_bounds(right, UNITS, 0.01, true).passed
    assert not check_bounds(right, UNITS, 0.01, shifted).passed


def test_clipping_without_solving_again_fails_the_kkt_check():
    derived, capped = derive(d.LEAST_COST), [*UNITS[:3], UNITS[3]._replace(most=4)]
    free = optimum(derived, UNITS, 0.01)
    assert not check_bounds(derived, capped, 0.01, replace(free, counts=(*free.counts[:3], 4))).passed
    assert optimum(derived, capped, 0.01).held == (None, None, None, "maximum")


def test_the_check_example():
    lagrange = allocate({"subsystem": FOUR_STAGES, "target_reliability": 0.99}).lagrange
    assert lagrange.linearised.counts == pytest.approx((2.58582, 3.79434, 1.91847, 5.16786), abs=5e-6)
    assert lagrange.linearised.totals["cost"] == pytest.approx(49.9956, abs=5e-5)
    assert (lagrange.rounded.counts, lagrange.rounded.cost) == ((3, 4, 2, 6), 55)
    assert lagrange.exact.unreliability == pytest.approx(0.01, rel=1e-12)


def test_nine_nines_keep_their_digits():
    exact = allocate({"subsystem": FOUR_STAGES, "target_reliability": 0.999999999}).lagrange.exact
    assert exact.unreliability == pytest.approx(1e-9, rel=1e-12, abs=0)


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.title)
def test_counts_at_their_bounds_agree_with_a_numerical_optimiser(problem):
    units = [Unit(50, 0.001, 1, 9), Unit(3, 0.2, 1, 9), Unit(8, 0.05, 1, 9), Unit(0.1, 0.3, 1, 4)]
    price, failure, least, most = map(np.array, zip(*units, strict=True))

    def loss(counts):
        return 100 * (failure**counts if problem in PROBLEMS[:2] else -np.log1p(-(failure**counts))).sum()

    by_cost = problem.bound != d.C0
    found = minimize(
        price.dot if by_cost else loss,
        [2, 3, 2, 3],
        bounds=list(zip(least, most, strict=True)),
        constraints={
            "type": "ineq",
            "fun": lambda counts: 2 - loss(counts) if by_cost else 77 - price @ counts,
        },
        tol=1e-13,
    )
    point = optimum(derive(problem), units, 0.02 if by_cost else 77)
    assert point.held == ("minimum", None, None, "maximum")
    assert point.counts == pytest.approx(found.x, abs=1e-4)


def test_a_target_that_only_the_exact_constraint_allows():
    pair = [{"reliability": 0.9, "cost": 1, "max_count": 1}] * 2
    lagrange = allocate({"subsystem": pair, "target_reliability": 0.81}).lagrange
    assert (lagrange.linearised.feasible, lagrange.exact.feasible) == (False, True)


CHOICES = st.fixed_dictionaries(
    {
        "reliability": st.sampled_from([0.05, 0.5, 0.9, 0.97, 0.9999, 0.999999999]),
        "cost": st.sampled_from([0, 0.01, 1, 2.5, 40, 1e6]),
    }
)
SUBSYSTEMS = st.fixed_dictionaries(
    {"choices": st.lists(CHOICES, min_size=1, max_size=2), "max_count": st.sampled_from([2, 5, 12])},
    optional={"standby": st.just(True), "min_count": st.just(2)},
)
GOALS = st.one_of(
    st.fixed_dictionaries({"target_reliability": st.sampled_from([0.01, 0.25, 0.9, 0.999, 0.999999999])}),
    st.fixed_dictionaries({"limits": st.fixed_dictionaries({"cost": st.sampled_from([0, 2, 5, 100, 1e7])})}),
)


@pytest.mark.slow
@settings(max_examples=120)
@given(st.lists(SUBSYSTEMS, min_size=1, max_size=4), GOALS)
def test_every_check_passes_on_any_system_that_can_be_built(subsystems, goal):
    try:
        found = allocate({"subsystem": subsystems, **goal})
    except AcceptanceError as error:
        assert "cannot be reached" in str(error) or "no design fits" in str(error)  # noqa: PT017
        return
    assert not [check for checks in found.checks.values() for check in checks if not check.passed]
    assert math.isfinite(found.lagrange.exact.loss)
    if found.lagrange.linearised.feasible:
        assert not found.lagrange.rounded.breaches(found.system)
