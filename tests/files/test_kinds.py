"""A made-up file of each kind that people keep. The right answers are worked out by hand beside them."""

import math
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance.errors import AcceptanceError
from tests.files.laboratory import hours, lives, offered, units

INF = math.inf
TWO_AND_ONE = [(120, 120), (340, 340), (500, INF)]
WEEKS = ("2025-06-02", "2025-06-09", "2025-06-16")


def dated(text):
    return text.format(*WEEKS)


PASS_FAIL = [
    ("Serial,Result / A1,Fail / A1 (retest),Pass / A2,Pass", (2, 1)),
    ("Serial,Result,Seal test / A1,Done,Pass / A2,Done,Fail", (2, 1)),
    ("Tested,Passed,Failed,Yield / 10,10,0,100% / 12,11,1,92% / 22,21,1,95% / 5,5,0,100%", (49, 2)),
    ("Day,Tested,Failed,Yield / Mon,10,0,100% / Tue,12,1,92% / ,22,1,95%", (22, 1)),
    ("Part,Judgement / A1,Accept / A2,Reject / A3,Accept", (3, 1)),
    ("Nr;Befund / 1;i.O. / 2;n.i.O. / 3;i. O.", (3, 1)),
    ("Barcode,Hi-pot 1.5 kV / A1,Passed / A2,Failed / A3,Passed", (3, 1)),
    ("Board,Xyz,Volts / A1,PASS,1.2 / A2,FAIL,1.9 / A3,PASS,1.1", (3, 1)),
    ("A1,Passed / A2,Failed / A3,Passed", (3, 1)),
    ("Serial,Passed / A1,pass / A2,fail / A3,pass", (3, 1)),
    ("Serial,Status,Leak check / A1,Done,Pass / A2,Done,Fail / A3,Done,Pass", (3, 1)),
    ("Serial,Status,Leak check / A1,OK,OK / A2,OK,NOK / A3,OK,OK", (3, 1)),
    ("Serial,Result,Status / A1,5.98,Pass / A2,4.10,Fail / A3,6.01,Pass", (3, 1)),
    ("Serial,Visual,Leak,Result / A1,Pass,Pass,Pass / A2,Pass,Fail,Fail / A3,Pass,Pass,Pass", (3, 1)),
    ("DUT,Outcome / A1,Passed / A2,Aborted / A2,Failed / A3,Error / A4,Skipped / A5,Passed", (3, 1)),
    ("Key: LK = failed by leaking / SN,Result / A1,Pass / A2,LK", (2, 1)),
    ("SN,Try,Result / A1,1,Fail / A1,2,Pass / A2,1,Pass / A3,1,Pass / A2,2,Pass", (3, 1)),
    ("SN,Retest?,Result / A1,,Pass / A2,,Pass / A1,Y,Fail", (2, 1)),
    ("SN,Result,Why / A1,Fail, / A1,Pass,re-test after repair / A2,Pass,", (2, 1)),
    ("SN,Result / -,Pass / -,Pass / n/a,Pass / n/a,Pass", (4, 0)),
    ("Result,No. of units / Pass,20 / Fail,1 / Pass,5", (26, 1)),
    ("Lot,Qty inspected,Qty rejected,Reject rate (%) / L1,10,0,0 / L2,20,1,5", (30, 1)),
    ("Lot,Started,Good / A,10,10 / B,10,7", (20, 3)),
    ("Lot,Qty,Failed / L1,10,0 / L2,20,2", (30, 2)),
    ("Tray,Good,Bad / T1,10,0 / T2,19,1", (30, 1)),
    ("Lot,Tested,Failed / L1,10,0 / L2,20,1 / ,30,1", (30, 1)),
    ("Lot,Tested,Failed / L1,10,0 / L2,20,1 / All 2 lots,30,1", (30, 1)),
    ("Lot,Tested,Failed / L1,10,0 / L2,20,0 / L3,30,0", (60, 0)),
    ("Lot,Tested,Failed / 1,10,0 / 2,20,0 / 3,30,0", (60, 0)),
    ("Lot,Tested,Failed / L1,10,0 / L2,20,0 / Avg.,15,0", (30, 0)),
]
TIMED = [
    ("Unit,Hours at start,Hours now,Result / A,5000,5100,Pass / B,6000,6150,Fail", (250, 1)),
    ("Unit,Hours,Status,Failure mode / A,10,Failed,Leak / B,20,Running,none", (30, 1)),
    ("Week,Hours this week,Breakdowns / 1,100,0 / 2,90,1 / 3,110,0", (300, 1)),
    ("Entry,Total hours,Event / E1,100,reading / E2,150,failure / E3,170,reading", (170, 1)),
    (
        dated(
            "Date,Total hours,Event / {0},1210,failure / 2025-06-20,1900,reading / 2025-08-20,2640,reading"
        ),
        (2640, 1),
    ),
    (dated("From,To,Unit-hours,Failures / {0},{1},672,0 / {1},{2},680,1"), (1352, 1)),
    (
        dated("Date,Pump,Hour meter,Failures / {0},N,100,0 / {0},S,110,0 / {1},N,260,0 / {1},S,270,1"),
        (320, 1),
    ),
    (dated("Time stamp,DUT,Action / {0} 08:00,A,Start / {1} 08:00,A,Fail"), (168, 1)),
    ("Unit,Meter 26 May,Meter 2 June,Status / A,10,170,ok / B,20,120,failed", (260, 1)),
    ("Unit,Run hours,Outcome / A,100,Failed / B,200,Failed / C,300,Failed", (600, 3)),
    ("S/N;Betriebsstunden;Ergebnis / A;100,5;i.O. / B;200;Ausfall", (300.5, 1)),
    ("Fan,Cumulative hours,Result / F1,100,Pass / F2,200,Fail / F3,300,Pass", (600, 1)),
    ("Hours,Status / 100,Failed / 200,Suspended / 300,Suspended", (600, 1)),
    ("Hours,Qty,Result / 100,2,Fail / 200,3,Pass", (800, 2)),
    ("Serial,Test time (min),Failed? / A,600,yes / B,1200,no", (30, 1)),
    ("Serial,Hours,Failures / A,100,0 / B,200,2 / C,50,0", (350, 2)),
    ("Serial,Hours,Result / A,100,Pass / B,200,Fail / ,300,", (300, 1)),
    ("Serial,Meter start,Meter end,Result / A,1000,1100,Pass / B,40,240,Fail", (300, 1)),
    (dated("Serial,Start,End,Hours run,Result / A,{0},{1},100,Pass / B,{0},{2},200,Fail"), (300, 1)),
    ("Week,Hours this week,Failures / 1,100,0 / 2,200,1 / 3,300,0", (600, 1)),
    (dated("Week ending,Weekly hours,Failures / {2},300,0 / {1},200,1 / {0},100,0"), (600, 1)),
    ("Month,Hours,Failures / Jan,300,0 / Feb,200,1 / Mar,310,0 / Apr,250,0 / May,260,0", (1320, 1)),
    ("Week,Unit,Hours per week,Status / 1,A,100,ok / 1,B,110,ok / 2,A,50,failed / 2,B,120,ok", (380, 1)),
    ("Week,Hours this week,Cumulative hours,Failures / 1,100,100,0 / 2,200,300,1 / 3,150,450,0", (450, 1)),
    ("Week,Hours so far,Failures so far / 1,100,0 / 2,200,1 / 3,300,1", (300, 1)),
    ("Week,Total hours,Event / 1,100,reading / 2,200,failure / 3,300,reading", (300, 1)),
    ("Exposure (days),Event / 2,failure / 10,reading", (240, 1)),
    (
        dated(
            "Read on,Rig,Counter (h),State / {0},R1,1000,ok / {0},R2,50,ok / "
            "{1},R1,1160,ok / {1},R2,150,failed / {2},R1,1320,ok / {2},R2,150,failed"
        ),
        (420, 1),
    ),
    (
        dated(
            "Date,Unit,Meter,Status / {0},A,10,start / "
            "{1},A,170,ok / {2},A,330,ok / {0},B,5,start / {1},B,105,failed"
        ),
        (420, 1),
    ),
    (
        dated(
            "Date,Unit,Hour meter,Status,Note / {0},A,900,ok, / {1},A,1060,ok, / "
            "{1},A,12,ok,meter replaced / {2},A,172,ok,"
        ),
        (320, 0),
    ),
    (
        dated(
            "Date,Unit,Hour meter,Status,Note / {0},A,900,ok, / {1},A,100,ok,New meter from 0 / {2},A,260,ok,"
        ),
        (260, 0),
    ),
    (
        dated(
            "Date,Unit,Hours on test,Status / {0},A,160,ok / {0},B,150,ok / {1},A,320,ok / {1},B,200,failed"
        ),
        (520, 1),
    ),
    (
        dated(
            "Date,Meter A,Meter B,Temperature,Failures / {0},10,20,21,0 / {1},170,120,23,1 / {2},330,120,22,0"
        ),
        (420, 1),
    ),
    (dated("Hour meters / Date,101,102 / {0},10,20 / {1},170,120 / {2},330,failed"), (420, 1)),
    (dated("Date,North (h),South (h),Failures / {0},0,0,0 / {1},160,100,1 / {2},320,100,0"), (420, 1)),
    (dated("Date,Hour meter,Failures / {0},5000,0 / {1},5160,1 / {2},5300,0"), (300, 1)),
    ("Hours in each week / Week,Rig 1,Rig 2,Failures / 1,160,150,0 / 2,160,90,1", (560, 1)),
    (dated("Unit,Date in,Date out,Outcome / A,{0},{2},Survived / B,{0},{1},Failed"), (504, 1)),
    (
        dated("Unit,Started,Stopped,Status / A,{0},,running / B,{0},{1},Failed / C,{1},{2},Completed"),
        (672, 1),
    ),
    (dated("Unit,Installed,Failed on,Removed on / A,{0},,{2} / B,{0},{1},"), (504, 1)),
    (dated("SN,Start date,Start time,End date,End time,Result / A,{0},08:00,{1},20:00,Fail"), (180, 1)),
    (dated("SN,Start,End,Downtime (h),Result / A,{0},{1},8,Pass / B,{0},{1},,Fail"), (328, 1)),
    (dated("SN,Start,End,Hours per day,Result / A,{0},{1},8,Pass / B,{0},{2},10,Fail"), (196, 1)),
]
LIFE = [
    (dated("Commissioned,Replaced on / {0},{1}"), [(7, 7)]),
    ("Hours / 120 / 500+ / 340", TWO_AND_ONE),
    ("Hours,State / 120,F / >500,S / 340,F", TWO_AND_ONE),
    ("F,S / 120,500 / 340,", TWO_AND_ONE),
    ("Cycles/1000,State / 0.12,F / 0.34,F / 0.5,S", TWO_AND_ONE),
    (dated("Installed,Last seen working,Found failed / {0},{1},{2} / {0},{2},"), [(7, 14), (14, INF)]),
    ("120 / 340 / 77.5", [(77.5, 77.5), (120, 120), (340, 340)]),
    ("Bearing lives / 120 / 340", [(120, 120), (340, 340)]),
    ("120,F / 340,F / 500,S", TWO_AND_ONE),
    ("Sample,Nf,Xyz / 1,120,broken / 2,340,broken / 3,500,runout", TWO_AND_ONE),
    ("Hours,Suspended / 120, / 340, / 500,x", TWO_AND_ONE),
    ("Hours,Still running? / 120,no / 340,no / 500,yes", TWO_AND_ONE),
    ("Hours,Failures / 340,1 / 500,0 / 120,1", TWO_AND_ONE),
    ("# flag: 1 = failed, 0 = suspended / time,status / 120,1 / 340,1 / 500,0", TWO_AND_ONE),
    ("Hours,Status,Result / 120,Closed,Fail / 340,Closed,Fail / 500,Closed,Pass", TWO_AND_ONE),
    ("Hours,Lot,State / 120,A,F / 340,B,F / 500,A,S", TWO_AND_ONE),
    ("Failure times (h),Suspension times (h) / 120,500 / 340,", TWO_AND_ONE),
    ("Time to failure,Survivors / 120,500 / 340,", TWO_AND_ONE),
    (
        "Failed at,Qty failed,Suspended at,Qty suspended / 120,2,500,1 / ,,600,1",
        [(120, 120)] * 2 + [(500, INF), (600, INF)],
    ),
    ("State F or S,Time to F or S (Hr),Subset ID / F,120,a / F,340,b / S,500,a", TWO_AND_ONE),
    (
        "Last Inspected (Hr),State F or S,State End Time (Hr) / 0,F,120 / 120,F,340 / 0,S,500",
        [(0, 120), (120, 340), (500, INF)],
    ),
    (
        "Number in State,Last Inspected,State End Time / 2,100,200 / 1,200,300",
        [(100, 200)] * 2 + [(200, 300)],
    ),
    ("Hours from,Hours to,Number of units / 0,100,1 / 100,,2", [(0, 100), (100, INF), (100, INF)]),
    ("Hours,Censoring / 100,left / 200,exact / 300,right", [(0, 100), (200, 200), (300, INF)]),
    ("kcycles,Status / 0.12,F / 0.34,F / 0.5,S", TWO_AND_ONE),
    ("Cycles (x100),Status / 1.2,F / 3.4,F / 5,S", TWO_AND_ONE),
    ("Life (10^3 h),Status / 0.12,F / 0.34,F / 0.5,S", TWO_AND_ONE),
    ("Hours (thousands),Status / 0.12,F / 0.34,F / 0.5,S", TWO_AND_ONE),
    ("Cycles x 1000,Status / 0.12,F / 0.34,F / 0.5,S", TWO_AND_ONE),
    ("lower (h),upper (min) / 1,90", [(1, 1.5)]),
    (dated("Asset,Commissioned,Failed on,As of / A,{0},{1},{2} / B,{0},,{2}"), [(7, 7), (14, INF)]),
    (dated("Asset,In service,Removed,Status / A,{0},{1},Failed / B,{0},{2},Working"), [(7, 7), (14, INF)]),
    (dated("Start,End,Hours,Status / {0},{1},120,F / {0},{2},340,F / {0},{2},500,S"), TWO_AND_ONE),
]
KINDS = [
    (read, *case) for read, cases in ((units, PASS_FAIL), (hours, TIMED), (lives, LIFE)) for case in cases
]


