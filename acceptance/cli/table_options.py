"""The flags that settle an ambiguous table, for every command that reads one."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

import click

from acceptance.cli.output import warn
from acceptance.errors import AcceptanceError


def _choice(*words: str) -> "click.Choice[str]":
    return click.Choice(words, case_sensitive=False)


# Each flag has a name of its own in the call, so that none can clash with a command's.
_FLAGS: dict[str, dict[str, Any]] = {
    "encoding": {"metavar": "NAME", "help": "The table's encoding, such as windows-1250."},
    "decimal": {"type": _choice("point", "comma"), "help": "The table's decimal mark."},
    "date_order": {"type": _choice("dmy", "mdy", "ymd"), "help": "The order of a date such as 03/04/2026."},
    "time_zone": {"metavar": "ZONE", "help": "The zone of times that give none, such as Europe/Berlin."},
    "durations": {"type": _choice("h:mm", "m:ss"), "help": "Read 12:30 as a duration of this form."},
    "one_means": {"metavar": "WORD", "help": "What 1, yes and true stand for, such as pass or fail."},
    "sheet": {"metavar": "NAME", "help": "The sheet of a workbook, by name or position."},
    "column": {
        "metavar": "NAME=HEADER",
        "multiple": True,
        "help": "Which header a column has, as in time=Age.",
    },
}


def _columns(choices: Iterable[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        name, equals, header = choice.partition("=")
        name = name.strip().lower()
        if not equals or name in columns:
            remedy = "Give each column once, as in --column time=Age."
            raise AcceptanceError(f"--column {choice!r} cannot be used. {remedy}", key="columns")
        columns[name] = header.strip()
    return columns


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags, pass them as `table_options`, and print the reader's remarks after the result."""

    @wraps(command)
    def with_options(*arguments: Any, **parameters: Any) -> None:
        from acceptance.files.table import TableOptions

        given = {name: parameters.pop(f"table_{name}") for name in _FLAGS}
        remarks: list[str] = []
        options = TableOptions(columns=_columns(given.pop("column")), notify=remarks.append, **given)
        try:
            command(*arguments, table_options=options, **parameters)
        except (AcceptanceError, click.ClickException):
            remarks.clear()  # An error stands alone.
            raise
        finally:
            for remark in dict.fromkeys(remarks):
                warn(remark)

    for name, settings in reversed(_FLAGS.items()):
        click.option(f"--{name.replace('_', '-')}", f"table_{name}", **settings)(with_options)
    return with_options
