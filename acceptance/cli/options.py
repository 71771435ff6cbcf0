"""Options that many commands share."""

from collections.abc import Callable
from pathlib import Path

import click

from acceptance import parsing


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
