"""Slips that could cost a record or a result, whichever command they are made in."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from acceptance import AcceptanceError, Trial, read_plan, write_plan
from acceptance.resources import EXAMPLES

FIXED = ["--reliability-good", "99%", "--reliability-bad", "93%", "--stage", "40,0"]


@pytest.fixture(autouse=True)
def _trial(run):
    run("evaluate", *FIXED, "-o", "plan.json")
    run("trial", "start", "a.trial", "--plan", "plan.json")


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("b.json", ["evaluate", *FIXED, "-o"]),
        ("b.pdf", ["report", "plan.json", "-o"]),
        ("b.html", ["fit", EXAMPLES / "bearing-life.csv", "--pdf"]),
        ("b.csv", ["trial", "export", "a.trial", "-o"]),
    ],
)
def test_no_command_writes_over_a_trial(run, refused, name, command):
    run("trial", "start", name, "--plan", "plan.json")
    assert "is a trial" in refused(*command, name)
    assert Trial(name).status().entries == 0


def test_nor_does_the_library():
    with pytest.raises(AcceptanceError, match="is a trial"):
        write_plan(read_plan("plan.json"), "a.trial")


def test_nor_over_a_signed_report():
    Path("a.pdf").write_text("%PDF-1.7 /ByteRange [0 1 2 3]")
    with pytest.raises(AcceptanceError, match="is signed"):
        write_plan(read_plan("plan.json"), "a.pdf")


@pytest.mark.parametrize(
    ("name", "content", "command", "words"),
    [
        ("log.csv", "result\npass\n", ["trial", "export", "a.trial", "-o", "log.csv"], "no earlier export"),
        ("plan.json", None, ["trial", "export", "a.trial", "-o", "plan.json"], "no earlier export"),
        ("plan.json", None, ["evaluate", "plan.json", "--beta", "5%", "-o", "plan.json"], "overwritten"),
        ("a.pdf", "%PDF-1.7 /ByteRange [0 1 2 3]", ["report", "a.trial", "-o", "a.pdf"], "is signed"),
        ("pump.toml", "title = 'Mine'", ["demo", "."], "of its own"),
    ],
)
def test_what_is_not_an_earlier_output_is_kept(refused, name, content, command, words):
    if content:
        Path(name).write_text(content)
    before = Path(name).read_bytes()
    assert words in refused(*command)
    assert Path(name).read_bytes() == before


@pytest.mark.parametrize("name", ["out.csv", "out.json", "out.jsonl"])
def test_an_export_replaces_an_export_and_json_is_still_printed(run, run_json, name):
    run("trial", "export", "a.trial", "-o", name)
    before = Path(name).read_bytes()
    run("trial", "record", "a.trial", "--pass")
    assert run_json("trial", "export", "a.trial", "-o", name)["exposure"] == 1
    after = Path(name).read_bytes()
    assert (after[:9], after != before) == (before[:9], True)


def test_a_dash_is_no_file(refused):
    assert "no file to write" in refused("trial", "export", "a.trial", "-o", "-")


@pytest.mark.parametrize("flags", [["--fail", "--fail"], ["--pass", "3", "--pass", "4"], ["--pass"] * 2])
def test_a_repeated_flag_loses_no_result(refused, flags):
    assert f"{flags[0]} is given 2 times" in refused("trial", "record", "a.trial", *flags)


@pytest.mark.slow
def test_a_reader_that_left_changes_no_exit_status():
    reader, writer = os.pipe()
    os.close(reader)
    command = [
        sys.executable,
        "-m",
        "acceptance",
        "trial",
        "record",
        "a.trial",
        "--pass",
        "40",
        "--exit-code",
    ]
    status = subprocess.run(command, stdout=writer, stderr=writer).returncode
    os.close(writer)
    assert (status, Trial("a.trial").status().decision) == (10, "accept")


def test_an_interrupt_is_no_failed_verification(run, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("acceptance.report.verify.verification.verify", interrupt)
    assert "Interrupted" in run("verify", "a.trial", status=130).stderr


def test_totals_that_read_as_an_accept_are_warned_of(run):
    Path("log.csv").write_text("result,count\npass,60\nfail,5\n")
    result = run("decide", "plan.json", "log.csv", "--json", "--pdf", "a.html")
    assert json.loads(result.stdout)["warnings"][0].startswith("5 failures came after the accept")
    assert "If these are totals" in result.stderr
    assert "came after the accept" in Path("a.html").read_text("utf-8")


def test_flags_in_the_other_measure_win(run_json):
    evaluated = run_json("evaluate", "plan.json", "--p-good", "1%", "--p-bad", "5%")
    assert evaluated["true_beta"] == pytest.approx(0.95**40)


@pytest.mark.parametrize(
    ("flags", "units", "time"),
    [
        ("--mtbf 200 --failures 4", 1, "1,598.718"),
        ("--mtbf 1000 --units 10", 10, "230.2586"),
        ("--reliability 90% --mission 100 --units 5 --shape 3", 5, "163.5019"),
        ("--reliability 90% --mission 100 --time 137 --shape 2.3", 11, "137"),
    ],
)
def test_the_test_that_demonstrate_states_passes_the_plan_that_it_saves(run, run_json, flags, units, time):
    assert f"for {time} h" in run("demonstrate", *flags.split(), "--confidence", "90%", "-o", "d.json").stdout
    starts = [f"0,U{unit},start" for unit in range(units)]
    Path("log.csv").write_text(
        "\n".join(["clock,unit,event", *starts, f"{time.replace(',', '')},U0,reading"])
    )
    assert run_json("decide", "d.json", "log.csv")["decision"] == "accept"
    assert read_plan("d.json").true_beta <= 0.1


def test_a_trial_after_pass_is_not_taken_for_a_number(refused):
    assert "as in 'acceptance trial record valve.trial --pass'" in refused(
        "trial", "record", "--pass", "valve.trial"
    )


def test_help_lists_options_and_commands_in_groups(run):
    headings = [
        line for line in run("plan", "--help").stdout.splitlines() if line.endswith(":") and line[0] != " "
    ]
    assert headings == [
        "Requirement:",
        "Acceleration, and ranges of constants:",
        "Plan:",
        "Output:",
        "Report:",
    ]
    assert "Plan a test:\n  demonstrate" in run("--help").stdout


@pytest.mark.slow
def test_demo_and_report_have_json(run_json):
    shown = run_json("demo", "here")
    assert (shown["plan"]["kind"], shown["decision"]["decision"]) == ("optimal", "accept")
    written = run_json("report", shown["files"][0], "-o", "plan.html")
    assert written == {"path": "plan.html", "kind": "plan", "warnings": []}
