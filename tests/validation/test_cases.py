import pytest

from acceptance import validation
from acceptance.validation.case import Case


@pytest.mark.parametrize("topic", validation.TOPICS)
def test_every_outside_figure_agrees(topic):
    cases = list(validation.TOPICS[topic]())
    assert len(cases) >= 4
    assert [case for case in cases if not case.passed] == []


@pytest.mark.parametrize(
    ("ours", "options", "passed"),
    [
        (1.2504, {}, True),
        (1.2506, {}, False),
        (float("nan"), {}, False),
        (1.1, {"at_most": True}, True),
        (1.3, {"at_most": True}, False),
        (1.3, {"tolerance": 0.1}, True),
    ],
)
def test_a_case_can_fail(ours, options, passed):
    assert Case("", "", "1.250", ours, **options).passed is passed


def test_a_figure_that_differs_fails_the_command(run, run_json, monkeypatch):
    monkeypatch.setattr(validation, "TOPICS", {"Made up": lambda: [Case("Two and two", "", "5", 4)]})
    assert "FAILED" in run("validate", status=1).stdout
    assert run_json("validate", status=1)["passed"] is False
