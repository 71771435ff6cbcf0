"""Facts: what a report prints and verification derives again.

Facts form a tree, and a fact's key is its path, such as `boundary/3/accept_at`. Printing one leaves a mark
that becomes a place on the page. Verification reads what stands there as a *value*, so wording and layout
are free to change. Keys are part of the report format: one that a release has printed keeps its meaning.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any, Literal

from markupsafe import Markup, escape

from acceptance import figures

NUMBER = re.compile(r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d{1,3})?(%|st|nd|rd|th)?", re.ASCII)
_PLAIN = re.compile("[\x00-\u017f\u0400-\u045f\u2010-\u2027€™−≤≥]*")
MAX_TEXT = 2000
MIN_TEXT = 40
NOTHING = "–"
# The mark of text that holds digits but states no result: a page number, a chart's axes.
FURNITURE = "furniture"


@dataclass(frozen=True)
class Number:
    """A figure, or None for "never" and "none".

    It must be printed to `least` significant digits or more, and on its true side of `against`. A bound is
    rounded outwards: `toward` is −1 for down and 1 for up. The form `either` may be printed as a figure or
    as a percentage. `slack` is how far, as a share, another machine's arithmetic may differ.
    """

    value: float | None
    digits: int = 12
    least: int = 12
    form: Literal["figure", "percent", "either", "ordinal"] = "figure"
    against: float | None = None
    toward: Literal[-1, 0, 1] = 0
    slack: float = 1e-14

    def __str__(self) -> str:
        if self.value is None:
            return NOTHING
        if self.against is not None:
            return figures.risk(self.value, self.against)
        if self.form == "ordinal":
            return figures.ordinal(int(self.value))
        value = self.value
        if self.toward:
            nines = -Decimal(1 - value).adjusted() - 2 if self.form == "percent" and 0.99 < value < 1 else 0
            value = (figures.round_up if self.toward > 0 else figures.round_down)(
                value, min(self.digits + nines, 15)
            )
        return (figures.percent if self.form == "percent" else figures.figure)(value, self.digits)

    def agrees(self, printed: str) -> bool:
        """Whether `printed` is this figure, fairly rounded."""
        if self.value is None:
            return not any(character.isalnum() for character in printed)
        match = NUMBER.fullmatch(printed.strip())
        if not match or (self.form != "either" and (match[1] == "%") != (self.form == "percent")):
            return False
        read = Decimal(match[0].removesuffix(match[1] or "").replace(",", ""))
        read, true = read.scaleb(-2 if match[1] == "%" else 0), Decimal(repr(float(self.value)))
        slack = abs(true) * Decimal(self.slack)
        if not true:
            return not read
        if self.against is not None:
            line = Decimal(repr(self.against))
            if abs(true - line) > slack and (read > line) != (true > line):
                return False
        if self.toward:  # Rounding outwards may leave zeros for whole digits.
            read = read.normalize()
        last_place = min(int(read.as_tuple().exponent), true.adjusted() - self.least + 1)
        if match[1] == "%" and self.least > 2 and 0.9 < true < 1:  # Its digits start after its nines.
            last_place = min(last_place, (1 - true).adjusted())
        half = Decimal(5).scaleb(last_place - 1)
        return abs(read - true - self.toward * half) <= half + slack


def computed(value: float | None, digits: int = 4, *, slack: float = 1e-7) -> Number:
    """A figure that is worked out, and so is rounded for print."""
    return Number(value, digits, least=min(digits, 3), slack=slack)


def chance(value: float | None, against: float | None = None) -> Number:
    """A probability that is worked out, as a percentage."""
    return Number(value, 3, least=3, form="percent", against=against, slack=1e-7)


@dataclass(frozen=True)
class Text:
    """Someone's own words. Long ones are cut for print, and stay whole in the attachment."""

    value: str
    most: int = MAX_TEXT

    def __str__(self) -> str:
        return self.value if len(self.value) <= self.most else f"{self.value[: self.most]}…"

    def agrees(self, printed: str) -> bool:
        """Whether `printed` has the same letters and digits, or their start and an ellipsis."""
        read, true = _skeleton(printed), _skeleton(self.value)
        if not _PLAIN.fullmatch(unicodedata.normalize("NFC", self.value)):
            # Other scripts are joined, reordered or replaced as they are set. Only their digits read back.
            read_digits, true_digits = (Counter(filter(str.isdigit, text)) for text in (read, true))
            return read_digits == true_digits or ("…" in printed and read_digits <= true_digits)
        if printed.rstrip().endswith("…") and read != true:
            return true.startswith(read) and len(read) >= len(_skeleton(self.value[:MIN_TEXT]))
        return read == true


