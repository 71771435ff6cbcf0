"""Options that many commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from acceptance import parsing
from acceptance.errors import AcceptanceError

Command = Callable[..., None]
# The settings of `click.option` for each flag, by its name in the library.
Flags = dict[str, dict[str, Any]]


class _Parsed(click.ParamType):  # type: ignore[type-arg]
    """A flag read by the library's own parser, so that both give the same message."""

    def __init__(self, name: str, parse: Callable[[str, object], float]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: object, param: click.Parameter | None, ctx: click.Context | None) -> float:
        return self._parse(param.opts[-1] if param else self.name, value)


NUMBER = _Parsed("number", parsing.number)
POSITIVE = _Parsed("number", parsing.positive)
WHOLE = _Parsed("count", parsing.whole)
FRACTION = _Parsed("fraction", parsing.fraction)
# Readers and writers check the path themselves, and say more than click would.
PATH = click.Path(path_type=Path)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document and nothing else."
)


def flag_of(name: str) -> str:
    """`--time-zone`, from `time_zone`."""
    return f"--{name.replace('_', '-')}"


def add_flags(command: Command, flags: Flags, group: str) -> Command:
    """Add flags in their order. In the call each is `group_name`, so that none can clash with a command's."""
    for name, settings in reversed(flags.items()):
        click.option(flag_of(name), f"{group}_{name}", **settings)(command)
    return command


def take_flags(parameters: dict[str, Any], flags: Flags, group: str) -> dict[str, Any]:
    """Take what `add_flags` added out of a call's parameters, by name."""
    return {name: parameters.pop(f"{group}_{name}") for name in flags}


def assignments(
    noun: str, choices: Iterable[str], example: str, spelt: Callable[[str], str] = str.lower
) -> dict[str, str]:
    """The values of `--noun NAME=VALUE`, given once for each name."""
    values: dict[str, str] = {}
    for choice in choices:
        name, equals, value = choice.partition("=")
        name = spelt(name.strip())
        if not equals or name in values:
            remedy = f"Give each {noun} once, as in --{noun} {example}."
            raise AcceptanceError(f"--{noun} {choice!r} cannot be used. {remedy}", key=f"{noun}s")
        values[name] = value.strip()
    return values
