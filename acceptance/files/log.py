"""Logs of a trial, in each of their forms."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any

from acceptance.errors import AcceptanceError
from acceptance.files.table import PASS_FAIL, Column, Form, Table, TableOptions, Vocabulary, read_table
from acceptance.files.text import Source, shown
from acceptance.plan.plan import Plan
from acceptance.trial.chain import Identity
from acceptance.trial.events import Event, make_event
from acceptance.trial.record import Log, Record
from acceptance.trial.status import Receipt
from acceptance.trial.store import Trial

Columns = dict[str, Sequence[Any]]

_DATES = ("timestamp", "date time", "date and time", "date")
_TIMES = ("time", "hours", "elapsed", "elapsed time")

_RESULT = Column("result", ("outcome", "status", "verdict", "pass/fail", "passed", "failed", "ok"))
_COUNT = Column("count", ("quantity", "qty"))
_TESTED = Column("tested", ("units tested", "batch size", "sample size"))
_PASSED = Column("passed", ("pass", "passes", "units passed"))
_FAILED = Column("failed", ("fail", "failures", "units failed", "defectives"))
_FAILED_AT = Column("failed_at")
_UNIT = Column("unit", ("serial", "serial number", "serial no", "sn", "unit id", "specimen"))
_EVENT = Column("event", ("event type", "type", "status", "result"))
_EXPOSURE = Column(
    "exposure", ("total time", "total hours", "cumulative time", "cumulative hours", "total time on test")
)
_ANY = (
    Column("when", _DATES),
    Column("note", ("notes", "comment", "comments", "remark", "remarks")),
    Column("non_relevant", ("non-relevant reason",)),
    Column("action", ("corrective action",)),
    Column("event_id"),
)
_PASS_FAIL_FORMS = (
    Form("pass/fail", (_RESULT,), (_COUNT, _UNIT, *_ANY)),
    Form("batches", (_TESTED, _FAILED), (_PASSED, _FAILED_AT, _UNIT, *_ANY)),
    Form("batches", (_PASSED, _FAILED), (_TESTED, _FAILED_AT, _UNIT, *_ANY)),
)
_TIMED_FORMS = (
    Form("total time", (_EXPOSURE, _EVENT), (_COUNT, _UNIT, *_ANY)),
    # A plain total still makes this form when a unit and a date stand beside it.
    Form("total time", (_EXPOSURE, _EVENT, _UNIT), (_COUNT, *_ANY)),
    # Not `time` with `status`, which is life data: the age of each unit, and not a total.
    Form("bare time", (Column("exposure", _TIMES), Column("event")), (_COUNT, *_ANY)),
    Form("unit clock", (Column("clock", _TIMES + _DATES), _UNIT, _EVENT), (_COUNT, *_ANY)),
)
_EVENTS = Vocabulary(
    {
        "start": ("started", "restart", "restarted", "resume", "resumed", "on"),
        "stop": ("stopped", "pause", "paused", "off", "removed", "suspended", "suspension"),
        "failure": ("f", "fail", "failed"),
        "reading": ("read", "check", "running", "ok"),
    }
)
_TEXTS = {
    "unit": "unit",
    "note": "note",
    "non_relevant": "non_relevant",
    "action": "action",
    "id": "event_id",
}
# A column of reasons that is filled in as a yes/no question must not make every failure non-relevant.
_NO = re.compile(r"no?|false|0|n/?a|none|relevant|nein|falsch|non|нет|[-–—]", re.IGNORECASE)
_YES = re.compile(r"y(es)?|true|1|x|ja|wahr|oui|да|\W+", re.IGNORECASE)
# What a spreadsheet takes for a formula. An export puts an apostrophe before it.
FORMULA = re.compile("'*[-=+@－＝＋＠]")


def read_log(source: Source, plan: Plan, options: TableOptions | None = None) -> Log:
    """The events of a log for this plan. The log's name is that of the file, without its folder."""
    options, timed = options or TableOptions(), plan.requirement.timed
    table = read_table(source, _TIMED_FORMS if timed else _PASS_FAIL_FORMS, options, allow_empty=True)
    void = _void_rows(table)
    blank: dict[str, Any] = {"blank": None} if void else {}
    columns = _timed(table, plan, options, blank) if timed else _results(table, options, blank)
    needed = list(columns)[:2]
    columns |= _remarks(table)
    events: list[Event] = []
    rows: list[int] = []
    for index, values in enumerate(zip(*columns.values(), strict=True)):
        if index in void or values[:2] == (0, 0):  # "fail, 0" in a table of counts is no event.
            continue
        if None in values[:2]:
            raise table.error(index, f"the row needs {' and '.join(needed)}. Fill it in, or delete it.")
        try:
            events.append(make_event(**dict(zip(columns, values, strict=True))))
        except AcceptanceError as error:
            raise table.error(index, str(error), key=error.key) from None
        rows.append(table.rows[index])
    # A file's name need not be valid Unicode, but what is stored must be.
    return Log(PurePath(table.name).name.encode(errors="replace").decode(), events, rows)


