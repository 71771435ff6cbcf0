import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from acceptance import AcceptanceError, Requirement, demonstrate, staged_plan


@pytest.mark.parametrize(("reliability", "units"), [(0.9, 29), (0.95, 59), (0.99, 299)])
def test_success_runs(reliability, units):
    assert demonstrate(reliability=reliability, confidence=0.95).units == units


@pytest.mark.parametrize(
    ("known", "key", "value", "tolerance"),
    [
        ({"reliability": 0.99, "units": 298}, "confidence", 0.94996, 1e-5),
        ({"reliability": 0.95, "confidence": 0.95}, "pass_probability", 0.553, 5e-4),
        ({"reliability": 0.95, "confidence": 0.95, "good": 0.98}, "pass_probability", 0.98**59, 1e-12),
        ({"reliability": 0.95, "confidence": 0.95}, "design_target", 0.9 ** (1 / 59), 1e-12),
        ({"units": 3, "confidence": 0.95}, "reliability", 0.368, 5e-4),
        ({"units": 45, "failures": 2, "confidence": 0.95}, "reliability", 0.8666, 5e-5),
        ({"time": 1e6, "confidence": 0.6}, "mtbf", 1_091_357, 0.5),
        ({"time": 1e6, "confidence": 0.9}, "mtbf", 434_294, 0.5),
        ({"mtbf": 200, "confidence": 0.9, "failures": 4, "units": 10}, "time", 159.872, 5e-4),
        ({"mtbf": 200, "confidence": 0.9, "time": 1598}, "failures", 3, 0),
        ({"mtbf": 200, "confidence": 0.9, "time": 1599}, "failures", 4, 0),
        ({"mtbf": 200, "confidence": 0.9, "time": 100, "failures": 4}, "units", 16, 0),
        ({"mtbf": 200, "confidence": 0.9, "time": 100}, "units", 5, 0),
        ({"reliability": 0.9, "confidence": 0.9, "units": 38}, "failures", 1, 0),
        (
            {"reliability": 0.85, "mission": 500, "confidence": 0.9, "failures": 2, "shape": 1},
            "time",
            16374.46,
            0.005,
        ),
    ],
)
def test_everyday_questions(known, key, value, tolerance):
    assert getattr(demonstrate(**known), key) == pytest.approx(value, abs=tolerance)


def test_going_on_after_a_failure_raises_the_risk():
    plan = staged_plan(Requirement(reliability_bad=0.95), [(59, 0, 2), (34, 1)])
    assert plan.true_beta == pytest.approx(0.0748, abs=5e-5)


@given(
    st.integers(3, 40),
    st.integers(0, 2),
    st.sampled_from([0.7, 1, 3]),
    st.sampled_from([0.6, 0.9, 0.99]),
    st.booleans(),
)
def test_a_weibull_test_solves_the_same_every_way(units, failures, shape, confidence, by_mean):
    quality = {"mtbf": 400} if by_mean else {"reliability": 0.9}
    known = {**quality, "confidence": confidence, "units": units, "failures": failures, "shape": shape}
    known |= {} if by_mean else {"mission": 100}
    known["time"] = demonstrate(**known).time * (1 + 1e-10)
    scale = 400 / math.gamma(1 + 1 / shape) if by_mean else 100 / (-math.log(0.9)) ** (1 / shape)
    failing = stats.weibull_min.cdf(known["time"], shape, scale=scale)
    assert stats.binom.cdf(failures, units, failing) == pytest.approx(1 - confidence)
    for key in (*quality, "confidence", "units", "failures"):
        assert getattr(demonstrate(**{**known, key: None}), key) == pytest.approx(known[key])


