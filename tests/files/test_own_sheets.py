"""A laboratory's own sheet from end to end: its workbook, its unknown times, its import and its report."""

import io
import json
import shlex
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
import xlwt
from openpyxl.worksheet.table import Table
from pypdf import PdfReader

import acceptance
from acceptance.errors import AcceptanceError
from acceptance.files.life_data import read_life_data
from acceptance.files.log import decide_log, import_log, read_log
from acceptance.files.log_sheet import blank_log
from acceptance.files.plan_file import write_plan
from acceptance.plan.assess import assess
from acceptance.plan.boundary import Stage
from acceptance.plan.requirement import Requirement
from acceptance.trial.store import Trial
from tests.files.laboratory import HOURS, UNITS, file, hours, lives, offered, options, units
from tests.files.saving import edited, packed, workbook

WEIBULL = assess(
    Requirement(reliability_good=0.99, reliability_bad=0.9, shape=2, mission=100), [Stage(50, 2, 3)], "staged"
)
BATCHES = [["Tested", "Failed"], [10, 0], [12, 0], [8, 0]]


@pytest.mark.parametrize(
    "formula",
    [
        "A2+A3+A4",
        "SUM(A2,A3,A4)",
        "SUBTOTAL(109,[Tested])",
        "SUM(Table1[Tested])",
        "ROUND(AVERAGE($A$2:$A$4),0)",
        "SUM(A2:A4)/3",
    ],
)
def test_a_formula_that_sums_its_column_is_no_data(formula):
    cell = f'<c r="A5"><f>{formula}</f><v>7</v></c>'
    data = edited(packed(workbook([*BATCHES, [1, 0]])), "xl/worksheets/sheet1.xml", r'<c r="A5".*?</c>', cell)
    assert units(data) == (30, 0)
    assert units(edited(data, "xl/worksheets/sheet1.xml", "<f>.*</f>", "<f>MAX(A2:A4)-5</f>")) == (37, 0)


def test_a_tables_total_row_is_no_data():
    book = workbook([*BATCHES, [3, 0]])
    book.active.add_table(Table(displayName="Log", ref="A1:B5", totalsRowCount=1))
    assert units(packed(book)) == (30, 0)


@pytest.mark.parametrize(
    ("shown", "exposure"),
    [('0 "min"', 80), ("#,##0.0\\ \\m\\i\\n", 80), ('General" d"', 115200), ("0.00", 4800)],
)
def test_a_unit_in_the_cells_format(shown, exposure):
    book = workbook([["Exposure", "Event"], [4800, "reading"]])
    book.active["A2"].number_format = shown
    assert read_log(packed(book), HOURS, options()).events[0].exposure == exposure
    book.active["A2"].number_format = '0 "landings"'
    with pytest.raises(AcceptanceError, match="is in landings"):
        hours(packed(book))


def test_a_hidden_column_is_asked_about_and_warned_of():
    book = workbook([["Serial", "Qty", "Result"], ["A", 4, "Pass"]])
    book.active.column_dimensions["B"].hidden = True
    assert offered(units, packed(book)) == {"--column count=Qty": (4, 0), "--column count=": (1, 0)}
    units(packed(book), "--column count=Qty", said := [])
    assert "read the column 'Qty', although hidden" in said[0]


def xls(rows, shown="General", hidden=None):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Log")
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(number).set_cell_error(place, cell)
            else:
                sheet.write(number, place, cell, xlwt.easyxf(num_format_str=shown))
    if hidden is not None:
        sheet.col(hidden).hidden = True
    book.save(data)
    return data.getvalue()


