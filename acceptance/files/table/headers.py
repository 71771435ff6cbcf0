"""A header's name, apart from the unit or remark that follows it."""

import re
from dataclasses import dataclass
from functools import lru_cache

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


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Take a header apart."""
    text = re.sub(r"[^\S\t]+", " ", text[:_LONGEST]).strip()
    whole = re.sub(r"[ _](UTC|GMT)$", r" (\1)", plain(text), flags=re.IGNORECASE)
    remark = " ".join(part.strip() for part in _BRACKETS.findall(whole))
    name = _BRACKETS.sub(" ", whole).strip()
    stem, unit = _without_unit(name)
    durations = None
    if duration := _DURATION.fullmatch(remark):
        durations = "m:ss" if duration["minutes"] else "h:mm"
    elif stated := _NOT_UNITS.sub("", remark).strip(" ,"):
        # "Hours (thousands)" is not in hours, and a caller must not be told that it is.
        unit = known_unit(stated) or (f"{stated} {unit}" if unit else stated)
    # "Failed (%)" is not another way to write "Failed".
    names = (whole,) if "%" in remark else (whole, name, stem)
    return Header(text, frozenset(key_of(name) for name in names if name), stem, remark, unit, durations)


def _without_unit(name: str) -> tuple[str, str | None]:
    if (last := _LAST_WORD.fullmatch(name)) and (unit := known_unit(last[2])):
        return last[1], unit
    # A bare "min" is a minimum, and a bare "s" or "y" could be anything.
    return name, known_unit(name) if len(name) > 3 or name.casefold() in ("h", "hr", "hrs", "km") else None