@pytest.mark.parametrize(("read", "content", "answer"), KINDS, ids=[kind[1][:60] for kind in KINDS])
def test_a_file_that_settles_its_meaning_is_read(read, content, answer):
    said = []
    assert read(content, said=said) == answer
    assert said[-1].startswith("Read ")


QUESTIONS = [
    (hours, "Unit,Hours,Status,Remarks / A,10,Removed,bearing seized / B,20,Running,", [(30, 0)]),
    (hours, "Unit,Hours,Status,Failure mode / A,10,Completed,Leak / B,20,Completed,None", [(30, 0)]),
    (hours, "Unit,Hour meter,Result / A,510,Pass / B,610,Pass", [(1120, 0)]),
    (units, "SN,Attempts,Result / A,1,Pass / B,2,Pass / C,1,Pass", [(3, 0)]),
    (units, "SN,Final result,First pass / A,Pass,Y / B,Pass,N / C,Pass,Y", [(3, 0)]),
    (units, "Lot,Tested,Failed,Reworked / A,20,0,2 / B,20,0,0", [(40, 0)]),
    (units, "SN,Result / 007,Pass / 7,Pass / 107,Pass / 17,Pass", [(4, 0), (3, 0)]),
    (hours, "Serial,Hours,State,Trips / A,100,running,0 / B,200,running,2", [(300, 2), (300, 0)]),
    (
        hours,
        "Week,Cumulative hours,Stoppages / 1,100,0 / 2,200,2 / 3,300,0",
        [(300, 2), (300, 0)],
    ),
    (lives, "Hours,Comment / 120, / 340, / 500,did not fail", [TWO_AND_ONE]),
    (hours, "Total time,Status / 612,Fail / 845,OK / 900,OK", [(900, 1), (2357, 1), (2357, 1)]),
    (hours, "Serial,Hours,Remarks / A1,612,failed / A2,845, / A3,900,", [(2357, 1), (2357, 0)]),
    (units, "SN,Result / A1,Pass / A1,Pass / A2,Fail", [(3, 1), (2, 1)]),
    (units, "Tag,Result / " + " / ".join(f"K{n},Pass" for n in (1, 2, 3, 3, 4, 5)), [(6, 0), (5, 0), (6, 0)]),
    (units, "SN,Visual,Seal / A1,Pass,Pass / A2,Pass,Fail", [(2, 0), (2, 1)]),
    (units, "SN,Result,Seal / A1,Pass,Pass / A2,Pass,Fail", [(2, 0), (2, 1)]),
    (units, "SN,Status,Leak / A1,OK,no / A2,OK,yes / A3,OK,no", [(3, 0), (3, 2), (3, 1)]),
    (units, "SN,Verdict / A1,Pass / A2,Weeps", [(2, 1), (2, 0), (1, 0)]),
    (units, "Result,Units / Pass,20 / Fail,1 / Pass,3", [(24, 1), (3, 1)]),
    (units, "Tested,Failed / 10,0 / 12,0 / 22,0", [(22, 0), (44, 0)]),
    (hours, "Week,Hours,Failures / 1,100,0 / 2,200,1 / 3,300,0", [(300, 1), (600, 1)]),
    (hours, "Week,Total hours,Event / 1,300,reading / 2,350,failure / 3,400,reading", [(400, 1), (1050, 1)]),
    (hours, "Week,Hours this week,Failures / 1,100,0 / 2,200,1 / 3,300,1", [(600, 2), (600, 1)]),
    (hours, "Week,Hours this week,Units running,Failures / 1,100,4,1 / 2,100,3,0", [(700, 1), (200, 1)]),
    (
        hours,
        "Serial,Powered hours,Chamber hours,Result / A,100,150,Pass / B,200,210,Fail",
        [(300, 1), (360, 1)],
    ),
    (
        hours,
        dated("Date,Unit,Hours,Status / {0},A,50,ok / {1},A,150,ok"),
        [(150, 0), (200, 0), (100, 0), (150, 0)],
    ),
    (
        hours,
        dated("Date,Unit,Meter,Status / {0},A,900,ok / {1},A,100,ok / {2},A,260,ok"),
        [(260, 0), (160, 0)],
    ),
    (hours, dated("Date,Meter 1,Meter 2 / {0},10,20 / {1},170,120"), [(260, 0)]),
    (hours, dated("SN,Start,End,Result / A,{0},{1},Pass / B,2024-06-02,{1},Pass"), [(9096, 0), (336, 0)]),
    (
        lives,
        "Hours,Xyz / 1,a / 5,b / 3,a",
        [[(1, 1), (3, 3), (5, INF)], [(1, INF), (3, INF), (5, 5)], [(1, 1), (3, 3), (5, 5)]],
    ),
    (
        lives,
        "Hours,Xyz / 1, / 5,# / 3,",
        [[(1, INF), (3, INF), (5, 5)], [(1, 1), (3, 3), (5, INF)], [(1, 1), (3, 3), (5, 5)]],
    ),
    (lives, "Hours,Cycles / 10,300 / 20,700", [[(10, 10), (20, 20)], [(300, 300), (700, 700)]]),
    (lives, "Time,Miles / 10,300 / 20,700", [[(10, 10), (20, 20)], [(300, 300), (700, 700)]]),
]


