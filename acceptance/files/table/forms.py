"""The columns that a caller wants, and which headers of a file they are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from acceptance.errors import AcceptanceError, suggestion
from acceptance.files.table.cells import key_of, listed
from acceptance.files.table.headers import Header
from acceptance.files.text import shown


@dataclass(frozen=True)
class Column:
    """A wanted column. A header that is its name wins over one that is a synonym."""

    name: str
    synonyms: Sequence[str] = ()

    @cached_property
    def keys(self) -> tuple[frozenset[str], frozenset[str]]:
        return frozenset([key_of(self.name)]), frozenset(map(key_of, self.synonyms))


@dataclass(frozen=True)
class Form:
    """One layout that a caller takes."""

    name: str
    required: Sequence[Column]
    optional: Sequence[Column] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.required, *self.optional)


@dataclass(frozen=True)
class Fit:
    """The positions of the headers that each column of a form could be."""

    form: Form
    places: Mapping[str, Sequence[int]]
    chosen: int
    exact: int

    @property
    def missing(self) -> list[str]:
        return [column.name for column in self.form.required if column.name not in self.places]

    @property
    def rank(self) -> tuple[int, ...]:
        found = len(self.form.required) - len(self.missing)
        return not self.missing, self.chosen, found, len(self.places), self.exact


def check_choices(forms: Sequence[Form], chosen: Mapping[str, str]) -> None:
    """Refuse a --column for a column that no form has."""
    names = dict.fromkeys(column.name for form in forms for column in form.columns)
    for name in chosen:
        if name not in names:
            message = f"--column names {shown(name)}, which is not read here. {suggestion(name, names)}"
            raise AcceptanceError(message, key="columns")


def _named(headers: Sequence[Header], name: str) -> list[int]:
    """The headers that a user means by `name`: as written, or without the unit, or by position."""
    key = key_of(name)
    return (
        [place for place, header in enumerate(headers) if key and key_of(header.text) == key]
        or [place for place, header in enumerate(headers) if key in header.keys]
        or [place for place, header in enumerate(headers) if name == str(place + 1) and header.text]
    )


def fit_form(form: Form, headers: Sequence[Header], chosen: Mapping[str, str]) -> Fit:
    """Give each header to at most one column: the user's choices first, then names, then synonyms."""
    places = {
        column.name: found
        for column in form.columns
        if column.name in chosen and (found := _named(headers, chosen[column.name]))
    }
    tallies = [len(places)]
    for level in (0, 1):
        for column in form.columns:
            if column.name not in places and column.name not in chosen:
                taken = {place for found in places.values() for place in found}
                keys = column.keys[level]
                if found := [i for i, header in enumerate(headers) if header.keys & keys and i not in taken]:
                    places[column.name] = found
        tallies.append(len(places))
    return Fit(form, places, chosen=tallies[0], exact=tallies[1])


def best_fit(forms: Sequence[Form], headers: Sequence[Header], chosen: Mapping[str, str]) -> Fit:
    """The form that these headers come nearest to."""
    return max((fit_form(form, headers, chosen) for form in forms), key=lambda fit: fit.rank)


def settle(forms: Sequence[Form], headers: Sequence[Header], chosen: Mapping[str, str]) -> Fit:
    """The one form that the headers fit, with one header for each column."""
    fit = best_fit(forms, headers, chosen)
    for name, header in chosen.items():
        if header and not _named(headers, header):
            known = listed(header.text for header in headers)
            message = f"there is no column {shown(header)} for {name}. The headers are {known}."
            raise AcceptanceError(message, key="columns")
    if fit.missing:
        raise no_header(forms, headers, fit)
    for name, places in fit.places.items():
        if len(places) > 1:
            first, second = (f"{place + 1} ({shown(headers[place].text)})" for place in places[:2])
            remedy = f"Choose by header or position, as in --column {name}={places[0] + 1}."
            raise AcceptanceError(
                f"columns {first} and {second} could both be {name}. {remedy}", key="columns"
            )
    for form in forms:
        _check_rival(fit, fit_form(form, headers, chosen))
    return fit


def _check_rival(fit: Fit, rival: Fit) -> None:
    """Refuse headers that fit two forms equally well, by different columns."""
    mine, theirs = ({places[0] for places in each.places.values()} for each in (fit, rival))
    if rival.rank == fit.rank and mine != theirs:
        name = next(name for name, places in fit.places.items() if places[0] not in theirs)
        raise AcceptanceError(
            f"the table has both {_needs(fit.form)} and {_needs(rival.form)}. "
            f"Choose one, as in --column {name}={fit.places[name][0] + 1}.",
            key="columns",
        )


def _needs(form: Form) -> str:
    return " + ".join(column.name for column in form.required)


def no_header(forms: Sequence[Form], headers: Sequence[Header], nearest: Fit) -> AcceptanceError:
    """The error for a table whose likeliest header row, `headers`, fits no form."""
    # A single column that is taken for half of a form is more likely data that has no header.
    lone = (form.required[0].name for form in forms if len(headers) == len(form.required) == 1)
    name = next(lone, nearest.missing[0])
    names = [{column.name for column in form.required} for form in forms]
    least = (form for form, own in zip(forms, names, strict=True) if not any(other < own for other in names))
    needs = ", or ".join(dict.fromkeys(map(_needs, least)))
    return AcceptanceError(
        f"there is no {name} column among {listed(header.text for header in headers) or 'its cells'}.\n"
        f"The header row needs {needs}. Add or rename the headers, or give --column {name}=HEADER.",
        key="columns",
    )
