"""The reliability of one subsystem, against scipy, mpmath and simulation."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

from acceptance.allocation import structure
from acceptance.allocation.result import allocate
from acceptance.allocation.spec import parse_system


def subsystem(**keys):
    return parse_system({"subsystem": [keys], "mission": 100, "limits": {"cost": 1}}).subsystems[0]


def reliability(mix, **keys):
    return structure.reliability(subsystem(**keys), mix)


@pytest.mark.parametrize(("needed", "count"), [(1, 1), (1, 4), (2, 3), (5, 5), (40, 50), (400, 462)])
def test_k_out_of_n_is_the_binomial_tail(needed, count):
    found = reliability([count], reliability=0.85, cost=1, needed=needed)
    assert float(found) == pytest.approx(stats.binom.sf(needed - 1, count, 0.85), rel=1e-13)


def test_the_search_builds_up_the_same_reliability_a_unit_at_a_time():
    cells = subsystem(mtbf=1234, cost=1, needed=40)
    bank = structure.empty_bank(cells)
    for _ in range(47):
        bank = bank.add(cells.choices[0])
    assert bank.reliability == structure.reliability(cells, [47])


def test_two_out_of_three_is_exact():
    assert Fraction(reliability([3], reliability=0.9, cost=1, needed=2)) == Fraction(972, 1000)


@pytest.mark.parametrize("life", [{"mtbf": 400}, {"failure_rate": 0.0025}])
@pytest.mark.parametrize(
    ("needed", "count", "switch"), [(1, 1, 1), (1, 9, 1), (1, 4, 0.9), (3, 6, 0.99), (1, 3, 0)]
)
def test_cold_standby_is_the_poisson_sum_and_never_above_it(life, needed, count, switch):
    found = reliability([count], **life, cost=1, standby=True, needed=needed, switch_reliability=switch)
    with mpmath.workdps(90):
        mean = mpmath.mpf(needed) / 4
        terms = (
            (mpmath.mpf(str(switch)) * mean) ** j / mpmath.factorial(j) for j in range(count - needed + 1)
        )
        assert 0 <= mpmath.exp(-mean) * mpmath.fsum(terms) - mpmath.mpf(str(found)) < 1e-48


def test_one_unit_in_standby_has_just_its_own_reliability():
    choices = [{"reliability": 0.9, "cost": 1}, {"reliability": 0.6, "cost": 1}]
    assert Fraction(reliability([1, 0], choices=choices, standby=True)) == Fraction(9, 10)


def test_a_mixed_pair_in_standby_has_the_textbook_formula():
    choices = [{"mtbf": 50, "cost": 1}, {"mtbf": 200, "cost": 1}]
    found = reliability([1, 1], choices=choices, standby=True, switch_reliability=0.9)
    with mpmath.workdps(90):
        first, second = mpmath.exp(-0.5), mpmath.exp(-2)
        true = first + mpmath.mpf("0.9") * 0.5 / (2 - 0.5) * (first - second)
        assert 0 <= true - mpmath.mpf(str(found)) < 1e-48


def test_mixed_standby_against_simulation():
    draw, means = np.random.default_rng(1), [90, 90, 40, 25, 25]
    reached = np.cumprod(np.c_[np.ones(400_000), draw.random((400_000, 4)) < 0.8], axis=1)
    lives = (draw.exponential(means, (400_000, 5)) * reached).sum(axis=1)
    choices = [{"mtbf": mean, "cost": 1} for mean in (25, 90, 40)]
    found = reliability([2, 2, 1], choices=choices, standby=True, switch_reliability=0.8)
    assert float(found) == pytest.approx((lives > 100).mean(), abs=0.0025)


def test_the_papers_standby_approximation():
    spares = subsystem(reliability=0.9, cost=1, standby=True)
    assert structure.standby_approximation(spares, [3]) == pytest.approx(0.1**3 / 6)
    assert structure.standby_approximation(subsystem(reliability=0.9, cost=1), [3]) is None


@pytest.mark.parametrize("budget", [9, 14, 23, 31])
def test_the_optimum_with_spares_is_that_of_enumeration(budget):
    choices = [{"mtbf": 300, "cost": 3}, {"mtbf": 110, "cost": 1.5}]
    spares = {"choices": choices, "standby": True, "switch_reliability": 0.97}
    bank = {"mtbf": 500, "cost": 2, "standby": True, "needed": 2}
    best = max(
        float(reliability([good, poor], **spares)) * stats.poisson.cdf(count - 2, 0.4)
        for good in range(10)
        for poor in range(good == 0, 19 - 2 * good)
        if (count := (budget - 3 * good - 1.5 * poor) // 2) >= 2
    )
    found = allocate({"subsystem": [spares, bank], "mission": 100, "limits": {"cost": budget}})
    assert found.reliability == pytest.approx(best, rel=1e-13)
