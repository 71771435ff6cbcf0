"""The short cuts that a long record takes give what the long way gives."""

import tracemalloc
from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acceptance import AcceptanceError, Requirement, Trial, design_plan
from acceptance.files.log import decide_log, import_log, read_log
from acceptance.report.kinds.trial_checks import check_bytes, check_trial
from acceptance.trial.chain import Entry, Identity, Link, Origin, linked
from acceptance.trial.events import make_event

PLAN = design_plan(Requirement(p_good=1e-5, p_bad=4e-5, alpha=0.1, beta=0.1), kind="single-stage")
NOON = datetime(2026, 3, 4, 12, tzinfo=UTC)
# The same moment twice: events that are equal, and are not written alike.
MOMENTS = st.sampled_from([None, NOON, NOON.astimezone(timezone(timedelta(hours=2)))])
WORDS = st.text('a,"\\{}]é\n', max_size=3)


def results(count, failed=()):
    return "\n".join(
        ["result", *("fail" if row in failed else "pass" for row in range(1, count + 1))]
    ).encode()


@given(st.lists(st.tuples(WORDS, MOMENTS, MOMENTS, WORDS, WORDS, st.booleans()), max_size=5))
def test_an_import_is_written_and_read_as_any_entry_is(rows):
    entries = [
        Entry(number, make_event(passed=1, note=note, when=when), recorded, by, Origin(log, number, first))
        for number, (note, when, recorded, by, log, first) in enumerate(rows + rows[-1:], 1)
    ]
    previous = ""
    for entry, link in linked(entries, previous):
        assert link == entry.link(previous)
        assert Entry.read(link).to_dict() == entry.to_dict()
        previous = link.hash


@pytest.mark.parametrize(
    "body",
    [
        b'{"entry":2,"origin":["log",2,false],"event":{"passed":1}}',
        b'{"entry":1,"origin":["log",2,false],"event":{"passed":-1}}',
    ],
)
def test_an_imported_entry_that_is_wrong_is_refused(body):
    with pytest.raises(AcceptanceError, match="Entry 1 cannot be read"):
        Entry.read(Link(1, body, ""))


def test_a_log_has_the_outcome_of_its_record():
    log = results(300, failed={7, 8, 9, 10, 11})
    record = decide_log(PLAN, log)
    assert record.status.decided
    assert read_log(log, PLAN).outcome(PLAN, Identity.of(PLAN)) == (record.status, record.units)


def test_amendments_and_imports_reach_across_a_long_record(tmp_path):
    trial = Trial.start(tmp_path / "long.trial", PLAN)
    import_log(trial, results(2500, failed={1000}), name="log")
    trial.amend(1000, "It passed", passed=1, by="A")
    trial.amend(1001, "It failed", failed=1, by="A")
    receipt = import_log(trial, results(2600, failed={1001}), name="log")
    assert (receipt.added, receipt.repeated, receipt.exposure) == (100, 2500, 2600)
    assert receipt.failure_times == trial.read().status.failure_times == (1001,)
    assert check_trial(trial.path).passed
    assert check_bytes(trial.read().to_bytes()).passed


def test_a_verdict_among_passes_is_replayed_at_its_entry(tmp_path):
    plan = design_plan(Requirement(p_good=0.001, p_bad=0.01, alpha=0.1, beta=0.1), kind="single-stage")
    trial = Trial.start(tmp_path / "long.trial", plan)
    import_log(trial, results(700))
    receipt = trial.amend(650, "It failed", failed=1, by="A")
    assert (receipt.decision, receipt.decided_by) == ("accept", plan.boundary.accept_at[0])
    assert receipt.late == 700 - receipt.decided_by
    assert check_trial(trial.path).passed


def test_a_long_log_with_a_bad_row_adds_nothing(tmp_path):
    plan = design_plan(Requirement(mtbf_good=2e6, mtbf_bad=1e6, alpha=0.1, beta=0.1), kind="single-stage")
    trial = Trial.start(tmp_path / "long.trial", plan)
    before = trial.path.read_bytes()
    rows = [f"{hours},reading" for hours in (*range(1, 12_000), 5)]
    with pytest.raises(AcceptanceError, match="row 12001: The exposure runs backwards"):
        import_log(trial, "\n".join(["exposure,event", *rows]).encode())
    assert trial.path.read_bytes() == before


@pytest.mark.slow
def test_a_long_record_is_not_held_in_memory(tmp_path):
    trial, count = Trial.start(tmp_path / "long.trial", PLAN), 12_000
    import_log(trial, results(3), name="warming up")
    tracemalloc.start()
    try:
        import_log(trial, results(count))
        passed = check_trial(trial.path).passed
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert passed
    assert peak < 150 * count  # An entry alone takes more bytes than that.
