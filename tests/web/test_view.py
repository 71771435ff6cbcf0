from datetime import UTC, datetime, timedelta

import pytest

from acceptance.web.view import view_of

NOON = datetime(2025, 3, 4, 12, tzinfo=UTC)


def after(hours):
    return NOON + timedelta(hours=hours)


def run_two_units(trial):
    trial.record(unit="A", event="start", clock=NOON)
    trial.record(unit="B", event="start", clock=NOON)
    trial.record(unit="B", event="failure", clock=after(30))
    trial.record(unit="B", event="start", clock=after(40))
    return trial


def test_the_clock_runs_and_nothing_is_written(start):
    trial = run_two_units(start("pump"))
    view = view_of(trial, after(1000) + timedelta(seconds=61))
    assert view.readouts[:2] == [("Failures", "1", ""), ("Time on test", "1,990:02:02", "h")]
    assert [view.time(unit.time) for unit in view.units] == ["1,000:01:01", "990:01:01"]
    assert (view.status.exposure, trial.status().entries) == (70, 4)


def test_a_weibull_clock_counts_each_life_by_its_age(start):
    view = view_of(run_two_units(start("seal")), after(200))
    assert view.now.exposure == pytest.approx(2.0**2 + 0.3**2 + 1.6**2)


def test_the_clock_alone_gives_no_verdict(start):
    trial = start("pump")
    trial.record(unit="A", event="start", clock=NOON)
    length = trial.plan.max_length
    assert view_of(trial, after(length - 0.001)).state == "continue"
    view = view_of(trial, after(length + 500))
    assert (view.state, view.status.decision, view.path[-1]) == ("due", "continue", (length, 0))
    trial.record(event="reading", clock=after(length + 500))
    assert view_of(trial).state == "accept"


def test_a_clock_of_numbers_or_in_the_future_stands_still(start):
    counted, ahead = start("hinge"), start("pump")
    counted.record(unit="A", event="start", clock=0)
    ahead.record(unit="A", event="start", clock=after(5))
    views = [view_of(trial, NOON) for trial in (counted, ahead)]
    assert [(view.now.exposure, view.keeps_time) for view in views] == [(0, False), (0, True)]


def test_the_path_is_that_of_the_record(start):
    trial = start("igniter")
    trial.record(passed=20, failed=2, failed_at=[4, 9])
    assert list(view_of(trial).path) == trial.read().path == [(0, 0), (4, 0), (4, 1), (9, 1), (9, 2), (22, 2)]
