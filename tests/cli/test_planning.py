import json
import math
from pathlib import Path

import pytest
from scipy import stats

from acceptance.resources import EXAMPLES

PUMP = EXAMPLES / "pump.toml"
IGNITER = ["--p-good", "1%", "--p-bad", "5%", "--alpha", "5%", "--beta", "10%"]


def test_plan_prints_the_file_that_it_saves(run_json):
    printed = run_json("plan", PUMP, "-o", "plan.json")
    assert printed == json.loads(Path("plan.json").read_text("utf-8")) | {"warnings": []}
    assert (printed["kind"], printed["model"], printed["format"]) == ("optimal", "exponential", 1)
    assert printed["details"]["item"].startswith("Coolant pump")


def test_flags_win_over_the_spec(run_json):
    plan = run_json("plan", PUMP, "--mtbf-good", 3000, "--kind", "single-stage", "--title", "Mine")
    assert (plan["requirement"]["mtbf_good"], plan["title"], plan["stages"][0]["accept"]) == (3000, "Mine", 5)
    assert run_json("plan", EXAMPLES / "hinge.toml", "--cv", 0.4)["requirement"]["shape"] == 2.6956


def test_plan_speaks_to_a_person(run):
    text = run("plan", *IGNITER, "--kind", "single-stage", "--title", "Red\x1b[31m").stdout
    assert "Test 132 units: accept with at most 3 failures, reject at the 4th failure." in text
    assert "4.43% of rejecting 1%; stated 5%" in " ".join(text.split())
    assert "\x1b" not in text


def test_a_lot_states_both_counts(run, run_json):
    assert run_json("plan", EXAMPLES / "connector-lot.toml")["defectives"] == {"good": 10, "bad": 40}
    assert (
        "at least 40 defectives, and an acceptable one at most 10"
        in run("plan", EXAMPLES / "connector-lot.toml").stdout
    )


def test_a_weibull_plan_shows_units_and_a_wrong_shape(run):
    text = run("plan", EXAMPLES / "hinge.toml").stdout
    assert "Each, if none fails (cycles)" in text
    assert "Risks at shape 2 " in text


def test_textbook_warns_when_it_misses(run):
    result = run("plan", PUMP, "--textbook", "--max-length", 20129, "--json")
    assert json.loads(result.stdout)["true_beta"] > 0.12
    assert "consumer's risk is 12.8%, above the stated 10%" in result.stderr


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("[requirement]\nmtbf_god = 2", "mtbf_good"),
        ("kindd = 'wald'", "Did you mean kind"),
        ("alpha = 0.1", "[requirement]"),
        ("[requirement]\nmtbf_good = nan\nmtbf_bad = 1", "finite"),
        ("[requirement]\nmtbf_good = [2]\nmtbf_bad = 1", "must be a number"),
        ("[requirement]\nmtbf_good = 2\nmtbf_bad = 1\nmodel = 3", "no model"),
        ("[requirement]\nalpha = 10%", "line 2"),
        ("max_length = 5\n[requirement]\nmtbf_good = 2\nmtbf_bad = 1\nalpha = 0.4\nbeta = 0.01", "too short"),
        ("", "no quality"),
    ],
)
def test_a_bad_spec_is_named(refused, spec, words):
    Path("spec.toml").write_text(spec)
    message = refused("plan", "spec.toml")
    assert "spec.toml" in message
    assert words in message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["plan"], "Give a spec file"),
        (["plan", "missing.toml"], "missing.toml"),
        (["plan", *IGNITER, "-o", "nowhere/plan.json"], "the folder nowhere does not exist"),
        (["plan", *IGNITER, "-o", "plan.pdf"], "Use --pdf"),
        (["plan", *IGNITER, "-o", "plan.json", "--pdf", "nowhere/plan.pdf"], "nowhere"),
        (["plan", *IGNITER, "--alfa", "1"], "--alpha"),
        (["plna"], "Did you mean plan"),
        (["compare", *IGNITER, "--cost-per-hour", 5], "hours_per_unit"),
        (["compare", *IGNITER, "--rigs", 0], "rigs"),
        (["evaluate"], "Give one plan"),
        (["evaluate", "--stage", "50,x"], "Stage 1: accept"),
        (["evaluate", "--stage", "3,3"], "protects against no quality"),
        (["evaluate", "--stage", "50,1", "--at", 1500], "from 0 to 1"),
        (["catalog", "ix", "--mtbf-bad", 1], "no plan 'ix'"),
        (["catalog", "III-D", "-o", "plan.json"], "scale it"),
        (["demonstrate", "--reliability", 0.9, "--units", 2, "-o", "plan.json"], "50% or more"),
    ],
)
def test_bad_input_leaves_nothing_behind(refused, tmp_path, arguments, words):
    assert words in refused(*arguments)
    assert not list(tmp_path.iterdir())