@pytest.mark.parametrize(
    ("known", "model"),
    [
        ({"reliability": 0.95, "confidence": 0.95}, "binomial"),
        ({"units": 45, "failures": 2, "confidence": 0.95}, "binomial"),
        ({"units": 45, "reliability": 0.9}, "binomial"),
        ({"mtbf": 200, "confidence": 0.9, "failures": 4, "units": 3}, "exponential"),
        ({"time": 1e6, "confidence": 0.6}, "exponential"),
        ({"reliability": 0.85, "mission": 500, "confidence": 0.9, "failures": 2}, "weibull"),
        ({"reliability": 0.9, "mission": 100, "confidence": 0.9, "time": 150, "shape": 2}, "weibull"),
        (
            {"reliability": 0.9, "mission": 100, "confidence": 0.9, "units": 9, "shape": 2, "failures": 1},
            "binomial",
        ),
        ({"mtbf": 500, "confidence": 0.9, "units": 9, "shape": 2}, "binomial"),
        ({"life": 500, "confidence": 0.9, "units": 9, "shape": 2}, "weibull"),
        ({"life": 500, "confidence": 0.9, "failures": 1}, "weibull"),
        ({"scale": 500, "confidence": 0.9, "time": 300, "shape": 2}, "weibull"),
        ({"scale": 500, "confidence": 0.9, "time": 300, "shape": 2, "failures": 1}, "binomial"),
        ({"fraction": 0.01, "confidence": 0.9, "units": 9, "time": 300, "shape": 3}, "weibull"),
        ({"reliability": 0.9, "confidence": 0.9, "units": 9, "time": 300, "shape": 3}, "weibull"),
        ({"reliability": 0.9, "confidence": 0.9, "units": 40, "lot": 100}, "hypergeometric"),
    ],
)
def test_the_saved_plan_is_the_same_test(known, model):
    test = demonstrate(**known)
    plan = test.plan(with_good=True)
    assert (plan.model, plan.keeps_risks) == (model, True)
    assert plan.true_beta == pytest.approx(1 - test.achieved_confidence, rel=1e-3)
    assert plan.true_alpha == pytest.approx(1 - test.pass_probability, rel=1e-3)
    assert (test.plan().true_alpha, test.plan().expected_length.good) == (None, None)


@pytest.mark.parametrize(
    ("known", "words"),
    [
        ({"reliability": 0.9, "confidence": 95}, "Write 95% or 0.95"),
        ({"reliability": 0.9}, "confidence and units are missing"),
        ({"reliability": 0.9, "confidence": 0.9, "units": 30, "failures": 0}, "Nothing is left"),
        ({"reliability": 0.9, "confidence": 0.9, "units": 5}, "too small"),
        ({"reliability": 0.9, "mtbf": 5, "confidence": 0.9}, "not both"),
        ({"reliability": 0.9, "time": 5, "confidence": 0.9}, "Give mission"),
        ({"units": 3, "failures": 3, "confidence": 0.9}, "fewer than units"),
        ({"reliability": 0.9, "confidence": 0.9, "good": 0.8}, "good must be better"),
        ({"reliability": 1 - 1e-15, "confidence": 0.9}, "1e12 units"),
        ({"mtbf": 1e-300, "time": 1e300, "units": 2, "shape": 9}, "too extreme"),
        ({"scale": 100, "confidence": 0.9}, "needs its shape"),
        ({"life": 100, "mission": 5, "confidence": 0.9}, "not both"),
        ({"mtbf": 100, "confidence": 0.9, "lot": 50}, "lot is for a pass/fail test"),
        ({"units": 60, "confidence": 0.9, "lot": 50}, "the lot has 50"),
        ({"reliability": 0.9, "confidence": 0.9, "lot": 1e13}, "limit of 1e12"),
        ({"reliability": 0.98, "confidence": 0.9, "lot": 50, "failures": 1}, "has 1 defective"),
        ({"units": 1, "confidence": 0.9, "lot": 5}, "too small"),
        ({"reliability": 0.9, "confidence": 0.9, "lot": 1e9, "units": 1e8}, "the limit is 5,000"),
    ],
)
def test_questions_with_no_answer(known, words):
    with pytest.raises(AcceptanceError, match=words):
        demonstrate(**known)


