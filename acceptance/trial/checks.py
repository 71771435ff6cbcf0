"""Checking a trial file, or the bytes of its record, as a list of named checks."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from acceptance.errors import AcceptanceError
from acceptance.figures import counted
from acceptance.trial import database
from acceptance.trial.chain import BrokenRecordError, Link, read_links, unbroken
from acceptance.trial.record import Record, replayed
from acceptance.trial.replay import Replay, alike
from acceptance.trial.tables import Tables, totals_document
from acceptance.trial.wording import standing


class Check(NamedTuple):
    """One thing that was checked, and what was found, in a sentence."""

    name: str
    passed: bool
    detail: str


class Audit(NamedTuple):
    """The checks that could be made, and the record if its chain could be replayed."""

    checks: list[Check]
    record: Record | None

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.passed for check in self.checks)


def check_bytes(data: bytes, head: str | None = None) -> Audit:
    """Check what `Record.to_bytes` gave: its chain, its replay and, if given, a known head hash."""
    checks: list[Check] = []
    record, _ = _check_chain(checks, lambda: list(unbroken(read_links(data))), _known(head))
    return Audit(checks, record)


def check_trial(path: str | os.PathLike[str], head: str | None = None) -> Audit:
    """Check a trial file as `check_bytes` does, and its structure and running totals too.

    A changed or damaged trial fails a check. A locked one, or another kind of file, raises an error.
    """
    checks: list[Check] = []
    known = _known(head)
    try:
        with database.snapshot(Path(path)) as connection:
            tables = Tables(connection)
            (finding,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
            whole = (
                "SQLite finds the file whole."
                if finding == "ok"
                else f"The file is damaged: {finding[-100:]}."
            )
            checks.append(Check("file", finding == "ok", whole))
            record, replay = _check_chain(checks, lambda: list(unbroken(tables.links())), known)
            if record and replay:
                with suppress(BrokenRecordError), _failing(checks, "running totals"):
                    checks.append(_check_totals(tables, record, replay))
    except BrokenRecordError as error:
        return Audit([Check("file", False, str(error))], None)
    return Audit(checks, record)


@contextmanager
def _failing(checks: list[Check], name: str) -> Iterator[None]:
    try:
        yield
    except BrokenRecordError as error:
        checks.append(Check(name, False, str(error)))
        raise


def _check_chain(
    checks: list[Check], read: Callable[[], list[Link]], known: str | None
) -> tuple[Record | None, Replay | None]:
    with suppress(BrokenRecordError):
        with _failing(checks, "hash chain"):
            links = read()
        last = links[-1]
        span = f"The plan and {last.number:,} {'entry' if last.number == 1 else 'entries'}"
        checks.append(Check("hash chain", True, f"{span} are linked. The head is {last.hash}."))
        if known:
            checks.append(_check_head(links, known))
        with _failing(checks, "replay"):
            opening, replay = replayed(links)
        record = Record.of(opening, replay, links)
        checks.append(
            Check("replay", True, f"The events give {standing(opening.plan, record.status)}, as recorded.")
        )
        return record, replay
    return None, None


def _known(head: str | None) -> str | None:
    if head is not None and not re.fullmatch("[0-9a-f]{16,64}", head := "".join(head.split()).lower()):
        raise AcceptanceError("A head hash is 64 hexadecimal digits. Give at least its first 16.", key="head")
    return head


def _check_head(links: Sequence[Link], known: str) -> Check:
    found = next((link for link in reversed(links) if link.hash.startswith(known)), None)
    if found is None:
        cause = "the record was rewritten or cut short since, or this is another trial"
        return Check("known head", False, f"No entry has the hash {known}: {cause}.")
    if found is links[-1]:
        return Check("known head", True, "The known hash is the head.")
    later = counted(links[-1].number - found.number, "addition")
    return Check(
        "known head",
        True,
        f"The known hash is that of entry {found.number}. It does not cover {later} since.",
    )


def _check_totals(tables: Tables, record: Record, replay: Replay) -> Check:
    last, bench = record.links[-1], replay.tally.bench
    stored = tables.totals_document(last), tables.resting_units()
    if not alike(stored, (totals_document(replay, last.hash), bench.resting if bench else {})):
        raise BrokenRecordError("The running totals are not those of the entries.")
    filed = tables.event_ids()
    for entry in replay.entries:
        if filed.pop(entry.number, None) != entry.filed_under:
            raise BrokenRecordError(f"Entry {entry.number} was edited: it is filed under another event id.")
    if filed:
        raise BrokenRecordError("Entry 0 was edited: it is filed under an event id.")
    return Check("running totals", True, "They are those of the entries, and end at the head.")
