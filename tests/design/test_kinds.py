import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance import AcceptanceError, Requirement, design_plan
from acceptance.files.plan_file import parse_plan
from tests.oracle import chance_of_failing, unit_by_unit

KINDS = ["single-stage", "two-stage", "wald", "optimal"]
IGNITER = Requirement(p_good=0.01, p_bad=0.05, alpha=0.05, beta=0.1)


@st.composite
def requirements(draw, model):
    risk = st.sampled_from([0.02, 0.05, 0.1, 0.2, 0.35, 0.5])
    keys = {"alpha": draw(risk), "beta": draw(risk)}
    bad, ratio = draw(st.integers(3, 90)) / 100, draw(st.integers(22, 120)) / 10
    if model == "exponential":
        scale = 10.0 ** draw(st.integers(-2, 7))
        return Requirement(mtbf_good=bad * scale * ratio, mtbf_bad=bad * scale, **keys)
    if model == "weibull":
        return Requirement(
            reliability_good=1 - bad / ratio, reliability_bad=1 - bad, shape=2, mission=50, **keys
        )
    lot = draw(st.integers(2, 400)) if model == "hypergeometric" else None
    return Requirement(p_good=bad / ratio, p_bad=bad, lot=lot, **keys)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["binomial", "hypergeometric", "exponential", "weibull"])
@settings(max_examples=15)
@given(st.data(), st.sampled_from(["average", "good", "bad", "worst"]))
def test_every_kind_keeps_both_risks_and_none_beats_the_optimal(model, data, objective):
    requirement = data.draw(requirements(model))
    plans = [design_plan(requirement, kind=kind, objective=objective) for kind in KINDS]
    for plan in plans:
        assert plan.true_alpha <= requirement.alpha
        assert plan.true_beta <= requirement.beta
        assert plan.max_length <= 1.5 * plans[0].max_length
        assert parse_plan(json.dumps(plan.to_dict())) == plan
        if not requirement.timed:
            for quality, accepted in (
                (requirement.good, 1 - plan.true_alpha),
                (requirement.bad, plan.true_beta),
            ):
                count = requirement.lot and requirement.defectives(quality)
                chance = chance_of_failing(quality, requirement.lot, count)
                theirs, _ = unit_by_unit(plan.boundary.accept_at, plan.boundary.reject_by, chance)
                assert accepted == pytest.approx(theirs, abs=1e-10)
    lengths = [plan.expected_length.of(objective) for plan in plans]
    assert plans[-1].limit <= lengths[-1] <= min(lengths) * (1 + 1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_too_short_a_maximum_names_one_that_works(kind):
    with pytest.raises(AcceptanceError, match="too short") as caught:
        design_plan(IGNITER, kind=kind, max_length=90)
    shortest = int(re.search(r"needs (\d+) units", str(caught.value))[1])
    assert shortest <= 132
    assert design_plan(IGNITER, kind=kind, max_length=shortest).keeps_risks


@pytest.mark.parametrize("kind", KINDS)
def test_a_maximum_between_the_exact_and_the_rounded_time_is_enough(kind):
    requirement = Requirement(mtbf_good=2000, mtbf_bad=1000, alpha=0.1, beta=0.1)
    plan = design_plan(requirement, kind=kind, max_length=20128.02)
    assert plan.keeps_risks
    assert plan.max_length <= 20128.02


@pytest.mark.parametrize("kind", KINDS)
def test_a_maximum_that_meets_a_risk_exactly_is_enough(kind):
    # Both defectives of 100 escape a sample of 55 with a chance of 45 × 44 / 9900 = 0.2.
    requirement = Requirement(p_good=0.001, p_bad=0.02, alpha=0.3, beta=0.2, lot=100)
    assert design_plan(requirement, kind=kind, max_length=55).true_beta == pytest.approx(0.2)


def test_a_huge_maximum_is_cut_to_what_can_matter():
    assert design_plan(IGNITER, max_length=10**11).length_cap == 1320


@pytest.mark.parametrize(
    ("keys", "options", "words"),
    [
        ({"mtbf_good": 1.0001, "mtbf_bad": 1}, {}, "too close"),
        ({"p_good": 0.01, "p_bad": 0.010001}, {}, "too close"),
        ({"p_good": 0.5, "p_bad": 0.5001, "lot": 10**9}, {}, "too close"),
        ({"p_good": 1e-15, "p_bad": 1e-14}, {}, "1e12 units"),
        ({"p_good": 0.01, "p_bad": 0.05, "alpha": 1e-9}, {}, "smallest risk"),
        ({"p_good": 0.01, "p_bad": 0.05, "beta": None}, {}, "beta is missing"),
        ({"p_bad": 0.05, "alpha": None}, {}, "demonstrate"),
        ({"p_good": 0.01, "p_bad": 0.05, "lot": 50, "model": "binomial"}, {}, "the lot has 50"),
        ({"p_good": 0.01, "p_bad": 0.05}, {"kind": "wold"}, "Did you mean wald"),
        ({"p_good": 0.01, "p_bad": 0.05}, {"objective": "mean"}, "no objective"),
        ({"p_good": 0.01, "p_bad": 0.05}, {"textbook": True}, "kind wald"),
        ({"p_good": 0.01, "p_bad": 0.05}, {"max_length": 150.5}, "whole number"),
    ],
)
def test_what_cannot_be_designed_is_refused(keys, options, words):
    with pytest.raises(AcceptanceError, match=words):
        design_plan(Requirement(**{"alpha": 0.1, "beta": 0.1, **keys}), **options)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "keys",
    [
        {"p_good": 1e-6, "p_bad": 2e-6},
        {"mtbf_good": 1100, "mtbf_bad": 1000},
        {"p_good": 0.01, "p_bad": 0.02, "lot": 10**6},
    ],
    ids=["rare", "long", "lot"],
)
def test_every_kind_designs_at_scale(keys, kind):
    plan = design_plan(Requirement(**keys, alpha=0.1, beta=0.1), kind=kind)
    assert 0.08 < plan.true_alpha <= 0.1
    assert 0.099 < plan.true_beta <= 0.1
    if kind == "optimal":
        assert plan.limit <= plan.expected_length.average <= 1.005 * plan.limit