FINISHED = {"units": 10, "time": 1500, "shape": 2, "confidence": 0.9}


def test_the_life_that_a_finished_test_shows():
    by_reliability = demonstrate(**FINISHED, reliability=0.9)
    assert (by_reliability.solved_for, by_reliability.mission) == ("mission", pytest.approx(1014.7, abs=0.05))
    assert demonstrate(**FINISHED).life == pytest.approx(1014.7, abs=0.05)
    b1 = demonstrate(**FINISHED, fraction="1%")
    life = stats.weibull_min(2, scale=b1.scale)
    assert (b1.solved_for, life.cdf(b1.life), life.sf(1500) ** 10) == (
        "life",
        pytest.approx(0.01),
        pytest.approx(0.1),
    )


@given(st.sampled_from([0.7, 1, 3]), st.sampled_from([0.01, 0.1, 0.5]), st.integers(0, 2))
def test_one_distribution_needs_one_test_however_it_is_named(shape, fraction, failures):
    life = stats.weibull_min(shape, scale=3000)
    goals = [
        {"scale": 3000},
        {"mtbf": life.mean()},
        {"life": life.ppf(fraction)},
        {"reliability": life.sf(700), "mission": 700},
    ]
    for goal in goals:
        test = demonstrate(**goal, fraction=fraction, shape=shape, units=8, failures=failures, confidence=0.9)
        assert stats.binom.cdf(failures, 8, life.cdf(test.time)) == pytest.approx(0.1)
        assert (test.scale, test.life) == pytest.approx((3000, life.ppf(fraction)))


def lot_passes(lot, defectives, units, failures):
    ways = sum(math.comb(defectives, k) * math.comb(lot - defectives, units - k) for k in range(failures + 1))
    return Fraction(ways, math.comb(lot, units))


def test_a_lot_of_a_hundred_needs_twenty_units():
    test = demonstrate(lot=100, reliability="90%", confidence="90%", good=0.98)
    assert (test.units, test.defectives, test.plan().model) == (20, 10, "hypergeometric")
    assert test.pass_probability == pytest.approx(80 * 79 / (100 * 99))
    assert (test.process_beta, test.process_pass_probability) == pytest.approx((0.9**20, 0.98**20))
    assert demonstrate(lot=10**12, reliability=0.95, confidence=0.95).units == 59


@pytest.mark.slow
@given(st.integers(30, 400), st.integers(7, 40), st.integers(0, 2), st.sampled_from([50, 90, 99]))
def test_a_lot_against_exact_fractions(lot, percent_defective, failures, confidence):
    bad, risk = math.ceil(Fraction(percent_defective * lot, 100)), Fraction(100 - confidence, 100)
    known = {"lot": lot, "confidence": f"{confidence}%", "failures": failures}
    test = demonstrate(**known, reliability=f"{100 - percent_defective}%")
    units = test.units
    assert lot_passes(lot, bad, units, failures) <= risk
    assert units == failures + 1 or lot_passes(lot, bad, units - 1, failures) > risk
    tolerated = round((1 - test.design_target) * lot)
    assert lot_passes(lot, tolerated, units, failures) >= Fraction(9, 10)
    assert lot_passes(lot, tolerated + 1, units, failures) < Fraction(9, 10)
    shown = demonstrate(**known, units=units)
    assert lot_passes(lot, shown.defectives, units, failures) <= risk
    assert lot_passes(lot, shown.defectives - 1, units, failures) > risk
    assert shown.plan().true_beta == pytest.approx(float(lot_passes(lot, shown.defectives, units, failures)))


def test_the_plan_of_a_weibull_test_leads_with_its_own_units_and_time(run):
    asked = ("--units", 7, "--time", 1500, "--shape", 2, "--b-life", "10%", "--confidence", "90%")
    run("demonstrate", *asked, "-o", "plan.json")
    text = run("evaluate", "plan.json").stdout
    assert "7 units for 1,500 h each: a B10 life of" in text
    assert "Accept when 7 units have each run 1,500 h with no failure" in text