@pytest.mark.parametrize(("read", "content", "answers"), QUESTIONS, ids=[case[1][:60] for case in QUESTIONS])
def test_a_file_that_does_not_is_refused_with_flags_that_give_each_reading(read, content, answers):
    assert sorted(offered(read, content).values()) == sorted(answers)


def test_counts_with_one_header_are_placed_by_the_user():
    content = "Failed at,Qty,Suspended at,Qty / 120,2,500,1 / ,,600,1"
    flags = "--column failure_count=2 --column suspension_count=4"
    with pytest.raises(AcceptanceError, match=flags):
        lives(content)
    assert lives(content, flags) == [(120, 120), (120, 120), (500, INF), (600, INF)]


def test_a_bare_list_with_decimal_commas_is_not_two_columns():
    with pytest.raises(AcceptanceError, match="one number:  --decimal comma"):
        lives("12,5 / 13,25")
    assert lives("12,5 / 13,25", "--decimal comma") == [(12.5, 12.5), (13.25, 13.25)]


@pytest.mark.parametrize(
    ("read", "content", "answer", "warning"),
    [
        (units, "unit,result / A,pass / A,pass", (2, 0), "give --assume retests"),
        (
            hours,
            "exposure,event,trips / 10,reading,0 / 20,reading,2",
            (20, 0),
            "did not read the column 'trips'",
        ),
        (units, "tested,failed / 10,0 / 12,0 / 22,0", (22, 0), "give --assume last-row-data"),
        (hours, "clock,unit,event / 2024-06-02,A,start / 2025-06-03,A,stop", (8784, 0), "366 days from"),
    ],
)
def test_the_manuals_own_headers_get_a_warning_in_place_of_a_question(read, content, answer, warning):
    said = []
    assert read(content, said=said) == answer
    assert warning in " ".join(said)


