import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.common import tamper

RECORD, TIMED = ("trial", "record", "units.trial"), ("trial", "record", "hours.trial")


@pytest.fixture(autouse=True)
def _trials(run):
    run("evaluate", "--stage", "20,1", "--p-good", "2%", "--p-bad", "20%", "-o", "units.json")
    run("evaluate", "--stage", "100,1", "--mtbf-good", "200", "--mtbf-bad", "20", "-o", "hours.json")
    for name in ("units", "hours"):
        run("trial", "start", f"{name}.trial", "--plan", f"{name}.json", "--item", "Valve")


def test_start_takes_its_identity_from_the_plan_unless_told(run_json):
    details = {"item": "Pump", "customer": "Plant 3"}
    Path("plan.json").write_text(
        json.dumps(json.loads(Path("units.json").read_text()) | {"details": details})
    )
    found = run_json(
        "trial", "start", "a.trial", "--plan", "plan.json", "--item", "Fan", "--operator", "Bench 2"
    )
    assert found["identity"] == {"item": "Fan", "customer": "Plant 3", "operator": "Bench 2"}


def test_start_never_writes_over_a_file(refused):
    for name in ("units.trial", "hours.json"):
        before = Path(name).read_bytes()
        assert "exists" in refused("trial", "start", name, "--plan", "units.json")
        assert Path(name).read_bytes() == before
    assert "does not exist" in refused("trial", "start", "no/a.trial", "--plan", "units.json")


def test_a_pass_fail_trial_to_its_verdict(run, run_json):
    assert run(*RECORD, "--pass").stdout.startswith("CONTINUE   0 failures in 1 unit\n")
    assert run_json(*RECORD, "--pass", 4)["to_go"] == 15
    assert "holds for every order" in run(*RECORD, "--tested", 5, "--failed", 1).stdout
    spared = run_json(*RECORD, "--fail", "--non-relevant", "--reason", "Rig", "--exit-code")
    assert (spared["exposure"], spared["failures"], spared["next_failure_rejects"]) == (10, 1, True)
    verdict = run_json(*RECORD, "--tested", 12, "--failed-at", 11, "--exit-code", status=10)
    assert (verdict["exposure"], verdict["failures"], verdict["entry"]) == (20, 1, 5)
    assert "after the verdict" in run(*RECORD, "--fail", "--exit-code", status=10).stdout


def test_an_amendment_says_loudly_that_it_changed_the_verdict(run):
    run(*RECORD, "--fail")
    run(*RECORD, "--fail", "--exit-code", status=11)
    amend = ("trial", "amend", "units.trial", 2, "--by", "Quality engineer", "--reason")
    shown = run(*amend, "Rig fault", "--non-relevant", "--exit-code").stdout
    assert shown.startswith("*** VERDICT CHANGED ***\nEntry 3, an amendment, changed the verdict from REJECT")
    assert "By Quality engineer" in shown
    back = run(*amend, "The rig was sound", "--relevant", "--json")
    assert json.loads(back.stdout)["changed_verdict"]
    assert "VERDICT CHANGED" in back.stderr
    assert "VERDICT CHANGED" not in run(*amend, "Analysed", "--action", "New seal").output
    assert run("trial", "status", "units.trial").stderr.count("changed the verdict") == 2


def test_a_failure_on_the_accept_point_says_so_loudly(run):
    run(*TIMED, "--exposure", 40, "--fail")
    run(*TIMED, "--exposure", 100, "--exit-code", status=10)
    shown = run(*TIMED, "--exposure", 100, "--fail", "--exit-code", status=11).stdout
    assert "VERDICT CHANGED" in shown
    assert "exactly on the accept point" in shown


def test_unit_clocks_with_timestamps(run, run_json):
    berlin = ("--time-zone", "Europe/Berlin")
    run(*TIMED, "--unit", "A", "--event", "start", "--clock", "2026-03-28 12:00", *berlin)
    answer = run_json(*TIMED, "--unit", "B", "--event", "Start", "--clock", "29 March 2026 12:00", *berlin)
    assert (answer["exposure"], answer["accept_clock"]) == (23, "2026-03-31T02:30:00+02:00")
    run(*TIMED, "--unit", "B", "--fail", "--clock", "2026-03-29T12:00Z")
    status = run_json("trial", "status", "hours.trial")
    assert [(unit["unit"], unit["time"]) for unit in status["units"]] == [("A", 25), ("B", 2)]
    assert status["outlook"]["bad"]["accept_probability"] == pytest.approx(2.718281828 ** (-73 / 20))
    assert "The time of accept has passed" in run("trial", "status", "hours.trial").stdout
    assert "in the future" in run(*TIMED, "--event", "reading", "--clock", "2199-01-01T00:00Z").stderr


