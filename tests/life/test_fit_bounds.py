import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from acceptance.errors import AcceptanceError
from acceptance.life.data import LifeData
from acceptance.life.fitting.bounds import approximate_bounds
from acceptance.life.fitting.fit import fit_life
from acceptance.life.fitting.ranking import summarise_fit
from acceptance.life.fitting.targets import Age, Shape
from benchmarks import coverage

SIX = [16, 34, 53, 75, 93, 120]
FOUR = [410, 655, 790, 1120]
TEN = np.array([9.1, 9.5, 9.8, 10.0, 10.2, 10.3, 10.5, 10.8, 11.0, 11.6])
STOPPED_AT_FAILURE = LifeData.from_times(FOUR, [1120] * 6)
STOPPED_BY_TIME = LifeData.from_times(FOUR, [1200] * 6)
INSPECTED = LifeData.from_intervals([0, 100, 200, 300], [100, 200, 300, None], [1, 3, 4, 12])


def ends(estimate):
    return [estimate.lower, estimate.upper]


def exponential_test(total, failures, stopped_by):
    """Made-up times with this total. Half of it is run by one survivor, if the test stopped by time."""
    survivor = [total / 2] if stopped_by == "time" else []
    weights = np.arange(1, failures + 1)
    return fit_life(
        LifeData.from_times((total - sum(survivor)) * weights / weights.sum(), survivor), "exponential"
    )


def test_seven_failures_in_58420_hours():
    assert exponential_test(58_420, 7, "time").mean_life(0.9, sides=1).lower == pytest.approx(4963, abs=0.5)


def test_two_failures_in_800_hours():
    """NIST e-Handbook 8.4.5.1."""
    assert ends(exponential_test(800, 2, "time").mean_life(0.9)) == pytest.approx(
        [127.07, 2251.23], abs=0.005
    )


def test_a_fixed_shape_and_one_failure():
    fit = fit_life(LifeData.from_times([1499], [1500] * 9), shape=2)
    assert fit.reliability(1000, 0.9, sides=1).lower == pytest.approx(0.8412, abs=5e-5)


def test_the_one_percent_point_of_ten_normal_values():
    values = 10.28 + 0.76 * (TEN - TEN.mean()) / TEN.std(ddof=1)
    fit = fit_life(LifeData.from_times(values), "normal")
    assert fit.b_life(0.01, 0.95, sides=1).lower == pytest.approx(7.254, abs=5e-4)


def test_the_reference_cases(reference):
    cases = json.loads((reference / "bounds.json").read_text())
    for case in cases["exponential"]:
        fit = exponential_test(case["total_time"], case["failures"], case["stopped_by"])
        assert ends(fit.mean_life(case["confidence"], sides=1)) == pytest.approx(
            [case["lower"], case["upper"]]
        )
    for name in ("normal", "weibull"):
        for case in cases[name]:
            times = case.get("values") or case["failures"]
            data = LifeData.from_times(times, [max(times)] * case.get("suspended_at_last_failure", 0))
            life = fit_life(data, name).b_life(case["fraction"], case["confidence"], sides=1)
            assert ends(life) == pytest.approx([case["lower"], case["upper"]])


@pytest.mark.parametrize(
    ("data", "fraction", "confidence", "expected"),
    [
        (LifeData.from_times(SIX), 0.1, 0.9, [5.934558, 35.01384]),
        (LifeData.from_times(SIX), 0.5, 0.95, [31.56268, 96.34261]),
        (STOPPED_AT_FAILURE, 0.1, 0.9, [151.574, 798.7066]),
    ],
)
def test_conditional_weibull_bounds_match_those_computed_independently(data, fraction, confidence, expected):
    assert ends(fit_life(data).b_life(fraction, confidence, sides=1)) == pytest.approx(expected)


@pytest.mark.parametrize("units", [2, 3, 10, 400])
@pytest.mark.parametrize("name", ["normal", "lognormal"])
def test_a_complete_normal_sample_has_the_textbook_bounds(name, units):
    y = np.random.default_rng(units).normal(9, 0.02, units)
    back = np.exp if name == "lognormal" else np.asarray
    fit, mean, s = fit_life(LifeData.from_times(back(y)), name), y.mean(), y.std(ddof=1)
    tails, root = np.array([0.025, 0.975]), math.sqrt(units)
    mu, sigma = fit.bounds(0.95).values()
    assert (ends(mu) - mean) * root / s == pytest.approx(stats.t.ppf(tails, units - 1))
    assert (units - 1) * (s / ends(sigma)) ** 2 == pytest.approx(stats.chi2.isf(tails, units - 1), rel=1e-5)
    k = stats.nct.isf(tails, units - 1, root * stats.norm.isf(0.001)) / root
    assert ends(fit.b_life(0.001, 0.95)) == pytest.approx(back(mean - k * s), rel=1e-7)


