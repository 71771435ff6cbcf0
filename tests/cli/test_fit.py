import json
from pathlib import Path

import pytest

from acceptance.resources import EXAMPLES

BEARINGS = EXAMPLES / "bearing-life.csv"


def table(text):
    Path("data.csv").write_text(text.replace(" / ", "\n"))
    return "data.csv"


@pytest.mark.slow
def test_the_reference_files_fit_as_they_are(run_json, reference):
    for case in json.loads((reference / "life" / "fits.json").read_text()):
        fit = run_json("fit", reference / "life" / case["file"], "--distribution", "weibull")
        expected = {key: case["weibull"][key] for key in ("shape", "scale", "log_likelihood")}
        assert fit["parameters"] | {"log_likelihood": fit["log_likelihood"]} == pytest.approx(
            expected, rel=1e-8
        )


def test_with_no_law_given_the_best_is_at_the_top_level(run_json):
    fit = run_json("fit", BEARINGS, "--at", 500, "--b-life", "5%")
    best = min(fit["ranking"], key=lambda each: each["aic"])
    assert len(fit["ranking"]) == 5
    assert [fit[key] for key in ("distribution", "parameters", "log_likelihood")] == [
        best[key] for key in ("distribution", "parameters", "log_likelihood")
    ]
    assert ([life["fraction"] for life in fit["b_lives"]], fit["reliability"][0]["time"], fit["unit"]) == (
        [0.05],
        500,
        "h",
    )


def test_the_printed_command_makes_a_plan_with_the_fitted_shape(run, run_json):
    command = run("fit", BEARINGS).stdout.splitlines()[-1].split()
    shape = run_json("fit", BEARINGS, "--distribution", "Weibull")["parameters"]["shape"]
    assert command[:2] == ["acceptance", "plan"]
    assert run_json(*command[1:])["requirement"]["shape"] == pytest.approx(shape, rel=5e-4)


def test_the_plan_keeps_the_unit_of_the_data(run, run_json):
    command = run("fit", EXAMPLES / "seal-inspections.csv").stdout.splitlines()[-1].split()
    assert run_json(*command[1:])["requirement"]["unit"] == "d"


def test_thin_data_is_warned_of(run):
    result = run("fit", table("time,status,count / 500,F,1 / 1000,S,9"), "--distribution", "weibull")
    assert "shape 1.499, scale 4,442" in result.stdout
    assert "Thin data" in result.stderr


def test_a_last_and_only_failure_has_no_weibull_fit_but_a_fixed_shape_does(run, run_json, refused):
    data = table("time,status / 300,S / 400,S / 1200,F")
    message = refused("fit", data, "--distribution", "weibull")
    assert "does not exist" in message
    assert "--shape" in message
    assert "Weibull fit does not exist" in run("fit", data).stderr
    assert "weibull" in run_json("fit", data)["no_fit"]
    assert run_json("fit", data, "--shape", 2)["parameters"] == pytest.approx({"shape": 2, "scale": 1300})


def test_no_failure_gives_a_lower_bound_and_no_estimate(run, run_json, refused):
    data = table("time (h),status,count / 1000,S,1000")
    assert "--shape" in refused("fit", data)
    assert "mean is at least 434,294 h" in run("fit", data, "--distribution", "exponential").stdout
    fit = run_json("fit", data, "--shape", 1, "--confidence", "60%")
    assert (fit["parameters"], fit["log_likelihood"], fit["one_sided"]) == (
        {"shape": 1, "scale": None},
        None,
        True,
    )
    assert fit["bounds"]["scale"] == {"lower": pytest.approx(1_091_357, abs=0.5), "upper": None}


def test_slips_are_refused_with_the_remedy(refused):
    assert "Write 95%" in refused("fit", BEARINGS, "--confidence", 95)
    assert "Did you mean lognormal" in refused("fit", BEARINGS, "--distribution", "log-normal")
    assert "data.csv, row 3" in refused("fit", table("time,status / 5,F / -1,F"))
    assert "missing.csv" in refused("fit", "missing.csv")


def test_the_bounds_say_their_sides_their_method_and_the_stop_assumed(run, run_json):
    command = ("fit", table("time,status / 100,F / 300,F / 400,S"), "--distribution", "exponential")
    text = run(*command).stdout
    assert "two-sided at 90%, and exact, by the chi-squared" in text
    assert "taken to have stopped at a set time" in text
    assert "127.1" in text
    told = (*command, "--sides", 1, "--confidence", "95%", "--stopped-by", "failure")
    assert "Lower 95%, one-sided" in run(*told).stdout
    fit = run_json(*told)
    assert (fit["sides"], fit["one_sided"], fit["bounds_method"], fit["stopped_by"]) == (
        1,
        True,
        "chi-squared",
        "failure",
    )
    assert fit["bounds"]["mean"] == pytest.approx({"lower": 168.6389, "upper": 2251.229})
    plain = run_json(*command, "--bounds", "likelihood-ratio")
    assert plain["bounds"]["mean"] == pytest.approx({"lower": 150.9, "upper": 1687}, rel=4e-4)


def test_rank_regression_says_its_direction_and_ranks(run):
    command = ("fit", table("time / 16 / 34 / 53 / 75 / 93 / 120"), "--method", "rank-regression")
    text = run(*command).stdout
    assert "shape 1.44, scale 76.11" in text
    assert "time on rank (X on Y), with Benard's" in text
    text = run(*command, "--regress", "rank-on-time", "--ranks", "exact").stdout
    assert "shape 1.43, scale 76.32" in text
    assert "rank on time (Y on X), with exact median ranks" in text


def test_a_misfit_is_in_the_headline_and_its_far_figures_are_withheld(run):
    data = table("time,status,count / 12,F,1 / 25,F,1 / 31,F,1 / 48,F,1 / 10000,S,996")
    result = run("fit", data, "--distribution", "weibull")
    assert "It does not fit the data." in result.stdout
    assert ["Mean", "life", *["withheld"] * 3] in [line.split() for line in result.stdout.splitlines()]
    assert "only a few weak units" in result.stderr


def test_large_values_that_differ_little_have_a_fit(run_json):
    data = table("time / 1000001675 / 999999918 / 1000001149 / 999999348 / 999999661")
    assert run_json("fit", data, "--distribution", "normal")["parameters"]["mu"] == pytest.approx(
        1000000350.2, abs=1e-3
    )
    assert run_json("fit", data)["no_fit"] == {}
