from pathlib import Path

import pytest
from pypdf import PdfReader


@pytest.fixture(autouse=True)
def _plan(run):
    run("evaluate", "--stage", "132,3", "--p-good", "1%", "--p-bad", "5%", "-o", "plan.json")


def log(rows):
    Path("log.csv").write_text("\n".join(["result,count", *rows.split()]))
    return "decide", "plan.json", "log.csv"


@pytest.mark.parametrize(
    ("rows", "expected", "status"),
    [
        ("pass,50 fail,1", ("continue", 51, 1), 0),
        ("fail,3 pass,200 fail,9", ("accept", 132, 3), 10),
        ("pass,50 fail,6 pass,9", ("reject", 54, 4), 11),
    ],
)
def test_the_decision_and_its_exit_code(run, run_json, rows, expected, status):
    assert run(*log(rows)).stdout.splitlines()[1].startswith(expected[0].upper())
    found = run_json(*log(rows), "--exit-code", status=status)
    assert (found["decision"], found["exposure"], found["failures"]) == expected
    assert (found["bounds"] is None) == (status == 0)


def test_a_verdict_in_words(run):
    # With no failure in n, the upper bound is 1 − β^(1/n), here at the plan's true risk of 9.92%.
    assert run(*log("pass,140")).stdout.splitlines() == [
        "Read 140 units from count; 0 failures from result.",
        "ACCEPT   0 failures in 132 units",
        "The test demonstrates a failure probability of at most 5% at 90% confidence.",
        "The plan accepts with 0 failures at 132 units.",
        "",
        "  Estimated failure probability  0%",
        "  Upper bound                    1.736%  one-sided, at 90% confidence",
        "",
        "The bounds are exact, allow for the stopping rule, and are rounded outwards.",
    ]


def test_standard_input(run_json):
    assert run_json("decide", "plan.json", "-", stdin="result\npass\nfail\n")["exposure"] == 2


@pytest.mark.slow
def test_a_decision_record_that_verifies(run, run_json):
    found = run_json(
        *log("fail,4"), "--pdf", "record.pdf", "--item", "Igniter lot 7", "--exit-code", status=11
    )
    text = PdfReader("record.pdf").pages[0].extract_text()
    assert "REJECT 4 failures in 4 units" in " ".join(text.split())
    assert "Igniter lot 7" in text
    run("verify", "record.pdf", "--head", found["head"])


def test_bad_input(refused):
    assert "log.csv, row 3" in refused(*log("pass,1 fial,1"))
    assert "none.csv" in refused("decide", "plan.json", "none.csv")
    assert "not a plan" in refused("decide", "log.csv", "plan.json")
    assert "does not exist" in refused(*log("pass,1"), "--pdf", "no/record.pdf")
