import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance.errors import AcceptanceError
from acceptance.plan.boundary import Decision
from acceptance.report.kinds.trial_checks import check_trial
from acceptance.trial.store import Trial
from tests.common import at

pytestmark = pytest.mark.usefixtures("_unsynced")


def test_an_amendment_that_changes_the_verdict_shows_both(start):
    trial = start("units")
    for keys in ({"failed": 1}, {"failed": 1, "unit": "S2"}, {"passed": 30}):
        trial.record(**keys)
    answer = trial.amend(2, "Fixture came loose", non_relevant="Fixture came loose", by="Quality engineer")
    assert (at(answer), answer.changed_verdict) == (("accept", 20, 1), True)
    record = trial.read()
    (made,) = record.amendments
    assert (made.before, made.after) == (Decision("reject", 2, 2), Decision("accept", 20, 1))
    assert (made.by, made.reason, made.event.unit) == ("Quality engineer", "Fixture came loose", "S2")
    assert made.recorded.tzinfo is not None
    assert record.lines[1].entry.event == made.original
    assert [line.standing for line in record.lines] == ["counted", "non-relevant", "counted"]
    assert "from REJECT (2 failures in 2 units) to ACCEPT" in trial.status().warnings[0]


def test_a_correction_keeps_what_it_does_not_mention(start):
    trial = start("hours")
    trial.record(unit="A", event="start", clock=0)
    trial.record(unit="A", event="failure", clock=120, note="Smoke", id="7")
    answer = trial.amend(2, "Digits swapped", clock=210)
    assert (at(answer), answer.changed_verdict) == (("continue", 210, 1), False)
    event = trial.amend(2, "Cause found", action="Fuse uprated").amendment.event
    assert (event.kind, event.clock, event.note, event.action) == ("failure", 210, "Smoke", "Fuse uprated")
    assert trial.amend(2, "It was a pause", event="stop").amendment.event.action == ""
    assert trial.record(unit="A", event="failure", clock=120, note="Smoke", id="7").added == 0


def test_a_void_entry_can_be_restored(start):
    trial = start("units")
    trial.record(passed=4, unit="Tray 1")
    assert trial.amend(1, "Entered twice", void=True).exposure == 0
    assert trial.read().lines[0][2:] == ("void", None, None, (2,))
    assert trial.amend(1, "It was not", passed=4).amendment.event.unit == "Tray 1"
    assert trial.status().exposure == 4


def test_a_missed_failure_and_restart_are_inserted(start):
    trial = start("hours")
    trial.record(unit="A", event="start", clock=0)
    assert trial.record(unit="A", event="stop", clock=4500).decision == "accept"
    first = trial.amend(2, "Found in the rig's log", insert=True, unit="A", event="failure", clock=1000)
    assert "entry 2 does not fit: unit A has not started since it failed" in first.warnings[-1]
    second = trial.amend(2, "Found in the rig's log", insert=True, unit="A", event="start", clock=1100)
    assert (at(second), second.misfits) == (("continue", 4400, 1), ())
    assert at(trial.amend(3, "Misread", clock=900)) == ("continue", 4300, 1)
    assert [line.entry.number for line in trial.read().lines] == [1, 3, 4, 2]
    assert check_trial(trial.path).passed


def test_an_amendment_can_make_the_order_of_a_batch_matter(start):
    trial = start("units")
    trial.record(passed=1)
    trial.record(passed=7, failed=1)
    left_open = trial.amend(1, "Miscounted", passed=5)
    assert (at(left_open), left_open.to_dict()["open_entries"]) == (("continue", 13, 1), [2])
    assert at(trial.amend(2, "From the test sheet", failed_at=[8])) == ("accept", 10, 0)


@pytest.mark.parametrize(
    ("entry", "reason", "keys", "message"),
    [
        (9, "Why", {"void": True}, "run from 1 to 4"),
        (0, "Why", {"void": True}, "no entry 0"),
        (4, "Why", {"void": True}, "Amend entry 3 again"),
        (3, "Why", {"void": True}, "void already"),
        (1, " ", {"void": True}, "Give the reason"),
        (1, "Why", {}, "Either void"),
        (1, "Why", {"void": True, "note": "x"}, "Either void"),
        (1, "Why", {"id": "x"}, "no event id"),
        (1, "Why", {"exposure": 100, "failed": 1}, "says that already"),
        (1, "Why", {"exposure": 150}, "is a failure"),
        (1, "Why", {"exposure": 250, "failed": 1}, "Entry 2 would no longer fit"),
        (2, "Why", {"exposure": 50}, "^The exposure runs backwards"),
        (2, "Why", {"non_relevant": "Rig"}, "Only a failure"),
    ],
)
def test_a_refused_amendment_leaves_no_trace(start, entry, reason, keys, message):
    trial = start("hours")
    trial.record(exposure=100, failed=1)
    trial.record(exposure=200)
    trial.record(exposure=300)
    head = trial.amend(3, "Wrong trial", void=True).head
    with pytest.raises(AcceptanceError, match=message):
        trial.amend(entry, reason, **keys)
    assert trial.head() == head


OUTCOMES = st.sampled_from([{"failed": 1}, {"passed": 1}, {"passed": 3}, {"passed": 7}])
STEPS = st.tuples(
    st.sampled_from(["record", "record", "void", "correct", "insert"]), st.integers(0, 50), OUTCOMES
)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.lists(STEPS, min_size=4, max_size=16))
def test_any_amendments_decide_as_the_corrected_list_does(plans, steps):
    plan, listed, ends = plans["units"], [], []
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial.start(Path(folder, "a.trial"), plan)
        for change, pick, keys in steps:
            place = pick % len(listed) if listed else None
            if change == "record" or place is None:
                answer = trial.record(**keys)
                listed.append([answer.entry, keys])
            elif change == "insert":
                answer = trial.amend(listed[place][0], "Missed", insert=True, **keys)
                listed.insert(place, [answer.entry, keys])
            elif (new := {} if change == "void" else keys) != listed[place][1]:
                answer = trial.amend(listed[place][0], "Wrong", void=not new, **new)
                listed[place][1] = new
            units = [name for _, keys in listed for name, count in keys.items() for _ in range(count)]
            failures = [number for number, name in enumerate(units, 1) if name == "failed"]
            ends.append(at(plan.decide(failure_times=failures, exposure=len(units))))
            assert at(answer) == at(trial.status()) == ends[-1]
        assert check_trial(trial.path).passed
        assert [line.entry.number for line in trial.read().lines] == [number for number, _ in listed]
