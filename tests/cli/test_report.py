from pathlib import Path

import pytest

SAMPLE = Path(__file__).parents[1] / "samples" / "report-decision-format-1.pdf"
PLAN = ("plan", "--p-good", "2%", "--p-bad", "20%", "--alpha", "10%", "--beta", "10%")


@pytest.fixture
def plan_file(run):
    run(*PLAN, "-o", "plan.json")


def test_a_trial_with_the_laboratorys_standing_settings(run, plan_file, monkeypatch):
    monkeypatch.setenv("ACCEPTANCE_LAB_NAME", "North Lab")
    run("trial", "start", "t.trial", "--plan", "plan.json")
    result = run("report", "t.trial", "-o", "t.html", "--detail", "place=Hall 2", "--checked-by", "A checker")
    assert (result.stdout, result.stderr) == ("", "Wrote t.html\n")
    page = Path("t.html").read_text(encoding="utf-8")
    assert all(f">{text}<" in page for text in ("Decision record", "North Lab", "Hall 2", "A checker"))
    run(*PLAN)  # A standing setting asks for no report.


def test_a_report_is_set_afresh_from_its_attachments(run, refused):
    run("report", SAMPLE, "-o", "fresh.html")
    assert ">accept<" in Path("fresh.html").read_text(encoding="utf-8")
    Path("copy.pdf").write_bytes(SAMPLE.read_bytes())
    assert "overwritten" in refused("report", "copy.pdf", "-o", "copy.pdf")
    Path("cut.pdf").write_bytes(SAMPLE.read_bytes()[:5000])
    assert "does not verify" in refused("report", "cut.pdf", "-o", "fresh.pdf")


def test_bad_input(refused, plan_file):
    assert "absent.json" in refused("report", "absent.json", "-o", "plan.pdf")
    assert "--output" in refused("report", "plan.json")
    assert "does not exist" in refused("report", "plan.json", "-o", "missing/plan.pdf")
    assert "--detail 'place'" in refused("report", "plan.json", "-o", "plan.pdf", "--detail", "place")
    assert "Add --pdf" in refused(*PLAN, "--paper", "Letter")