def test_compare_costs_a_timed_test(run, run_json):
    flags = ["--cost-per-hour", 12, "--cost-per-unit", 100, "--rigs", 8, "--min-unit-time", 1000]
    comparison = run_json("compare", PUMP, *flags)
    single, *_, best = comparison["plans"]
    assert [plan["kind"] for plan in comparison["plans"]] == ["single-stage", "two-stage", "wald", "optimal"]
    assert (single["max_cost"], single["max_calendar_time"]) == (20129 * 12 + 800, 20129 / 8)
    assert best["saving"] == pytest.approx(
        1 - (best["expected_length"]["good"] + best["expected_length"]["bad"]) / 2 / 20129
    )
    assert "under the minimum of 1,000" in run("compare", PUMP, *flags).stdout


@pytest.mark.slow
def test_compare_counts_whole_rounds_of_a_pass_fail_test(run_json):
    flags = ["--cost-per-unit", 30, "--cost-per-hour", 5, "--rigs", 10, "--hours-per-unit", 2]
    single = run_json("compare", *IGNITER, *flags)["plans"][0]
    assert (single["max_cost"], single["max_calendar_time"]) == pytest.approx(
        (160 * 40, 16 * 2)
    )  # 140 and 150 break a risk.


def test_compare_says_which_kinds_do_not_fit(run_json):
    comparison = run_json("compare", *IGNITER, "--max-length", 131)
    assert "No single-stage plan was found within 131 units." in comparison["notes"]
    assert comparison["plans"][-1]["kind"] == "optimal"


def test_evaluate_finds_what_a_plan_protects(run_json):
    found = run_json("evaluate", "--stage", "68,2", "--alpha", "5%", "--beta", "5%")
    assert (found["protects"]["good"], found["protects"]["bad"]) == pytest.approx(
        (0.012131, 0.089704), abs=5e-7
    )
    assert found["keeps_risks"]
    lot = run_json("evaluate", "--stage", "68,2", "--lot", 300)
    accepted = stats.hypergeom.cdf(2, 300, range(301), 68)
    assert lot["defectives"] == {"good": sum(accepted >= 0.95) - 1, "bad": sum(accepted > 0.1)}
    timed = run_json("evaluate", "--stage", "800,2", "--unit", "h")["protects"]
    assert timed["bad"] == pytest.approx(1600 / stats.chi2.ppf(0.9, 6))


@pytest.mark.parametrize(
    ("model", "accepted", "inspected"), [("binomial", 0.9295, 753), ("hypergeometric", 0.93, 748)]
)
def test_evaluate_rectifying_inspection(run_json, model, accepted, inspected):
    found = run_json("evaluate", "--stage", "52,3", "--lot", 10000, "--model", model, "--at", 0.03)
    (point,) = found["at"]
    assert (round(point["accept_probability"], 4), round(point["average_total_inspection"])) == (
        accepted,
        inspected,
    )

    def outgoing(p):
        if model == "binomial":
            return p * stats.binom.cdf(3, 52, p) * 0.9948
        return sum(stats.hypergeom.pmf(k, 10000, round(p * 10000), 52) * (p - k / 10000) for k in range(4))

    assert point["average_outgoing_quality"] == pytest.approx(outgoing(0.03))
    assert found["outgoing_quality_limit"] == pytest.approx(
        max(outgoing(p / 1000) for p in range(50, 62)), rel=1e-4
    )


