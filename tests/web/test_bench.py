"""The trial page in Chromium, when hands slip and connections drop."""

from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from acceptance.trial.store import latest_entries

pytestmark = pytest.mark.slow


@pytest.fixture
def bench(page, served, start):
    """Start a trial and open its page."""

    def open_trial(kind):
        trial = start(kind)
        page.goto(f"{served.address}trials/{kind}.trial")
        return trial

    return open_trial


@pytest.fixture
def other_site():
    """The address of another program on this computer, which shares the console's cookies."""

    class Blank(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Blank) as server:
        Thread(target=server.serve_forever, args=(0.02,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def stop_timers(page):
    page.clock.install()
    page.clock.pause_at(datetime.now() + timedelta(minutes=5))


def outcomes(trial):
    return ["fail" if entry.event.failed else "pass" for entry in latest_entries(trial, 100)]


# First, since the server comes back with nothing loaded.
def test_with_the_server_gone_the_page_says_that_nothing_was_recorded(page, bench, served):
    trial = bench("igniter")
    served.stop()
    try:
        button(page, "Fail").click()
        expect(page.locator("#unsent")).to_contain_text("Fail was NOT recorded")
        expect(page.locator("#offline")).to_contain_text("The console does not answer")
        button(page, "Pass").click()
        expect(page.locator("#receipt")).to_contain_text("Pass was NOT recorded")
    finally:
        served.start()
    expect(page.locator("#offline")).to_be_hidden()
    assert outcomes(trial) == []
    button(page, "Fail").click()
    expect(page.locator("#failures b")).to_have_text("1")
    expect(page.locator("#unsent")).to_be_hidden()
    assert outcomes(trial) == ["fail"]


def test_a_double_click_and_a_reload_record_once(page, bench):
    trial = bench("igniter")
    button(page, "Pass").dblclick(delay=100)
    expect(page.locator("#tested b")).to_have_text("1")
    page.reload()
    button(page, "Fail").click()
    expect(page.locator("#failures b")).to_have_text("1")
    assert outcomes(trial) == ["pass", "fail"]


def test_a_double_click_on_stop_does_not_start_the_unit_again(page, bench):
    trial = bench("pump")
    trial.record(unit="A", event="start")
    unit = page.get_by_role("form", name="Unit A")
    button(unit, "Stop").click()
    button(unit, "Start").hover()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    button(unit, "Failure").click()
    expect(unit).to_contain_text("Failed")
    assert [entry.event.kind for entry in latest_entries(trial)] == ["start", "stop", "failure"]


def test_a_slow_double_click_on_start_records_no_failure(page, bench):
    trial = bench("pump")
    page.get_by_label("Put units on test").fill("A")
    start = button(page.locator("#new-units"), "Start")
    place = start.bounding_box()
    start.click()
    failure = button(page.get_by_role("form", name="Unit A"), "Failure")
    assert failure.bounding_box()["y"] > place["y"] + place["height"]
    # Two taps are not counted as a double click. The second lands on whatever has come under the finger.
    page.evaluate("""for (const value of ["stop", "failure"])
        document.querySelector(`#unit-A [value=${value}]`).dispatchEvent(new MouseEvent("click",
            {detail: 1, clientX: 9, clientY: 9, bubbles: true, cancelable: true})),
        document.querySelector("#unit-A").removeAttribute("aria-disabled")""")
    expect(page.locator("#entry-2")).to_be_visible()
    button(page.get_by_role("form", name="Unit A"), "Start").press("Enter")
    expect(page.locator("#entry-3")).to_be_visible()
    assert [entry.event.kind for entry in latest_entries(trial)] == ["start", "stop", "start"]


def test_a_total_far_beyond_the_last_waits_for_a_word(page, bench):
    trial = bench("pump")
    trial.record(exposure=1900)
    total = page.locator("#controls > #total-time").get_by_label("Total time on test (h)")
    total.fill("21000")
    for answer, entries in (("Discard", 1), ("Yes, record it", 2)):
        button(page, "Reading").press("Enter")
        expect(page.locator("#unsent")).to_contain_text("from 1,900 h to 21,000 h")
        button(page, answer).click()
        expect(page.locator("#receipt")).to_contain_text("discarded" if entries == 1 else "as entry 2")
        assert trial.status().entries == entries


def test_a_held_key_a_browser_shortcut_and_typing_record_nothing_more(page, bench):
    stop_timers(page)
    trial = bench("igniter")
    for _ in range(5):
        page.keyboard.down("p")
    page.keyboard.up("p")
    page.keyboard.press("Alt+f")
    page.get_by_label("Serial number").press_sequentially("PF-7\n")
    page.keyboard.press("f")
    page.clock.run_for(300)
    expect(page.locator("#entry-2")).to_contain_text("Unit PF-7: 1 failed")
    expect(page.get_by_label("Serial number")).to_be_empty()
    # A scanner that is read with no field in focus.
    page.evaluate("""for (const key of "PX-F")
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}))""")
    page.clock.run_for(300)
    button(page, "Pass").click()
    expect(page.locator("#entry-3")).to_be_visible()
    assert outcomes(trial) == ["pass", "fail", "pass"]
    assert [entry.event.unit for entry in latest_entries(trial)] == ["", "PF-7", ""]


def test_a_result_from_elsewhere_appears_and_spoils_no_typing(page, bench):
    # The page's timers stand still but for one second, which leaves another for the request.
    stop_timers(page)
    trial = bench("igniter")
    note = page.get_by_label("Note on the next entry")
    note.fill("Half a sen")
    chart = page.locator("#chart svg").inner_html()
    trial.record(failed=1)
    page.clock.run_for(1000)
    expect(page.locator("#failures b")).to_have_text("1")
    page.wait_for_function("old => document.querySelector('#chart svg').innerHTML !== old", arg=chart)
    expect(note).to_be_focused()
    expect(note).to_have_value("Half a sen")


def test_an_answer_that_is_lost_is_found_to_have_been_recorded(page, bench):
    trial = bench("igniter")
    page.route("**/live", lambda route: route.abort())
    page.route("**/events", lambda route: (route.fetch(), route.abort()), times=1)
    button(page, "Pass").click()
    expect(page.locator("#unsent")).to_contain_text("Pass was NOT recorded")
    page.unroute("**/live")
    expect(page.locator("#receipt")).to_contain_text("recorded already, as entry 1")
    expect(page.locator("#unsent")).to_be_hidden()
    assert outcomes(trial) == ["pass"]


def test_a_reload_does_not_lose_a_result_on_its_way(page, bench):
    trial = bench("igniter")
    page.route("**/events", lambda route: route.abort(), times=1)
    button(page, "Fail").click()
    expect(page.locator("#unsent")).to_be_visible()
    page.reload()
    button(page, "Send again").click()
    expect(page.locator("#failures b")).to_have_text("1")
    assert outcomes(trial) == ["fail"]


def test_a_refusal_is_beside_its_field_and_keeps_what_was_typed(page, bench):
    trial = bench("pump")
    page.get_by_text("Keep this trial by total time").click()
    total = page.get_by_label("Total time on test (h)")
    total.fill("500")
    button(page, "Reading").click()
    expect(page.get_by_label("Put units on test")).to_be_hidden()
    total.fill("400")
    button(page, "Failure").click()
    expect(page.locator("#exposure-error")).to_contain_text("runs backwards")
    expect(page.locator("#exposure-error")).to_contain_text("choose “Insert before it”")
    expect(page.locator("#unsent")).to_contain_text("The failure was NOT recorded")
    expect(total).to_have_value("400")
    total.fill("600")
    button(page, "Failure").click()
    expect(page.locator("#failures b")).to_have_text("1")
    assert trial.status().failure_times == (600,)


def test_a_batch_and_a_log(page, bench):
    trial = bench("igniter")
    page.get_by_text("Record a batch").click()
    page.get_by_label("Units in the batch").fill("20")
    page.get_by_label("Failed").fill("1")
    page.keyboard.press("Enter")
    expect(page.locator("#tested b")).to_have_text("20")
    page.get_by_role("link", name="Upload a log").click()
    page.wait_for_url("**/log")
    log = {"name": "day.csv", "mimeType": "text/csv", "buffer": b"result\n1\n1\n0\n"}
    page.locator("input[type=file]").set_input_files(log)
    expect(page.locator(".as-read .alert")).to_contain_text("day.csv, row 2")
    expect(button(page, "Add its rows")).to_be_hidden()
    page.get_by_label("1 means", exact=True).select_option(label="pass")
    button(page, "Read it again").click()
    button(page, "Add its rows").click()
    expect(page.locator("#receipt")).to_contain_text("Imported 3 new rows of day.csv")
    assert (trial.status().exposure, trial.status().failures) == (23, 2)


def test_a_missed_result_does_not_inherit_the_serial_number_or_the_note(page, served, start):
    trial = start("igniter", operator="Operator 1")
    trial.record(passed=1, unit="S-2", note="Slow to light")
    page.goto(f"{served.address}trials/igniter.trial/entries/1")
    for change, serial in (("Insert before it", ""), ("Correct it", "S-2"), ("Insert before it", "")):
        page.get_by_label(change).check()
        expect(page.get_by_label("Serial number")).to_have_value(serial)
    page.get_by_label("Reason").fill("Not entered at the time")
    page.keyboard.press("Enter")
    expect(page.locator("#tested b")).to_have_text("2")
    events = [line.event for line in trial.read().lines]
    assert [(event.unit, event.note) for event in events] == [("", ""), ("S-2", "Slow to light")]


def test_a_page_of_another_origin_can_neither_post_nor_read(page, bench, served, other_site):
    trial = bench("igniter")
    token = page.locator("meta[name=csrf]").get_attribute("content")
    page.goto(other_site)
    read = "address => fetch(address).then(answer => answer.text(), () => 'refused')"
    assert page.evaluate(read, f"{served.address}api/trials") == "refused"
    page.set_content(
        f'<form method="post" action="{served.address}trials/igniter.trial/events">'
        f'<input name="csrf" value="{token}"><input name="id" value="a"><button name="result" value="pass">'
    )
    page.get_by_role("button").click()
    expect(page.locator("main")).to_contain_text("Another web site sent this request")
    assert outcomes(trial) == []


def test_a_repeated_serial_is_asked_about(page, bench):
    trial = bench("igniter")
    trial.record(passed=1, unit="S-1")
    for answer, entries in (("Discard", 1), ("Count it again", 2)):
        page.get_by_label("Serial number").fill("s-1")
        button(page, "Pass").click()
        expect(page.locator("#unsent")).to_contain_text("in entry 1 already")
        button(page, answer).click()
        expect(page.locator("#receipt")).to_contain_text(
            "discarded" if entries == 1 else "recorded as entry 2"
        )
        assert trial.status().entries == entries
        expect(page.locator("#result")).not_to_have_attribute("aria-disabled", "true")
