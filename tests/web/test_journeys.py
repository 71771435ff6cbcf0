"""From an empty folder to a report that verifies, in Chromium."""

import json
import re
import shlex
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from acceptance.report.verify.verification import verify
from acceptance.resources import EXAMPLES
from acceptance.trial.store import Trial
from acceptance.web.questions import QUESTIONS
from tests.web.browsing import fill, go, sound, verified

pytestmark = pytest.mark.slow


def tab_to(page, target):
    expect(target).to_be_visible()
    element = target.element_handle()
    for _ in range(80):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"The Tab key does not reach {target}.")


def enter(page, name, role="link"):
    tab_to(page, page.get_by_role(role, name=name, exact=True))
    page.keyboard.press("Enter")


def type_in(page, label, text):
    tab_to(page, page.get_by_label(label, exact=True))
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(text)


def test_a_pass_fail_trial_by_keyboard_alone(page, served, folder, tmp_path):
    page.goto(served.address)
    enter(page, "Plan")
    type_in(page, "Acceptable failure probability", "50%")
    type_in(page, "Rejectable failure probability", "30%\n")
    mistaken = page.get_by_label("Acceptable failure probability")
    expect(mistaken).to_be_focused()
    expect(mistaken).to_have_value("50%")
    expect(page.locator("#p_good-error")).to_contain_text("must be below")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("1%\n")
    # Seven units and no failure: 0.7⁷ is 8.2%, and 1 − 0.99⁷ is 6.8%.
    enter(page, "Choose single-stage")
    type_in(page, "Name of its file", "igniter")
    type_in(page, "Operator", "Bench 2 operator\n")
    expect(page.locator("#to-go b")).to_have_text("7")

    page.wait_for_load_state()
    for key in "ppF":
        page.keyboard.press(key)
    expect(page.locator("#decision")).to_have_text("Reject")
    enter(page, "Amend entry 3")
    tab_to(page, page.get_by_role("radio", name="Fail", exact=True))
    page.keyboard.press("ArrowLeft")
    type_in(page, "Reason", "Pressed the wrong key\n")
    expect(page.locator("#decision")).to_have_text("Continue")
    expect(page.locator("#warnings")).to_contain_text("changed the verdict from REJECT")

    page.wait_for_load_state()
    for key in "pppp":
        page.keyboard.press(key)
    expect(page.locator("#decision")).to_have_text("Accept")
    with page.expect_download() as download:
        enter(page, "Download the report")
    download.value.save_as(report := tmp_path / download.value.suggested_filename)
    record = Trial(folder / "igniter.trial").read()
    assert (record.status.exposure, record.status.entries, len(record.amendments)) == (7, 8, 1)
    assert (report.name, verify(report, head=record.status.head).passed) == ("igniter-report.pdf", True)


def test_a_timed_trial_with_several_units_on_a_tablet(page, served, folder, tmp_path):
    def fits():
        assert page.evaluate("document.documentElement.scrollWidth") <= 768

    def click(name, role="button", within=page):
        target = within.get_by_role(role, name=name, exact=True)
        expect(target).to_be_visible()
        fits()
        target.click()

    def at(hours):
        return str(began + timedelta(hours=hours))

    def record(unit, event, hours, entry):
        page.get_by_label("Clock, if not now").fill(at(hours))
        click(event, within=page.get_by_role("form", name=f"Unit {unit}"))
        expect(page.locator(f"#entry-{entry}")).to_contain_text(f"Unit {unit}: {event.lower()}")

    began = datetime.now().astimezone().replace(microsecond=0) - timedelta(hours=100)
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(served.address)
    click("Plan", "link")
    page.get_by_role("radio", name="MTBF").check()
    expect(page.get_by_label("Acceptable failure probability")).to_be_hidden()
    page.get_by_label("Acceptable MTBF").fill("150")
    page.get_by_label("Rejectable MTBF").fill("50")
    click("Compare plans")
    click("Choose optimal", "link")
    page.get_by_label("Name of its file").fill("pumps")
    click("Start the trial")

    page.get_by_label("Clock, if not now").fill(at(0))
    page.get_by_label("Put units on test").fill("A, B, C")
    click("Start")
    expect(page.locator(".unit.running")).to_have_count(3)
    # By the clock alone 300 h would accept, but the night's failure is yet to be entered.
    expect(page.locator("#decision")).to_have_text("Confirm")
    record("B", "Failure", 10, 4)
    record("C", "Stop", 20, 5)
    expect(page.locator("#decision")).to_have_text("Continue")
    clock = page.locator("#time-on-test b")
    expect(clock).to_contain_text("130:0")
    expect(clock).not_to_have_text(clock.inner_text())

    click("Amend entry 4", "link")
    page.get_by_label("Clock", exact=True).fill(at(15))
    page.get_by_label("Reason").fill("The rig's log has the time")
    page.get_by_label("Your name").fill("Bench 2 operator")
    click("Amend the entry")
    expect(clock).to_contain_text("135:0")
    record("B", "Start", 21, 7)
    record("C", "Start", 21, 8)
    trial = Trial(folder / "pumps.trial")
    assert 135 + 79 < trial.plan.boundary.accept_at[1] < 135 + 2 * 79
    expect(page.locator("#decision")).to_have_text("Confirm")
    click("Nothing changed: accept")
    expect(page.locator("#decision")).to_have_text("Accept")
    status = trial.status()
    assert (status.failure_times, status.exposure) == ((45,), trial.plan.boundary.accept_at[1])

    with page.expect_download() as download:
        click("Download the report", "link")
    download.value.save_as(tmp_path / "report.pdf")
    click("Verify", "link")
    page.wait_for_url("**/verify")
    page.locator("input[type=file]").set_input_files(tmp_path / "report.pdf")
    expect(page.locator("#outcome")).to_have_text("Verified")
    expect(page.locator(".verification")).to_contain_text(status.head)
    fits()


