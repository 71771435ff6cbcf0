import json
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from acceptance import Requirement, design_plan, staged_plan


@pytest.fixture
def published(reference):
    return json.loads((reference / "plans.json").read_text())


def requirement_of(case):
    return Requirement(**{key: case.get(key) for key in ("p_good", "p_bad", "alpha", "beta", "lot")})


def test_published_single_stage_plans(published):
    for case in published["single_stage"]:
        assert design_plan(requirement_of(case), kind="single-stage").stages == (
            (case["n"], case["c"], case["c"] + 1),
        )


def test_no_published_simon_plan_is_smaller(published):
    for case in published["two_stage_simon"]:
        plan = design_plan(requirement_of(case), kind="two-stage", objective="good")
        assert plan.proven_best
        assert plan.whole_stage_length.good <= case["expected_good"] + 5e-5


def test_published_double_plans(published):
    for case in published["two_stage_oc"]:
        plan = staged_plan(
            Requirement(p_bad=0.1), zip(case["sizes"], case["accept"], case["reject"], strict=True)
        )
        assert plan.accept_probability(case["p"]) == pytest.approx(case["p_accept"], abs=1e-12)


def test_published_kiefer_weiss_plans(published):
    for case in published["kiefer_weiss"]:
        plan = design_plan(requirement_of(case), objective="worst", max_length=case["max_length"])
        assert plan.limit - 5e-5 <= case["worst"]
        assert plan.expected_length.worst <= 1.001 * case["worst"]


@settings(max_examples=30)
@given(
    st.integers(2, 40),
    st.integers(10, 50),
    st.integers(2, 50),
    st.integers(2, 50),
    st.sampled_from([None, 100]),
)
def test_single_stage_is_the_first_size_that_works(good, gap, alpha, beta, lot):
    requirement = Requirement(
        p_good=good / 100, p_bad=(good + gap) / 100, alpha=alpha / 100, beta=beta / 100, lot=lot
    )
    for size in count(1):
        passes = [
            stats.hypergeom.cdf(np.arange(size), lot, k, size)
            if lot
            else stats.binom.cdf(np.arange(size), size, k / 100)
            for k in (good, good + gap)
        ]
        works = np.flatnonzero((1 - passes[0] <= alpha / 100 + 1e-13) & (passes[1] <= beta / 100 + 1e-13))
        if works.size:
            break
    assert design_plan(requirement, kind="single-stage").stages[0][:2] == (size, works[0])


def test_a_risk_that_is_met_exactly_is_kept():
    plan = design_plan(Requirement(p_good=0.01, p_bad=0.1, alpha=0.1, beta=0.1, lot=10), kind="single-stage")
    assert (plan.max_length, plan.true_alpha) == (9, 0)
    assert 0.1 - 1e-14 < plan.true_beta <= 0.1


def brute_force_two_stage(law, parameters, qualities, sizes, risks, objective):
    """The least whole-stage objective over all five parameters. `qualities` are good, bad, then a scan."""
    best, counts = np.inf, np.arange(12)
    low, high, final = np.ogrid[-1:11, 1:12, 0:11]
    going_on = (low[..., None] < counts) & (counts < high[..., None])
    for first in sizes:
        pmf = np.array([law.pmf(counts, *parameters(quality, first, 0, 0)) for quality in qualities])
        chances = going_on[:, :, 0] @ pmf.T
        chance = {"average": chances[..., :2].mean(-1), "good": chances[..., 0], "bad": chances[..., 1]}
        chance = chance.get(objective, chances.max(-1))[..., None]
        for total in (size for size in sizes if size > first):
            passes = []
            for quality, row in zip(qualities[:2], pmf, strict=False):
                second = np.nan_to_num(
                    law.cdf(final[..., None] - counts, *parameters(quality, total - first, first, counts))
                )
                passes.append(((low[..., None] >= counts) * row + going_on * row * second).sum(-1))
            works = (
                (passes[0] >= 1 - risks[0]) & (passes[1] <= risks[1]) & (low + 1 < high) & (high <= final + 1)
            )
            best = min(best, np.where(works, first + (total - first) * chance, np.inf).min())
    return best


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["average", "good", "bad", "worst"])
@pytest.mark.parametrize("lot", [None, 40])
def test_two_stage_matches_a_search_of_all_five_parameters(lot, objective):
    law = stats.hypergeom if lot else stats.binom

    def parameters(p, size, drawn, found):
        return (lot - drawn, round(p * lot) - found, size) if lot else (size, p)

    plan = design_plan(
        Requirement(p_good=0.15, p_bad=0.45, alpha=0.15, beta=0.1, lot=lot),
        kind="two-stage",
        objective=objective,
        max_length=17,
    )
    scan = np.linspace(0, 0.6, 25 if lot else 61) if objective == "worst" else []
    theirs = brute_force_two_stage(law, parameters, [0.15, 0.45, *scan], range(1, 18), (0.15, 0.1), objective)
    assert plan.proven_best
    assert plan.whole_stage_length.of(objective) == pytest.approx(
        theirs, rel=5e-4 if objective == "worst" else 1e-9
    )


def test_a_timed_two_stage_plan_beats_every_one_on_a_coarse_grid():
    plan = design_plan(Requirement(mtbf_good=3, mtbf_bad=1, alpha=0.15, beta=0.15), kind="two-stage")
    sizes = np.arange(2, plan.length_cap, 0.35)
    theirs = brute_force_two_stage(
        stats.poisson, lambda mtbf, size, *_: (size / mtbf,), [3, 1], sizes, (0.15, 0.15), "average"
    )
    assert plan.proven_best
    assert 0.93 * theirs < plan.whole_stage_length.average <= theirs


def test_a_search_that_was_cut_short_says_so():
    plan = design_plan(Requirement(mtbf_good=1.15, mtbf_bad=1, alpha=0.1, beta=0.1), kind="two-stage")
    assert plan.proven_best is False
    assert len(plan.stages) == 2