def test_status_shows_users_text_as_text(run):
    run(*RECORD, "--pass", "--unit", "[bold]A", "--note", "\x1b[2Jgone")
    shown = run("trial", "status", "units.trial").stdout
    assert "[bold]A" in shown
    assert "\x1b" not in shown
    assert "Chance of accept" in shown


def test_a_rig_pipes_results_in_and_retries(run, run_json):
    pipe = ("trial", "import", "units.trial", "-", "--exit-code")
    for exposure in (1, 2):
        assert run_json(*pipe, stdin="result\npass\n")["exposure"] == exposure
    for added in (1, 0):
        assert run_json(*pipe, stdin="result,event_id\nfail,r3\n")["added"] == added
    assert "Already recorded, as entry 3" in run(*RECORD, "--fail", "--id", "r3").stdout
    run(*pipe, stdin="result\nfail\n", status=11)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_an_answer_that_cannot_be_printed_says_that_the_event_was_recorded():
    command = [sys.executable, "-m", "acceptance", *RECORD, "--pass"]
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 2
    assert ended.stderr.endswith("Do not enter it again.\nRecorded entry 1: 1 passed.\n")


def test_import_again(run):
    for rows, told in (("pass\n", "Imported 1 new row."), ("pass\nfail\n", "1 new row; 1 already")):
        Path("log.csv").write_text(f"result\n{rows}")
        assert told in run("trial", "import", "units.trial", "log.csv").stdout


def test_export(run, run_json, refused):
    export = ("trial", "export", "units.trial")
    assert run_json(*export)["events"] == []
    run(*RECORD, "--fail", "--note", "=1+1")
    assert ",'=1+1," in run(*export).stdout
    for name in ("a.csv", "a.json", "a.jsonl"):
        run(*export, "-o", name)
    assert json.loads(Path("a.json").read_text()) == run_json(*export)
    assert run_json("decide", "units.json", "a.csv")["failures"] == 1
    assert len(Path("a.jsonl").read_text().splitlines()) == 2
    assert "never written over" in refused(*export, "-o", "units.trial", "--format", "csv")
    assert "no format 'xlsx'" in refused(*export, "-o", "a.xlsx")


def test_verify_names_an_edited_entry(run, run_json, refused):
    run(*RECORD, "--fail")
    head = run_json(*RECORD, "--pass")["head"]
    assert head in run("verify", "units.trial", "--head", head).stdout
    tamper("units.trial", "UPDATE entries SET text = replace(text, 'failed', 'passed') WHERE entry = 1")
    assert "Entry 1 was edited" in run("verify", "units.trial", status=1).output
    assert "Entry 1 was edited" in refused("trial", "status", "units.trial")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (RECORD, "Say what happened"),
        ((*RECORD, "--pass", "-1"), "-1"),
        ((*RECORD, "--tested", 5), "how many"),
        ((*RECORD, "--tested", 5, "--failed", 6), "do not add up"),
        ((*RECORD, "--fail", "--failed", 2), "not both"),
        ((*RECORD, "--fail", "--non-relevant"), "--reason"),
        ((*RECORD, "--exposure", 5), "pass/fail trial"),
        ((*TIMED, "--fail"), "total exposure"),
        ((*TIMED, "--exposure", "1,200"), "not a number"),
        ((*TIMED, "--unit", "A", "--event", "start", "--clock", "03/04/2026 10:00"), "more than one date"),
        ((*TIMED, "--unit", "A", "--event", "start", "--clock", "10:00"), "has no date"),
        (("trial", "amend", "units.trial", 1, "--void"), "--reason"),
        (("trial", "amend", "units.trial", 1, "--void", "--reason", "x"), "no entry 1"),
        (("trial", "status", "units.json"), "not a trial"),
        (("trial", "status", "."), "not a file"),
        (("trial", "record", "none.trial", "--pass"), "does not exist"),
    ],
)
def test_bad_input(refused, arguments, message):
    before = sorted(Path().iterdir())
    assert message in refused(*arguments)
    assert sorted(Path().iterdir()) == before


@pytest.mark.parametrize(
    "arguments",
    [
        (*RECORD, "--pass", "--json"),
        (*TIMED, "--unit", "A", "--event", "start", "--clock", "2026-01-01 08:00"),
    ],
)
def test_an_undecided_record_loads_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "acceptance", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "sqlite3" in loaded
    assert not loaded & {"numpy", "scipy", "pydantic", "rich"}
