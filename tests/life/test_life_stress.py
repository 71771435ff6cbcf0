import json
import math
import os
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from acceptance import AcceptanceError, LifeData, fit_life, fit_life_stress
from acceptance.resources import EXAMPLES

FOLDER = os.environ.get("ACCEPTANCE_REFERENCE")
OVEN = EXAMPLES / "capacitor-oven.csv"
ARRHENIUS = ("--relation", "arrhenius", "--use", "55C")


@pytest.mark.skipif(not FOLDER, reason="needs the reference data")
@pytest.mark.parametrize("place", [0, 1])
def test_the_fits_agree_with_survreg(place):
    case = json.loads(Path(FOLDER, "acceleration.json").read_text())["data"][place]
    hot, theirs = case["relation"] == "arrhenius", case["parameters"]
    table = (
        Path(FOLDER, case["file"]).read_text().replace("stress", "stress (C)" if hot else "stress").encode()
    )
    fit = fit_life_stress(
        table,
        relation=case["relation"],
        use=f"{case['use']}{'C' * hot}",
        distribution=case["distribution"],
        sides=1,
    )
    ours, constant, spread = fit.figures, *(("activation_energy", "sigma") if hot else ("exponent", "shape"))
    errors, value = ours["standard_errors"], ours["parameters"][spread]
    assert (
        ours["intercept"],
        ours["slope"],
        value ** (1 if hot else -1),
        errors[constant],
        errors[spread] / value,
    ) == pytest.approx(
        [theirs[key] for key in ("intercept", "slope", "scale", "se_slope", "se_log_scale")], rel=1e-6
    )
    assert errors["intercept"] == pytest.approx(theirs["se_intercept"], rel=1e-6)
    _, b10, median = ours["b_lives"]
    assert (fit.log_likelihood, b10["value"], median["value"], ours[constant]) == pytest.approx(
        (case["log_likelihood"], case["b10_at_use"], case["median_at_use"], abs(case[constant])), rel=1e-7
    )
    wald = b10["value"] * math.exp(-stats.norm.ppf(0.9) * b10["standard_error"] / b10["value"])
    assert {"wald": wald, "likelihood_ratio": b10["lower"]} == pytest.approx(case["b10_lower_90"], rel=1e-5)