def answer_of(page):
    return page.locator("#answer .headline")


def test_95_95(page, served, folder, tmp_path):
    page.goto(served.address)
    sound(page)
    go(page, "How many units, or how long?", "link")
    go(page, "Work it out")
    expect(answer_of(page)).to_contain_text("59 units with no failure")
    go(page, "Run this test", "link")
    fill(page, {"Item under test": "Valve V-2", "Customer": "Made-up Medical"})
    sound(page)
    text = verified(page, "Plan PDF", tmp_path)
    assert all(words in text for words in ("Valve V-2", "Made-up Medical", "59 units"))
    go(page, "Start the trial")
    expect(page.locator("#to-go b")).to_have_text("59")
    sound(page)


def test_an_mtbf_test_inspected_weekly(page, served, folder, tmp_path):
    page.goto(served.address)
    go(page, "Which plan is shortest?", "link")
    page.get_by_role("radio", name="MTBF").check()
    page.get_by_role("radio", name="With inspections").check()
    fill(page, {"Acceptable MTBF": "4000", "Rigs": "8"})
    go(page, "Compare plans")
    sound(page)
    go(page, "Choose optimal", "link")
    go(page, "Start the trial")
    trial = Trial(folder / "trial.trial")
    weeks = round(trial.plan.boundary.accept_at[1] / (8 * 168))
    for week in range(1, weeks + 1):
        expect(page.locator("#decision")).to_have_text("Continue")
        go(page, "Record an inspection", "link")
        fill(page, {"Hour meter of the test (h)": str(168 * week)})
        if week == 1:
            page.get_by_label("Rig 3").check()
            sound(page)
        go(page, "Record the inspection")
    expect(page.locator("#decision")).to_have_text("Accept")
    assert f"1 failure in {8 * 168 * weeks:,} h" in verified(page, "Download the report", tmp_path)


def test_a_chamber_test_from_pasted_cells_with_a_strange_header(page, served, folder, tmp_path):
    page.goto(served.address)
    go(page, "Put the examples in this folder")
    go(page, "chamber.toml", "link")
    go(page, "Choose optimal", "link")
    go(page, "Start the trial")
    sound(page)
    go(page, "Upload a log", "link")
    loads = "".join(f"L-{load}\t20\t{int(load == 2)}\n" for load in range(1, 6))
    fill(page, {"Or paste the cells": f"Load\tIn the oven\tDuds\n{loads}"})
    go(page, "See how it is read")
    expect(page.get_by_role("button", name="Add its rows")).to_be_hidden()
    page.get_by_label("The column In the oven is").select_option(label="tested")
    page.get_by_label("The column Duds is").select_option(label="failed")
    go(page, "Read it again")
    expect(page.locator("#add")).to_contain_text("1 failure in 100 units")
    sound(page)
    go(page, "Add its rows")
    expect(page.locator("#decision")).to_have_text("Accept")
    assert "1 failure in 100 units" in verified(page, "Download the report", tmp_path)
    for address in ("/entries", "/entries/2"):
        page.goto(page.url.partition("/entries")[0] + address)
        sound(page)


