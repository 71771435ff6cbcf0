import json
import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from acceptance import (
    AcceptanceError,
    Plan,
    Requirement,
    compare_plans,
    design_plan,
    measured_plan,
    staged_plan,
)
from acceptance.design.measured import optimal
from acceptance.explain import explain
from acceptance.files.plan_file import parse_plan
from acceptance.plan.assess import assess_measured
from acceptance.plan.measured.table import KRow, KTable
from acceptance.plan.measured.walks import walk_of
from acceptance.plan.sample import estimated_tail

pytestmark = pytest.mark.slow

USUAL = {"p_good": 0.01, "p_bad": 0.05, "alpha": 0.05, "beta": 0.1, "lower_limit": 0}
SHORT = {"p_good": 0.02, "p_bad": 0.1, "alpha": 0.1, "beta": 0.1, "lower_limit": 0}
QUICK = {"p_good": 0.02, "p_bad": 0.25, "alpha": 0.1, "beta": 0.1, "lower_limit": 0}
FLAGS = ("--p-good", "2%", "--p-bad", "25%", "--alpha", "10%", "--beta", "10%", "--lower-limit", 40)


@cache
def designed(kind="optimal", objective="average", **keys):
    return design_plan(Requirement(**keys), kind=kind, objective=objective)


def simulated(plan, draw, runs):
    """The share accepted and the mean length, of raw values through the public rule."""
    decisions = [plan.decide(values=row) for row in draw((runs, plan.max_length)).tolist()]
    lengths = [decision.exposure for decision in decisions]
    return np.mean([one.decision == "accept" for one in decisions]), np.mean(lengths), np.std(lengths)


def near(share, runs):
    return pytest.approx(share, abs=3.5 * math.sqrt(share * (1 - share) / runs))


def test_every_reference_plan_and_chance(reference):
    figures = json.loads((reference / "measured.json").read_text())
    for case in figures["plans"]:
        keys = {key: case[key] for key in ("p_good", "p_bad", "alpha", "beta")}
        plan = designed("single-stage", **keys, upper_limit=0, sigma=1 if case["sigma"] == "known" else None)
        ((units, k, _),) = plan.boundary
        assert units == case["n"]
        assert case["k_min"] <= k <= case["k_max"]
    for case in figures["oc"]:
        requirement = Requirement(**USUAL, sigma=1 if case["sigma"] == "known" else None)
        plan = measured_plan(requirement, case["n"], case["k"])
        assert plan.accept_probability(case["p"]) == pytest.approx(case["accept"], abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "sigma", "cap", "limit", "gap"),
    [
        (USUAL, 1, 28, 9.93, 0.01),
        (SHORT, 1, 18, 6.28, 0.01),
        (USUAL, None, 82, 29.5, 0.02),
        (SHORT, None, 42, 15.55, 0.02),
    ],
)
def test_optimal_plans_are_near_their_limits(keys, sigma, cap, limit, gap):
    plan = designed(**keys, sigma=sigma)
    assert (plan.max_length, plan.keeps_risks) == (cap, True)
    assert plan.limit == pytest.approx(limit, rel=0.005)
    assert plan.limit < plan.expected_length.average < plan.limit * (1 + gap)


@pytest.mark.parametrize("sigma", [1, None])
def test_finer_grids_stay_within_the_stated_errors(sigma):
    plan = designed(**SHORT, sigma=sigma)
    finer = plan.characteristic.risks(0.02, 0.1, fineness=2)
    assert abs(finer.alpha - plan.true_alpha) < plan.numerical_error.alpha / 2
    assert abs(finer.beta - plan.true_beta) < plan.numerical_error.beta / 2
    task = optimal.Task(plan.requirement, "average", plan.length_cap)
    value = optimal._limit(task, plan.multipliers._replace(grid=3 * plan.multipliers.grid))
    assert value == pytest.approx(plan.limit, rel=optimal._GRID_ERROR / 2)


