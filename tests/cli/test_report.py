from pathlib import Path

import pytest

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


def test_a_source_is_never_overwritten_by_its_report(refused, plan_file):
    before = Path("plan.json").rename("plan.html").read_bytes()
    assert "overwritten" in refused("report", "plan.html", "-o", "plan.html")
    assert Path("plan.html").read_bytes() == before


def test_bad_input(refused, plan_file):
    assert "absent.json" in refused("report", "absent.json", "-o", "plan.pdf")
    assert "--output" in refused("report", "plan.json")
    assert "does not exist" in refused("report", "plan.json", "-o", "missing/plan.pdf")
    assert "--detail 'place'" in refused("report", "plan.json", "-o", "plan.pdf", "--detail", "place")
    assert "Add --pdf" in refused(*PLAN, "--paper", "Letter")
