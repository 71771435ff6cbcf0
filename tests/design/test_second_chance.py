import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from acceptance import AcceptanceError, demonstrate

NINETY_FIVE = ["demonstrate", "--reliability", "95%", "--confidence", "95%", "--second-chance"]


def second(**known):
    return demonstrate(**known, second_chance=True)


# Computed with scipy.stats.binom.
@pytest.mark.parametrize(
    ("level", "units", "more", "beta"),
    [(0.95, 59, 90, 0.0499836), (0.95, 65, 42, 0.04979236), (0.9, 22, 49, 0.09985556)],
)
def test_the_extension_keeps_the_confidence(level, units, more, beta):
    test = second(reliability=level, confidence=level, units=units)
    assert (test.more_units, test.true_beta) == (more, pytest.approx(beta, abs=5e-8))
    assert test.plan().true_beta == pytest.approx(beta, abs=5e-8)


def test_the_reference_cases(reference):
    for case in json.loads((reference / "bounds.json").read_text())["second_chance"]:
        test = second(**{key: case[key] for key in ("reliability", "confidence", "units")})
        assert (test.more_units, test.true_beta) == (case["more_units"], pytest.approx(case["true_beta"]))


@pytest.mark.slow
@given(st.integers(2, 30), st.sampled_from([80, 90, 99]), st.integers(0, 2))
def test_every_option_is_the_least_that_keeps_the_risk(percent_failing, confidence, failures):
    p, risk = Fraction(percent_failing, 100), Fraction(100 - confidence, 100)

    def passes(first, more):
        chances = [math.comb(first, k) * p**k * (1 - p) ** (first - k) for k in range(failures + 2)]
        return sum(chances[:-1]) + chances[-1] * (1 - p) ** more

    test = second(reliability=float(1 - p), confidence=confidence / 100, failures=failures)
    options = test.second_chance.options
    assert options[-1].more == 0
    for option in options:
        assert passes(option.first, option.more) <= risk
        assert not option.more or passes(option.first, option.more - 1) > risk


@pytest.mark.parametrize("lot", [41, 100, 297])
@pytest.mark.parametrize("reliability", [0.8, 0.9, 0.95])
def test_an_extension_draws_from_what_is_left_of_the_lot(lot, reliability):
    test = second(reliability=reliability, confidence=0.9, lot=lot)
    first = stats.hypergeom(lot, test.defectives, test.units)

    def passes(more):
        return first.pmf(0) + first.pmf(1) * stats.hypergeom.pmf(
            0, lot - test.units, test.defectives - 1, more
        )

    assert passes(test.more_units) <= 0.1 + 1e-12 < passes(test.more_units - 1)
    assert test.plan().true_beta == pytest.approx(passes(test.more_units))


def test_more_time_at_a_constant_rate():
    test = second(mtbf=1000, confidence=0.9, time=2600)
    assert test.more_units is None
    assert test.more_time == pytest.approx(1000 * math.log(2.6 / (0.1 * math.exp(2.6) - 1)))
    assert second(mtbf=1000, confidence=0.9, time=650, units=4).more_time == pytest.approx(test.more_time / 4)


def test_surviving_weibull_units_run_on():
    test = second(life=1000, shape=2, confidence=0.9, time=1500, units=11)
    lives = 1000 / math.sqrt(-math.log(0.9)) * np.random.default_rng(5).weibull(2, (400_000, 11))
    early, in_all = (lives < 1500).sum(axis=1), (lives < 1500 + test.more_time).sum(axis=1)
    assert np.mean((early == 0) | (in_all == 1)) == pytest.approx(0.1, abs=0.0015)


