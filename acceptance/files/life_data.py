"""Tables of life data: single times, intervals, or counts of failures by interval."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from acceptance import parsing
from acceptance.errors import AcceptanceError
from acceptance.figures import counted
from acceptance.files.table import (
    LIFE_STATUS,
    Column,
    Form,
    Table,
    TableOptions,
    Vocabulary,
    read_table,
    unguarded,
)
from acceptance.files.table.cells import NOTHING
from acceptance.files.text import Source
from acceptance.life.competing import check_causes
from acceptance.life.data import SAME_TIME, LifeData, RecordError, refuse_first
from acceptance.life.results import Array


def column(name: str, synonyms: str) -> Column:
    return Column(name, tuple(synonyms.split(", ")))


_AGES = (
    "age, t, times, life, lifetime, hours, days, cycles, km, miles, mileage, duration, time to failure, ttf, "
    "failure time, operating time, operating hours, run time, running time, time on test, "
    "cycles to failure, hours to failure, state end time, "
    "zeit, laufzeit, lebensdauer, время, наработка"
)
_ENDS = "end, to, right, upper bound, upper time, end time, interval end, failed by, bis, до"
TIME = column("time", _AGES)
STATUS = column(
    "status",
    "state, event, result, outcome, failed, failure, fail, is failed, censored, is censored, censor, "
    "censoring, cens, suspended, f/s, f or s, state f or s, category, zustand, статус, состояние",
)
LOWER = column(
    "lower", "start, from, left, lower bound, lower time, start time, interval start, last inspected, von, от"
)
UPPER = column("upper", _ENDS)
COUNT = column(
    "count", "n, number, quantity, qty, frequency, freq, counts, number in state, anzahl, количество"
)
CAUSE = column("cause", "mode, failure mode, failure cause, cause of failure, reason, ursache, причина")
END = column("upper", f"{_ENDS}, time, {_AGES}")
FAILURES = column(
    "failures", "number failed, number of failures, no of failures, fails, deaths, ausfälle, отказы"
)
WITHDRAWN = column(
    "withdrawn", "withdrawals, removed, removals, suspended, suspensions, censored, lost, снято"
)
ENTERING = column("entering", "entered, at start, number entering, working at start")

_FORMS = (
    Form("times", (TIME,), (STATUS, COUNT, CAUSE)),
    Form("intervals", (LOWER, UPPER), (COUNT, STATUS, CAUSE)),
    Form("counts", (END, FAILURES), (LOWER, WITHDRAWN, ENTERING, CAUSE)),
)
_CENSORING = Vocabulary(
    {
        "failure": LIFE_STATUS.spellings["failure"],
        "suspension": (*LIFE_STATUS.spellings["suspension"], "right"),
        "interval": ("interval censored", "left", "left censored"),
    },
    LIFE_STATUS.binary,
)
_FOR_EVER = ("inf", "infinity", "∞", "*")


def read_life_data(
    source: Source,
    options: TableOptions | None = None,
    *,
    units: int | None = None,
    causes: Sequence[str] | None = None,
) -> LifeData:
    """Read a table in any of the three forms.

    `units` is the number put on test, which counts of failures need. If `causes` is not None each failure
    must have a cause: from the `cause` column, or from the columns that `causes` names, one of counts for
    each.
    """
    options = options or TableOptions()
    if len({name.casefold() for name in causes or ()}) < len(causes or ()):
        raise AcceptanceError("--cause names one column twice. Name each once.", key="causes")
    by_cause = [Form("counts", (END, *map(Column, causes)), (LOWER, WITHDRAWN, ENTERING))] if causes else None
    table = read_table(source, by_cause or _FORMS, options)
    if causes is not None and not causes and "cause" not in table:
        raise AcceptanceError(
            f"{table.name}: there is no cause column.\nAdd one, or give --column cause=HEADER. "
            "If each cause has its own column of counts, name each with --cause HEADER."
        )
    table.refuse_running_totals("count", "withdrawn", *causes or ["failures"])
    with _rows_of(table):
        if table.form == "counts":
            data = _counts(table, units, causes or ["failures"])
            if "lower" not in table:
                table.remark("each row is read as the interval since the time in the row above.")
        else:
            data = _times(table) if table.form == "times" else _intervals(table)
        if causes is not None:
            check_causes(data)
    if units is not None and units != data.units:
        raise AcceptanceError(
            f"{table.name}: the table accounts for {counted(data.units, 'unit')}, but --units is {units:,}. "
            "Add the rest as suspensions, or leave out --units."
        )
    return replace(data, unit=_unit(table))


@contextmanager
def _rows_of(table: Table) -> Iterator[None]:
    """Name the file in every error, and the row where one is at fault."""
    try:
        yield
    except RecordError as error:
        raise table.error(error.index % len(table), error.problem) from None
    except AcceptanceError as error:
        if not str(error).startswith(table.name):
            error.args = (f"{table.name}: {error}",)
        raise


def _unit(table: Table) -> str | None:
    names = [name for name in ("time", "lower", "upper") if name in table]
    unit = next(filter(None, map(table.unit, names)), None)
    for name in names if unit else ():
        table.require_unit(name, str(unit))
    return unit


def _cause(table: Table) -> list[str] | None:
    return unguarded(table.labels("cause", blank="")) if "cause" in table else None


def _count(table: Table) -> list[int] | None:
    return table.counts("count") if "count" in table else None


def _times(table: Table) -> LifeData:
    times, causes = np.array(table.numbers("time")), _cause(table)
    if "status" in table:
        failed = np.array(table.words("status", LIFE_STATUS)) == "failure"
    elif causes is not None:
        failed = np.array([_names_a_cause(name) for name in causes])
        table.remark("there is no status column, so a row with no cause is a suspension.")
    else:
        failed = np.full(times.size, True)
        table.remark("there is no status column, so every row is read as a failure.")
    return LifeData.from_intervals(times, np.where(failed, times, np.inf), _count(table), cause=causes)


def _names_a_cause(text: str) -> bool:
    if text.casefold() in (*NOTHING, "0"):
        return False
    # A single letter is more likely the code of a cause than short for "censored".
    return len(text) == 1 or LIFE_STATUS.meaning(text) != "suspension"


def _intervals(table: Table) -> LifeData:
    lower = np.array(table.numbers("lower", blank=np.nan, blank_words=("*", "-inf")))
    upper = np.array(table.numbers("upper", blank=np.nan, blank_words=_FOR_EVER))
    if "status" in table:
        kinds = np.array(table.words("status", _CENSORING))
        failed = kinds != "suspension"
        refuse_first(
            (kinds == "interval") & (lower == upper),
            "a censored failure cannot have equal times. Correct lower.",
        )
        refuse_first(
            failed & np.isnan(upper), "a failure needs an upper time. Give it, or correct the status."
        )
        refuse_first(
            ~failed & ~np.isnan(upper) & (upper != lower),
            "a suspension has one time. Give the age when last seen working as lower, and no upper.",
        )
        upper[~failed] = np.nan
    return LifeData.from_intervals(lower, upper, _count(table), cause=_cause(table))


def _counts(table: Table, units: int | None, columns: Sequence[str]) -> LifeData:
    """Records are laid out a column at a time, so each one's row is its index modulo the length."""
    start, end = _spans(table)
    failures = [np.array(table.counts(name, blank=0), dtype=float) for name in columns]
    withdrawn = np.array(table.counts("withdrawn", blank=0), dtype=float)
    leaving = np.sum(failures, axis=0) + withdrawn
    refuse_first(
        (end == 0) & (leaving > 0), "the interval ends at 0, so nothing can happen in it. Correct it."
    )
    survivors = _survivors(table, units, end, leaving)
    names = _cause(table) or [table.header(name) for name in columns for _ in range(len(table))]
    never = np.full(len(table) + 1, np.inf)
    return LifeData.from_intervals(
        np.concatenate([*[start] * len(columns), (start + end) / 2, end[-1:]]),
        np.concatenate([*[np.where(end > 0, end, np.inf)] * len(columns), never]),
        np.concatenate([*failures, withdrawn, [survivors]]),
        cause=[*names, *[""] * never.size],
    )


