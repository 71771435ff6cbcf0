import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance import AcceptanceError, Requirement, design_plan
from acceptance.design.handbook import Match
from acceptance.design.optimal.lattice import Grid, Lattice
from acceptance.files.catalog import read_catalog
from acceptance.plan.models import Binomial
from tests.oracle import chance_of_failing, every_pair_of_columns, every_staircase, unit_by_unit

OBJECTIVES = ["average", "good", "bad", "worst"]


def test_the_oracle_finds_every_staircase():
    chance = chance_of_failing(Fraction(3, 11))
    columns = {tuple(np.round(unit_by_unit(*pair, chance), 9)) for pair in every_pair_of_columns(4)}
    accepts, lengths = every_staircase(4, [chance, chance])
    assert set(zip(accepts[:, 0].round(9), lengths[:, 0].round(9), strict=True)) == columns


@pytest.mark.slow
@pytest.mark.parametrize(
    ("good", "bad", "lot", "most", "greatest_risk"),
    [
        (0.2, 0.6, None, 12, 0.1),
        (0.1, 0.5, None, 10, 0.45),
        (0.5, 0.85, None, 9, 0.45),
        (0.2, 0.5, 20, 10, 0.45),
        (0.25, 0.5, 12, 11, 0.2),
    ],
)
def test_small_plans_match_an_exhaustive_search(good, bad, lot, most, greatest_risk):
    chances = [chance_of_failing(p, lot, lot and round(p * lot)) for p in (good, bad)]
    accepts, lengths = every_staircase(most, chances, greatest_risk)
    lengths = {"average": lengths.mean(axis=1), "good": lengths[:, 0], "bad": lengths[:, 1]}
    for alpha, beta in product([risk for risk in (0.07, 0.1, 0.2, 0.45) if risk <= greatest_risk], repeat=2):
        requirement = Requirement(p_good=good, p_bad=bad, alpha=alpha, beta=beta, lot=lot)
        works = (1 - accepts[:, 0] <= alpha + 1e-13) & (accepts[:, 1] <= beta + 1e-13)
        for objective, length in lengths.items():
            if not works.any():
                with pytest.raises(AcceptanceError, match="too short"):
                    design_plan(requirement, objective=objective, max_length=most)
                break
            plan = design_plan(requirement, objective=objective, max_length=most)
            assert plan.expected_length.of(objective) == pytest.approx(length[works].min(), rel=1e-9)
            assert plan.proven_best


@pytest.fixture(scope="module")
def staircases_at_every_quality():
    return every_staircase(8, [chance_of_failing(p) for p in (0.2, 0.6, *np.linspace(0, 1, 101))])


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "beta"), [(0.2, 0.2), (0.1, 0.3), (0.3, 0.1), (0.35, 0.35)])
def test_small_worst_case_plans_match_an_exhaustive_search(alpha, beta, staircases_at_every_quality):
    accepts, lengths = staircases_at_every_quality
    works = (1 - accepts[:, 0] <= alpha + 1e-13) & (accepts[:, 1] <= beta + 1e-13)
    plan = design_plan(
        Requirement(p_good=0.2, p_bad=0.6, alpha=alpha, beta=beta), objective="worst", max_length=8
    )
    assert plan.expected_length.worst == pytest.approx(lengths[works].max(axis=1).min(), rel=2e-4)


def test_the_known_bound():
    plan = design_plan(Requirement(p_good=0.01, p_bad=0.05, alpha=0.05, beta=0.1))
    assert plan.length_cap == 198
    assert plan.limit == pytest.approx(71.657, abs=0.001)
    assert plan.expected_length.average <= 71.675


@pytest.mark.parametrize("step", [1, 7])
def test_the_limit_against_backward_induction_unit_by_unit(step):
    good, bad, most, multipliers, risks = 0.05, 0.1, 300, np.array([500.0, 450]), np.array([0.1, 0.1])
    cost = np.full(most + 2, np.inf)
    for units in range(most, -1, -1):
        failures = np.arange(units + 1)
        weights = [p**failures * (1 - p) ** (units - failures) for p in (good, bad)]
        going_on = (weights[0] + weights[1]) / 2 + cost[:-1] + cost[1:]
        cost = np.minimum(np.minimum(multipliers[0] * weights[0], multipliers[1] * weights[1]), going_on)
    theirs = cost[0] - multipliers @ risks
    laws = Binomial(good), Binomial(bad)
    lattice = Lattice(*laws, [(0.5, law) for law in laws], Grid(most, step, True), multipliers, 2)
    assert theirs - (step - 1) - 1e-6 <= lattice.limit(multipliers, risks) <= theirs


