import html
import json
import re
import shutil
from dataclasses import replace
from io import BytesIO
from urllib.parse import quote, urlencode

import pytest
from pypdf import PdfReader, PdfWriter

from acceptance.design.kinds import design_plan
from acceptance.files.plan_file import parse_plan, write_plan
from acceptance.files.spec import read_spec
from acceptance.plan.requirement import Requirement
from acceptance.resources import EXAMPLES
from acceptance.trial.store import Trial
from acceptance.web import plan_form
from tests.common import tamper

FORM = {"test": "p", "p_good": "1%", "p_bad": "10%", "alpha": "10%", "beta": "10%"}
CHOSEN = f"/plan/chosen?{urlencode(FORM)}&kind=optimal"


def errors_of(page):
    found = re.findall(r'<p class="error" id="(\w+)-error">([^<]+)', page)
    return {key: html.unescape(message) for key, message in found}


@pytest.mark.slow
def test_the_plan_page_sets_every_kind_side_by_side(client):
    # The fields of another kind of test are hidden, but a browser still sends them.
    page = client.get("/plan", query_string={**FORM, "mtbf_good": "2000", "shape": "x"}).text
    assert re.findall(r">Choose (\S+)</a>", page) == ["single-stage", "two-stage", "Wald", "optimal"]
    assert page.count('class="chart"') == 6
    # The textbook plan n = 38, c = 1: 1 − 0.99³⁸ − 38 × 0.01 × 0.99³⁷ is 5.55%.
    assert "Budget for <b>38 units</b>" in page
    assert "<td>5.55%</td>" in page


@pytest.mark.parametrize(
    ("typed", "errors"),
    [
        ({"p_good": "", "beta": " "}, {"p_good": "Fill this in.", "beta": "Fill this in."}),
        (
            {"p_good": "5", "p_bad": "abc", "beta": ""},
            {"p_good": "Write 5%", "p_bad": "'abc'", "beta": "Fill this in."},
        ),
        ({"p_good": "20%"}, {"p_good": "must be below “Rejectable failure probability”"}),
        ({"alpha": "90%"}, {"alpha": "“Producer’s risk” is 90%"}),
        ({"lot": "1,000"}, {"lot": "“Lot size” is '1,000'"}),
        ({"max_length": "3"}, {"max_length": "too short"}),
        ({"rigs": "0"}, {"rigs": "1 or more"}),
    ],
)
def test_an_error_is_beside_its_field_and_what_was_typed_stays(client, typed, errors):
    answer = client.get("/plan", query_string=FORM | typed)
    shown = errors_of(answer.text)
    assert (answer.status_code, shown.keys()) == (400, errors.keys())
    assert all(words in shown[key] for key, words in errors.items())
    assert all(f'value="{value.strip()}"' in answer.text for value in (FORM | typed).values())


def test_a_design_past_the_limits_is_refused(client):
    answer = client.get("/plan", query_string=FORM | {"p_good": "9.999%"})
    assert answer.status_code == 400
    assert "the limit of 3,000 failures" in answer.text


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hinge.toml", "connector-lot.toml", "igniter.toml"])
def test_a_spec_gives_the_plan_that_the_library_does(client, folder, name):
    spec = read_spec(shutil.copy(EXAMPLES / name, folder))
    assert f"/specs/{name}" in client.get("/").text
    query = client.get(f"/specs/{name}").location.partition("?")[2]
    plan = parse_plan(client.get(f"/plan/chosen.json?{query}&kind=wald").text)
    expected = design_plan(Requirement.from_dict(spec.requirement), kind="wald", title=spec.title)
    assert plan == replace(expected, details=spec.details)


@pytest.mark.parametrize("name", ["capacitor.toml", "chamber.toml", "crimp.toml", "weekly.toml"])
def test_the_form_loses_nothing_of_a_spec(name):
    spec = read_spec(EXAMPLES / name)
    assert plan_form.question(plan_form.from_spec(spec)).requirement == Requirement.from_dict(
        spec.requirement
    )


def test_starting_twice_gives_one_trial_and_never_replaces_one(submit, folder):
    fields = {"name": "Lot 7", "item": "Igniter"}
    assert submit(CHOSEN, **fields) == submit(CHOSEN, **fields)
    assert submit(CHOSEN, 409, name="Lot 7", item="Another")["key"] == "name"
    trial = Trial(folder / "Lot 7.trial")
    assert (trial.plan.kind, trial.identity.item) == ("optimal", "Igniter")
    trial.record(passed=1)
    assert submit(CHOSEN, 409, **fields)["key"] == "name"


