import math
from pathlib import Path

import pytest

from acceptance.resources import EXAMPLES
from tests.common import SAMPLES

FOUR, COOLING = EXAMPLES / "four-stage-system.toml", EXAMPLES / "cooling-system.toml"


def test_the_three_designs_stand_side_by_side(run):
    text = " ".join(run("allocate", FOUR, "--checks", "--frontier").stdout.split())
    assert "Reliability 0.992490 at a cost of 53" in text
    assert "Relay 5.16786 5.16427 6 5" in text
    assert "Cost 49.9956 49.9644 55 53" in text
    assert "45 0.977244" in text
    assert "costs 2 more and gives 0.994183, with 22.5% fewer failures: Relay (5 → 6)." in text
    assert "Every check of the derivation and the design passed" in text
    assert text.count(". passed") == 14
    assert "The linearised solution meets the Karush–Kuhn–Tucker conditions. passed" in text


def test_json(run_json):
    result = run_json("allocate", FOUR)
    assert (result["counts"], result["cost"], round(result["reliability"], 6)) == ([3, 4, 2, 5], 53, 0.99249)
    assert (result["rounded"]["cost"], result["next_step"]["extra_cost"]) == (55, 2)
    assert all(check["passed"] for check in result["checks"])
    assert list(result) == [
        *("format", "reliability", "unreliability", "cost", "totals", "counts", "mixes", "units"),
        *("target_reliability", "limits", "subsystems", "continuous", "continuous_exact", "rounded"),
        *("next_step", "frontier", "frontier_complete", "checks", "requirements"),
        *("all_pass_probability", "given", "feasible", "warnings"),
    ]


def test_standby_is_shown_beside_its_approximation_and_a_new_mix_in_full(run):
    text = " ".join(run("allocate", COOLING, "--frontier").stdout.split())
    assert "Power supply 0.995 0.000678 0.00001012" in text
    assert "Pump (now 3 × sealless, 1 × standard)" in text


def test_a_system_of_format_1_still_opens(run_json):
    result = run_json("allocate", SAMPLES / "system-1.toml")
    assert (result["counts"], result["cost"]) == ([3, 3], 10.5)
    assert result["reliability"] == pytest.approx(0.999 * math.exp(-0.1) * (1 + 0.999 * 0.1), rel=1e-14)


@pytest.mark.slow
def test_each_spec_is_ready_for_a_plan(run, run_json):
    result = run_json("allocate", COOLING, "--specs", "specs")
    specs = sorted(Path("specs").iterdir())
    for spec, each in zip(specs, result["requirements"], strict=True):
        plan = run_json("plan", spec, "--kind", "single-stage")
        assert plan["title"] == each["title"]
        assert plan["true_beta"] <= 0.1
    assert run_json("plan", specs[0])["requirement"]["mtbf_bad"] == 12000
    run("allocate", COOLING, "--specs", "specs")


def test_an_edited_spec_is_never_overwritten(run, refused):
    run("allocate", FOUR, "--specs", "specs")
    Path("specs/1-sensor.toml").write_text("# mine")
    assert "Give a new folder" in refused("allocate", FOUR, "--specs", "specs")
    assert Path("specs/1-sensor.toml").read_text() == "# mine"


def test_any_name_stays_text(run, run_json):
    name = r'"../Насос \"A\" [red] \u001b[2J\u007f"'
    Path("s.toml").write_text(
        f"limits.cost = 3\n[[subsystem]]\nname = {name}\nreliability = 0.9\ncost = 1", "utf-16"
    )
    text = run("allocate", "s.toml", "--specs", "specs").stdout
    assert '../Насос "A" [red]' in text
    assert "\x1b" not in text
    (spec,) = Path("specs").iterdir()
    assert run_json("plan", spec, "--kind", "single-stage")["title"].startswith('../Насос "A" [red]')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "[[subsystem]]"),
        ("target_reliability = 99%", "line 1"),
        ("[requirement]\nalpha = 0.1", "acceptance plan"),
        (FOUR.read_text().replace("cost = 3", "cost = -3"), "subsystem 2 (Amplifier): cost is -3"),
        (FOUR.read_text() + "[limits]\ncost = 45", "The best is reliability 0.977244"),
    ],
)
def test_a_refusal_names_the_file(refused, text, message):
    Path("s.toml").write_text(text)
    error = refused("allocate", "s.toml")
    assert "s.toml" in error
    assert message in error


VOTING = "[[subsystem]]\nname = 'Engine'\nreliability = 0.9\nneeded = 3\ncount = 4\n"


def test_a_given_design_is_evaluated_and_its_report_verifies(run, refused):
    Path("s.toml").write_text(VOTING)
    text = run("allocate", "s.toml", "--pdf", "s.pdf", "--specs", "specs").stdout
    assert "Reliability 0.947700, with 4 units." in text
    assert "cost" not in text.lower()
    assert "not checked" not in run("verify", "s.pdf").stdout
    assert "the design is given" in refused("allocate", "s.toml", "--frontier")


def test_a_given_design_that_misses_its_target_is_told_so(run_json):
    Path("s.toml").write_text(f"target_reliability = 0.99\nlimits.weight = 7\n{VOTING}weight = 2")
    result = run_json("allocate", "s.toml")
    assert (result["reliability"], result["feasible"]) == (0.9477, False)
    assert result["warnings"] == ["The design misses the target and breaks the weight limit."]


@pytest.mark.slow
def test_the_specs_come_with_the_chance_of_passing_them_all(run, run_json):
    text = run("allocate", FOUR, "--specs", "specs").stdout
    assert "pass all 4 tests with a chance of 65.6%" in text
    assert "an alpha of 2.5%" in text
    specs = sorted(Path("specs").iterdir())
    passing = math.prod(1 - run_json("plan", spec)["true_alpha"] for spec in specs)
    assert 0 <= passing - run_json("allocate", FOUR)["all_pass_probability"] < 0.005
