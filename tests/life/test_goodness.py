import numpy as np
import pytest
from scipy import stats

from acceptance.life.data import LifeData
from acceptance.life.fitting.fit import fit_life
from acceptance.life.fitting.ranking import summarise_fit
from benchmarks import coverage

pytestmark = pytest.mark.slow


def evenly(distribution, units):
    return distribution.ppf((np.arange(units) + 0.5) / units)


# All made up. A third of the units fail early, and the rest wear out.
MIXTURE = LifeData.from_times(
    [*evenly(stats.weibull_min(3, scale=100), 10), *evenly(stats.weibull_min(5, scale=5000), 20)]
)
FEW_WEAK = LifeData.from_times([12, 25, 31, 48, 70], [10_000] * 995)
FEW_WEAK_INSPECTED = LifeData.from_intervals([0, 24, 48, 1000], [24, 48, 168, None], [8, 3, 1, 988])


@pytest.mark.parametrize("name", ["weibull", None])
@pytest.mark.parametrize(
    ("data", "cause", "words"),
    [(MIXTURE, "mixed-populations", "two populations"), (FEW_WEAK, "limited-population", "few weak units")],
)
def test_a_misfit_is_warned_of_with_its_cause_and_gives_no_plan(data, cause, words, name):
    summary = summarise_fit(data, name)
    assert summary.to_dict()["goodness_of_fit"]["likely_cause"] == cause
    assert "does not fit" in summary.warnings[0]
    assert words in summary.warnings[0]
    assert summary.plan_command is None


def test_the_warning_quotes_the_data_and_the_fit():
    fit = fit_life(FEW_WEAK)
    test = fit.goodness_of_fit
    assert (test.age, test.observed) == (70, pytest.approx(0.995))
    assert test.fitted == pytest.approx(fit.law.reliability(70))
    assert "where the data show 99.5%" in fit.warnings[0]


def test_failures_that_stop_are_seen_in_inspections_and_in_tied_times():
    for data in (FEW_WEAK_INSPECTED, LifeData.from_times([10] * 6, [10_000] * 94)):
        assert fit_life(data).goodness_of_fit.likely_cause == "limited-population"


def test_a_mixture_is_seen_in_units_that_were_each_inspected_once():
    random = np.random.default_rng(1)
    lives = np.where(random.random(600) < 0.3, 10, 1000) * random.weibull(8, 600)
    ages = random.uniform(0, 1500, 600)
    data = LifeData.from_intervals(np.where(lives < ages, 0, ages), np.where(lives < ages, ages, np.inf))
    assert not fit_life(data, "exponential").goodness_of_fit.fits


def test_a_distribution_that_does_fit_is_named():
    wearing = LifeData.from_times(evenly(stats.weibull_min(2.5), 60))
    assert "Try --distribution weibull." in summarise_fit(wearing, "exponential").warnings[1]
    assert fit_life(wearing, shape=0.8).goodness_of_fit.likely_cause == "wrong-shape"


def test_the_statistic_against_its_definition():
    failures, suspensions = np.array([105, 230, 310, 480, 520, 770]), [150, 400, 800, 800]
    fit = fit_life(LifeData.from_times(failures, suspensions))
    hazard = np.append(failures, suspensions) ** fit.parameters["shape"]
    total = np.array([np.minimum(hazard, each).sum() for each in hazard[:6]]) / hazard.sum()
    seen = (np.arange(6) + 0.5) / 6
    expected = ((total - seen) ** 2 / (seen * (1 - seen) + 1 / 24)).sum()
    assert fit.goodness_of_fit.statistic == pytest.approx(expected)


def test_about_one_right_sample_in_twenty_is_warned_of():
    schemes = ("complete", "time-censored, 10% fail", "staggered")
    tests = [fit.goodness_of_fit for scheme in schemes for fit in coverage.fits("weibull", scheme, 12, 40)]
    assert sum(not test.fits for test in tests) <= stats.binom.ppf(0.95, len(tests), 0.05)
    assert stats.kstest([test.p_value for test in tests], "uniform").statistic < 0.15


def test_rounding_and_sheer_numbers_are_no_misfit():
    lives = evenly(stats.weibull_min(3, scale=20), 5000).round()
    assert fit_life(LifeData.from_times(lives)).goodness_of_fit.fits
    ends = np.array([0, 0.5, 1, 1.5, 2, np.inf])
    counts = (np.diff(stats.weibull_min(2).cdf(ends)) * [1e9, 1.002e9, 1e9, 1e9, 1e9]).round()
    test = fit_life(LifeData.from_intervals(ends[:-1], ends[1:], counts)).goodness_of_fit
    assert (test.p_value < 0.05, test.fits) == (True, True)


def test_the_test_depends_on_neither_the_order_nor_the_unit():
    times = np.random.default_rng(4).weibull(2, 15)
    one, other = (fit_life(LifeData.from_times(each)).goodness_of_fit for each in (times, 3600 * times[::-1]))
    assert (one.p_value, one.statistic) == pytest.approx((other.p_value, other.statistic))


@pytest.mark.parametrize(
    "data",
    [LifeData.from_times([1, 2], [9]), LifeData.from_intervals([0, 1, 2], [1, 2, None], [30, 5, 60])],
    ids=["two failures", "two inspections"],
)
def test_data_that_any_distribution_fits_are_not_tested(data):
    assert fit_life(data).goodness_of_fit is None


def test_absurd_extrapolations_are_withheld():
    summary = summarise_fit(FEW_WEAK, "lognormal", b_lives=[0.002, 0.5], times=[5000, 1e9])
    result, nothing = summary.to_dict(), {"value": None, "lower": None, "upper": None}
    assert summary.fit.mean_life().value > 1e60
    assert (
        result["mean_life"] == summary.b_lives[0.5].to_dict() == summary.reliability[1e9].to_dict() == nothing
    )
    assert result["coefficient_of_variation"] is result["reliability"][1]["hazard"] is None
    assert summary.b_lives[0.002].value < 10_000
    assert summary.reliability[5000].value == pytest.approx(0.995, abs=0.001)
    assert "mean_life/value" in result["withheld"]
    assert "withheld" in summary.warnings[-1]


def test_a_far_life_that_fits_keeps_its_lower_bound_and_an_mtbf_is_never_withheld():
    data = LifeData.from_times([30, 200, 700], [1000] * 5000)
    median = summarise_fit(data, "weibull").b_lives[0.5]
    assert (median.value, median.lower) == (None, fit_life(data).b_life(0.5).lower)
    assert summarise_fit(data, "exponential").mean_life.value == pytest.approx(5_000_930 / 3)