@dataclass(frozen=True)
class Word:
    """One of a few words that the product derives, such as a verdict. It may be printed in any case."""

    value: str

    def __str__(self) -> str:
        return self.value

    def agrees(self, printed: str) -> bool:
        """Whether `printed` is this word."""
        return _skeleton(printed) == _skeleton(self.value)


@dataclass(frozen=True)
class Moment:
    """A time with its zone. It may be printed as a day, to the minute or to the second."""

    value: datetime | None
    may_be_day: bool = False  # A log that gives only dates is read as midnights.

    def __str__(self) -> str:
        if self.value is None:
            return NOTHING
        if self.may_be_day and self.value.time() == time.min:
            return self.value.date().isoformat()
        text = self.value.isoformat(" ", "seconds" if self.value.second else "minutes")
        return re.sub(r"(?<=:\d\d)(?=[-+])", " ", text)

    def agrees(self, printed: str) -> bool:
        """Whether `printed` is this time, in ISO order."""
        if self.value is None:
            return not _skeleton(printed)
        times = (self.value.isoformat(" ", part).replace(" ", "") for part in ("minutes", "seconds"))
        return "".join(printed.split()) in (self.value.date().isoformat(), *times)


@dataclass(frozen=True)
class Measured:
    """A figure with a unit, whose key is `unit_key`."""

    number: Number
    unit: str
    unit_key: str = ""


Leaf = Number | Text | Word | Moment


def _skeleton(text: str) -> str:
    """The digits, and the Latin and Cyrillic letters without case or accent."""
    return "".join(re.findall("[0-9a-zа-я]", unicodedata.normalize("NFD", text.casefold())))


def _child(node: Any, name: object) -> Any:
    if callable(node):
        return node(str(name))
    if isinstance(node, Mapping):
        return node[name]
    if isinstance(node, Sequence) and str(name).isdecimal():
        return node[int(str(name))]
    raise KeyError(name)


def look_up(tree: Mapping[str, Any], key: str) -> Leaf:
    """The fact with this key. Raises `LookupError` if there is none."""
    node: Any = tree
    for name in key.split("/"):
        node = _child(node, name)
    node = node.number if isinstance(node, Measured) else node
    if not isinstance(node, Leaf):
        raise KeyError(key)
    return node


def mark(key: str, text: str, kind: str = "text") -> Markup:
    """`text` as the printed form of a fact. `kind` is its CSS class."""
    return Markup('<a data-fact="{}" class="{}">{}</a>').format(key, kind, text)


def _space_before(unit: str) -> str:
    """A symbol stays on the line of its figure. A word may go to the next."""
    return "\xa0" if len(unit) <= 3 else " "


