"""Amending a trial's details, and a unit's name."""

import json
import sqlite3
from contextlib import closing

import pytest
from pypdf import PdfReader

from acceptance import AcceptanceError, Requirement, Trial, design_plan, verify, write_report
from acceptance.trial.chain import BrokenRecordError, Entry, Revision
from acceptance.trial.record import Record


@pytest.fixture
def pumps(tmp_path):
    plan = design_plan(Requirement(mtbf_good=2000, mtbf_bad=1000, alpha=0.1, beta=0.1), kind="single-stage")
    trial = Trial.start(tmp_path / "pumps.trial", plan, item="Pmup", place="Hall 2")
    for unit, event, clock in (
        ("A", "start", 0),
        ("B", "start", 0),
        ("A", "failure", 100),
        ("A", "start", 150),
    ):
        trial.record(unit=unit, event=event, clock=clock)
    return trial


@pytest.mark.slow
def test_the_details_change_by_a_new_entry_that_the_report_shows(pumps, tmp_path):
    links = pumps.read().links
    pumps.amend_details("Typed in haste", by="QA", item="Pump P-7", place="", rename=("A", "SN-41"))
    pumps.record(unit="B", event="stop", clock=200)
    record = pumps.read()
    assert record.links[: len(links)] == links
    for identity in (pumps.identity, Trial(pumps.path).identity, record.identity):
        assert identity.to_dict() == {"item": "Pump P-7"}
    with closing(sqlite3.connect(pumps.path)) as connection:
        assert (record.format, *connection.execute("PRAGMA user_version").fetchone()) == (2, 2)
    write_report(record, report := tmp_path / "report.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(report).pages)
    assert all(words in text for words in ("Pmup", "Pump P-7", "Hall 2", "SN-41", "Typed in haste"))
    assert (verify(report).passed, verify(pumps.path).passed) == (True, True)


def test_a_renamed_unit_keeps_its_time_through_other_amendments(pumps):
    pumps.amend(3, "Did not fail", void=True, by="QA")
    pumps.amend_details("Wrong label", by="QA", rename=("A", "C"))
    pumps.amend(3, "It did, but later", clock=120, by="QA")
    pumps.record(unit="C", event="stop", clock=200)
    with pytest.raises(AcceptanceError, match="Unit A was never started"):
        pumps.record(unit="A", event="stop", clock=200)
    record = pumps.read()
    assert {unit.unit: unit.time for unit in record.units} == {"B": 200, "C": 120 + 50}
    assert [line.event.unit for line in record.lines] == list("CBCCC")
    assert (record.status.failure_times, verify(pumps.path).passed) == ((240,), True)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"item": "Pmup"}, "nothing to amend"),
        ({"itme": "Pump"}, "Did you mean item"),
        ({"rename": ("Z", "Y")}, "No entry names the unit 'Z'"),
        ({"rename": ("A", "b")}, "is another unit's name"),
        ({"rename": ("A", " ")}, "Give the unit's right name"),
    ],
)
def test_what_cannot_be_amended_is_refused(pumps, changes, words):
    with pytest.raises(AcceptanceError, match=words):
        pumps.amend_details("A reason", by="QA", **changes)
    assert pumps.status().entries == 4


def test_an_entry_that_misstates_the_old_words_breaks_the_record(pumps):
    record = pumps.read()
    revisions, state = (
        (Revision("item", "Never said", "Pump"),),
        pumps.amend_details("x", by="QA", item="y").last.verdict,
    )
    forged = Entry(5, None, amends=0, change="details", verdict=state, revisions=revisions)
    with pytest.raises(BrokenRecordError, match="item"):
        Record.of([*record.links, forged.link(record.status.head)])


def test_the_command_amends_them(pumps, run, refused):
    flags = ("--reason", "Slip", "--by", "QA", "--detail", "failure-definition=A leak", "--rename", "A=C")
    assert "Give either" in refused("trial", "amend", pumps.path, "1", *flags)
    printed = run("trial", "amend", pumps.path, *flags).stdout
    assert "failure definition from nothing to “A leak”; unit from “A” to “C”" in " ".join(printed.split())
    assert "amends the details" in run("trial", "status", pumps.path).stdout
    assert (
        json.loads(run("trial", "status", pumps.path, "--json").stdout)["identity"]["failure_definition"]
        == "A leak"
    )