@pytest.mark.parametrize(
    ("read", "content", "flags", "message"),
    [
        (hours, "Serial,Cycles,Result / A,100,Pass", "", "is in cycles, but h is wanted"),
        (hours, "Serial,Hours,Result / A,100,Pass / B,200,", "", "row 3: Result is empty"),
        (
            hours,
            dated("Date,Unit,Meter,Status / {0},A,90,ok / {1},A,2500,ok"),
            "",
            "row 3: .* cannot have run",
        ),
        (hours, dated("SN,Start,End,Result / A,{1},{0},Pass"), "", "row 2: the unit ends before it starts"),
        (hours, dated("SN,Start,End,Result / A,{0},,Fail"), "", "does not say when"),
        (hours, "SN,Start,End,Result / A,2150-01-01,2150-01-09,Pass", "", "in the future"),
        (hours, "exposure,event / 5,reading", "--form weeks", "Use one of: total-time"),
        (units, "result / pass", "--word Leak=fial", "Did you mean fail"),
        (lives, dated("Installed,Failed on / {0},{1} / {0},"), "", "row 3: .* last seen working"),
        (lives, "Failures,Number of failures,Suspensions / 120,,500 / 130,2,", "", "row 2: .* no count"),
    ],
)
def test_faults_are_named(read, content, flags, message):
    with pytest.raises(AcceptanceError, match=message):
        read(content, flags)