def test_a_measured_plan(page, served, folder, tmp_path):
    page.goto(served.address)
    go(page, "Which plan is shortest?", "link")
    page.get_by_role("radio", name="Measured").check()
    fill(
        page,
        {"Rejectable failure probability": "30%", "Unit of the values": "N", "Known standard deviation": "2"},
    )
    go(page, "Compare plans")
    go(page, "Choose single-stage", "link")
    go(page, "Start the trial")
    sound(page)
    # n = ((1.2816 + 1.2816) / (2.3263 − 0.5244))² is 2.02, so three units.
    for entry, value in enumerate(("47.1", "45.9", "48.3"), 1):
        expect(page.locator("#decision")).to_have_text("Continue")
        page.get_by_label("Measured value (N)").fill(value)
        page.keyboard.press("Enter")
        expect(page.locator(f"#entry-{entry}")).to_contain_text(value)
    expect(page.locator("#decision")).to_have_text("Accept")
    # k = (47.1 − 40) / 2.
    assert "3.55" in verified(page, "Download the report", tmp_path)


def test_an_aql_lot(page, served, folder, tmp_path):
    page.goto(served.address)
    go(page, "Which plan does my AQL call for?", "link")
    fill(page, {"Lot size": "1000"})
    page.get_by_label("AQL").select_option("1")
    go(page, "Look it up")
    # Table II-A, letter J: 80 units, and accept with 2.
    expect(answer_of(page)).to_contain_text("80")
    go(page, "Run this test", "link")
    go(page, "Start the trial")
    page.get_by_text("Record a batch").click()
    fill(page, {"Units in the batch": "80", "Failed": "2"})
    page.keyboard.press("Enter")
    expect(page.locator("#decision")).to_have_text("Accept")
    assert "2 failures in 80 units" in verified(page, "Download the report", tmp_path)


def test_a_weibull_fit_from_a_dropped_file(page, served, folder, tmp_path):
    page.goto(served.address)
    go(page, "What do these failure times say?", "link")
    cells = (EXAMPLES / "bearing-life.csv").read_bytes().replace(b"failure", b"Spalled")
    with page.expect_navigation():
        page.locator("[type=file]").set_input_files(
            {"name": "rig.csv", "mimeType": "text/csv", "buffer": cells}
        )
    expect(answer_of(page)).to_be_hidden()
    page.get_by_label("Spalled means").select_option(label="failure")
    go(page, "Fit")
    expect(answer_of(page)).to_contain_text("shape 2.054")
    assert "2.054" in verified(page, "PDF", tmp_path)
    expect(page.get_by_role("link", name="Plan that test here")).to_have_attribute(
        "href", re.compile("shape=2.054")
    )


def test_an_allocation(page, served, folder, tmp_path):
    page.goto(served.address)
    go(page, "How much redundancy do I need?", "link")
    for _ in range(3):
        page.get_by_role("button", name="Remove row 1").click()
    page.get_by_role("button", name="Add a row").press("Enter")
    page.evaluate("""const clipboardData = new DataTransfer();
        clipboardData.setData("text", "Valve\\t90%\\t\\t4\\n");
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}))""")
    go(page, "Find the best design")
    # Five relays at 70% and three valves at 90% cost 22; four and three give 0.9919 × 0.999, for 20.
    expect(answer_of(page)).to_contain_text("0.990908 at a cost of 20")
    expect(page.get_by_role("img", name="Block diagram")).to_have_attribute(
        "aria-label", re.compile("Relay: 4, Valve: 3")
    )
    expect(page.get_by_role("heading", name="Derivation").first).to_be_visible()
    assert "0.990908" in verified(page, "PDF", tmp_path)


def test_each_example_gives_a_sound_page_and_the_answer_of_its_command(
    page, served, folder, run_json, tmp_path
):
    for question in QUESTIONS.values():
        page.goto(f"{served.address}ask/{question.name}")
        go(page, question.button)
        assert answer_of(page).is_visible(), question.name
        sound(page)
        links = page.eval_on_selector_all(
            "[data-download]", "all => all.map(a => [a.text, a.pathname + a.search])"
        )
        files = {
            name.removeprefix("Download "): served.request(link)[1] for name, link in links if name != "PDF"
        }
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        words = shlex.split(page.locator(".same pre").text_content())
        assert json.loads(files["JSON"]) == run_json(*words[1:]), question.name


def test_the_other_pages_are_sound(page, served, start):
    start("pump").record(unit="A", event="start")
    for address in (
        "",
        "ask",
        "verify",
        "trials/pump.trial",
        "trials/pump.trial/round",
        "trials/pump.trial/details",
        "ask/units?lot=x",
        "nothing",
    ):
        page.goto(served.address + address)
        sound(page)
