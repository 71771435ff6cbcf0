"""Which rows of a log a trial does not hold yet."""

from collections.abc import Callable
from typing import NamedTuple

from acceptance.errors import AcceptanceError
from acceptance.figures import counted
from acceptance.trial.chain import Entry
from acceptance.trial.events import Event
from acceptance.trial.record import Log
from acceptance.trial.replay import Replay


class Match(NamedTuple):
    """The name of the log that a log continues, and how many of its rows the trial holds."""

    name: str
    held: int


def match(log: Log, replay: Replay) -> Match:
    """Find the earlier import that `log` continues: that of its name, or else one that it starts like."""
    earlier: dict[str, list[Entry]] = {}
    for entry in replay.entries:
        if entry.origin:
            if entry.origin.first:
                earlier[entry.origin.log] = []
            earlier.setdefault(entry.origin.log, []).append(entry)
    if log.name in earlier:
        return Match(log.name, _rows_held(log, earlier[log.name], replay))
    for name, entries in reversed(earlier.items()):
        first = entries[0].event
        if not log.events or first != log.events[0]:
            continue
        if first.kind != "result" or first.id:  # Time moves on, so no other log can start with that event.
            return Match(name, _rows_held(log, entries, replay))
        _, changed, missing = _compare(log, entries, replay)
        if first.unit or first.when or not (changed or missing):
            raise AcceptanceError(
                f"{log.name} starts as {name} did, which is imported already.\nIf it is that log, give "
                f"--as {name}. If its rows are other results, give --new.",
                key="name",
            )
    return Match(log.name, 0)


def without_repeats(log: Log, places: range, find: Callable[[str], Entry | None]) -> list[int]:
    """The places whose event ids are in neither the trial nor an earlier row."""
    seen: dict[str, int] = {}
    fresh = []
    for place in places:
        event = log.events[place]
        if event.id and seen.setdefault(event.id, place) != place:
            if event != log.events[seen[event.id]]:
                raise AcceptanceError(
                    f"{log.name}, row {log.rows[place]}: the event id {event.id!r} is also that of row "
                    f"{log.rows[seen[event.id]]}, a different event. Give each event an id of its own.",
                    key="id",
                )
        elif event.id and (entry := find(event.id)):
            check_repeat(event, entry, f"{log.name}, row {log.rows[place]}: ")
        else:
            fresh.append(place)
    return fresh


def check_repeat(event: Event, entry: Entry, place: str = "") -> None:
    """Refuse an event that has an entry's id but is not a retry of it. A retry may leave the time open."""
    held = entry.event
    assert held is not None
    if event._replace(clock=held.clock if event.clock is None else event.clock, when=held.when) != held:
        raise AcceptanceError(
            f"{place}The event id {event.id!r} is that of entry {entry.number}, a different event. "
            "Give each event an id of its own, or amend that entry.",
            key="id",
        )


def _compare(log: Log, entries: list[Entry], replay: Replay) -> tuple[int, list[tuple[int, int]], list[int]]:
    """The rows that the entries stand for, each changed row with its entry, and the entries past the log's end.

    The log may show an event as it was imported or as it was amended since.
    """
    place, changed, missing = 0, [], []
    for entry in entries:
        for number in replay.with_inserted(entry.number):
            row = log.events[place] if place < len(log.events) else None
            now = replay.event(number)
            if row is not None and (row == now or (number == entry.number and row == entry.event)):
                place += 1
            elif number == entry.number and now is not None:
                if row is None:
                    missing.append(number)
                else:
                    changed.append((log.rows[place], number))
                    place += 1
    return place, changed, missing


def _rows_held(log: Log, entries: list[Entry], replay: Replay) -> int:
    held, changed, missing = _compare(log, entries, replay)
    if not changed and not missing:
        return held
    causes = []
    if changed:
        rows = ", ".join(f"row {row} (entry {number})" for row, number in changed[:5])
        causes.append(f"{rows}{f' and {len(changed) - 5:,} more' * (len(changed) > 5)} changed")
    if missing:
        causes.append(f"the log lost {counted(len(missing), 'row')} (from entry {missing[0]})")
    raise AcceptanceError(
        f"{log.name}: {', and '.join(causes)} since the last import. Nothing was added.\n"
        "Put the log back, or amend the trial to match it. If this is another log, give --new."
    )