def test_the_error_holds_where_the_chances_bend_most():
    plan = designed(p_good=0.000707, p_bad=0.0262, alpha=0.01, beta=0.01, lower_limit=0, batch=2)
    finer = plan.characteristic.risks(0.000707, 0.0262, fineness=2)
    assert abs(finer.alpha - plan.true_alpha) < plan.numerical_error.alpha
    assert abs(finer.beta - plan.true_beta) < plan.numerical_error.beta


def test_two_looks_with_sigma_known_are_a_bivariate_normal():
    plan = assess_measured(Requirement(**USUAL, sigma=1), KTable((KRow(4, 2.5, 1.4), KRow(9, 2, 2))), "table")
    z = stats.norm.isf(0.05)

    def later(k):
        return stats.norm.pdf(k, z, 0.5) * stats.norm.sf(18, 4 * k + 5 * z, math.sqrt(5))

    accept = stats.norm.sf(2.5, z, 0.5) + integrate.quad(later, 1.4, 2.5)[0]
    assert plan.true_beta == pytest.approx(accept, abs=plan.numerical_error.beta / 10)


def test_rows_that_stop_nothing_leave_the_noncentral_t():
    rows = (*(KRow(units, 900, -900) for units in range(6, 12)), KRow(20, 1.9, 1.9))
    plan = assess_measured(Requirement(**USUAL), KTable(rows), "table")
    exact = stats.nct.sf(1.9 * math.sqrt(20), 19, stats.norm.isf(0.05) * math.sqrt(20))
    assert plan.true_beta == pytest.approx(exact, abs=plan.numerical_error.beta)


@given(st.integers(2, 200), st.floats(0, 3), st.floats(-1, 1))
def test_the_density_of_k_is_that_of_scipy(units, z, away):
    k, root = z + 3 * away / math.sqrt(units), math.sqrt(units)
    ours = walk_of(None).density(units, np.array([k]), z)[0]
    assert ours == pytest.approx(root * stats.nct.pdf(k * root, units - 1, z * root), rel=1e-4)


@given(st.integers(4, 5000), st.floats(-6, 6))
def test_the_estimated_tail_is_an_incomplete_beta(units, k):
    x = np.clip((1 - k * math.sqrt(units) / (units - 1)) / 2, 0, 1)
    assert estimated_tail(k, units) == pytest.approx(
        special.betainc(units / 2 - 1, units / 2 - 1, x), rel=1e-9
    )


@pytest.mark.parametrize("more", [{}, {"sigma": 3}, {"batch": 3, "min_units": 5}])
def test_raw_values_give_the_stated_risks_and_lengths(more):
    plan, random, runs = designed(**QUICK | {"lower_limit": 40}, **more), np.random.default_rng(1), 2000
    for fraction, passes, length in (
        (0.02, 1 - plan.true_alpha, plan.expected_length.good),
        (0.25, plan.true_beta, plan.expected_length.bad),
    ):
        mean = 40 + 3 * stats.norm.isf(fraction)
        accepted, units, spread = simulated(plan, lambda size, mean=mean: random.normal(mean, 3, size), runs)
        assert accepted == near(passes, runs)
        assert units == pytest.approx(length, abs=3.5 * spread / math.sqrt(runs))


@pytest.mark.parametrize("share", [0.5, 1e-9])
def test_two_limits_keep_their_risks_at_every_split(share):
    plan, random, runs = designed(**QUICK, upper_limit=1), np.random.default_rng(2), 600
    for fraction in (0.02, 0.25):
        lower, upper = stats.norm.isf([share * fraction, (1 - share) * fraction])
        accepted, *_ = simulated(
            plan, lambda size, a=lower, b=upper: random.normal(a, 1, size) / (a + b), runs
        )
        assert accepted == near(plan.accept_probability(fraction), runs)