@pytest.mark.slow
def test_the_timed_limit_is_that_of_very_rare_failures():
    timed = design_plan(Requirement(mtbf_good=1000, mtbf_bad=400, alpha=0.1, beta=0.1), max_length=7000)
    counted = design_plan(Requirement(p_good=1e-3, p_bad=2.5e-3, alpha=0.1, beta=0.1), max_length=7000)
    assert timed.limit == pytest.approx(counted.limit, rel=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@settings(max_examples=8)
@given(
    st.sampled_from([None, 0.002, 0.03, 0.1, 0.3]),
    st.integers(16, 30),
    st.sampled_from([0.02, 0.05, 0.1]),
    st.sampled_from([0.05, 0.1]),
)
def test_optimal_plans_come_near_their_limit(objective, bad, tenths, alpha, beta):
    keys = (
        {"p_good": bad * 10 / tenths, "p_bad": bad} if bad else {"mtbf_good": tenths * 100, "mtbf_bad": 1000}
    )
    requirement = Requirement(**keys, alpha=alpha, beta=beta)
    (fixed,) = design_plan(requirement, kind="single-stage").stages
    plan = design_plan(requirement, objective=objective)
    allowed = 0.005 if requirement.timed or fixed.size >= 300 else 0.01 if fixed.size >= 100 else 0.03
    assert fixed.accept >= 3
    assert plan.limit <= plan.expected_length.of(objective) <= plan.limit * (1 + allowed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "objective", "allowed"),
    [
        # Many reject corners cost nearly the same here, and can crowd the search.
        ({"p_good": 0.0274, "p_bad": 0.073}, "good", 0.001),
        # The mix here is of two staircases whose first accept corners are 550 units apart.
        ({"p_good": 0.037, "p_bad": 0.045, "lot": 1000}, "bad", 0.005),
    ],
)
def test_awkward_plans_come_near_their_limit(keys, objective, allowed):
    plan = design_plan(Requirement(**keys, alpha=0.05, beta=0.1), objective=objective)
    assert plan.expected_length.of(objective) <= plan.limit * (1 + allowed)


def test_a_zero_failure_plan_is_the_best_there_is():
    plan = design_plan(Requirement(p_good=0.0005, p_bad=0.05, alpha=0.05, beta=0.05))
    assert (list(plan.boundary), plan.proven_best) == ([(0, 59, None), (1, None, 59)], True)


@pytest.mark.slow
@pytest.mark.parametrize("entry", read_catalog(), ids=lambda entry: entry.name)
def test_shorter_than_each_handbook_plan(entry):
    match = Match.of(entry, 1000)
    assert match.optimal.true_alpha <= match.plan.true_alpha
    assert match.optimal.true_beta <= match.plan.true_beta
    assert match.optimal.max_length <= match.plan.max_length
    assert 0.008 < match.saving < 0.09


def test_wald_lines_are_the_staircase():
    plan = design_plan(Requirement(p_good=0.02, p_bad=0.08, alpha=0.05, beta=0.1), kind="wald")
    slope, accept, reject = plan.lines
    for failures, accept_at, reject_by in list(plan.boundary)[:-1]:
        assert accept_at == min(math.ceil((failures - accept) / slope), plan.max_length)
        line = math.floor((failures - reject) / slope)
        assert reject_by == (line if line >= max(failures, 1) else None)


def test_wald_in_a_lot_puts_one_threshold_on_the_exact_ratio():
    plan = design_plan(Requirement(p_good=0.05, p_bad=0.15, alpha=0.05, beta=0.05, lot=200), kind="wald")

    def ratio(units, failures):
        ways = (math.comb(d, failures) * math.comb(200 - d, units - failures) for d in (30, 10))
        return Fraction(*ways)

    rows = [row for row in list(plan.boundary)[:-1] if row.accept_at < plan.max_length]
    assert max(ratio(at, k) for k, at, _ in rows) < min(ratio(at - 1, k) for k, at, _ in rows)
    assert len(rows) > 5
    assert plan.lines is None


def test_textbook_wald_cut_at_the_fixed_length_misses_its_risk():
    requirement = Requirement(mtbf_good=2000, mtbf_bad=1000, alpha=0.1, beta=0.1)
    plan = design_plan(requirement, kind="wald", textbook=True, max_length=20129)
    assert plan.true_beta == pytest.approx(
        0.128, abs=0.002
    )  # surpyval 0.30 gives 0.1282 for the unrounded lines.
    assert not plan.keeps_risks
