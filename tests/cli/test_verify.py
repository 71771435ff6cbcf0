from pathlib import Path

import pikepdf

from tests.common import SAMPLES

SAMPLE = SAMPLES / "report-decision-format-1.pdf"


def test_it_lists_each_check_and_says_what_they_do_not_show(run):
    output = run("verify", SAMPLE).stdout
    assert "ok     Printed verdict  The pages print ACCEPT" in output
    assert "VERIFIED" in output
    assert "does not show who wrote it" in output


def test_a_mismatch_exits_1(run, run_json):
    with pikepdf.open(SAMPLE) as pdf:
        del pdf.pages[1]
        pdf.save("short.pdf")
    assert "FAILED Pages" in run("verify", "short.pdf", status=1).stdout
    result = run_json("verify", "short.pdf", status=1)
    assert (result["passed"], result["kind"]) == (False, "decision")
    assert result["checks"][1].keys() == {"name", "status", "message"}


def test_a_trial_and_its_known_head(run, run_json):
    run("plan", "--p-good", "2%", "--p-bad", "20%", "--alpha", "10%", "--beta", "10%", "-o", "plan.json")
    run("trial", "start", "t.trial", "--plan", "plan.json")
    head = run_json("trial", "record", "t.trial", "--pass")["head"]
    assert head in run("verify", "t.trial").stdout
    assert run_json("verify", "t.trial", "--head", head)["kind"] == "trial"
    assert "No entry has the hash" in run("verify", "t.trial", "--head", "0" * 64, status=1).stdout


def test_what_cannot_be_verified(refused):
    Path("report.html").write_text("<!DOCTYPE html>")
    assert "carries no evidence" in refused("verify", "report.html")
    assert "absent.pdf could not be read" in refused("verify", "absent.pdf")
    assert "hexadecimal" in refused("verify", SAMPLE, "--head", "12")