def test_the_worst_split_is_found():
    plan, random = measured_plan(Requirement(**USUAL, upper_limit=1), 55, 1.95), np.random.default_rng(3)
    mean, s = random.normal(size=400_000) / math.sqrt(55), np.sqrt(random.chisquare(54, 400_000) / 54)

    def tail(k):
        return special.betainc(26.5, 26.5, np.clip((1 - k * math.sqrt(55) / 54) / 2, 0, 1))

    z = stats.norm.isf(0.025)
    assert np.mean(tail((z + mean) / s) + tail((z - mean) / s) <= tail(1.95)) == near(plan.true_beta, 400_000)
    assert not plan.keeps_risks
    assert designed(**USUAL, upper_limit=1).max_length == 57


def test_two_limits_with_sigma_known_leave_one_split():
    plan, random = designed(**SHORT, upper_limit=5, sigma=1), np.random.default_rng(4)
    accepted, *_ = simulated(plan, lambda size: random.normal(1.6, 1, size), 2000)
    assert accepted == near(plan.accept_probability(stats.norm.sf(1.6) + stats.norm.sf(3.4)), 2000)


def test_an_upper_limit_and_logarithms_mirror_the_plain_case():
    values = np.random.default_rng(5).normal(2, 1, 30)
    plain = designed(**QUICK).decide(values=values)
    leak = designed(**QUICK | {"lower_limit": None}, upper_limit=1, model="lognormal").decide(
        values=np.exp(-values)
    )
    assert (leak.decision, leak.exposure, leak.k) == (plain.decision, plain.exposure, pytest.approx(plain.k))


@pytest.mark.parametrize("objective", ["good", "bad", "worst"])
def test_each_objective_is_shortest_where_it_aims(objective):
    plan = designed(objective=objective, **SHORT, sigma=1)
    length = plan.expected_length.of(objective)
    assert plan.keeps_risks
    assert (
        plan.limit < length < min(1.01 * plan.limit, designed(**SHORT, sigma=1).expected_length.of(objective))
    )
    assert parse_plan(json.dumps(plan.to_dict())) == plan


def test_verdicts_come_only_on_whole_batches_from_the_least_number():
    assert [row.units for row in designed(**QUICK, batch=3, min_units=5).boundary] == [6, 9, 12]
    assert [row.units for row in designed(**QUICK, batch=50).boundary] == [50]


def test_the_bounds_cover_as_often_as_stated():
    plan, random = designed(**QUICK, sigma=1), np.random.default_rng(6)
    decisions = [plan.decide(values=random.normal(stats.norm.isf(0.1), 1, 20)) for _ in range(60)]
    bounds = [plan.confidence_bounds(decision, 0.7) for decision in decisions]
    assert np.mean([one.upper >= 0.1 for one in bounds]) == near(0.7, 60)
    assert np.mean([one.lower <= 0.1 for one in bounds]) == near(0.7, 60)


def test_no_upper_bound_claims_the_impossible():
    plan = designed(**QUICK, upper_limit=6, sigma=1)
    assert plan.confidence_bounds(plan.decide(values=[3] * 9)).upper == pytest.approx(2 * stats.norm.sf(3))
    plan = designed(**QUICK, sigma=1)
    assert plan.confidence_bounds(plan.decide(values=[1e4])).upper > 0


def test_the_bound_after_one_stage_is_the_noncentral_t_bound():
    plan = designed("single-stage", **SHORT)
    decision = plan.decide(values=np.random.default_rng(7).normal(2, 1, 28))
    z = stats.norm.isf(plan.confidence_bounds(decision).upper)
    assert stats.nct.sf(decision.k * math.sqrt(28), 27, z * math.sqrt(28)) == pytest.approx(0.1)


def test_the_risks_under_other_shapes_are_those_of_raw_values():
    plan, random = designed(**QUICK), np.random.default_rng(8)
    shapes = explain(plan).facts["if_not_normal"]
    for name, shape in (
        ("skewed", stats.gumbel_l),
        ("skewed_away", stats.gumbel_r),
        ("heavy_tailed", stats.t(5)),
    ):
        start = shape.ppf(0.25)
        accepted, *_ = simulated(
            plan, lambda size, a=shape, b=start: a.rvs(size=size, random_state=random) - b, 1500
        )
        assert accepted == near(shapes(name)["true_beta"].value, 1400)