def test_a_normal_sample_stopped_at_a_failure_against_the_double_integral():
    y = np.log(FOUR)

    def density(z, log_sigma):
        """With mu = y.mean() + z·sigma, the prior dμ dσ / σ is σ dz d ln σ."""
        sigma = np.exp(log_sigma)
        standard = (y[:, None] - y.mean()) / sigma - z
        return np.exp(-(standard**2).sum(0) / 2) * stats.norm.sf(standard[-1]) ** 6 / sigma**3

    def below(log_life):
        def at(log_sigma):
            last = min((log_life - y.mean()) / math.exp(log_sigma) - stats.norm.ppf(0.1), 12)
            return integrate.fixed_quad(density, -6, max(last, -6), (log_sigma,), n=100)[0]

        return integrate.quad(at, -4, 8, epsabs=0, epsrel=1e-7)[0]

    life = fit_life(STOPPED_AT_FAILURE, "lognormal").b_life(0.1)
    assert np.array([below(math.log(each)) for each in ends(life)]) / below(math.inf) == pytest.approx(
        [0.05, 0.95], abs=1e-6
    )


def test_the_weibull_shape_of_two_failures_has_its_closed_form():
    """shape × ln(t₂ / t₁) is the size of a logistic variable."""
    shape = fit_life(LifeData.from_times([100, 300])).bounds(0.98)["shape"]
    assert ends(shape) == pytest.approx(stats.halflogistic.ppf([0.01, 0.99]) / math.log(3), rel=1e-5)


def test_a_complete_gamma_sample_of_known_shape_has_chi_squared_bounds():
    scale = fit_life(LifeData.from_times(SIX), "gamma", shape=2.5).bounds()["scale"]
    assert ends(scale) == pytest.approx(2 * sum(SIX) / stats.chi2.ppf([0.95, 0.05], 2 * 6 * 2.5))


@pytest.mark.parametrize(
    ("data", "name", "options", "method", "of_mean"),
    [
        (STOPPED_BY_TIME, "exponential", {}, "chi-squared", None),
        (STOPPED_BY_TIME, "weibull", {"shape": 2}, "chi-squared", None),
        (LifeData.from_times(SIX), "normal", {}, "noncentral-t", None),
        (LifeData.from_times(SIX), "lognormal", {}, "noncentral-t", "modified-signed-root"),
        (STOPPED_AT_FAILURE, "weibull", {}, "conditional", "modified-signed-root"),
        (STOPPED_AT_FAILURE, "weibull", {"stopped_by": "time"}, "modified-signed-root", None),
        (STOPPED_BY_TIME, "weibull", {"stopped_by": "failure"}, "modified-signed-root", None),
        (STOPPED_BY_TIME, "gamma", {"shape": 2}, "modified-signed-root", None),
        (INSPECTED, "exponential", {}, "modified-signed-root", None),
        (LifeData.from_times(range(1, 2001), [3000]), "weibull", {}, "likelihood-ratio", None),
        (LifeData.from_times(SIX), "weibull", {"bounds": "likelihood-ratio"}, "likelihood-ratio", None),
        (LifeData.from_times([], [5]), "exponential", {}, "no-failure", None),
    ],
)
def test_a_method_is_called_exact_only_where_it_is(data, name, options, method, of_mean):
    fit = fit_life(data, name, **options)
    assert (fit.bounds_method, fit.mean_life_bounds_method) == (method, of_mean or method)


@pytest.mark.parametrize(("stopped_by", "freedom"), [("time", 10), ("failure", 8)])
@pytest.mark.parametrize("data", [STOPPED_AT_FAILURE, STOPPED_BY_TIME])
def test_the_user_can_say_what_stopped_the_test(data, stopped_by, freedom):
    mean = fit_life(data, "exponential", stopped_by=stopped_by).mean_life()
    assert ends(mean) == pytest.approx(2 * data.lower.sum() / stats.chi2.ppf([0.95, 0.05], [freedom, 8]))


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_the_modified_root_comes_close_to_exact_bounds_where_there_are_any(name):
    fit = fit_life(LifeData.from_times(SIX, [120] * 10), name)
    _, modified = approximate_bounds(
        fit.data, fit._likelihood, fit._peak, fixed_shape=False, stopped_by="failure"
    )
    for target in (Age.b_life(fit.curve.family, 0.1), Age.b_life(fit.curve.family, 0.9), Shape(1)):
        scores = [fit._bounds[1].score(target, math.log(each)) for each in modified.bounds(target, 0.05)]
        assert stats.norm.cdf(scores) == pytest.approx([0.05, 0.95], abs=0.005)


