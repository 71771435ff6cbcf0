import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from acceptance import AcceptanceError, tolerance
from acceptance.plan.measured.normality import normality
from acceptance.plan.sample import Sample
from acceptance.resources import EXAMPLES

PULLS = EXAMPLES / "crimp-pulls.csv"
ASKED = ("--reliability", "95%", "--confidence", "95%")
USUAL = {"reliability": 0.95, "confidence": 0.95}
VALUES = np.random.default_rng(1).normal(50, 4, 30).round(2).tolist()


def written(*rows):
    Path("data.csv").write_text("\n".join(map(str, rows)) + "\n")
    return "data.csv"


def test_every_reference_factor(reference):
    for case in json.loads((reference / "measured.json").read_text())["tolerance"]:
        asked = {key: case[key] for key in ("reliability", "confidence", "sides")}
        assert tolerance(units=case["n"], **asked).k == pytest.approx(case["k"], rel=1e-9)


@pytest.mark.parametrize("sides", [1, 2])
def test_the_bounds_cover_as_often_as_stated(sides):
    k = tolerance(units=6, reliability=0.9, confidence=0.8, sides=sides).k
    samples = np.random.default_rng(2).normal(size=(200_000, 6))
    mean, reach = samples.mean(axis=1), k * samples.std(axis=1, ddof=1)
    outside = stats.norm.cdf(mean - reach) + (sides == 2) * stats.norm.sf(mean + reach)
    assert np.mean(outside <= 0.1) == pytest.approx(0.8, abs=0.003)


def test_the_bounds_are_the_mean_and_k_deviations_and_decide():
    found = tolerance(VALUES, **USUAL, lower_limit=40)
    reach = found.k * np.std(VALUES, ddof=1)
    assert (found.lower, found.upper) == pytest.approx((np.mean(VALUES) - reach, np.mean(VALUES) + reach))
    verdicts = [tolerance(VALUES, **USUAL, lower_limit=found.lower + by).decision for by in (-1e-6, 1e-6)]
    assert verdicts == ["accept", "reject"]
    both = tolerance(VALUES, **USUAL, lower_limit=0, upper_limit=found.upper)
    assert (both.sides, both.decision) == (2, "reject")


def test_lognormal_is_normal_in_the_logarithms():
    found, logs = tolerance(VALUES, **USUAL, model="lognormal"), tolerance(np.log(VALUES), **USUAL)
    assert (found.lower, found.upper) == pytest.approx(np.exp([logs.lower, logs.upper]), rel=1e-12)


@pytest.mark.parametrize("sides", [1, 2])
def test_a_margin_gets_the_fewest_units(sides):
    units = tolerance(margin=2.5, sides=sides, **USUAL).units
    assert (
        tolerance(units=units, sides=sides, **USUAL).k
        <= 2.5
        < tolerance(units=units - 1, sides=sides, **USUAL).k
    )


def test_distribution_free_bounds_are_those_of_wilks():
    assert [tolerance(model="distribution-free", sides=sides, **USUAL).units for sides in (1, 2)] == [59, 93]
    found = tolerance(range(124, 0, -1), model="distribution-free", **USUAL, lower_limit=3)
    assert (found.lower, found.upper, found.k, found.decision) == (3, 122, None, "accept")
    assert found.distribution_free.confidence == pytest.approx(stats.binom.sf(2, 124, 0.05))
    assert "2 units are beyond the limit" in found.warnings[0]
    assert tolerance(range(123), model="distribution-free", **USUAL).distribution_free.rank == 2


@given(st.lists(st.integers(0, 9999), min_size=2, max_size=30).filter(lambda steps: len(set(steps)) > 1))
def test_values_near_a_billion_keep_their_last_digits(steps):
    sample = Sample.of(float(f"1000000000.{step:05}") for step in steps)
    mean = Fraction(sum(steps), len(steps))
    variance = sum((step - mean) ** 2 for step in steps) / (len(steps) - 1)
    assert sample.deviation == pytest.approx(math.sqrt(variance) / 1e5, rel=1e-12)
    assert sample.from_mean(1e9) == pytest.approx(-float(mean) / 1e5, rel=1e-12)