def _spans(table: Table) -> tuple[Array, Array]:
    """Each row's interval. With no start given, it starts where the one before it ends."""
    end = np.array(table.numbers("upper"))
    refuse_first(end < 0, "the time is {}; a time cannot be negative. Give the age.", end)
    step = np.diff(end, prepend=-1)
    in_order = "the interval ends at {}, no later than the one before. Give each interval once, in order."
    refuse_first(step < 0 if "cause" in table else step <= 0, in_order, end)
    before = np.maximum.accumulate(np.where(step > 0, np.concatenate([[0], end[:-1]]), 0))
    given = np.array(table.numbers("lower", blank=np.nan))
    start = np.where(np.isnan(given), before, given)
    refuse_first(
        (start >= end) & (end > 0), "the interval from {} to {} has no length. Correct it.", start, end
    )
    overlap = "the interval starts at {}, before {}. Intervals start at 0 or later and cannot overlap."
    refuse_first(start < before * (1 - SAME_TIME), overlap, start, before)
    return start, end


def _survivors(table: Table, units: int | None, end: Array, leaving: Array) -> float:
    entering = np.array(table.counts("entering", blank=None), dtype=float)
    if units is None and np.isnan(entering[0]):
        raise AcceptanceError(
            "counts of failures need the number of units put on test.\n"
            f"Give --units N ({leaving.sum():.0f} if none was left at the end), or add an entering column.",
            key="units",
        )
    total = entering[0] if units is None else parsing.whole("--units", units, 1)
    left = total - leaving.cumsum()
    refuse_first(
        left < 0, f"by here more than the {total:,.0f} units on test have failed or left. Check the counts."
    )
    expected = (left + leaving)[np.searchsorted(end, end)]
    refuse_first(
        ~np.isnan(entering) & (entering != expected),
        "entering is {}, but {} should be left by then. Correct it, or give the withdrawn.",
        entering,
        expected,
    )
    return float(left[-1])
