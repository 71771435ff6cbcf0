"""Facts: what a report prints and verification derives again.

Facts form a tree, and a fact's key is its path, such as `boundary/3/accept_at`. Printing one leaves a mark that
becomes a place on the page. Verification reads what stands there as a *value*, so wording and layout are free to
change. Keys are part of the report format: one that a release has printed must keep its meaning.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from markupsafe import Markup, escape

from acceptance import figures

NUMBER = re.compile(r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d{1,3})?(%|st|nd|rd|th)?", re.ASCII)
MAX_TEXT = 2000
MIN_TEXT = 40
NOTHING = "–"
# The mark of text that holds digits but states no result: a page number, a chart's axes.
FURNITURE = "furniture"


@dataclass(frozen=True)
class Number:
    """A figure, or None for "never" and "none".

    It must be printed to `least` significant digits or more, and on its true side of `against`.
    `slack` is how far, as a share, another machine's arithmetic may differ.
    """

    value: float | None
    digits: int = 12
    least: int = 12
    form: Literal["figure", "percent", "ordinal"] = "figure"
    against: float | None = None
    slack: float = 1e-14

    def __str__(self) -> str:
        if self.value is None:
            return NOTHING
        if self.against is not None:
            return figures.risk(self.value, self.against)
        if self.form == "ordinal":
            return figures.ordinal(int(self.value))
        return (figures.percent if self.form == "percent" else figures.figure)(self.value, self.digits)

    def agrees(self, printed: str) -> bool:
        """Whether `printed` is this figure, fairly rounded."""
        if self.value is None:
            return not any(character.isalnum() for character in printed)
        match = NUMBER.fullmatch(printed.strip())
        if not match or (match[1] == "%") != (self.form == "percent"):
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
        last_place = min(int(read.as_tuple().exponent), true.adjusted() - self.least + 1)
        return abs(read - true) <= Decimal(5).scaleb(last_place - 1) + slack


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
        if any(unicodedata.bidirectional(character) in ("R", "AL") for character in self.value):
            # Right-to-left text is stored in the order in which it is drawn.
            return sorted(read) == sorted(true) or ("…" in printed and set(read) <= set(true))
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
class Measured:
    """A figure with a unit, whose key is `unit_key`."""

    number: Number
    unit: str
    unit_key: str = ""


Leaf = Number | Text | Word


def _skeleton(text: str) -> str:
    """Digits and unaccented Latin, Greek and Cyrillic letters: what every PDF gives back as it was set."""
    return "".join(re.findall("[0-9a-zα-ωа-я]", unicodedata.normalize("NFKD", text).casefold()))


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


def mark(key: str, text: str) -> Markup:
    """`text` as the printed form of a fact."""
    return Markup('<a data-fact="{}">{}</a>').format(key, text)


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
        return str(self._leaf)

    def __html__(self) -> str:
        if self._measured is None or not self:
            return self.bare
        unit, key = self._measured.unit, self._measured.unit_key
        if key:
            return Markup("{}\xa0{}").format(self.bare, mark(key, unit))
        return Markup("{}\xa0{}").format(self.bare, unit.removesuffix("s") if self.value == 1 else unit)

    @property
    def bare(self) -> Markup:
        """Without its unit, for a column whose heading has it."""
        return mark(self._key, str(self._leaf)) if self.value != "" else Markup()

    @property
    def ordinal(self) -> Markup:
        """A count as `3rd`."""
        assert isinstance(self._leaf, Number)
        return mark(self._key, str(replace(self._leaf, form="ordinal")))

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
    waiting = [(key, look_up(tree, key)) for key in keys]
    # A unit such as m3 is no figure.
    units = f"(?P<unit>(?<= ){re.escape(unit)}(?!\\w))|" if unit and re.search(r"\d|[A-Z]{6}", unit) else ""
    parts, end = [], 0
    for match in re.finditer(units + NUMBER.pattern.removeprefix("-?"), text, re.ASCII):
        parts.append(escape(text[end : match.start()]))
        end = match.end()
        found = next((pair for pair in waiting if pair[1].agrees(match[0])), None)
        if units and match["unit"]:
            parts.append(mark("unit", match[0]))
        elif found:
            parts.append(mark(found[0], match[0]))
            waiting.append(waiting.pop(waiting.index(found)))
        else:
            parts.append(escape(match[0]))
    return Markup().join([*parts, text[end:]])