def test_runs_with_no_result_are_counted_in_the_answer():
    said = []
    units("SN,Outcome / A,Passed / B,Aborted / C,Error", said=said)
    assert (
        said[-1]
        == "Read 1 unit from SN; 0 failures from Outcome; 2 runs with no result left out (Aborted, Error)."
    )


# Columns that say nothing of the answer, or that could be taken for one that does.
EXTRAS = {
    "Operator": lambda rng, row: rng.choice(["AB", "CD"]),
    "Status": lambda rng, row: rng.choice(["OK", "Done"]),
    "Record state": lambda rng, row: "OK",
    "No.": lambda rng, row: str(row + 1),
    "Temperature": lambda rng, row: f"{rng.uniform(20, 25):.1f}",
    "Xq": lambda rng, row: str(rng.randrange(1000)),
    "Zz": lambda rng, row: rng.choice("01"),
    "Comment": lambda rng, row: rng.choice(["", "", "fine"]),
    "Fixture": lambda rng, row: f"J{rng.randrange(3)}",
    "Printed": lambda rng, row: "2025-07-01",
    "Visual": lambda rng, row: rng.choice(["Pass", "Fail"]),
    "Soak time": lambda rng, row: str(rng.randrange(2, 90)),
    "Spare": lambda rng, row: "",
}
HEADED = [
    kind
    for kind in KINDS
    if "," in kind[1].partition(" / ")[0] and not kind[1].startswith(("#", "120", "A1"))
]


