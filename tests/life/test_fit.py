import csv
import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from acceptance.errors import AcceptanceError
from acceptance.life.data import LifeData
from acceptance.life.fitting.fit import fit_life
from acceptance.life.fitting.maximum import NoFitError
from acceptance.life.fitting.ranking import rank_fits, summarise_fit

SCIPY = {
    "exponential": lambda mean: stats.expon(scale=mean),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "normal": lambda mu, sigma: stats.norm(mu, sigma),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}
TWO_PARAMETERS = ["weibull", "normal", "lognormal", "gamma"]
# Made up, with every kind of censoring.
MIXED = LifeData.from_intervals(
    [120, 340, 410, 700, None, None, 200, 450, 500, 900],
    [120, 340, 410, 700, 150, 300, 400, 800, None, None],
    [1, 2, 1, 1, 1, 2, 3, 4, 2, 5],
)
SUSPENDED = LifeData.from_times([105, 230, 310, 480, 520, 770], [150, 400, 800, 800, 800])


def log_likelihood(data, name, *parameters):
    """The definition, on scipy's laws."""
    law = SCIPY[name](*parameters)
    chance = law.cdf(data.upper) - np.where(data.lower > 0, law.cdf(data.lower), 0)
    chance[data.exact] = law.pdf(data.upper[data.exact])
    return float(data.count @ np.log(np.maximum(chance, 1e-300)))


@pytest.mark.parametrize("index", range(5))
@pytest.mark.parametrize("name", ["exponential", "weibull", "lognormal", "normal"])
def test_fits_match_those_of_r(reference, index, name):
    case = json.loads((reference / "life" / "fits.json").read_text())[index]
    rows = list(csv.DictReader((reference / "life" / case["file"]).read_text().splitlines()))
    columns = ([float(row[key]) if row[key] else None for row in rows] for key in ("lower", "upper", "count"))
    fit = fit_life(LifeData.from_intervals(*columns), name)
    errors = {f"se_{key}": value for key, value in fit.standard_errors.items()}
    assert fit.parameters | errors | {"log_likelihood": fit.log_likelihood} == pytest.approx(
        case[name], rel=1e-8
    )


def test_five_failures_and_a_hundred_suspensions():
    fit = fit_life(LifeData.from_times([1, 2, 3, 4, 5], [6] * 100))
    assert fit.parameters == pytest.approx({"shape": 1.2155, "scale": 71.832}, rel=5e-5)


def test_one_failure_fits_with_a_warning_of_thin_data():
    fit = fit_life(LifeData.from_times([500], [1000] * 9))
    assert fit.parameters["scale"] == pytest.approx(4442.06, abs=0.005)
    assert fit.parameters["shape"] == pytest.approx(1.4994, abs=5e-5)
    assert "Thin data" in fit.warnings[0]
    assert fit_life(MIXED).warnings == ()


@pytest.mark.parametrize("name", SCIPY)
@pytest.mark.parametrize("data", [MIXED, SUSPENDED], ids=["mixed", "suspended"])
def test_the_fit_is_the_peak_of_the_defined_likelihood_and_has_its_curvature(data, name):
    fit = fit_life(data, name)
    best = np.array(list(fit.parameters.values()))
    errors = np.array(list(fit.standard_errors.values()))

    def at(steps):
        return log_likelihood(data, name, *(best + 1e-3 * errors * steps))

    axes = np.eye(best.size)
    assert fit.log_likelihood == pytest.approx(at(0), rel=1e-12)
    assert [(at(e) - at(-e)) / 2e-3 for e in axes] == pytest.approx([0] * best.size, abs=2e-5)
    hessian = [[(at(e + f) - at(e - f) - at(f - e) + at(-e - f)) / 4e-6 for e in axes] for f in axes]
    assert np.diag(np.linalg.inv(hessian)) == pytest.approx(-1, rel=1e-4)
    assert fit.aic == pytest.approx(2 * best.size - 2 * at(0))


def test_complete_samples_have_the_closed_forms():
    times = np.random.default_rng(1).gamma(3, 50, 40)
    data = LifeData.from_times(times)
    shape, _, scale = stats.gamma.fit(times, floc=0)
    assert fit_life(data, "gamma").parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-8)
    assert fit_life(data, "normal").parameters == pytest.approx({"mu": times.mean(), "sigma": times.std()})
    assert fit_life(data, "exponential").parameters == pytest.approx({"mean": times.mean()})


def with_quantile(name, spread, fraction, time):
    """The parameters of the law of this shape or sigma under which `fraction` fails by `time`."""
    if name in ("weibull", "gamma"):
        return spread, time / SCIPY[name](spread, 1).ppf(fraction)
    return (time if name == "normal" else math.log(time)) - spread * stats.norm.ppf(fraction), spread


