"""Facts as templates print them: each with a mark, which becomes a place on the page."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from markupsafe import Markup, escape

from acceptance.report.facts import MIN_TEXT, NUMBER, Leaf, Measured, Number, Text, child_of, look_up

# The mark of text that holds digits but states no result: a page number, a chart's axes.
FURNITURE = "furniture"


def mark(key: str, text: str, kind: str = "text") -> Markup:
    """`text` as the printed form of a fact. `kind` is its CSS class."""
    return Markup('<a data-fact="{}" class="{}">{}</a>').format(key, kind, text)


def furniture(text: object) -> Markup:
    """Text whose digits verification is to pass over."""
    return mark(FURNITURE, str(text))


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
        child, key = child_of(self._node, name), f"{self._key}/{name}".lstrip("/")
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