@pytest.mark.parametrize(
    ("known", "stages"),
    [
        ({"reliability": 0.9, "failures": 1}, 2),
        ({"reliability": 0.9, "units": 38}, 1),
        ({"mtbf": 1000, "time": 2600}, 2),
        ({"mtbf": 1000, "time": 4000}, 1),
        ({"mtbf": 1000, "time": 500}, 2),
        ({"reliability": 0.9, "mission": 70, "time": 600, "units": 3}, 2),
        ({"scale": 3000, "shape": 2, "time": 1500}, 2),
    ],
)
def test_the_saved_plan_is_the_same_test(known, stages):
    test = second(**known, confidence=0.9)
    plan = test.plan(with_good=True)
    assert (len(plan.stages), plan.keeps_risks) == (stages, True)
    assert (plan.true_beta, 1 - plan.true_alpha) == pytest.approx(
        (test.true_beta, test.pass_probability), 1e-5
    )
    again = second(**known, confidence=0.9, good=test.design_target)
    assert again.pass_probability == pytest.approx(0.9)


@pytest.mark.parametrize(
    "known",
    [
        {"mtbf": 1000, "confidence": 0.9},
        {"mtbf": 1000, "confidence": 0.9, "time": 2302.586},
        {"reliability": 0.5, "confidence": 0.75},
        {"life": 1000, "shape": 2, "units": 10, "confidence": 0.9},
    ],
)
def test_a_first_stage_with_no_risk_to_spare(known):
    test = second(**known)
    assert (test.more_units, test.more_time) == (None, None)
    with pytest.raises(AcceptanceError, match=r"no risk to spare.*Lengthen it by"):
        test.plan()


@pytest.mark.parametrize(
    ("known", "words"),
    [
        ({"reliability": 0.95, "confidence": 0.95, "units": 50}, "at least 59 units, which is 9 more"),
        ({"reliability": 0.95, "confidence": 0.95, "units": 59, "failures": 1}, "If it is what you saw"),
        ({"mtbf": 1000, "confidence": 0.9, "units": 2, "time": 1000}, "151.3 h longer"),
        ({"reliability": 0.95, "units": 59}, "Give confidence"),
        ({"confidence": 0.95, "units": 59}, "Give reliability"),
    ],
)
def test_questions_with_no_answer(known, words):
    with pytest.raises(AcceptanceError, match=words):
        second(**known)


def test_the_command_shows_the_trade(run, run_json):
    text = " ".join(run(*NINETY_FIVE).stdout.split())
    assert "test 90 more units" in text
    assert f"65 42 107 79.35 {0.99**65 + 0.65 * 0.99**106:.1%}" in text
    assert "34 more, gives a confidence of just 92.5%" in text
    assert run_json(*NINETY_FIVE, "--units", 65)["more_units"] == 42
    assert "needs no extension" in run(*NINETY_FIVE, "--units", 93).stdout


def test_the_command_says_when_there_is_no_second_chance(run_json, refused):
    timed = ["demonstrate", "--mtbf", 1000, "--confidence", "90%", "--second-chance"]
    assert "a first stage of 2,540 h" in run_json(*timed)["warnings"][0]
    assert "no risk to spare" in refused(*timed, "-o", "plan.json")
    assert not Path("plan.json").exists()
    assert "too few units left" in run_json(*NINETY_FIVE, "--lot", 20)["warnings"][0]


@pytest.mark.parametrize(
    ("rest", "verdict"), [("pass,123", "continue"), ("pass,138", "accept"), ("pass,137\nfail,1", "reject")]
)
def test_the_staged_plan_runs(run, run_json, rest, verdict):
    run(*NINETY_FIVE, "-o", "plan.json")
    Path("log.csv").write_text(f"result,count\npass,10\nfail,1\n{rest}\n")
    assert run_json("decide", "plan.json", "log.csv")["decision"] == verdict


def test_even_a_sliver_of_risk_buys_an_extension():
    test = second(reliability=0.999999, confidence=0.9)
    first = stats.binom(test.units, 1 - 0.999999)
    needed = math.log((0.1 - first.pmf(0)) / first.pmf(1)) / math.log(0.999999)
    assert test.more_units == pytest.approx(needed, rel=1e-4)