def inspected(distribution):
    """Exact, suspended, left- and interval-censored lives at three loads."""
    load = np.repeat([2.0, 3, 5], 12)
    lives = 800 * load**-2.5 * np.random.default_rng(3).weibull(1.5, load.size)
    seen = np.arange(load.size) % 3 == 0
    lower, upper = np.where(seen, lives, lives // 10 * 10), np.where(seen, lives, lives // 10 * 10 + 10)
    lower, upper = np.minimum(lower, 150), np.where(lives < 150, upper, np.inf)

    def log_likelihood(location, exponent, spread):
        scale = np.exp(location) * load**-exponent
        life = (
            stats.lognorm(spread, scale=scale)
            if distribution == "lognormal"
            else stats.weibull_min(1 / spread, scale=scale)
        )
        chances = np.where(lower == upper, life.pdf(lower + (lower == 0)), life.sf(lower) - life.sf(upper))
        return np.log(chances + 1e-300).sum()

    data = LifeData.from_intervals(lower, upper)
    return fit_life_stress(data, load, relation="power", use=1, distribution=distribution), log_likelihood


@pytest.mark.slow
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_the_peak_and_the_bounds_are_those_of_scipys_own_likelihood(distribution):
    fit, log_likelihood = inspected(distribution)
    location, exponent, spread = fit.curve().location, fit.constant.value, 1 / fit.curve().shape
    z = stats.norm.ppf(0.1) if distribution == "lognormal" else math.log(-math.log(0.9))

    def drop(function, start):
        return (
            fit.log_likelihood
            + optimize.minimize(
                lambda free: -function(*free),
                start,
                method="Nelder-Mead",
                tol=1e-5,
                bounds=[(0.2, 12)] * len(start),
            ).fun
        )

    assert drop(log_likelihood, [location, exponent, spread]) == pytest.approx(0, abs=1e-7)
    lowest, b10 = fit.constant.lower, math.log(fit.b_life(0.1).upper)
    drops = (
        drop(lambda a, s: log_likelihood(a, lowest, s), [location, spread]),
        drop(lambda n, s: log_likelihood(b10 - z * s, n, s), [exponent, spread]),
    )
    assert drops == pytest.approx([stats.chi2.ppf(0.9, 1) / 2] * 2, abs=1e-4)
    assert fit.reliability(math.exp(b10)).upper == pytest.approx(0.9, abs=1e-6)


def test_two_exponential_levels_have_a_closed_form():
    data = LifeData.from_times([100, 300, 10, 20], [400, 50])
    fit = fit_life_stress(data, [1, 1, 2, 2, 1, 2], relation="power", use=0.5, distribution="exponential")
    assert (fit.constant.value, fit.mean_life().value) == pytest.approx((math.log2(10), 4000))


def test_another_shape_and_a_bend_are_found_and_warned_of():
    quantiles = -np.log1p(-(np.arange(20) + 0.5) / 20)
    groups = [1000 * quantiles, 900 * quantiles, 20 * quantiles ** (1 / 4)]
    data = LifeData.from_times(np.concatenate(groups))
    fit = fit_life_stress(data, np.repeat([1, 2, 3], 20), relation="power", use=0.5, distribution="weibull")
    alone = [fit_life(LifeData.from_times(group)) for group in groups]
    assert [level["own_shape"] for level in fit.figures["levels"]] == pytest.approx(
        [each.parameters["shape"] for each in alone]
    )

    def common(shape):
        return -sum(fit_life(LifeData.from_times(group), shape=shape).log_likelihood for group in groups)

    gain = sum(each.log_likelihood for each in alone) + optimize.minimize_scalar(common, bounds=(0.5, 5)).fun
    assert fit.equal_shape[:2] == pytest.approx((2 * gain, 2))
    warnings = " ".join(fit.to_dict()["warnings"])
    assert "shape is not the same" in warnings
    assert "do not follow the relation" in warnings


@pytest.mark.slow
@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "exponential"])
def test_the_printed_command_makes_a_plan_for_the_range(run, run_json, distribution):
    *_, last = run("fit", OVEN, *ARRHENIUS, "--distribution", distribution).stdout.splitlines()
    plan = run_json(*shlex.split(last)[1:], "--kind", "single-stage")
    low, high = plan["requirement"]["activation_energy_range"]
    assert low < plan["requirement"]["activation_energy"] < high
    assert max(plan["true_alpha"], plan["true_beta"]) <= 0.1


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Temp. K", "{k}"), ("Oven temperature [°F]", "{f}"), ("stress", "{c} °C"), ("temperature_C", "{c}")],
)
def test_temperatures_read_the_same_however_they_are_kept(header, cell):
    rows = [line.rsplit(",", 1) for line in OVEN.read_text().splitlines()[2:]]
    lines = [f"{rest},{cell.format(c=c, k=int(c) + 273.15, f=int(c) * 1.8 + 32)}" for rest, c in rows]
    table = "\n".join([f"time (h),status,count,{header}", *lines]).encode()
    ours, clean = (fit_life_stress(each, relation="arrhenius", use="55C") for each in (table, OVEN))
    assert ours.curve().location == pytest.approx(clean.curve().location)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("stress (C)\n5,F,90\n7,F,90\n9,S,90", "one stress level, 90C"),
        ("stress (C)\n5,F,90\n7,F,90\n9,S,70", "failed at only one stress level, 90C"),
        ("stress (C)\n5,S,90\n9,S,70", "nothing failed"),
        ("stress\n5,F,90\n7,F,80\n9,F,70", "gives no scale of temperature"),
        (
            "stress (C)\n5,F,90\n7,F,-280\n9,F,70",
            "row 3: stress is -280.0C, which is at or below absolute zero",
        ),
        ("stress (C)\n5,F,90\n9,F,70", "does not exist"),
        ("note\n5,F,a\n9,F,b", "stress"),
    ],
)
def test_bad_data_name_their_cause(refused, rows, message):
    Path("oven.csv").write_text(f"time,status,{rows}\n")
    assert message in refused("fit", "oven.csv", *ARRHENIUS)


def test_lives_at_several_stresses_are_not_pooled_in_silence(run):
    assert "the lives are pooled" in run("life-table", OVEN).stderr


def test_bad_options_name_their_cause(refused):
    assert "go together" in refused("fit", OVEN, "--relation", "power")
    assert "no scale" in refused("fit", OVEN, "--relation", "arrhenius", "--use", 55)
    assert "--method is for lives at one stress" in refused(
        "fit", OVEN, *ARRHENIUS, "--method", "rank-regression"
    )
    with pytest.raises(AcceptanceError, match="not the gamma"):
        fit_life_stress(OVEN, relation="arrhenius", use="55C", distribution="gamma")