def ods(rows, shown="", hidden=None, more=""):
    def cell(value):
        kind = 'office:value-type="string"'
        if value == "#DIV/0!":
            kind += ' table:formula="of:=1/0" office:string-value="" calcext:value-type="error"'
        elif not isinstance(value, str):
            kind, value = f'office:value-type="float" office:value="{value}"', f"{value} {shown[3:-1]}"
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    columns = "".join(
        f'<table:table-column table:visibility="{"collapse" if at == hidden else "visible"}"/>'
        for at in range(3)
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    names = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    with ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            '<table:table table:name="Log">'
            f"{columns}{body}{more}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


@pytest.mark.parametrize("save", [xls, ods])
def test_older_and_open_workbooks_hide_no_more_than_xlsx(save):
    assert units(save(BATCHES)) == (30, 0)
    assert hours(save([["Exposure", "Event"], [4800, "reading"]], '0 "min"')) == (80, 0)
    assert len(offered(units, save([["Serial", "Qty", "Result"], ["A", 4, "Pass"]], hidden=1))) == 2
    with pytest.raises(AcceptanceError, match="row 3: upper is the error '#DIV/0!'"):
        lives(save([["lower", "upper"], [1, 2], [3, "#DIV/0!"]]))
    with pytest.raises(AcceptanceError, match="damaged"):
        units(save(BATCHES)[:600])


def test_an_ods_total_and_a_row_repeated_past_the_limit():
    row = '<table:table-row table:number-rows-repeated="{}">'
    row += '<table:table-cell office:value-type="float" office:value="7" {}/></table:table-row>'
    assert units(ods(BATCHES, more=row.format(1, 'table:formula="of:=SUM([.A2:.A4])"'))) == (30, 0)
    with pytest.raises(AcceptanceError, match="over the limit"):
        units(ods(BATCHES, more=row.format(10**9, "")))


def test_an_end_state_decides_only_what_every_history_would():
    def decision(failures):
        rows = [f"U{n},1000,{'Fail' if n < failures else 'Pass'}" for n in range(12)]
        return decide_log(HOURS, file(" / ".join(["Serial,Hours,Result", *rows])), options()).status.decision

    # The plan accepts at 9,300 h with up to 5 failures. A 6th may have come before that, or after.
    assert [decision(failures) for failures in (0, 5, 6)] == ["accept", "accept", "continue"]


def test_a_round_that_missed_a_failed_unit_is_no_look():
    rows = "Week,Unit,Meter,Status / 0,A,0,ok / 0,B,0,ok / 1,A,100,ok / 2,A,200,ok / 2,B,50,failed"
    events = read_log(file(rows), HOURS, options()).events
    assert [(event.kind, event.exposure) for event in events] == [("reading", 0), ("found", 250)]


@pytest.mark.parametrize(
    "rows",
    [
        "Serial,Hours,Result / A,200,Pass / B,50,Fail",
        "Week,Unit,Meter,Status / 0,A,10,ok / 0,B,7,ok / 1,A,210,ok / 1,B,57,failed",
    ],
)
def test_a_weibull_plan_counts_each_units_missions(rows):
    status = decide_log(WEIBULL, file(rows), options()).status
    assert (status.exposure, status.failures) == (2**2 + 0.5**2, 1)


GROWING = [
    ("Serial,Hours,Result / A,200,Pass / B,50,Fail", " / C,300,Fail"),
    ("Serial,Hours,Result / A,200,Pass", " / C,300,Fail"),
    ("Week,Hours this week,Failures / 1,100,1", " / 2,200,0"),
    ("Week,Unit,Meter,Status / 0,A,10,ok / 0,B,7,ok / 1,A,110,ok / 1,B,57,failed", " / 2,A,210,ok"),
    ("SN,Start,End,Result / A,2025-06-02,2025-06-03,Fail", " / B,2025-06-04,2025-06-09,Pass"),
]


@pytest.mark.parametrize(("first", "more"), GROWING)
def test_a_log_that_has_grown_counts_nothing_twice(tmp_path, first, more):
    trial = Trial.start(tmp_path / "a.trial", HOURS)
    for content in (first, first, first + more, first + more):
        receipt = import_log(trial, file(content), options())
        assert (receipt.exposure, receipt.failures) == hours(content)
    assert receipt.added == 0


def test_another_log_of_the_whole_test_is_not_added_to_the_first(tmp_path):
    trial = Trial.start(tmp_path / "a.trial", HOURS)
    import_log(trial, file(GROWING[0][0]), options())
    grown = file("".join(GROWING[0]), "june.csv")
    with pytest.raises(AcceptanceError, match=r"--as data\.csv"):
        import_log(trial, grown, options())
    assert import_log(trial, grown, options(), name="data.csv").failures == 2


def test_a_repeated_unit_is_recorded_with_a_warning(tmp_path):
    trial = Trial.start(tmp_path / "a.trial", UNITS)
    assert trial.record(passed=1, unit="S-1").warnings == trial.record(passed=1, unit="S-11").warnings == []
    again = trial.record(failed=1, unit="s-1")
    assert (again.exposure, "S-1 is in entry 1 too" in again.warnings[0]) == (3, True)
    trial.amend(2, "Wrong trial", void=True)
    assert trial.record(passed=1, unit="S-11").warnings == []


DAY = datetime(2025, 6, 2)


@pytest.mark.parametrize(
    ("plan", "form", "rows", "answer"),
    [
        (UNITS, None, [["A", "pass", DAY], ["B", "aborted"], ["C", "fail"]], (2, 1)),
        (UNITS, "batches", [["Tray 1", 20, 1, "7"]], (20, 1)),
        (HOURS, None, [[100, "failure"], [300, "found", 2], [400, "reading"]], (400, 3)),
        (HOURS, "unit-clock", [[DAY, "A", "start"], [DAY.replace(day=4), "A", "failure"]], (48, 1)),
        (HOURS, "unit-hours", [["A", 100, "failed"], ["B", 200, "failed"]], (300, 2)),
        (HOURS, "meters", [[DAY, "A", 50, "running"], [DAY.replace(day=9), "A", 150, "failed"]], (100, 1)),
        (WEIBULL, None, [[DAY, "A", "start"], [DAY.replace(day=4, hour=2), "A", "stop"]], (0.25, 0)),
    ],
)
def test_a_blank_log_reads_back_with_no_flag(plan, form, rows, answer):
    data = blank_log(plan, form)
    assert decide_log(plan, data, options(said=(said := []))).status.exposure == 0
    assert "a header and no rows" in said[0]
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert form == "batches" or any(
        rule.type == "list" for rule in book.active.data_validations.dataValidation
    )
    for row in rows:
        book.active.append(row)
    status = decide_log(plan, packed(book), options()).status
    assert (status.exposure, status.failures) == answer


def test_a_blank_log_replaces_no_file(run, refused):
    write_plan(UNITS, "plan.json")
    run("report", "plan.json", "-o", "log.xlsx")
    assert "may hold results" in refused("report", "plan.json", "-o", "log.xlsx")
    assert "Use one of: pass-fail, batches" in refused("report", "plan.json", "-o", "b.xlsx", "--form", "x")


@pytest.mark.slow
def test_how_the_file_was_read_is_in_the_answer_the_json_and_the_report(run):
    write_plan(UNITS, "plan.json")
    Path("log.csv").write_text("Serial,Verdict\nA1,Conform\nA2,Leak\nA3,Aborted\n")
    command = ("decide", "plan.json", Path("log.csv").resolve(), "--word", "Leak=fail")
    line = "Read 2 units from Serial; 1 failure from Verdict; 1 run with no result left out (Aborted)."
    assert run(*command).stdout.startswith(f"{line}\nCONTINUE")
    result = run(*command, "--json", "--pdf", "a.pdf")
    document = json.loads(result.stdout)
    assert document["read_as"] == [line]
    assert [f"Warning: {text}" for text in document["warnings"]] == result.stderr.splitlines()[1:] != []
    pages = " ".join(" ".join(page.extract_text() for page in PdfReader("a.pdf").pages).split())
    assert line in pages
    assert "Warning. log.csv: left out row 4" in pages
    run("verify", "a.pdf")


@pytest.mark.slow
def test_no_file_of_the_outside_collection_is_misread(reference, run, run_json):
    def is_right(entry, flags=""):
        path, expected = reference / "files" / entry["file"], entry["expect"]
        if entry["command"] == "decide":
            plan = Path(f"plan{entry['plan'][0]}.json")
            plan.exists() or run("plan", *entry["plan"], "-o", plan)
            status = decide_log(acceptance.read_plan(plan), path, options(flags)).status
            return {key: getattr(status, key) for key in expected} == pytest.approx(expected)
        read_life_data(path, options(flags))
        fit = run_json("fit", path, "--distribution", "weibull", *shlex.split(flags))
        figures = fit | fit["parameters"]
        return all(
            figures[key] == pytest.approx(expected[key], rel=2e-4)  # One scale is given to four digits.
            for key in ("failures", "suspensions", "shape", "scale")
        )

    asked = []
    entries = json.loads((reference / "files" / "manifest.json").read_text())
    for entry in entries:
        try:
            assert is_right(entry), entry["file"]
        except AcceptanceError as error:
            asked.append((entry, error))
    for entry, error in asked:
        assert any(is_right(entry, reading.pasted) for reading in error.readings), entry["file"]
        assert all(reading.pasted in str(error) for reading in error.readings)
    assert (
        sum(not entry["ambiguous"] for entry, _ in asked)
        <= sum(not entry["ambiguous"] for entry in entries) / 10
    )
