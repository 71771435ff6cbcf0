"""The layouts that a caller takes, as data, and which columns of a file each would read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property, lru_cache

from acceptance.errors import AcceptanceError, suggestion
from acceptance.files.table.cells import MAX_TITLE_ROWS, key_of, listed
from acceptance.files.table.headers import Header
from acceptance.files.table.values import Values
from acceptance.files.table.words import Vocabulary
from acceptance.files.text import shown

Test = Callable[[Values], bool]
_LONGEST_HEADER = 60


class Match(IntEnum):
    """What shows that a column of the file is a wanted one, from the least sure."""

    HEADER_ONLY = 1  # Its values speak against it.
    VALUES = 2
    LIKE = 3
    SYNONYM = 4
    NAME = 5
    CHOSEN = 6


class Evidence(IntEnum):
    """How far a file speaks for a form, where several have the same columns."""

    AGAINST = 0
    POSSIBLE = 1
    SHOWN = 2
    STATED = 3
    DOCUMENTED = 4


@dataclass(frozen=True)
class Column:
    """A wanted column, and the ways to know it.

    A header is its name, one of its `synonyms`, or matches the pattern `like` and not `unlike`. `holds` says
    whether values suit it, and `shown_by` whether they prove it under any header. `might` says whether an
    unread column could be it, if none is. Only a column that `decides` the answer is ever asked about.
    The lack of a `rare` one is remarked on only if an unread column might be it.
    """

    name: str
    synonyms: Sequence[str] = ()
    like: str = ""
    unlike: str = ""
    holds: Test | None = None
    shown_by: Test | None = None
    might: Test | None = None
    words: Vocabulary | None = field(default=None, compare=False)
    decides: bool = True
    many: bool = False
    rare: bool = False

    @classmethod
    def of(cls, name: str, synonyms: str) -> "Column":
        """A column whose synonyms are given as one text, with commas."""
        return cls(name, tuple(synonyms.split(", ")))

    @cached_property
    def _keys(self) -> tuple[str, frozenset[str]]:
        return key_of(self.name), frozenset(map(key_of, self.synonyms))

    def named_by(self, header: Header) -> Match | None:
        """How surely a header names this column."""
        name, synonyms = self._keys
        if name in header.keys:
            return Match.NAME
        if header.keys & synonyms:
            return Match.SYNONYM
        if self.like and len(header.words) <= _LONGEST_HEADER and _found(self.like, header.words):
            return None if self._excludes(header) else Match.LIKE
        return None

    def match(self, values: Values) -> Match | None:
        """How surely a column of the file is this one, by its header and its values."""
        named = self.named_by(values.header)
        if not values.filled:
            return named
        if named and (self.holds is None or self.holds(values)):
            return named
        if named and named > Match.LIKE:
            return Match.HEADER_ONLY
        proven = self.shown_by and not self._excludes(values.header) and self.shown_by(values)
        return Match.VALUES if proven else None

    def _excludes(self, header: Header) -> bool:
        return bool(self.unlike and _found(self.unlike, header.words))


@lru_cache(maxsize=16384)
def _found(pattern: str, words: str) -> bool:
    """Many forms share a column, and each asks of every row that may be the header."""
    return re.search(pattern, words) is not None


@dataclass(frozen=True)
class Clues:
    """What a form's `evidence` may look at: the columns it would read, all columns, and the titles above."""

    read: Mapping[str, Sequence[Values]]
    columns: Sequence[Values]
    titles: str
    chosen: Mapping[str, str]

    def __contains__(self, name: str) -> bool:
        return name in self.read

    def __getitem__(self, name: str) -> Values:
        return self.read[name][0]


@dataclass(frozen=True)
class Form:
    """One layout that a caller takes. Layouts that differ only in their columns share a name.

    `row` says what a row is, for a question. `sums` are the columns that a row of totals would add up. A file
    that has a `documented` form's very names as its headers gets a warning where another gets a question.
    """

    name: str
    required: Sequence[Column]
    optional: Sequence[Column] = ()
    row: str = ""
    evidence: Callable[[Clues], Evidence] | None = None
    sums: Sequence[str] = ()
    documented: bool = False

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.required, *self.optional)

    @property
    def flag(self) -> str:
        """The name as --form gives it."""
        return re.sub(r"\W", "-", self.name)

    @property
    def needs(self) -> str:
        return " + ".join(column.name for column in self.required)


