"""The pages of the questions, without a browser."""

import html
import re
import tomllib
from io import BytesIO
from urllib.parse import parse_qs, unquote, urlsplit

import click
import pytest
from pypdf import PdfReader
from werkzeug.datastructures import MultiDict

from acceptance import validation
from acceptance.cli import COMMANDS, main
from acceptance.explain.model import Explanation, Section, Table
from acceptance.files.text import Upload
from acceptance.resources import EXAMPLES
from acceptance.validation.case import Case
from acceptance.web import answering, fields, held, jobs, reading
from acceptance.web.questions import QUESTIONS
from acceptance.web.templating import explained

PUMPS = "Pump\tRan for\tHow it ended\n1\t410\tSeized\n2\t780\tSeized\n3\t900\tStill fine\n4\t655\tSeized\n"


@pytest.fixture
def ask(client):
    """Send a question's form, with its example but for these fields, and follow it to its page."""
    token = re.search('name="csrf" content="(.+?)"', client.get("/verify").text)[1]

    def send(name, **typed):
        form = fields.examples([one for one in QUESTIONS[name].fields if not one.is_file])
        return client.post(f"/ask/{name}", data={"csrf": token, **form, **typed}, follow_redirects=True)

    return send


def errors_of(page):
    found = re.findall(r'<p class="error" id="([\w-]+)-error">([^<]+)', page.text)
    return {key: html.unescape(message) for key, message in found}


def query_of(page):
    return parse_qs(urlsplit(page.request.url).query)


def test_every_command_that_computes_has_a_page():
    commands = set()
    for name in COMMANDS:
        command = main.get_command(None, name)
        is_group = isinstance(command, click.Group) and name != "trial"
        commands |= {f"{name} {sub}" for sub in command.commands} if is_group else {name}
    own_pages = {"plan", "compare", "trial", "report", "verify", "validate"}
    assert commands - own_pages - {"serve", "demo"} == {question.command for question in QUESTIONS.values()}


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_every_field_is_a_flag_of_its_command(question):
    command = main
    for name in question.command.split():
        command = command.get_command(None, name)
    flags = {flag for parameter in command.params for flag in parameter.opts}
    own = [
        one
        for one in question.fields
        if one.kind != "tiles" and not one.steers and not one.is_file and one.flag != "-"
    ]
    words = question.command_line({one.name: True for one in own}, ()).split()
    assert question.name == "allocate" or {word for word in words if word.startswith("--")} <= flags


@pytest.mark.parametrize(
    ("name", "typed", "errors"),
    [
        (
            "units",
            {"reliability": "95", "confidence": ""},
            {"reliability": "Write 95%", "confidence": "Fill"},
        ),
        ("shown", {"units": "3", "failures": "3"}, {"failures": "fewer than units"}),
        ("shown", {"goal": "mtbf", "total": "12,000"}, {"total": "“Total time on test” is '12,000'"}),
        ("evaluate", {"stage-2-size": "ten"}, {"stage": "Row 2: “Units, or time” is"}),
        ("aql", {"lot": "1"}, {"lot": "“Lot size” is 1"}),
        ("fit", {}, {"data": "Choose a file"}),
        ("allocate", {"target_reliability": ""}, {"target_reliability": "Give a target"}),
        ("allocate", {"subsystem-2-cost": ""}, {"subsystem": "Amplifier"}),
        ("stress-strength", {"strength": "normal:500"}, {"strength": "sigma"}),
    ],
)
def test_a_mistake_is_beside_its_field_and_nothing_typed_is_lost(ask, name, typed, errors):
    page = ask(name, item="Pump 7", **typed)
    shown = errors_of(page)
    assert (page.status_code, shown.keys()) == (400, errors.keys())
    assert all(words in shown[key] for key, words in errors.items()), shown
    assert all(re.search(f'[">]{value}["<]', page.text) for value in ("Pump 7", *typed.values()))


def test_a_table_is_shown_and_corrected_before_it_is_fitted(ask, client):
    page = ask("fit", **{"data-cells": PUMPS})
    [token] = query_of(page)["data"]
    assert "<th>Ran for</th>" in page.text
    assert 'id="answer"' not in page.text
    choices = ["--column 'time=Ran for'", "--column 'status=How it ended'", "--word Seized=failure"]
    assert all(html.escape(choice).replace("&#x27;", "&#39;") in page.text for choice in choices[:2])
    page = ask("fit", data=token, **{"data-cells": PUMPS}, read=choices)
    assert "&#39;Still fine&#39;, which is not a known word" in page.text
    page = ask(
        "fit",
        data=token,
        **{"data-cells": PUMPS},
        kept=choices,
        read="--word Still_fine=suspension",
        distribution="exponential",
    )
    # 2,745 h with three failures.
    assert re.search('class="headline">[^<]*915', page.text)
    assert client.get(f"/ask/fit/files/data?{urlsplit(page.request.url).query}").text == PUMPS


def test_a_later_choice_of_a_column_replaces_an_earlier_one():
    form = MultiDict(
        [("kept", "--column time=A"), ("kept", "--column count=B"), ("read", "--column status=A")]
    )
    form.add("read", "--decimal comma --column count=")
    assert set(reading.flags_of(form)) == {("column", "status=A"), ("column", "count="), ("decimal", "comma")}


@pytest.mark.parametrize("choice", ["--notify x", "--column", "'", "--column time"])
def test_a_choice_that_no_list_offers_is_refused(ask, choice):
    assert ask("fit", **{"data-cells": PUMPS}, read=choice).status_code == 400


