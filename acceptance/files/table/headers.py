"""A header's name, apart from the unit or remark that follows it."""

import re
from dataclasses import dataclass

from acceptance.files.table.cells import key_of, plain
from acceptance.files.table.units import known_unit

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(
    r"(.*?\w)(?:[ _](?:in|в)[ _]|[ _,/.-]+|(?<=[a-z])(?=[A-Z]))([^\W\d_][^\WA-Z\d_]*|[A-Z]+)\.?"
)
_NOT_UNITS = re.compile(
    r"\b(total|cumulative|cum|elapsed|optional|required|operating|in)\b\.?", re.IGNORECASE
)
_DURATION = re.compile(r"\[?h+\]?:mm?(:ss?)?|(?P<minutes>\[?m+\]?:ss?)", re.IGNORECASE)
_LONGEST = 200


@dataclass(frozen=True)
class Header:
    """`Time (hrs)` has the keys `timehrs` and `time`, the remark `hrs` and the unit `h`."""

    text: str
    keys: frozenset[str]
    stem: str
    remark: str = ""
    unit: str | None = None
    durations: str | None = None


def parse_header(text: str) -> Header:
    """Take a header apart."""
    whole = plain(text[:_LONGEST])
    remark = " ".join(part.strip() for part in _BRACKETS.findall(whole))
    named = stem = _BRACKETS.sub(" ", whole).strip()
    unit = None
    if (last := _LAST_WORD.fullmatch(stem)) and (unit := known_unit(last[2])):
        stem = last[1]
    elif len(stem) > 3 or stem.casefold() in ("h", "hr", "hrs", "km"):  # A bare "min" is a minimum.
        unit = known_unit(stem)
    durations = None
    if duration := _DURATION.fullmatch(remark):
        durations = "m:ss" if duration["minutes"] else "h:mm"
    elif stated := _NOT_UNITS.sub("", remark).strip(" ,"):
        # "Hours (thousands)" is not in hours, and a caller must not be told that it is.
        unit = known_unit(stated) or (f"{stated} {unit}" if unit else stated)
    keys = frozenset(key_of(name) for name in (whole, named, stem) if name)
    return Header(" ".join(text.split())[:_LONGEST], keys, stem, remark, unit, durations)