def deviance(fit, parameters_from, middle):
    """Twice the fall from the peak to the best of a one-parameter set of laws."""
    search = optimize.minimize_scalar(
        lambda x: -log_likelihood(fit.data, fit.distribution, *parameters_from(middle * math.exp(x))),
        bounds=(-2, 2),
        options={"xatol": 1e-6},
    )
    return 2 * (fit.log_likelihood + search.fun)


@pytest.mark.slow
@pytest.mark.parametrize("name", TWO_PARAMETERS)
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_every_bound_is_where_the_profile_falls_by_chi_squared(name, side):
    fit = fit_life(MIXED, name, bounds="likelihood-ratio")
    first, second = (getattr(each, side) for each in fit.bounds(0.95).values())
    one, other = fit.parameters.values()
    spread = one if "shape" in fit.parameters else other
    b20, chance = getattr(fit.b_life(0.2, 0.95), side), getattr(fit.reliability(600, 0.95), side)
    mean = getattr(fit.mean_life(0.95), side)
    with_mean = {
        "weibull": lambda b: (b, mean / math.gamma(1 + 1 / b)),
        "gamma": lambda k: (k, mean / k),
        "normal": lambda sigma: (mean, sigma),
        "lognormal": lambda sigma: (math.log(mean) - sigma**2 / 2, sigma),
    }
    found = [
        deviance(fit, lambda x: (first, x), other),
        deviance(fit, lambda x: (x, second), one),
        deviance(fit, lambda x: with_quantile(name, x, 0.2, b20), spread),
        deviance(fit, lambda x: with_quantile(name, x, 1 - chance, 600), spread),
        deviance(fit, with_mean[name], spread),
    ]
    assert found == pytest.approx([stats.chi2.ppf(0.95, 1)] * 5, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", SCIPY)
def test_estimates_are_those_of_the_fitted_law(name):
    fit = fit_life(MIXED, name)
    law = SCIPY[name](*fit.parameters.values())
    found = fit.b_life(0.3), fit.reliability(500), fit.mean_life()
    assert [each.value for each in found] == pytest.approx([law.ppf(0.3), law.sf(500), law.mean()])
    assert all(each.lower < each.value < each.upper for each in found)
    assert [fit.hazard(500), fit.law.hazard(500)] == pytest.approx([law.pdf(500) / law.sf(500)] * 2)
    assert np.ravel(fit.band(np.array([0.3]))) == pytest.approx(list(found[0].to_dict().values()), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", SCIPY)
@pytest.mark.parametrize("factor", [1e-12, 3600, 1e15])
def test_fits_do_not_depend_on_the_unit_of_time(name, factor):
    scaled = LifeData.from_intervals(MIXED.lower * factor, MIXED.upper * factor, MIXED.count)
    fit, other = fit_life(MIXED, name), fit_life(scaled, name)
    life = {key: value / factor for key, value in other.b_life(0.25).to_dict().items()}
    assert life == pytest.approx(fit.b_life(0.25).to_dict(), rel=1e-7)
    assert other.log_likelihood + 5 * math.log(factor) == pytest.approx(fit.log_likelihood, rel=1e-10)


@pytest.mark.parametrize("name", SCIPY)
def test_an_interval_too_narrow_to_difference_fits_as_a_single_time(name):
    lower, upper = np.array([1e-9, 300, 500, 900]), np.array([1.00001e-9, 300.000001, 500, 900])
    narrow, single = (fit_life(LifeData.from_intervals(start, upper), name) for start in (lower, upper))
    assert narrow.parameters == pytest.approx(single.parameters, rel=1e-5)
    widths = np.log(upper[:2] - lower[:2]).sum()
    assert narrow.log_likelihood == pytest.approx(single.log_likelihood + widths, abs=1e-5)


def test_a_fixed_weibull_shape_has_the_closed_form():
    fit = fit_life(SUSPENDED, shape=2.5, bounds="likelihood-ratio")
    scale = ((SUSPENDED.lower**2.5).sum() / 6) ** 0.4
    assert fit.parameters == pytest.approx({"shape": 2.5, "scale": scale})
    assert fit.standard_errors == {"shape": None, "scale": pytest.approx(scale / 2.5 / math.sqrt(6))}
    assert fit.aic == pytest.approx(2 - 2 * log_likelihood(SUSPENDED, "weibull", 2.5, scale))
    for bound in (fit.bounds()["scale"].lower, fit.bounds()["scale"].upper):
        fall = fit.log_likelihood - log_likelihood(SUSPENDED, "weibull", 2.5, bound)
        assert 2 * fall == pytest.approx(stats.chi2.ppf(0.9, 1))


@pytest.mark.parametrize("name", ["weibull", "gamma"])
def test_shape_1_is_the_exponential_law(name):
    mean = fit_life(MIXED, "exponential").bounds()["mean"]
    assert fit_life(MIXED, name, shape=1).bounds()["scale"].to_dict() == pytest.approx(mean.to_dict())


@pytest.mark.parametrize(("confidence", "mtbf"), [(0.6, 1_091_357), (0.9, 434_294)])
def test_no_failure_in_a_million_hours(confidence, mtbf):
    fit = fit_life(LifeData.from_times([], [10_000] * 100), "exponential")
    assert fit.parameters == {"mean": None}
    assert fit.mean_life(confidence).to_dict() == {
        "value": None,
        "lower": pytest.approx(mtbf, abs=0.5),
        "upper": None,
    }


@pytest.mark.parametrize(("shape", "units"), [(2, 10), (3, 7)])
def test_the_fewest_survivors_of_150_hours_that_show_90_percent_at_100(shape, units):
    """ReliaSoft's example of a test with no failures."""
    fewer, enough = (fit_life(LifeData.from_times([], [150] * n), shape=shape) for n in (units - 1, units))
    assert fewer.reliability(100).lower < 0.9 < enough.reliability(100).lower
    assert enough.reliability(150).lower == pytest.approx(0.1 ** (1 / units))


def test_no_failure_with_a_fixed_gamma_shape():
    scale = fit_life(LifeData.from_times([], [100, 250, 400]), "gamma", shape=3).bounds(0.8)["scale"].lower
    assert stats.gamma(3, scale=scale).sf([100, 250, 400]).prod() == pytest.approx(0.2)


NO_PEAK = {
    "the only failure is last": ([100, 200, 500], [None, None, 500], "lives vary"),
    "the only failure ties with the last suspension": ([500, 500], [None, 500], "lives vary"),
    "the same but for rounding": ([500.0000000000001, 500], [None, 500], "lives vary"),
    "all fail at once": ([7, 7, 7], [7, 7, 7], "lives vary"),
    "all fail in one interval": ([100, 100, 50], [200, 200, None], "lives vary"),
    "all fail in two that touch": ([100, 200], [200, 300], "lives vary"),
    "one inspection": ([None, 100], [100, None], "lives vary"),
    "the young fail more": ([None, None, 100, None, 900, 900], [100, 100, None, 900, None, None], "not rise"),
    "age makes no difference": ([None, 100, None, 900], [100, None, 900, None], "not rise"),
    "all found failed": ([None, None], [100, 200], "when first seen"),
    "nothing failed": ([100, 200], [None, None], "nothing failed"),
}


@pytest.mark.parametrize("name", TWO_PARAMETERS)
@pytest.mark.parametrize(("lower", "upper", "reason"), NO_PEAK.values(), ids=NO_PEAK)
def test_a_fit_that_does_not_exist_is_said_not_to(name, lower, upper, reason):
    with pytest.raises(NoFitError, match=f"does not exist.*{reason}"):
        fit_life(LifeData.from_intervals(lower, upper), name)


@pytest.mark.slow
@pytest.mark.parametrize("name", TWO_PARAMETERS)
@pytest.mark.parametrize(("size", "suspended"), [(1e9, []), (1e13, [1200, 1800])])
def test_values_that_differ_only_in_their_last_digits_have_a_fit(name, size, suspended):
    """So narrow a distribution hardly changes when it is moved."""
    steps, suspended = np.array([1675, -82, 1149, -652, -339]), np.array(suspended)
    fit, near = (fit_life(LifeData.from_times(at + steps, at + suspended), name) for at in (size, 2e7))
    found, expected = (np.array([*each.b_life(0.1).to_dict().values()]) for each in (fit, near))
    assert found - size == pytest.approx(expected - 2e7, abs=2)
    if name == "normal" and not suspended.size:
        assert fit.parameters == pytest.approx({"mu": size + steps.mean(), "sigma": steps.std()}, rel=1e-9)


def test_a_scale_past_all_meaning_is_no_fit():
    with pytest.raises(NoFitError, match="hardly rises"):
        fit_life(
            LifeData.from_intervals([None, 1, None, 9], [1, None, 9, None], [10_000, 90_000, 10_001, 89_999])
        )


def test_a_fixed_shape_that_leaves_the_scale_open_is_no_fit():
    with pytest.raises(NoFitError, match="range of scales"):
        fit_life(LifeData.from_intervals([None, 1], [1000, None]), shape=40)


@pytest.mark.parametrize("name", TWO_PARAMETERS)
def test_a_bound_that_the_data_do_not_give_is_none(name):
    fit = fit_life(
        LifeData.from_intervals([None, 100, None, 200], [100, None, 200, None], [1, 9, 2, 8]), name
    )
    assert fit.b_life(0.5).upper is None
    assert 200 < fit.b_life(0.5).lower < fit.b_life(0.5).value
    assert (
        fit.bounds()["shape"].lower == 0 if "shape" in fit.parameters else fit.bounds()["sigma"].upper is None
    )
    assert 0.5 < fit.reliability(150).lower < fit.reliability(150).upper < 1


def test_doubtful_fits_carry_warnings():
    assert "hardly vary" in fit_life(LifeData.from_times([500], [500.5])).warnings[1]
    assert "below 0" in fit_life(MIXED, "normal").warnings[0]


def test_the_ranking_finds_the_law_that_made_the_data():
    for name, law in (
        ("weibull", stats.weibull_min(1.8)),
        ("lognormal", stats.lognorm(1)),
        ("gamma", stats.gamma(3)),
    ):
        fits = rank_fits(LifeData.from_times(law.rvs(3000, random_state=3))).fits
        assert fits[0].distribution == name
        assert [fit.aic for fit in fits] == sorted(fit.aic for fit in fits)


def test_the_ranking_lists_the_laws_with_no_fit():
    ranking = rank_fits(LifeData.from_times([500], [100, 200]))
    assert [fit.parameters for fit in ranking.fits] == [{"mean": pytest.approx(800)}]
    assert list(ranking.missing) == TWO_PARAMETERS


def test_a_fit_can_be_pickled():
    assert pickle.loads(pickle.dumps(fit_life(MIXED))).b_life(0.1) == fit_life(MIXED).b_life(0.1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_life(MIXED, "weibul"), "Did you mean weibull"),
        (lambda: fit_life(MIXED, "normal", shape=2), "no shape to fix"),
        (lambda: fit_life(MIXED, shape=1e6), "from 0.01 to 1000"),
        (lambda: fit_life([1, 2, 3]), "from_times"),
        (lambda: fit_life(MIXED).b_life(10), "Write 10%"),
        (lambda: fit_life(MIXED).reliability(1e300), "must lie between"),
        (lambda: fit_life(MIXED).bounds(95), "Write 95%"),
        (lambda: fit_life(LifeData.from_times([], [0]), shape=2), "every time is 0"),
        (lambda: LifeData.from_times([1, -2]), "record 2: the time is -2"),
        (lambda: LifeData.from_times([1, math.inf]), "record 2: the time is inf"),
        (lambda: LifeData.from_times([1], [math.nan]), "record 2: the time is missing"),
        (lambda: LifeData.from_times([0]), "failure at time 0"),
        (lambda: LifeData.from_times(["soon"]), "list of numbers"),
        (lambda: LifeData.from_times([]), "no units"),
        (lambda: LifeData.from_intervals([5], [4]), "after upper"),
        (lambda: LifeData.from_intervals([None], [None]), "no time"),
        (lambda: LifeData.from_intervals([1], [2], [0.5]), "whole number"),
        (lambda: LifeData.from_intervals([1], [2], [1e11]), "limit"),
        (lambda: LifeData.from_intervals([1, 2], [2]), "differ in length"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(AcceptanceError, match=message):
        call()


@st.composite
def life_data(draw):
    times = st.floats(-4, 8).map(lambda power: round(math.exp(power), 3))
    records = draw(
        st.lists(
            st.tuples(times, times, st.integers(0, 3), st.sampled_from([1, 2, 500])), min_size=1, max_size=7
        )
    )
    ends = [[(a, a), (a, None), (None, a), (a, a + b)][kind] for a, b, kind, _ in records]
    return LifeData.from_intervals(*zip(*ends, strict=True), [record[3] for record in records])


@pytest.mark.slow
@settings(max_examples=50)
@given(life_data(), st.sampled_from(list(SCIPY)))
@example(LifeData.from_intervals([None, 1], [0.819, 3.033], [500, 1]), "gamma")
def test_any_data_give_ordered_finite_figures_or_a_reason(data, name):
    try:
        summary = summarise_fit(data, name, b_lives=[0.1], times=[10])
    except NoFitError:
        return
    json.dumps(summary.to_dict(), allow_nan=False)
    for each in (*summary.parameters.values(), summary.b_lives[0.1], summary.reliability[10]):
        figures = [figure for figure in (each.lower, each.value, each.upper) if figure is not None]
        assert figures == sorted(figures)