def test_the_modified_root_of_one_inspection_is_the_binomial_one():
    """In one parameter u is Wald's statistic for the log odds. The allowance is 0.3 of a failure."""
    fit = fit_life(LifeData.from_intervals([0, 100], [100, None], [6, 34]), "exponential")

    def score(p):
        root = math.sqrt(2 * (stats.binom.logpmf(6, 40, 0.15) - stats.binom.logpmf(6, 40, p)))
        u = abs(math.log(p / (1 - p) * 34 / 6)) * math.sqrt(5.1)
        return root + math.log(u / root) / root - 0.3 / math.sqrt(5.1) - stats.norm.ppf(0.95)

    expected = [1 - optimize.brentq(score, *span) for span in ((0.2, 0.6), (0.01, 0.1))]
    assert ends(fit.reliability(100)) == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["exponential", "weibull", "normal", "lognormal", "gamma"])
@pytest.mark.parametrize(
    "data", [STOPPED_AT_FAILURE, STOPPED_BY_TIME, INSPECTED], ids=["failure", "time", "seen"]
)
def test_bounds_on_life_and_on_reliability_say_the_same_with_either_sides(data, name):
    fit = fit_life(data, name)
    life = fit.b_life(0.3, 0.9, sides=1)
    assert fit.reliability(life.lower, 0.8).lower == pytest.approx(0.7, abs=1e-5)
    assert fit.reliability(life.upper, 0.8).upper == pytest.approx(0.7, abs=1e-5)


def test_with_no_failure_two_sides_split_the_risk():
    fit = fit_life(LifeData.from_times([], [1000]), "exponential")
    assert fit.mean_life(0.9, sides=2).lower == pytest.approx(1000 / math.log(20))
    assert fit.mean_life(0.9).lower == pytest.approx(1000 / math.log(10))


@pytest.mark.slow
def test_five_expected_failures_by_a_set_time_are_covered():
    """A short run of the benchmark: the standard error of each figure is 1.1%."""
    covered = coverage.coverage("weibull", "time-censored, 10% fail", 5, 300)
    assert np.min(list(covered.values())) > 0.93
    assert np.mean(list(covered.values())) < 0.98


def test_the_worst_coverage_of_the_reliability_at_the_stop_by_enumeration():
    """This bound depends on the number of failures alone, so it is the one whose coverage swings most."""
    units, counts = 20, np.arange(1, 20)
    fits = (fit_life(LifeData.from_times(np.arange(1, r + 1) / (r + 1), [1] * (units - r))) for r in counts)
    lower, upper = np.array([ends(fit.reliability(1)) for fit in fits]).T[:, :, None]
    failing = np.linspace(5 / units, 0.7, 500)
    chances = stats.binom.pmf(counts[:, None], units, failing)
    for holds in (lower <= 1 - failing, upper >= 1 - failing):
        covered = (chances * holds).sum(0) / chances.sum(0)
        assert covered.min() > 0.93
        assert 0.95 < covered.mean() < 0.975


def test_the_coverage_is_stated_where_it_falls_short():
    assert "held as seldom as" in fit_life(STOPPED_BY_TIME).warnings[0]
    assert "bounds on the mean life are approximate" in fit_life(STOPPED_AT_FAILURE).warnings[0]
    assert "approximate" not in " ".join(fit_life(STOPPED_BY_TIME, shape=2).warnings)
    assert "held as seldom as" in fit_life(LifeData.from_times(TEN), bounds="likelihood-ratio").warnings[0]
    assert summarise_fit(LifeData.from_times(SIX, [200])).to_dict()["coverage"] is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_life(INSPECTED).b_life(0.1, sides=3), "must be 1 or 2"),
        (lambda: fit_life(INSPECTED).b_life(0.1, 0.5, sides=1), "more than 50%"),
        (lambda: fit_life(INSPECTED, bounds="likelihood"), "Did you mean likelihood-ratio"),
        (lambda: fit_life(INSPECTED, stopped_by="failure"), "only found at inspections"),
        (lambda: fit_life(LifeData.from_times([], [5]), shape=2, stopped_by="failure"), "nothing failed"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(AcceptanceError, match=message):
        call()


@settings(max_examples=20)
@given(
    st.lists(st.integers(1, 10**6), min_size=2, max_size=8, unique=True),
    st.sampled_from([0, 3, 10**6]),
    st.sampled_from([1, 1.5]),
    st.sampled_from(["weibull", "lognormal", "normal"]),
)
def test_more_confidence_gives_wider_bounds(times, survivors, stop, name):
    upper, count = [*times, None], [1] * len(times) + [survivors]
    fit = fit_life(LifeData.from_intervals([*times, stop * max(times)], upper, count), name)
    narrow, wide = (fit.reliability(max(times), confidence) for confidence in (0.8, 0.99))
    assert 0 <= wide.lower < narrow.lower < narrow.upper < wide.upper <= 1


def test_an_age_that_no_unit_could_reach_has_no_reliability():
    assert ends(fit_life(STOPPED_BY_TIME, "normal").reliability(1e30)) == [0, 0]
