import json
import shlex
from pathlib import Path

import pytest

from acceptance import decide_lots, read_plan
from acceptance.files.lot_history import history_csv
from acceptance.report.kinds.lots import KIND
from acceptance.resources import EXAMPLES
from tests.common import SAMPLES

BRACKET = EXAMPLES / "bracket-lots.csv"
PLAN = ("lots", "plan", "--lot", 5000, "--level", "II", "--aql", 2.5)


def decided(run_json, text, *flags):
    Path("lots.csv").write_text(text, "utf-8")
    return run_json("lots", "decide", "lots.csv", "--aql", 2.5, *flags)


def test_the_plan_leads_and_its_optimal_rival_can_be_designed_as_printed(run, run_json):
    lines = run(*PLAN).stdout.splitlines()
    assert lines[1].startswith("Inspect 200 units: accept on 10 defectives or fewer")
    command = next(line for line in lines if line.strip().startswith("acceptance plan"))
    assert run_json(*shlex.split(command)[1:])["boundary"] == run_json(*PLAN)["optimal"]["boundary"]
    assert run_json(*PLAN, "--batch", 50)["optimal"]["requirement"]["batch"] == 50


def test_an_arrow_is_told(run):
    assert (
        "B: its arrow leads down to row D"
        in run("lots", "plan", "--lot", 20, "--level", "I", "--aql", 1.5).stdout
    )


@pytest.mark.parametrize(("failed", "verdict"), [(10, "accept"), (11, "reject")])
def test_the_saved_plan_is_an_ordinary_one(run, run_json, failed, verdict):
    run(*PLAN, "-o", "plan.json")
    Path("log.csv").write_text(f"result,count\npass,{200 - failed}\nfail,{failed}\n")
    assert run_json("decide", "plan.json", "log.csv")["decision"] == verdict
    assert json.loads(Path("plan.json").read_text())["format"] == 1


@pytest.mark.parametrize(("defects", "verdict"), [(21, "accept"), (22, "reject")])
def test_a_saved_plan_counts_more_defects_than_units(run, run_json, defects, verdict):
    run("lots", "plan", "--lot", 80, "--aql", 100, "-o", "plan.json")
    Path("log.csv").write_text(f"units,failures\n13,{defects}\n")
    assert run_json("decide", "plan.json", "log.csv", "--form", "periods")["decision"] == verdict


def test_the_audit_finds_a_changed_history(run):
    files = {each.name: each.data for each in KIND.compose(decide_lots(BRACKET, aql=2.5)).attachments}
    forged = files | {"data.csv": files["data.csv"].replace(b"200,12", b"200,2")}
    assert [KIND.audit(each, None).checks[0].status for each in (files, forged)] == ["pass", "fail"]


def test_the_released_samples_open(run):
    assert "VERIFIED" in run("verify", SAMPLES / "report-lots-format-1.pdf").stdout
    assert read_plan(SAMPLES / "plan-format-1-lots.json").stages == ((125, 3, 7), (125, 8, 9))


def test_the_attached_history_reads_back_the_same():
    text = "lot,lot_size,defectives,resubmitted,irregular\n=1+1,5000,20,,\n=1+1,5000,0,no,x\n,900,1,yes,\n"
    record = decide_lots(text.encode(), aql=2.5)
    files = {each.name: each.data for each in KIND.compose(record).attachments}
    assert KIND.audit(files, None).checks[0].status == "pass"
    assert b"'=1+1" in history_csv(record.entries)
    assert decide_lots(history_csv(record.entries), aql=2.5).to_dict()["counts"] == record.to_dict()["counts"]


@pytest.mark.parametrize(
    "text",
    [
        "Batch No.;Qty received;Qty "
        "inspected;Nonconforming;Result\nA;5000;200;12;Reject\nB;3000;125;9;Reject\n",
        "Lot #,Lot Size,Sample Size,Ac,Re,Defects Found,% "
        "Defective\nA,5000,200,10,11,12,6\nB,3000,125,7,8,9,7.2\n",
        "Date,Lot,Quantity,n,Rejects\n2026-03-02,B,3000,125,9\n2026-02-01,A,5000,200,12\n",
        "lot,lot size,sample,defectives,Remarks\nA,5000,200,12,\nA2,5000,200,0,Resubmitted\nB,3000,125,9,\n",
        "lot,lot "
        "size,sample,defectives,Inspection\nA,5000,200,12,original\nA2,5000,200,0,re-inspection\nB,3000,125,9,original\n",
        "lot,lot "
        "size,sample,defectives,Resubmitted?\nA,5000,200,12,FALSE\nA,5000,200,0,TRUE\nB,3000,125,9,0\nTotal,13000,525,21,\n",
    ],
)
def test_a_receiving_log_as_it_is_kept(run_json, text):
    record = decided(run_json, text)
    original = [
        (lot["lot"], lot["inspected"], lot["defectives"]) for lot in record["lots"] if not lot["resubmitted"]
    ]
    assert (original, record["next"]["severity"]) == ([("A", 200, 12), ("B", 125, 9)], "tightened")


def test_several_suppliers_in_one_file_are_warned_of(run_json):
    record = decided(
        run_json, "Supplier,lot_size,sample_size,defectives\nNorth,5000,200,0\nSouth,5000,200,1\n"
    )
    assert "split the file" in " ".join(record["warnings"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "lot_size,sample_size,defectives\n5000,200,1\n5000,200,201\n",
            "lots.csv, row 3: there are 201 defectives",
        ),
        ("lot_size,sample_size,defectives\n1,1,0\n", "lots.csv, row 2: lot_size is 1"),
        (
            "lot_size,sample_size,defectives\n" + "5000,200,30\n" * 8,
            "lots.csv, row 9: inspection was discontinued",
        ),
        ("lot_size,sample_size,defectives\n5000,200,-1\n", "row 2: defectives is"),
        (
            "date,lot_size,defectives\n2026-01-05,50,0\n2026-01-09,50,0\n2026-01-07,50,0\n",
            "row 4: the date is before",
        ),
    ],
)
def test_a_refusal_names_the_row(refused, text, message):
    Path("lots.csv").write_text(text)
    assert message in refused("lots", "decide", "lots.csv", "--aql", 2.5)


@pytest.mark.parametrize(
    "headers",
    [
        "sample_size,defectives,sample_size_2,defectives_2",
        "n1,d1,n2,d2",
        "First sample,First sample defectives,Second sample,Second sample defectives",
        "Sample 1,Defects 1,Sample 2,Defects 2",
    ],
)
def test_a_second_sample_beside_the_first(run_json, headers):
    record = decided(run_json, f"lot_size,{headers}\n5000,125,7,125,6\n5000,125,1,,\n", "--kind", "double")
    assert [(lot["inspected"], lot["verdict"]) for lot in record["lots"]] == [
        (250, "reject"),
        (125, "accept"),
    ]


@pytest.mark.slow
def test_a_recorded_verdict_that_the_plan_does_not_give_is_pointed_out(run):
    Path("lots.csv").write_text(
        "lot,lot_size,n,defectives,Result\nA1,5000,200,11,Pass\nA2,5000,80,1,Pass\nA3,5000,200,0,Pass\n"
    )
    said = run("lots", "decide", "lots.csv", "--aql", 2.5, "--pdf", "record.pdf").stderr
    assert "Lot A1 is recorded as accepted, but by its normal plan it is rejected" in said
    assert "From lot A3 on, the severity is in doubt" in said
    assert "not checked" not in run("verify", "record.pdf").stdout
