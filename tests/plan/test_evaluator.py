import json
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from acceptance import AcceptanceError, Requirement, design_plan, staged_plan, tabulated_plan
from acceptance.plan.boundary import Decision
from acceptance.plan.curves import curves, outlook
from acceptance.plan.weibull import shape_risks
from tests.oracle import chance_of_failing, every_path, staircases, unit_by_unit


def exact_figures(columns, chance, **start):
    paths = list(every_path(*columns, chance, **start))
    assert sum(weight for *_, weight in paths) == 1
    accept = sum(weight for ending, *_, weight in paths if ending == "accept")
    return float(accept), float(sum(units * weight for _, units, _, weight in paths))


@given(staircases(), st.integers(0, 100))
def test_binomial_agrees_with_every_path(columns, percent):
    plan, p = tabulated_plan(Requirement(p_bad=0.5), *columns), Fraction(percent, 100)
    ours = plan.accept_probability(float(p)), plan.expected_length_at(float(p))
    assert ours == pytest.approx(exact_figures(columns, chance_of_failing(p)), abs=1e-12)


@pytest.mark.slow
@given(staircases(), st.integers(11, 40), st.data())
def test_a_lot_agrees_with_every_path(columns, lot, data):
    defectives = data.draw(st.integers(0, lot))
    plan = tabulated_plan(Requirement(p_bad=0.987, lot=lot), *columns)
    ours = plan.accept_probability(defectives / lot), plan.expected_length_at(defectives / lot)
    assert ours == pytest.approx(exact_figures(columns, chance_of_failing(None, lot, defectives)), abs=1e-11)


@pytest.mark.slow
@given(staircases(), st.sampled_from([None, 20]))
def test_the_worst_length_is_the_greatest(columns, lot):
    plan = tabulated_plan(Requirement(p_bad=0.5, lot=lot), *columns)
    scanned = plan.expected_length_at(np.linspace(0, 1, 21 if lot else 101)).max()
    assert scanned * (1 - 1e-7) <= plan.expected_length.worst <= scanned * (1 + 1e-3)


@given(staircases())
def test_the_rule_and_the_evaluator_mean_the_same_staircase(columns):
    plan = tabulated_plan(Requirement(p_bad=0.5), *columns)
    for ending, units, failed_at, _ in every_path(*columns, chance_of_failing(0.5)):
        assert plan.decide(failure_times=failed_at, exposure=50) == Decision(ending, units, len(failed_at))


@pytest.mark.parametrize("lot", [None, 25])
def test_the_outlook_agrees_with_every_path_from_there(lot):
    columns = (5, 8, 11, 12, None), (None, None, 3, 7, 12)
    plan = tabulated_plan(Requirement(p_bad=0.4, lot=lot), *columns)
    accept, length = exact_figures(
        columns, chance_of_failing(Fraction(2, 5), lot, 10), units=6, failed_at=(2,)
    )
    assert outlook(plan.requirement, plan.boundary, Decision("continue", 6, 1), 0.4) == pytest.approx(
        (accept, length - 6), abs=1e-12
    )


def test_a_lot_with_too_few_defectives_has_no_outlook():
    plan = staged_plan(Requirement(p_good=0.04, p_bad=0.4, lot=25), [(12, 3)])
    assert outlook(plan.requirement, plan.boundary, Decision("continue", 6, 2), 0.04) is None


@pytest.mark.slow
def test_a_timed_plan_agrees_with_a_seeded_simulation():
    plan = design_plan(Requirement(mtbf_good=2000, mtbf_bad=1000, alpha=0.1, beta=0.1))
    accept_at = np.array([*plan.boundary.accept_at[:-1]])
    reject_by = np.array([by or 0 for by in plan.boundary.reject_by[1:]])
    failures = np.random.default_rng(1).exponential(1400, (200_000, accept_at.size)).cumsum(axis=1)
    row = ((failures > accept_at) | (failures <= reject_by)).argmax(axis=1)
    length = np.minimum(failures[np.arange(row.size), row], accept_at[row])
    for ours, sample in (
        (plan.accept_probability, length == accept_at[row]),
        (plan.expected_length_at, length),
    ):
        assert ours(1400) == pytest.approx(sample.mean(), abs=4 * stats.sem(sample))