class Fact:
    """One fact as a template sees it. It prints with its mark, and is false when it has no value."""

    def __init__(self, key: str, leaf: Leaf | Measured) -> None:
        self._key = key
        self._measured = leaf if isinstance(leaf, Measured) else None
        self._leaf = leaf.number if isinstance(leaf, Measured) else leaf
        self.value = self._leaf.value

    def __bool__(self) -> bool:
        return self.value not in (None, "")

    def __str__(self) -> str:
        return self.__html__()  # So that the mark survives a template's `~`.

    def __html__(self) -> str:
        if self._measured is None or not self:
            return self.bare
        unit, key = self._measured.unit, self._measured.unit_key
        shown = mark(key, unit) if key else unit.removesuffix("s") if self.text == "1" else unit
        return Markup("{}{}{}").format(self.bare, _space_before(unit), shown)

    @property
    def text(self) -> str:
        """Without its mark or unit, for where markup cannot go. Verification does not see it."""
        return str(self._leaf)

    @property
    def bare(self) -> Markup:
        """Without its unit, for a column whose heading has it."""
        return (
            mark(self._key, str(self._leaf), type(self._leaf).__name__.lower())
            if self.value != ""
            else Markup()
        )

    @property
    def padded(self) -> Markup:
        """Without its unit and with its trailing zeros, so that a column of figures lines up."""
        assert isinstance(self._leaf, Number)
        figure, percent, _ = self.text.partition("%")
        if self.value and "e" not in figure:
            zeros = "0" * (self._leaf.digits - len(re.sub(r"\D", "", figure).lstrip("0")))
            figure += zeros if "." in figure or not zeros else f".{zeros}"
        return mark(self._key, figure + percent, "number")

    @property
    def ordinal(self) -> Markup:
        """A count as `3rd`."""
        assert isinstance(self._leaf, Number)
        return mark(self._key, str(replace(self._leaf, form="ordinal")), "number")

    @property
    def day(self) -> Markup:
        """A time as its date alone."""
        return mark(self._key, str(self._leaf)[:10])

    def cut(self, most: int) -> Markup:
        """Text, cut to so many characters."""
        return mark(self._key, str(Text(str(self.value), max(most, MIN_TEXT)))) if self else Markup()


class Facts:
    """A branch of the tree as a template sees it: `facts.boundary[3].accept_at`."""

    def __init__(self, node: Any, key: str = "") -> None:
        self._node = node
        self._key = key

    def __getitem__(self, name: object) -> "Facts | Fact":
        child, key = _child(self._node, name), f"{self._key}/{name}".lstrip("/")
        return Fact(key, child) if isinstance(child, Leaf | Measured) else Facts(child, key)

    def __contains__(self, name: object) -> bool:
        return name in self._node

    def __len__(self) -> int:
        return len(self._node)

    def __iter__(self) -> Iterator["Facts | Fact"]:
        return map(self.__getitem__, self._node if isinstance(self._node, Mapping) else range(len(self)))


def sentence(text: str, tree: Mapping[str, Any], keys: Sequence[str], *, unit: str | None = None) -> Markup:
    """A ready-made sentence with its figures marked, each as the next of `keys` that it agrees with."""
    waiting = [(key, look_up(tree, key)) for key in keys] if NUMBER.search(text) else []
    # The unit is someone's text, and one such as m3 is no figure.
    units = f"(?P<unit>(?<= ){re.escape(unit)}(?!\\w))|" if unit else ""
    parts, end = [], 0
    signed = "(?:(?<![^ =])-)?" + NUMBER.pattern.removeprefix("-?")  # A hyphen inside a word is no sign.
    for match in re.finditer(units + signed, text, re.ASCII):
        between = text[end : match.start()]
        parts.append(
            escape(_space_before(match[0]) if between == " " and match.lastgroup == "unit" else between)
        )
        end = match.end()
        found = next((pair for pair in waiting if pair[1].agrees(match[0])), None)
        if units and match["unit"]:
            parts.append(mark("unit", match[0]))
        elif found:
            parts.append(mark(found[0], match[0], "number"))
            waiting.append(waiting.pop(waiting.index(found)))
        else:
            parts.append(escape(match[0]))
    return Markup(re.sub(r"\^(<a .*?</a>)", r"<sup>\1</sup>", "".join([*parts, escape(text[end:])])))
