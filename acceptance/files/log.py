"""Logs of a trial, in each of their forms."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import Any

from acceptance.errors import AcceptanceError
from acceptance.files.table import PASS_FAIL, Column, Form, Table, TableOptions, Vocabulary, read_table
from acceptance.files.text import Source, shown
from acceptance.plan.plan import Plan
from acceptance.trial.chain import Identity
from acceptance.trial.events import make_event
from acceptance.trial.record import Log, Record
from acceptance.trial.status import Receipt
from acceptance.trial.store import Trial

_DATES = ("timestamp", "date time", "date and time", "date")
_TOTALS = ("total time", "total hours", "cumulative time", "cumulative hours", "total time on test")
_TIMES = ("time", "hours", "elapsed", "elapsed time")

RESULT = Column(
    "result", ("outcome", "status", "verdict", "pass/fail", "passed", "pass", "failed", "fail", "ok")
)
COUNT = Column("count", ("quantity", "qty"))
TESTED = Column("tested", ("units tested", "batch size", "sample size"))
FAILED = Column("failed", ("failures", "units failed", "defectives"))
FAILED_AT = Column("failed_at")
UNIT = Column("unit", ("serial", "serial number", "serial no", "sn", "unit id", "specimen", "sample"))
EVENT = Column("event", ("event type", "type", "status", "result"))
EXPOSURE = Column("exposure", _TOTALS)
CLOCK = Column("clock", _TIMES + _DATES)
WHEN = Column("when", _DATES)
_ANY = (
    WHEN,
    Column("note", ("notes", "comment", "comments", "remark", "remarks")),
    Column("non_relevant", ("non-relevant reason",)),
    Column("action", ("corrective action",)),
    Column("event_id"),
)
_PASS_FAIL_FORMS = (
    Form("pass/fail", (RESULT,), (COUNT, UNIT, *_ANY)),
    Form("batches", (TESTED, FAILED), (FAILED_AT, UNIT, *_ANY)),
)
_TIMED_FORMS = (
    Form("total time", (Column("exposure", _TOTALS + _TIMES), EVENT), (COUNT, UNIT, *_ANY)),
    # With a unit and a date beside it, a column that is plainly the total still makes this form.
    Form("total time", (EXPOSURE, EVENT, UNIT), (COUNT, *_ANY)),
    Form("unit clock", (CLOCK, UNIT, EVENT), (COUNT, *_ANY)),
)
_EVENTS = Vocabulary(
    {
        "start": ("started", "restart", "restarted", "resume", "resumed", "on"),
        "stop": ("stopped", "pause", "paused", "off", "removed", "suspended", "suspension"),
        "failure": ("f", "fail", "failed"),
        "reading": ("read", "check", "running", "ok"),
    }
)
# A column of reasons that is filled in as a yes/no question must not make every failure non-relevant.
_NO_REASON = re.compile(r"no?|false|0|n/?a|none|relevant|[-–—]", re.IGNORECASE)
_BARE_YES = re.compile(r"y(es)?|true|1|x", re.IGNORECASE)
# What `export` puts before text that a spreadsheet would take for a formula.
_GUARD = re.compile(r"^'(?='*[-=+@＝＋－＠])")


def read_log(source: Source, plan: Plan, options: TableOptions | None = None) -> Log:
    """The events of a log for this plan. The log's name is that of the file, without its folder."""
    timed = plan.requirement.timed
    own = _TIMED_FORMS if timed else _PASS_FAIL_FORMS
    table = read_table(source, own, options, allow_empty=True)
    columns = (_timed_columns(table, plan) if timed else _result_columns(table)) | _remark_columns(table)
    events = []
    for values in zip(*columns.values(), strict=True):
        try:
            events.append(make_event(**dict(zip(columns, values, strict=True))))
        except AcceptanceError as error:
            raise table.error(len(events), str(error), key=error.key) from None
    return Log(PurePath(table.name).name, events, table.rows)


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
    nameless = name is None and (isinstance(source, bytes) or str(source) == "-")
    return trial.add_log(log._replace(name=name or log.name), new=new or nameless, by=by)


def _result_columns(table: Table) -> dict[str, Sequence[Any]]:
    if table.form == "pass/fail":
        tested = table.counts("count", blank=1)
        words = table.words("result", PASS_FAIL)
        failed = [count if word == "fail" else 0 for count, word in zip(tested, words, strict=True)]
    else:
        tested, failed = table.counts("tested"), table.counts("failed")
    passed = [count - failures for count, failures in zip(tested, failed, strict=True)]
    for index in (index for index, count in enumerate(passed) if count < 0):
        raise table.error(index, f"{failed[index]:,} failed of {tested[index]:,} tested. Check both columns.")
    columns: dict[str, Sequence[Any]] = {"passed": passed, "failed": failed}
    if "failed_at" in table:
        columns["failed_at"] = [
            re.findall("[^,; ]+", places) for places in table.texts("failed_at", blank="")
        ]
    return columns


def _timed_columns(table: Table, plan: Plan) -> dict[str, Sequence[Any]]:
    kinds = table.words("event", _EVENTS)
    columns: dict[str, Sequence[Any]] = {"event": kinds}
    time = "exposure" if table.form == "total time" else "clock"
    if time == "clock" and table.holds_timestamps(time):
        columns[time] = table.timestamps(time)
    else:
        columns[time] = table.numbers(time)
        table.require_unit(time, plan.requirement.unit or "")
    if "count" in table:
        counts = zip(kinds, table.counts("count", blank=None), strict=True)
        columns["failed"] = [None if count == 1 and kind != "failure" else count for kind, count in counts]
    return columns


def _remark_columns(table: Table) -> dict[str, Sequence[Any]]:
    names = {
        "unit": "unit",
        "note": "note",
        "non_relevant": "non_relevant",
        "action": "action",
        "id": "event_id",
    }
    columns: dict[str, Sequence[Any]] = {
        key: [text and _GUARD.sub("", text) for text in table.texts(name, blank=None)]
        for key, name in names.items()
        if name in table
    }
    if "non_relevant" in table:
        columns["non_relevant"] = list(_reasons(table, columns["non_relevant"]))
    if "when" in table:
        columns["when"] = table.timestamps("when", blank=None, timed=False)
    return columns


def _reasons(table: Table, cells: Iterable[str | None]) -> Iterable[str | None]:
    for index, cell in enumerate(cells):
        if cell and _BARE_YES.fullmatch(cell):
            remedy = "Write the reason why the failure does not count."
            raise table.error(index, f"{table.header('non_relevant')} is {shown(cell)}. {remedy}")
        yield None if not cell or _NO_REASON.fullmatch(cell) else cell