def test_a_plan_file_that_was_edited_starts_no_trial(submit, start, folder):
    (folder / "plan.json").write_text(json.dumps(start("igniter").plan.to_dict() | {"true_beta": 0.01}))
    assert submit("/plan/chosen?file=plan.json", 400, name="a")["error"].startswith("plan.json: true_beta")
    assert not (folder / "a.trial").exists()


def test_home_lists_what_it_can_use_and_passes_over_the_rest(client, start, folder):
    assert "No trials here yet" in client.get("/").text
    trial = start("igniter")
    trial.record(failed=4)
    start("pump").path.rename(folder / "pump.db")
    write_plan(trial.plan, folder / "plan.json")
    (folder / "odd.json").write_text(json.dumps(trial.plan.to_dict() | {"kind": []}))
    for name in ("list.json", "notes.toml", "notes.txt", "torn.trial"):
        (folder / name).write_text("[1]")
    page = client.get("/").text
    assert re.findall('id="trial-(.+?)"', page) == ["pump.db", "igniter.trial", "torn.trial"]
    assert re.findall(r"</svg>\s*(\w+)</span>", page) == ["Continue", "Reject", "Unreadable"]
    assert re.findall(r"file=([\w.]+)|/specs/", page) == ["plan.json"]


@pytest.mark.parametrize("page", ["", "/entries", "/report.pdf", "/events.csv"])
def test_the_pages_and_downloads_of_a_trial_that_was_edited_say_so(client, start, page):
    trial = start("igniter")
    trial.record(failed=1)
    trial.record(passed=1)
    tamper(trial.path, "UPDATE entries SET text = replace(text, 'failed', 'passed')")
    answer = client.get(f"/trials/igniter.trial{page}")
    assert (answer.status_code, "Entry 1 was edited" in answer.text) == (409, True)


def test_a_long_record_is_paged_newest_first(client, submit, start):
    start("igniter")
    submit("/trials/igniter.trial/log", seen=0, file=(BytesIO(b"result\n" + b"pass\n" * 203), "log.csv"))
    page = client.get("/trials/igniter.trial/entries?page=2").text
    assert re.findall(r"Amend entry (\d+)", page) == ["3", "2", "1"]


def test_what_people_type_stays_text_on_every_page(client, start, folder):
    text = "<b id=typed>\"'{{7*7}}\u202e"
    name = "a&b #1?%41.trial"
    trial = Trial.start(folder / name, replace(start("pump").plan, title=text), failure_definition=text)
    trial.record(unit=text, event="start", note=text, by=text, id=text)
    trial.amend(1, text, note=f"{text}!", by=text)
    pages = [f"/trials/{quote(name)}{page}" for page in ("", "/live", "/entries", "/entries/1", "/log")]
    for address in ("/", *pages, f"/plan?test=p&title={quote(text)}", f"/trials/{quote(text)}"):
        page = client.get(address).text
        assert "&lt;b id=typed&gt;&#34;" in page, address
        assert "<b id=typed" not in page
        assert "\u202e" not in page
    assert f'href="/trials/{quote(name, "&")}"' in html.unescape(client.get("/").text)


@pytest.mark.slow
def test_verify_passes_a_report_and_fails_it_with_a_page_changed(client_with, submit):
    report = (
        client_with(report_options={"lab_name": "Made-up Laboratory"}).get(CHOSEN.replace("?", ".pdf?")).data
    )
    assert "Made-up Laboratory" in PdfReader(BytesIO(report)).pages[0].extract_text()
    assert "Verified</h2>" in submit("/verify", file=(BytesIO(report), "plan.pdf"))
    writer, changed = PdfWriter(clone_from=BytesIO(report)), BytesIO()
    writer.add_blank_page()
    writer.write(changed)
    assert "Not verified</h2>" in submit("/verify", file=(BytesIO(changed.getvalue()), "plan.pdf"))


def test_verify_names_a_file_that_is_no_report(submit):
    assert "notes.txt is neither a PDF" in submit(
        "/verify", 400, file=(BytesIO(b"Notes"), "C:\\a\\notes.txt")
    )
    assert "Choose a file" in submit("/verify", 400)
