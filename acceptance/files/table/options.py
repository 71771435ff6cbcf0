"""What a user can say to settle an ambiguous file."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import tzinfo

from acceptance.errors import AcceptanceError, suggestion
from acceptance.files.table.zones import find_zone
from acceptance.files.text import shown

_CHOICES = {"decimal": ("point", "comma"), "date_order": ("dmy", "mdy", "ymd"), "durations": ("h:mm", "m:ss")}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read a table where the file itself does not say. Each field but `notify` is also a flag.

    `columns` maps a wanted column to its header in the file, or to "" if the file has no such column.
    `notify` is given each remark, such as that a totals row was left out.
    """

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_zone: str | None = None
    durations: str | None = None
    one_means: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    notify: Callable[[str], object] = field(default=warnings.warn, compare=False, repr=False)

    def __post_init__(self) -> None:
        for key, choices in _CHOICES.items():
            value = getattr(self, key)
            if value is not None and value not in choices:
                raise AcceptanceError(f"{key} is {shown(value)}. {suggestion(str(value), choices)}", key=key)
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                remedy = "Give a name such as utf-8, windows-1252, windows-1251 or shift-jis."
                message = f"there is no encoding {shown(self.encoding)}. {remedy}"
                raise AcceptanceError(message, key="encoding") from None
        self.zone()

    def zone(self) -> tzinfo | None:
        """The zone that `time_zone` names."""
        if self.time_zone is None:
            return None
        if zone := find_zone(self.time_zone):
            return zone
        remedy = "Give a name such as Europe/Berlin, America/Chicago or UTC, or an offset such as +05:30."
        raise AcceptanceError(f"there is no time zone {shown(self.time_zone)}. {remedy}", key="time_zone")
