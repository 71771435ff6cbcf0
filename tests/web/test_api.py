import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from acceptance.report.kinds.trial_checks import check_trial
from acceptance.trial import database
from acceptance.trial.events import EventKeys
from acceptance.trial.store import latest_entries
from tests.common import tamper

EVENTS = "/api/trials/igniter.trial/events"


def test_a_rig_posts_results_and_gets_the_decision(client, start):
    trial = start("igniter")
    first = client.post(EVENTS, json={"id": "a", "passed": 100, "by": "Rig 4"})
    assert (first.status_code, first.json["decision"], first.json["to_go"]) == (201, "continue", 32)
    last = client.post(EVENTS, json={"id": "b", "passed": 31, "failed": 1, "failed_at": [5]}).json
    assert (last["decision"], last["exposure"], last["failures"], last["entry"]) == ("accept", 132, 1, 2)
    assert client.get("/api/trials/igniter.trial").json == trial.status().to_dict()
    assert latest_entries(trial, 2)[0].by == "Rig 4"


def test_a_retry_records_once_even_without_a_clock(client, start):
    trial = start("pump")
    event = {"id": 0, "unit": "A", "event": "start"}
    answers = [client.post("/api/trials/pump.trial/events", json=event) for _ in range(2)]
    assert [(one.status_code, one.json["added"], one.json["entry"]) for one in answers] == [
        (201, 1, 1),
        (200, 0, 1),
    ]
    assert trial.status().entries == 1


def test_the_list_names_a_trial_that_cannot_be_read(client, start, folder):
    start("igniter").record(failed=4)
    (folder / "torn.trial").write_text("not a database")
    good, torn = client.get("/api/trials").json["trials"]
    assert good == {"name": "igniter.trial", "decision": "reject", "exposure": 4, "failures": 4, "entries": 1}
    assert torn["error"].startswith("torn.trial: ")


@pytest.mark.parametrize(
    ("body", "key", "words"),
    [
        ('{"passed": 1}', "id", "has no id"),
        ('{"id": " ", "passed": 1}', "id", "has no id"),
        ('{"id": "taken", "failed": 1}', "id", "entry 1, a different event"),
        ('{"id": "b", "pased": 1}', "pased", "Did you mean passed?"),
        ('{"id": "b", "passed": true}', "passed", "must be a number"),
        ('{"id": "b", "passed": NaN}', "passed", "finite"),
        ('{"id": "b", "failed": 1, "failed": 0}', "failed", "twice"),
        ('{"id": "b", "event": false, "exposure": 5}', "event", "must be text"),
        ('{"id": "b", "exposure": 5}', None, "pass/fail trial"),
        ("[1]", None, "not a JSON object"),
        ("{", None, "not a JSON object"),
        pytest.param("[" * 50_000, None, "not a JSON object", id="deep"),
    ],
)
def test_a_bad_event_is_refused_with_its_key(client, start, body, key, words):
    trial = start("igniter")
    trial.record(passed=1, id="taken")
    answer = client.post(EVENTS, data=body, content_type="application/json")
    assert (answer.status_code, answer.json["key"]) == (400, key)
    assert words in answer.json["error"]
    assert trial.status().entries == 1


@pytest.mark.slow
def test_any_json_is_recorded_or_refused_and_never_breaks_the_trial(client, start):
    trial = start("pump")
    plain = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just("failure")
    values = plain | st.lists(plain, max_size=2) | st.dictionaries(st.text(max_size=1), plain, max_size=1)

    @settings(max_examples=100, suppress_health_check=list(HealthCheck))
    @given(
        st.dictionaries(st.sampled_from([*EventKeys.__annotations__, "by"]), values, max_size=3), st.uuids()
    )
    def post(keys, name):
        body = json.dumps({"id": str(name), **keys})
        answer = client.post("/api/trials/pump.trial/events", data=body, content_type="application/json")
        assert answer.status_code in (200, 201, 400), answer.text

    post()
    assert check_trial(trial.path).passed


def test_every_error_is_json(client, start):
    start("igniter")
    answers = {
        404: client.get("/api/trials/igniter"),
        405: client.get(EVENTS),
        413: client.post(EVENTS, json={"id": "a", "note": "x" * 200_000}),
        415: client.post(EVENTS, data='{"id": "a", "passed": 1}', content_type="text/plain"),
    }
    assert {status: (answer.status_code, *answer.json) for status, answer in answers.items()} == {
        status: (status, "error", "key") for status in answers
    }


def test_a_locked_trial_is_worth_a_retry(client, start, monkeypatch):
    trial = start("igniter")
    monkeypatch.setattr(database, "LOCK_WAIT", 0.05)
    with closing(sqlite3.connect(trial.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert client.post(EVENTS, json={"id": "a", "passed": 1}).status_code == 503
    assert client.post(EVENTS, json={"id": "a", "passed": 1}).status_code == 201


def test_a_trial_that_was_edited_takes_nothing_more(client, start):
    trial = start("igniter")
    trial.record(failed=1)
    tamper(trial.path, "DELETE FROM entries WHERE entry = 1")
    assert client.post(EVENTS, json={"id": "a", "passed": 1}).status_code == 409


@pytest.mark.slow
def test_eight_clients_at_once_lose_and_double_nothing(served, start):
    trial = start("igniter")

    def rig(number):
        # Each event is sent by two clients, as if one of them were its retry.
        names = [f"{owner}-{count}" for count in range(15) for owner in (number, (number + 1) % 8)]
        return [(name, *served.request(EVENTS, {"id": name, "passed": 1})) for name in names]

    with ThreadPoolExecutor(8) as pool:
        answers = [answer for sent in pool.map(rig, range(8)) for answer in sent]
    assert sorted(status for _, status, _ in answers) == [200] * 120 + [201] * 120
    record = trial.read()
    assert record.status.exposure == 120
    told = {(name, json.loads(body)["entry"]) for name, _, body in answers}
    assert told == {(line.event.id, line.entry.number) for line in record.lines}