def decide_log(
    plan: Plan, source: Source, options: TableOptions | None = None, **identity: str | None
) -> Record:
    """Decide a log without keeping a trial."""
    return Record.of_log(plan, read_log(source, plan, options), Identity.of(plan, **identity))


def import_log(
    trial: Trial,
    source: Source,
    options: TableOptions | None = None,
    *,
    name: str | None = None,
    new: bool = False,
    by: str = "",
) -> Receipt:
    """Add the rows of a log that a trial does not hold yet, all or none.

    A log is known again by its file's name, or by `name`. One that is `new`, or has no name, is added whole.
    """
    log = read_log(source, trial.plan, options)
    nameless = not name and (isinstance(source, bytes) or str(source) == "-")
    return trial.add_log(log._replace(name=name or log.name), new=new or nameless, by=by)


def _void_rows(table: Table) -> set[int]:
    """The rows that an export marks as void."""
    standings = table.texts("standing", blank="") if "standing" in table.others else ()
    return {index for index, standing in enumerate(standings) if standing == "void"}


def _results(table: Table, options: TableOptions, blank: dict[str, Any]) -> Columns:
    if table.form == "batches":
        return _batches(table, blank)
    rows = list(zip(table.counts("count", blank=1), table.words("result", PASS_FAIL, **blank), strict=True))
    if "count" in table and options.one_means is None:
        for index, cell in enumerate(table.texts("result", blank="")):
            if cell[:1].isdigit() and rows[index][0] > 1:
                raise table.error(
                    index,
                    f"{table.header('result')} is {cell}, which may count units or be a yes or no for all "
                    f"{rows[index][0]:,}.\nHead the columns tested and failed, or give --one-means.",
                    key="one_means",
                )
    return {
        key: [word and count * (word == meaning) for count, word in rows]
        for key, meaning in (("passed", "pass"), ("failed", "fail"))
    }


def _batches(table: Table, blank: dict[str, Any]) -> Columns:
    failed = table.counts("failed", **blank)
    passed: list[Any] = table.counts("passed", **blank) if "passed" in table else [None] * len(table)
    for index, tested in enumerate(table.counts("tested", **blank) if "tested" in table else ()):
        if tested is not None and failed[index] is not None:
            if tested < failed[index] or passed[index] not in (None, tested - failed[index]):
                raise table.error(index, f"the results do not add up to the {tested:,} tested. Check them.")
            passed[index] = tested - failed[index]
    places = [re.findall("[^,; ]+", cell) or None for cell in table.texts("failed_at", blank="")]
    return {"passed": passed, "failed": failed, "failed_at": places}


def _timed(table: Table, plan: Plan, options: TableOptions, blank: dict[str, Any]) -> Columns:
    time = "clock" if table.form == "unit clock" else "exposure"
    columns: Columns = {"event": table.words("event", _EVENTS, **blank)}
    if time == "clock" and table.holds_timestamps(time):
        columns[time] = table.timestamps(time, **blank)
    else:
        columns[time] = table.numbers(time, **blank)
        table.require_unit(time, plan.requirement.unit or "")
    if table.form == "bare time" and not options.columns:
        header = shown(table.header(time))
        options.notify(
            f"{table.name}: read {header} as the total time on test so far, of all units together."
        )
    if "count" in table:
        counts = zip(columns["event"], table.counts("count", blank=None), strict=True)
        columns["failed"] = [None if count == 1 and kind != "failure" else count for kind, count in counts]
    return columns


def _remarks(table: Table) -> Columns:
    columns: Columns = {
        key: [
            cell[1:] if cell and cell[0] == "'" and FORMULA.match(cell) else cell
            for cell in table.texts(name, blank=None)
        ]
        for key, name in _TEXTS.items()
        if name in table
    }
    if "non_relevant" in table:
        columns["non_relevant"] = list(_reasons(table, columns["non_relevant"]))
    if "when" in table:
        columns["when"] = table.timestamps("when", blank=None, timed=False)
    return columns


def _reasons(table: Table, cells: Sequence[str | None]) -> Iterator[str | None]:
    for index, cell in enumerate(cells):
        if not cell or _NO.fullmatch(cell):
            yield None
        elif _YES.fullmatch(cell):
            remedy = "Write the reason why the failure does not count."
            raise table.error(index, f"{table.header('non_relevant')} is {shown(cell)}. {remedy}")
        else:
            yield cell