@pytest.mark.slow
@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(HEADED), st.sets(st.sampled_from(sorted(EXTRAS)), max_size=3), st.integers(0, 1000))
def test_adding_or_moving_columns_gives_the_same_answer_or_a_refusal(kind, extras, seed):
    read, content, answer = kind
    assert_same(read, content, answer, extras, seed)


def assert_same(read, content, answer, extras, seed):
    rng = random.Random(seed)
    header, *rows = (line.split(",") for line in content.split(" / "))
    columns = [list(column) for column in zip(header, *rows, strict=True)]
    # A row of totals has no operator, or it would be a row of data.
    is_total = not rows[-1][0] or rows[-1][0].startswith(("All", "Avg"))
    # In a file that names no failure and no suspension, such a column would be the result.
    if not re.search(
        "fail|nok|reject|bad|,s|runout|susp|surv|running|right", content.partition(" / ")[2].lower()
    ):
        extras = extras - {"Visual", "Status", "Record state"}
    for name in sorted(extras - set(header)):
        cells = [EXTRAS[name](rng, row) for row in range(len(rows))]
        columns.append([name, *cells[:-1], "" if is_total else cells[-1]])
    rng.shuffle(columns)
    changed = " / ".join(map(",".join, zip(*columns, strict=True)))
    try:
        assert read(changed) == answer, changed
    except AcceptanceError:
        assert extras or len(set(header)) < len(header), changed


def test_empty_cells_among_meter_readings_get_a_warning():
    said = []
    assert hours("Week,Unit,Meter,Status / 0,A,, / 1,A,160, / 2,A,300,", said=said) == (140, 0)
    assert "empty throughout" in said[0]
    assert "Meter is empty in row 2" in said[1]
