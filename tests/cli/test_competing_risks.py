from pathlib import Path

import pytest

from acceptance.resources import EXAMPLES


def test_the_example(run, run_json):
    bearing = run_json("competing-risks", EXAMPLES / "pump-causes.csv")["causes"][0]
    assert (bearing["name"], bearing["failures"]) == ("Bearing", 42)
    assert [row["probability"] for row in bearing["rows"]] == pytest.approx(
        [2 / 200, 6 / 186, 13 / 160, 21 / 139]
    )
    assert "leading cause is Bearing" in run("competing-risks", EXAMPLES / "pump-causes.csv").stdout


def test_a_column_for_each_cause(run_json, refused):
    Path("wide.csv").write_text("start,end,Wear,Shock\n0,10,4,6\n10,20,9,1\n")
    assert "--cause" in refused("competing-risks", "wide.csv", "--units", 50)
    risks = run_json("competing-risks", "wide.csv", "--units", 50, "--cause", "wear", "--cause", "shock")
    assert {cause["name"]: cause["rows"][-1]["incidence"] for cause in risks["causes"]} == pytest.approx(
        {"Wear": 0.26, "Shock": 0.14}
    )


def test_a_cause_stays_text_in_the_terminal(run):
    Path("odd.csv").write_text("time,status,cause\n1,F,[red]Seal\u202e\n", encoding="utf-8")
    text = run("competing-risks", "odd.csv").stdout
    assert "[red]Seal" in text
    assert "\u202e" not in text
