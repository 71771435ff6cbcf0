import csv
import io
import json
from datetime import datetime

import pytest
from openpyxl import Workbook

from acceptance.errors import AcceptanceError
from acceptance.files.log import decide_log, read_log
from acceptance.files.log_export import export
from acceptance.files.table import TableOptions
from acceptance.plan.assess import assess
from acceptance.plan.boundary import Stage
from acceptance.plan.requirement import Requirement
from acceptance.trial.store import Trial

UNITS = assess(Requirement(p_good=0.01, p_bad=0.05), [Stage(132, 3, 4)], "staged")
HOURS = assess(Requirement(mtbf_good=3000, mtbf_bad=1000), [Stage(9300, 5, 6)], "staged")


def position(plan, text, **options):
    options = TableOptions(notify=pytest.fail, **options)
    status = decide_log(plan, text if isinstance(text, bytes) else text.encode(), options).status
    return status.exposure, status.failures


@pytest.mark.parametrize(
    "text",
    [
        "result\npass\npass\nfail\npass",
        "Serial;Outcome;Qty\r\nA;OK;2\r\nB;NG;\r\nC;ok;1\r\n",
        "result,count\npass,3\nfail,0\nfail,1",
        "Failed\n0\n0\n1\n0",
        "tested,failed\n1,0\n3,1",
        "passed,failed\n3,1",
        "tested,failed,failed_at\n4,1,3",
        "result,non_relevant\npass,\npass,no\nfail,No\nfail,Rig fault\npass,-",
        "result,when,note\npass,2026-03-01,\npass,,x\nfail,2026-03-02 10:00,\npass,,",
    ],
)
def test_pass_fail_logs(text):
    assert position(UNITS, text) == (4, 1)


@pytest.mark.parametrize(
    "text",
    [
        "exposure,event\n20,failure\n50.5,reading",
        "Total time (h);Status\n20;Failed\n50,5;Reading",
        "exposure,unit,event,timestamp\n20,A,failure,2026-03-01 10:00\n50.5,,reading,2026-03-02 10:00",
        "exposure,event,count\n20,failure,1\n50.5,reading,",
        "clock,unit,event\n0,1,start\n0,2,start\n20,1,failure\n30.5,,reading",
        "Hours,Serial,Event\n10,A,on\n60.5,A,failed",
        "clock,unit,event\n2026-03-28T12:00+01:00,A,start\n2026-03-30T15:30+02:00,A,failure",
    ],
)
def test_timed_logs(text):
    assert position(HOURS, text) == (50.5, 1)


def test_times_without_a_zone_need_one_over_a_clock_change():
    text = "clock,unit,event\n2026-03-28 12:00,A,start\n2026-03-29 12:00,A,stop"
    assert position(HOURS, text, time_zone="Europe/Berlin") == (23, 0)
    with pytest.raises(AcceptanceError, match="--time-zone"):
        position(HOURS, text)


def test_a_workbook():
    book, data = Workbook(), io.BytesIO()
    for row in (
        ["Clock", "Unit", "Event"],
        [datetime(2026, 7, 1, 8), 7, "Start"],
        [datetime(2026, 7, 2, 9), 7, "Failure"],
    ):
        book.active.append(row)
    book.save(data)
    assert position(HOURS, data.getvalue(), time_zone="UTC") == (25, 1)


def test_a_log_with_no_rows_is_a_trial_not_yet_begun():
    assert position(UNITS, "result\n") == position(HOURS, "clock,unit,event\n") == (0, 0)


def test_a_bare_time_is_read_as_the_total_and_says_so():
    remarks = []
    log = read_log(b"time,event\n5,failure", HOURS, TableOptions(notify=remarks.append))
    assert log.events[0].exposure == 5
    assert "total time on test" in remarks[0]


@pytest.mark.parametrize(
    ("plan", "text", "message"),
    [
        (UNITS, "result\npass\nmaybe", "row 3"),
        (UNITS, "result\n1\n0", "--one-means"),
        (UNITS, "count,failed\n20,1", "tested and failed"),
        (UNITS, "tested,failed\n2,3", "row 2: the results do not add up"),
        (UNITS, "tested,passed,failed\n5,3,1", "do not add up"),
        (UNITS, "result,non_relevant\nfail,yes", "Write the reason"),
        (UNITS, "result,non_relevant\npass,Rig", "row 2: Only a failure"),
        (UNITS, "result,standing\n,void\n,counted", "row 3: the row needs"),
        (UNITS, "exposure,event\n5,failure", "result"),
        (HOURS, "time,status\n5,failure\n9,failure", "exposure"),
        (HOURS, "exposure (min),event\n5,failure", "is in min"),
        (HOURS, "exposure,event\n5,start", "needs a clock"),
        (HOURS, "exposure,event\n-5,reading", "row 2: exposure is -5"),
        (HOURS, "exposure,event,count\n5,failure,0", "cannot have 0 failures"),
        (HOURS, "clock,unit,event\n5,,start", "names no unit"),
        (HOURS, "clock,unit,event,count\n0,A,start,5", "row 2"),
        (HOURS, "clock,unit,event\n5,A,start\n4,A,stop", "row 3: The clock runs backwards"),
    ],
)
def test_refusals(plan, text, message):
    with pytest.raises(AcceptanceError, match=message):
        decide_log(plan, text.encode(), TableOptions(notify=lambda _: None))


@pytest.mark.parametrize("note", ["=1+1", "+1", "-2+3", "@SUM(A1)", "'=1", "＝1", "\t=1", 'a,"b"\n=c', "Ёж"])
def test_exported_text_stays_text_and_reads_back(tmp_path, note):
    trial = Trial.start(tmp_path / "a.trial", UNITS)
    trial.record(failed=1, note=note, unit=note, action=note, id=note, by=note)
    data = export(trial.read())
    (row,) = csv.DictReader(io.StringIO(data.decode(), newline=""))
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@", "＝")) for cell in row.values())
    assert read_log(data, UNITS).events == [trial.read().lines[0].event]


def test_an_export_shows_every_amendment_and_decides_as_the_trial_does(tmp_path):
    trial = Trial.start(tmp_path / "a.trial", UNITS)
    trial.record(passed=1000, failed_at=[3, 900])
    trial.amend(1, "Wrong trial", void=True)
    trial.record(passed=18, failed_at=[3, 7])
    trial.record(failed=1)
    trial.amend(4, "Rig fault", non_relevant="Rig fault")
    record = trial.read()
    assert position(UNITS, export(record)) == (20, 2)
    rows = list(csv.DictReader(io.StringIO(export(record).decode())))
    assert [row["standing"] for row in rows] == ["void", "counted", "non-relevant"]
    assert "1,000 passed, 2 failed" in rows[0]["amendments"]
    assert json.loads(export(record, "json")) == json.loads(json.dumps(record.to_dict()))