def test_a_file_that_is_no_longer_held_is_asked_for_again(client):
    page = client.get("/ask/fit?data=gone&confidence=80%25")
    assert (page.status_code, 'value="80%"' in page.text) == (410, True)
    assert "Drop or paste it again" in errors_of(page)["data"]


def test_only_so_many_bytes_are_held(monkeypatch):
    monkeypatch.setattr(held, "MAX_BYTES", 10)
    files = held.Held()
    first, second = (files.put(Upload(name, b"1234")) for name in "ab")
    files.find(first)
    files.put(Upload("c", b"1234"))
    assert (files.find(first).name, files.find(second)) == ("a", None)


@pytest.mark.slow
def test_cells_past_the_limit_are_refused(ask):
    page = ask("fit", **{"data-cells": "1\n" * 5_200_000})
    assert (page.status_code, "limit of 10 MB" in page.text) == (413, True)


def test_the_table_of_subsystems_becomes_the_system_file():
    question, name = QUESTIONS["allocate"], 'Pump "A"\x7f'
    rows = [
        {"name": name, "choice": "plain", "mtbf": "1e4", "cost": "1450", "spares": "cold"},
        {"name": "Fan", "reliability": "99.9%", "cost": "0.1", "needed": "3"},
        {"name": name, "choice": "sealless", "mtbf": "30000", "cost": "3200"},
    ]
    file = question.prepare({"subsystem": rows, "most_cost": "9000", "mission": "2000"})["system"]
    choices = [
        {"name": "plain", "mtbf": 10_000, "cost": 1450},
        {"name": "sealless", "mtbf": 30_000, "cost": 3200},
    ]
    assert tomllib.loads(file.data.decode()) == {
        "mission": 2000,
        "limits": {"cost": 9000},
        "subsystem": [
            {"name": name, "standby": True, "choices": choices},
            {"name": "Fan", "needed": 3, "reliability": 0.999, "cost": 0.1},
        ],
    }


def test_what_is_typed_or_pasted_stays_text(ask):
    text = "</textarea><b id=typed>"
    pages = ask("fit", **{"data-cells": f"time,status,{text}\n5,{text},1\n"}), ask("units", item=text)
    for page in pages:
        assert "&lt;b id=typed&gt;" in page.text
        assert "<b id=typed" not in page.text


@pytest.mark.slow
def test_a_pdf_that_lacks_glyphs_says_so(client):
    # No font has the characters for private use of plane 15.
    answer = client.get("/ask/units/report.pdf?reliability=0.9&confidence=0.9&customer=Acme \U000f0001")
    assert "font" in unquote(answer.headers["Acceptance-Warnings"])
    assert "Acme" in PdfReader(BytesIO(answer.data)).pages[0].extract_text()


def test_the_examples_replace_no_file(submit, client, folder):
    (folder / "pump.toml").write_text("Mine")
    submit("/examples")
    assert (folder / "pump.toml").read_text() == "Mine"
    page = client.get("/").text
    assert all(name in page for name in ("weekly.toml", "cooling-system.toml", "igniter-plan.json"))
    assert '<option value="bearing-life.csv">' in client.get("/ask/fit").text


@pytest.mark.parametrize("slip", [{"encoding": "klingon"}, {"confidence": "lots"}])
def test_a_mistake_loses_no_choice_of_how_to_read(ask, slip):
    page = ask("fit", **{"data-cells": PUMPS}, read="--word Seized=failure", **slip)
    assert (page.status_code, len(errors_of(page))) == (400, 1)
    assert all(words in page.text for words in (PUMPS, "“Seized” means failure", *slip.values()))


def test_a_figure_that_differs_shows_on_the_page_of_validation(monkeypatch):
    cases = [Case("Two and two", "Counting", "4", 4.0), Case("Two and three", "Counting", "5", 6.0)]
    monkeypatch.setattr(validation, "TOPICS", {"Sums": lambda: cases})
    page = jobs.validate()
    assert ("1 of 2 figures agree" in page, page.count("FAILED")) == (True, 1)


def _other_ways():
    """Each tile that is not the first of its row, with what it takes to be shown."""
    for question in QUESTIONS.values():
        for one in (one for one in question.fields if one.kind == "tiles"):
            needs = {key: next(iter(values)) for key, values in one.when.items()}
            needs |= {"goal": "mtbf"} if "accelerated" in needs else {}
            for choice in one.choices[not one.when :]:
                yield pytest.param(
                    question, needs | {one.key: choice.value}, id=f"{question.name}-{choice.value}"
                )


@pytest.mark.parametrize(("question", "chosen"), list(_other_ways()))
def test_each_way_of_asking_has_an_example_that_works(question, chosen):
    filled = fields.fill(question.fields, fields.examples(question.fields) | chosen)
    assert (filled.errors, chosen.items() <= filled.typed.items()) == ({}, True)
    for one in (one for one in filled.fields if one.is_file):
        filled.values[one.name] = Upload(one.example, (EXAMPLES / one.example).read_bytes())
    asked = answering.Asked(question.name, tuple(question.prepare(filled.values).items()), ())
    assert answering.answer(asked, whole=False).preview.error == ""


def test_a_table_that_grows_with_the_data_is_cut():
    table = Table(["Row"], [[str(row)] for row in range(700)], most=40)
    page = explained(Explanation(kind="Test", headline="Long", sections=[Section("Rows", [table])]))
    assert (page.count("<td>"), "first 500 of 700 rows" in page) == (500, True)
