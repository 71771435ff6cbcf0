"""The JSON API, by which a test rig posts a result and gets the decision."""

import json
from http import HTTPStatus
from typing import Any

from flask import Blueprint, request

from acceptance.errors import AcceptanceError, suggestion
from acceptance.files.text import shown
from acceptance.trial.events import EventKeys, text
from acceptance.trial.store import Trial
from acceptance.web.console import console
from acceptance.web.problems import RefusedError
from acceptance.web.recording import record_once

routes = Blueprint("api", __name__, url_prefix="/api/trials")

_KEYS = (*EventKeys.__annotations__, "by")


@routes.get("")
def trials() -> dict[str, Any]:
    """Each trial's name and decision, or why it cannot be read."""
    folder, listed = console().folder, []
    for path in folder.trials():
        try:
            status = Trial(path).status()
            state = {key: getattr(status, key) for key in ("decision", "exposure", "failures", "entries")}
        except AcceptanceError as error:
            state = {"error": folder.shorten(str(error))}
        listed.append({"name": path.name, **state})
    return {"trials": listed}


@routes.get("/<name>")
def status(name: str) -> dict[str, Any]:
    """Where a trial stands."""
    return console().folder.trial(name).status().to_dict()


@routes.post("/<name>/events")
def record(name: str) -> tuple[dict[str, Any], HTTPStatus]:
    """Record an event, and say where the trial stands."""
    keys = _event_keys()
    receipt = record_once(console().folder.trial(name), keys)
    return receipt.to_dict(), HTTPStatus.CREATED if receipt.added else HTTPStatus.OK


def _event_keys() -> dict[str, Any]:
    if request.mimetype != "application/json":
        message = "The body must be JSON. Send 'Content-Type: application/json'."
        raise RefusedError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, message)
    try:
        body = json.loads(request.get_data(), object_pairs_hook=_without_repeats)
    except AcceptanceError:
        raise
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise AcceptanceError('The body is not a JSON object. Send one such as {"id": "7", "passed": 1}.')
    for key in body:
        if key not in _KEYS:
            raise AcceptanceError(f"{shown(key)} is no key of an event. {suggestion(key, _KEYS)}", key=key)
    keys = {key: value for key, value in body.items() if value is not None}
    return keys | {key: text(key, keys[key]) for key in ("id", "event") if key in keys}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise AcceptanceError(f"{shown(key)} is given twice. Keep one.", key=key)
        keys[key] = value
    return keys