def test_evaluate_reports_a_plan_that_breaks_its_risks_and_lets_it_run(run, run_json):
    stages = ["--stage", "59,0,2", "--stage", "34,1"]
    result = run("evaluate", *stages, "--reliability-bad", 0.95, "--beta", "5%", "-o", "plan.json")
    assert "7.48%, above the stated 5%" in result.stderr
    Path("log.csv").write_text("result,count\npass,59\n")
    assert run_json("decide", "plan.json", "log.csv")["decision"] == "accept"
    again = run_json("evaluate", "plan.json", "--reliability-bad", 0.9)
    assert again["true_beta"] == pytest.approx(0.9**59 + 5.9 * 0.9**92)


def test_evaluate_a_stage_that_cannot_accept(run_json):
    found = run_json("evaluate", "--stage", "2,#,2", "--stage", "2,0,2", "--stage", "2,1", "--p-bad", 0.5)
    assert found["true_beta"] == pytest.approx(1 / 16 + 4 / 64)


def test_evaluate_a_boundary_table(run_json, refused):
    Path("table.csv").write_text("Failures;Accept at (h);Reject by (h)\n0;1;-\n1;2;0,5\n2;never;2\n")
    assert run_json("evaluate", "table.csv", "--mtbf-bad", 1)["true_beta"] == pytest.approx(
        1 / math.e + 0.5 / math.e**2
    )
    assert "km" in refused("evaluate", "table.csv", "--mtbf-bad", 1, "--unit", "km")
    Path("table.csv").write_text("failures,accept_at,reject_by\n0,5,\n2,,5\n")
    assert "table.csv, row 3" in refused("evaluate", "table.csv")


@pytest.mark.slow
def test_the_catalog_is_the_reference_table(run_json, reference):
    theirs = json.loads((reference / "handbook_plans.json").read_text())
    for plan, entry in zip(run_json("catalog")["plans"], theirs, strict=True):
        for column in ("accept_at", "reject_by"):
            assert [row[column] for row in plan["boundary"]] == entry[column]
        stated = plan["name"], *(plan["requirement"][key] for key in ("alpha", "beta", "mtbf_good"))
        assert stated == (entry["name"], entry["alpha"], entry["beta"], entry["ratio"])


def test_a_catalog_plan_is_scaled_and_says_where_it_is_from(run, run_json):
    text = run("catalog", "iii-d", "--mtbf-bad", 350, "-o", "plan.json").stdout
    assert "not compared with a copy" in text
    assert "the optimal plan takes" in text
    saved = run_json("evaluate", "plan.json")
    assert (saved["boundary"][0]["accept_at"], saved["max_length"], saved["keeps_risks"]) == (
        1540,
        7210,
        False,
    )


def test_demonstrate_always_shows_the_chance_of_passing(run):
    text = run("demonstrate", "--reliability", "95%", "--confidence", "95%", "-o", "plan.json").stdout
    assert "Testing 59 units with no failure" in text
    assert "99% passes this test 55.3% of the time" in text
    assert json.loads(Path("plan.json").read_text())["true_alpha"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "log", sorted([*EXAMPLES.glob("*-accept.csv"), *EXAMPLES.glob("*-reject.csv")]), ids=lambda log: log.stem
)
def test_the_example_logs_end_as_they_are_named(run, run_json, log):
    spec, verdict = log.stem.rsplit("-", 1)
    run("plan", EXAMPLES / f"{spec}.toml", "-o", "plan.json")
    assert run_json("decide", "plan.json", log)["decision"] == verdict


@pytest.mark.slow
def test_demo_leaves_two_reports_that_verify_and_keeps_edited_examples(run):
    Path("here").mkdir()
    Path("here/igniter.toml").write_text("mine")
    assert "ACCEPT" in run("demo", "here").stdout
    run("verify", "here/pump-plan.pdf")
    run("verify", "here/pump-decision.pdf")
    assert Path("here/igniter.toml").read_text() == "mine"