def test_equal_values_decide_nothing():
    plan = designed(**QUICK)
    assert plan.decide(values=[5] * 6).decision == "continue"
    with pytest.raises(AcceptanceError, match="values are equal"):
        plan.decide(values=[5] * 50)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda plan: plan["boundary"][2].update(reject_below=0.1), "it was edited"),
        (lambda plan: plan["boundary"][-1].update(reject_below=0.1), "last row must decide"),
        (lambda plan: plan["boundary"].reverse(), "last row must decide"),
        (lambda plan: plan["boundary"][0].update(units=1), "first verdict can come at 2"),
        (lambda plan: plan["requirement"].update(upper_limit=9), "two limits has one stage"),
        (lambda plan: plan.update(limit=plan["limit"] * 1.01), "multipliers prove"),
        (lambda plan: plan["numerical_error"].update(beta=0), "it was edited"),
        (lambda plan: plan.update(model="binomial"), "boundary"),
    ],
)
def test_an_edited_plan_is_refused(change, cause):
    document = designed(**QUICK).to_dict()
    assert (document["format"], Plan.from_dict(document)) == (2, designed(**QUICK))
    change(document)
    with pytest.raises(AcceptanceError, match=cause):
        parse_plan(json.dumps(document))


@pytest.mark.parametrize(
    ("keys", "settings", "cause"),
    [
        ({"upper_limit": -1}, {}, "must be below upper_limit"),
        ({"model": "lognormal"}, {}, "lower_limit is 0, but a lognormal value is above 0"),
        ({"lower_limit": None, "sigma": 1}, {}, "needs a specification limit"),
        ({"lower_limit": None, "min_units": 5}, {}, "min_units belongs to the normal"),
        ({"lot": 500}, {}, "lot belongs to"),
        ({"upper_limit": 4, "sigma": 1}, {}, "even a centred process has 4.55%"),
        ({"p_bad": 0.0101}, {}, "over 10,000 measured units"),
        ({}, {"max_length": 54}, "which need 55"),
        ({}, {"kind": "wald"}, "single-stage or optimal"),
    ],
)
def test_a_requirement_that_cannot_be_met_is_refused(keys, settings, cause):
    with pytest.raises(AcceptanceError, match=cause):
        design_plan(Requirement(**USUAL | keys), **settings)


def test_counted_and_measured_rules_are_not_mixed():
    with pytest.raises(AcceptanceError, match="takes no limits"):
        staged_plan(Requirement(**USUAL), [(50, 1)])
    with pytest.raises(AcceptanceError, match="needs a specification limit"):
        measured_plan(Requirement(p_bad=0.05), 20, 2)
    with pytest.raises(AcceptanceError, match="Give values"):
        designed(**QUICK).decide(exposure=5)


def test_compare_sets_the_pass_fail_plans_first():
    comparison = compare_plans(Requirement(**USUAL, sigma=1))
    assert [(one.plan.model, one.plan.max_length) for one in comparison.alternatives[::2]] == [
        ("binomial", 132),
        ("normal", 19),
    ]
    assert comparison.shortest.saving == pytest.approx(1 - 9.95 / 132, abs=1e-3)


def test_evaluate_takes_n_and_k(run, run_json):
    found = run_json(
        "evaluate", "--units", 55, "--k", 1.95, "--upper-limit", 3, "--at", "2.5%", "-o", "given.json"
    )
    assert found["at"][0]["accept_probability"] == pytest.approx(0.5361769149)
    assert found["keeps_risks"]
    assert run_json("evaluate", "given.json", "--p-good", "1%", "--p-bad", "5%")[
        "true_beta"
    ] == pytest.approx(0.09866033)


def test_the_report_of_a_comparison_verifies(run):
    run("compare", "--batch", 4, "--sigma", 2, *FLAGS, "--pdf", "report.pdf")
    assert "VERIFIED" in run("verify", "report.pdf").stdout