@dataclass(frozen=True)
class Fit:
    """The positions of the file's columns that each column of a form could be, and how surely."""

    form: Form
    places: Mapping[str, Sequence[int]]
    matches: Mapping[str, Match]

    @property
    def missing(self) -> list[str]:
        return [column.name for column in self.form.required if column.name not in self.places]

    @property
    def weakest(self) -> Match:
        """The least sure match of a required column."""
        return min(self.matches.get(column.name, Match.HEADER_ONLY) for column in self.form.required)

    def count(self, least: Match) -> int:
        """How many columns are matched at least so surely."""
        return sum(match >= least for match in self.matches.values())

    @property
    def rank(self) -> tuple[int, ...]:
        found = len(self.form.required) - len(self.missing)
        return not self.missing, self.count(Match.CHOSEN), found, len(self.places), self.count(Match.NAME)


def check_choices(forms: Sequence[Form], chosen: Mapping[str, str]) -> None:
    """Refuse a --column for a column that no form has."""
    names = dict.fromkeys(column.name for form in forms for column in form.columns)
    for name in chosen:
        if name not in names:
            message = f"--column names {shown(name)}, which is not read here. {suggestion(name, names)}"
            raise AcceptanceError(message, key="columns")


def forms_named(forms: Sequence[Form], name: str | None) -> Sequence[Form]:
    """The forms that --form leaves."""
    if name is None:
        return forms
    if named := [form for form in forms if key_of(form.name) == key_of(name)]:
        return named
    remedy = suggestion(name, dict.fromkeys(form.flag for form in forms))
    raise AcceptanceError(f"--form names {shown(name)}, which is not read here. {remedy}", key="form")


def named(headers: Sequence[Header], name: str) -> list[int]:
    """The headers that a user means by `name`: as written, or without the unit, or by position."""
    key = key_of(name)
    return (
        [place for place, header in enumerate(headers) if key and key_of(header.text) == key]
        or [place for place, header in enumerate(headers) if key in header.keys]
        or [place for place in range(len(headers)) if name == str(place + 1)]
    )


def fit_form(
    form: Form, headers: Sequence[Header], chosen: Mapping[str, str], values: Sequence[Values] | None = None
) -> Fit:
    """Give each of the file's columns to at most one of the form's, the surest matches first."""
    offers: list[tuple[Match, Column, int]] = []
    for column in form.columns:
        if column.name in chosen:
            names = chosen[column.name].split(",") if column.many else [chosen[column.name]]
            offers += [(Match.CHOSEN, column, place) for name in names for place in named(headers, name)]
        else:
            found = map(column.named_by, headers) if values is None else map(column.match, values)
            offers += [(match, column, place) for place, match in enumerate(found) if match]
    places: dict[str, list[int]] = {}
    matches: dict[str, Match] = {}
    taken: set[int] = set()
    for match, column, place in sorted(offers, key=lambda offer: (-offer[0], offer[1].many)):
        if place not in taken and matches.setdefault(column.name, match) == match:
            places.setdefault(column.name, []).append(place)
            taken.add(place)
    return Fit(form, places, matches)


def best_fit(forms: Sequence[Form], headers: Sequence[Header], chosen: Mapping[str, str]) -> Fit:
    """The form that these headers come nearest to."""
    return max((fit_form(form, headers, chosen) for form in forms), key=lambda fit: fit.rank)


def no_header(fits: Sequence[Fit], headers: Sequence[Header], rows: int) -> AcceptanceError:
    """The error for a table whose likeliest header row, `headers`, fits no form. `rows` lie under it."""
    usual = [fit.form for fit in fits if fit.form.documented] or [fit.form for fit in fits[:4]]
    # A single column that is taken for half of a form is more likely data that has no header.
    lone = (form.required[0].name for form in usual if len(headers) == len(form.required) == 1)
    name = next(lone, max((fit for fit in fits if fit.form in usual), key=lambda fit: fit.rank).missing[0])
    needs = ", or ".join(dict.fromkeys(form.needs for form in usual))
    deep = f" It must lie within the first {MAX_TITLE_ROWS + 1} rows." if rows > MAX_TITLE_ROWS else ""
    return AcceptanceError(
        f"there is no {name} column among {listed(header.text for header in headers) or 'its cells'}.\n"
        f"The header row needs {needs}.{deep} Add or rename the headers, or give --column {name}=HEADER.",
        key="columns",
    )