def test_the_normality_test_is_that_of_scipy_and_keeps_its_level():
    found = normality(VALUES, Sample.of(VALUES))
    fitted = stats.goodness_of_fit(stats.norm, VALUES, statistic="ad", n_mc_samples=4000, random_state=1)
    assert found.statistic == pytest.approx(fitted.statistic)
    assert found.p_value == pytest.approx(fitted.pvalue, abs=0.03)
    skewed = stats.gumbel_l.rvs(size=(500, 30), random_state=2).tolist()
    caught = np.mean([normality(row, Sample.of(row)).p_value < 0.05 for row in skewed])
    assert caught == pytest.approx(found.power_skewed, abs=0.06)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "Give the measured values"),
        ({"units": 1}, "2 or more"),
        ({"units": 10**8}, "the limit is"),
        ({"units": 5, "sides": 3}, "1 or 2"),
        ({"units": 5, "lower_limit": 1}, "set against measured values"),
        ({"units": 5, "margin": 3}, "without values or units"),
        ({"margin": 1.6}, "Reduce the spread"),
        ({"units": 58, "model": "distribution-free"}, "need 59 units"),
        ({"units": 5, "model": "lognormall"}, "Did you mean lognormal"),
        ({"values": [1, 2], "units": 3}, "there are 2 values"),
        ({"values": [1]}, "two values"),
        ({"values": [1, 2], "lower_limit": 5, "upper_limit": 4}, "Swap"),
        ({"values": [1, math.nan]}, "value 2 is nan"),
        ({"values": [1, 0], "model": "lognormal"}, "value 2 is 0"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(keys, cause):
    with pytest.raises(AcceptanceError, match=cause):
        tolerance(**USUAL, **keys)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (("value", 5, 6, ">500"), "row 4: 'value' is '>500', which is a bound"),
        (("value", 5, "n/a", 6), "row 3: 'value' is 'n/a'. Fill it in"),
        (("value", 5, "broke", 6), "row 3: value is 'broke'"),
        (("value", 5, 5, 5), "data.csv: All 3 values are equal"),
        (("value", 5, -1, 6), "row 3: value is -1, but a lognormal value is above 0"),
        (("value,count", "5,1", "6,3"), "row 3: count is 3"),
        (("result", "pass", "fail"), "holds passes and failures"),
        (("result", 1, 0, 1), "holds passes and failures"),
    ],
)
def test_a_file_that_cannot_serve_is_refused_with_its_row(refused, rows, cause):
    assert cause in refused("tolerance", written(*rows), *ASKED, "--model", "lognormal")


def test_the_values_are_found_among_other_columns_and_the_last_is_kept(run_json):
    rows = [f"{place},40,{value},PASS" for place, value in enumerate([0.251, 0.252, 0.249, 0.248, 0.2501], 1)]
    assert run_json("tolerance", written("Sample,LSL,Bore (in),Result", *rows), *ASKED)["units"] == 5


def test_a_coarse_gauge_and_a_skewed_sample_are_warned_of(run_json):
    coarse = run_json("tolerance", written("value", *(round(value / 5) for value in VALUES)), *ASKED)
    assert any("steps of 1" in warning for warning in coarse["warnings"])
    skewed = run_json("tolerance", written("value", *np.exp(np.array(VALUES) / 3)), *ASKED)
    assert "do not look normal" in skewed["warnings"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "asked", [(PULLS, "--lower-limit", 45, "--upper-limit", 70, "--sides", 1), ("--margin", 3)]
)
def test_the_report_verifies(run, asked):
    run("tolerance", *asked, *ASKED, "--pdf", "bounds.pdf")
    assert "VERIFIED" in run("verify", "bounds.pdf").stdout
