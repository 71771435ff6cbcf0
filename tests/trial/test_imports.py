import pytest

from acceptance.errors import AcceptanceError
from acceptance.files.log import import_log
from acceptance.files.log_export import export
from acceptance.files.text import Upload

pytestmark = pytest.mark.usefixtures("_unsynced")


def log(rows, name="log.csv", header="result"):
    return Upload(name, "\n".join([header, *rows.split()]).encode())


def counts(receipt):
    return receipt.added, receipt.repeated, receipt.exposure


def test_a_log_that_grew_adds_only_its_new_rows(start):
    trial = start("endless")
    assert counts(import_log(trial, log("pass fail"))) == (2, 0, 2)
    head = trial.record(passed=10).head
    assert import_log(trial, log("P F", "copy/log.csv")).head == head
    assert counts(import_log(trial, log("pass fail pass"))) == (1, 2, 13)
    assert [line.entry.origin and line.entry.origin.row for line in trial.read().lines] == [2, 3, None, 4]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("pass pass fail pass", r"row 3 \(entry 2\), row 4 \(entry 3\) changed"),
        ("pass", r"lost 2 rows \(from entry 2\)"),
        ("", "lost 3 rows"),
    ],
)
def test_changed_rows_are_named(start, rows, message):
    trial = start("endless")
    head = import_log(trial, log("pass fail pass")).head
    with pytest.raises(AcceptanceError, match=message):
        import_log(trial, log(rows))
    assert trial.head() == head


@pytest.mark.parametrize("rows", ["pass,1 fail,1 pass,2 pass,9", "pass,5 fail,2 pass,2 pass,9"])
def test_a_log_may_show_its_rows_as_imported_or_as_amended(start, rows):
    trial = start("endless")
    import_log(trial, log("pass,1 fail,1 pass,2", header="result,count"))
    trial.amend(1, "Miscounted", passed=5)
    trial.amend(2, "Wrong trial", void=True)
    trial.amend(3, "Missed", insert=True, failed=2)
    assert counts(import_log(trial, log(rows, header="result,count"))) == (1, 3, 18)


def test_a_bad_row_stops_the_whole_import(start):
    trial = start("hours")
    with pytest.raises(AcceptanceError, match=r"log\.csv, row 4: The exposure runs backwards"):
        import_log(trial, log("1,reading 5,failure 4,reading", header="exposure,event"))
    assert trial.status().entries == 0


def test_a_timed_log_is_known_under_another_name(start):
    trial, header = start("hours"), "exposure,event"
    import_log(trial, log("5,failure", "week1.csv", header))
    assert counts(import_log(trial, log("5,failure 9,reading", "week2.csv", header))) == (1, 1, 9)
    assert counts(import_log(trial, log("5,failure 9,reading", "week2.csv", header))) == (0, 2, 9)
    assert counts(import_log(trial, log("12,reading", "week3.csv", header))) == (1, 0, 12)


def test_pass_fail_rows_that_may_be_a_renamed_log_are_asked_about(start):
    trial = start("endless")
    import_log(trial, log("pass fail", "monday.csv"))
    assert import_log(trial, log("pass pass pass", "other.csv")).added == 3
    grown = log("pass fail pass", "tuesday.csv")
    with pytest.raises(AcceptanceError, match=r"--as monday\.csv.*--new"):
        import_log(trial, grown)
    assert import_log(trial, grown, name="monday.csv").added == 1
    assert import_log(trial, grown, new=True).added == 3
    assert import_log(trial, grown).added == 0


def test_a_new_log_takes_over_its_name(start):
    trial = start("endless")
    import_log(trial, log("pass fail"))
    import_log(trial, log("fail"), new=True)
    assert counts(import_log(trial, log("fail pass"))) == (1, 1, 4)


def test_rows_with_ids_count_once_however_they_come(start):
    trial, header = start("endless"), "event_id,result"
    trial.record(passed=1, id="a")
    with pytest.warns(UserWarning, match="left out row 4: the event id of an earlier row"):
        assert counts(import_log(trial, log("a,pass b,fail b,fail ,pass", header=header))) == (2, 1, 3)
    assert counts(import_log(trial, log("b,fail ,pass c,pass ,pass", header=header))) == (2, 2, 5)
    for rows, message in (("b,pass", "row 2: .* entry 2"), ("x,pass x,fail", "row 3: .* row 2")):
        with pytest.raises(AcceptanceError, match=message):
            import_log(trial, log(rows, "other.csv", header))
    trial.amend(2, "Misread", passed=1)
    assert import_log(trial, log("b,pass", "other.csv", header)).added == 0


def test_a_placeholder_is_not_an_id(start):
    rows = log("-,fail -,fail n/a,fail N/A,fail", header="event_id,result")
    assert import_log(start("endless"), rows).failures == 4


def test_giving_old_rows_ids_does_not_count_them_again(start):
    trial = start("endless")
    import_log(trial, log("pass fail"))
    with pytest.raises(AcceptanceError, match="lost 2 rows"):
        import_log(trial, log("a,pass b,fail", header="event_id,result"))


def test_a_retry_is_known_although_the_clock_has_moved_on(start):
    trial = start("hours")
    first = trial.record(unit="A", event="start", clock="2026-01-01T00:00Z", id="s1")
    again = trial.record(unit="A", event="start", id="s1")
    assert (again.entry, again.added, again.repeated, again.head) == (1, 0, 1, first.head)
    with pytest.raises(AcceptanceError, match="a different event"):
        trial.record(unit="B", event="start", id="s1")


def test_results_that_were_recorded_are_not_imported_again(start):
    trial = start("units")
    head = trial.record(passed=6).head
    own = Upload("export.csv", export(trial.read()))
    with pytest.raises(AcceptanceError, match="recorded one by one"):
        import_log(trial, own)
    assert trial.head() == head
    assert import_log(trial, own, new=True).decision == "accept"


@pytest.mark.parametrize(
    ("events", "header", "rows"),
    [
        ([{"exposure": 1210, "failed": 1, "unit": "P5"}], "exposure,event", "1210,failure 6500,reading"),
        (
            [{"unit": "A", "event": "start", "clock": 0}, {"unit": "A", "event": "failure", "clock": 1210}],
            "clock,unit,event",
            "1210,A,failure 1210,A,start 6500,A,reading",
        ),
    ],
)
def test_a_failure_that_was_recorded_is_not_imported_again(start, events, header, rows):
    trial = start("hours")
    entry = [trial.record(**event).entry for event in events][-1]
    with pytest.raises(AcceptanceError, match=f"row 2: this failure is like entry {entry}"):
        import_log(trial, log(rows, header=header))
    trial.amend(entry, "It is in the log", void=True)
    receipt = import_log(trial, log(rows, header=header))
    assert (receipt.decision, receipt.exposure, receipt.failures) == ("accept", 5790, 1)