def test_a_timed_plan_agrees_with_its_closed_form():
    # Accept at 1 with no failure. One failure by 0.5 rejects; after it, accept at 2 unless another comes.
    plan = tabulated_plan(Requirement(mtbf_bad=1), [1, 2, None], [None, 0.5, 2])
    assert plan.true_beta == pytest.approx(math.exp(-1) + 0.5 * math.exp(-2), abs=1e-15)
    second = math.exp(-0.5) - math.exp(-1) - 0.5 * math.exp(-2)
    assert plan.expected_length.bad == pytest.approx(1 - math.exp(-1) + second, abs=1e-15)


def test_the_handbook_plans(reference):
    for entry in json.loads((reference / "handbook_plans.json").read_text()):
        requirement = Requirement(mtbf_good=entry["ratio"], mtbf_bad=1)
        plan = tabulated_plan(requirement, entry["accept_at"], entry["reject_by"])
        assert plan.true_alpha == pytest.approx(entry["printed_true_alpha"], abs=0.001)
        assert plan.true_beta == pytest.approx(entry["printed_true_beta"], abs=0.001)
        assert round(plan.expected_length.good, 3) == entry["expected_length_good"]
        assert round(plan.expected_length.bad, 3) == entry["expected_length_bad"]


@pytest.mark.parametrize(
    ("keys", "size", "accept", "law"),
    [
        ({"p_bad": 2e-9}, 10**10, 18, stats.binom(10**10, 2e-9)),
        ({"p_bad": 0.5}, 9000, 4400, stats.binom(9000, 0.5)),
        ({"p_bad": 0.011, "lot": 10**6}, 63919, 670, stats.hypergeom(10**6, 11000, 63919)),
        ({"mtbf_bad": 1000}, 758_700, 723, stats.poisson(758.7)),
    ],
)
def test_large_plans_keep_their_digits(keys, size, accept, law):
    assert staged_plan(Requirement(**keys), [(size, accept)]).true_beta == pytest.approx(
        law.cdf(accept), rel=1e-9
    )


def test_a_long_plan_for_a_lot_agrees_unit_by_unit():
    plan = design_plan(Requirement(p_good=0.1, p_bad=0.15, alpha=0.05, beta=0.05, lot=1000))
    theirs = unit_by_unit(
        plan.boundary.accept_at, plan.boundary.reject_by, chance_of_failing(None, 1000, 150)
    )
    assert (plan.true_beta, plan.expected_length.bad) == pytest.approx(theirs, rel=1e-10)


def test_arrays_keep_their_shape_and_extremes_are_cheap():
    plan = staged_plan(Requirement(mtbf_bad=1000), [(5000, 2)])
    assert plan.accept_probability([[1e-12, 1e15]]) == pytest.approx(np.array([[0, 1]]))
    assert plan.expected_length_at([1e-12, 1e15]) == pytest.approx([3e-12, 5000], rel=1e-9)
    with pytest.raises(AcceptanceError, match="above 0"):
        plan.accept_probability([1000, -1])


@pytest.mark.parametrize("keys", [{"mtbf_good": 9, "mtbf_bad": 2}, {"reliability_bad": 0.7, "lot": 20}])
def test_the_curves_pass_through_the_requirement(keys):
    plan = staged_plan(Requirement(**keys), [(10, 2)])
    drawn = curves(plan.requirement, plan.boundary)
    assert np.all(np.diff(drawn.accept_probability) >= 0)
    assert np.interp(plan.requirement.bad, drawn.quality, drawn.accept_probability) == pytest.approx(
        plan.true_beta
    )


def test_a_wrong_shape_moves_the_risk_as_the_closed_form_says():
    # Ten units for 150 h pass with R^(10 × 1.5^shape).
    plan = staged_plan(Requirement(reliability_bad=0.9, mission=100, shape=2), [(22.5, 0)])
    assert plan.requirement.unit_time(22.5, 10) == pytest.approx(150)
    assert shape_risks(plan, 10, 1.6).beta == pytest.approx(0.9 ** (10 * 1.5**1.6))


@pytest.mark.parametrize(
    ("stages", "expected"),
    [
        ([(50, 2, 7), (100, 6)], 50 + 100 * (stats.binom.cdf(6, 50, 0.06) - stats.binom.cdf(2, 50, 0.06))),
        # The first stage's end is no corner of this staircase.
        ([(20, None, 1), (30, 0)], 20 + 30 * 0.94**20),
    ],
)
def test_whole_stage_lengths(stages, expected):
    assert staged_plan(Requirement(p_bad=0.06), stages).whole_stage_length.bad == pytest.approx(expected)
