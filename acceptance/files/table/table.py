"""A table that has been read, and its columns as typed values."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from datetime import datetime
from enum import Enum
from functools import cache
from typing import Any, TypeVar, overload

from acceptance.errors import AcceptanceError
from acceptance.files.table.cells import (
    MISSING,
    NOTHING,
    Cell,
    CellError,
    Unreadable,
    plain,
    quoted,
    rows_named,
    text_of,
)
from acceptance.files.table.dates import TimestampReader, is_timestamp, may_be_date
from acceptance.files.table.forms import Fit
from acceptance.files.table.grid import Grid
from acceptance.files.table.headers import Header, parse_header
from acceptance.files.table.numbers import NumberReader, shown_mark
from acceptance.files.table.options import TableOptions
from acceptance.files.table.units import same_unit
from acceptance.files.table.words import Vocabulary
from acceptance.files.table.zones import find_zone
from acceptance.files.text import shown

Blank = TypeVar("Blank")

_SCALED = re.compile(r"000|thousand|million|percent|\bk\b|тыс", re.IGNORECASE)
_CUMULATIVE = re.compile(r"cumul|\bcum\b|running|so far|to date|kumul|нараст|накоп", re.IGNORECASE)
_LARGEST_COUNT = 10**15


class _Blank(Enum):
    REFUSED = 0


class Table:
    """The rows of a file in one of the caller's forms.

    Each method gives a whole column. It refuses an empty cell unless `blank` says what stands for one, and an
    optional column that the file lacks is all empty cells.
    """

    def __init__(
        self, name: str, grid: Grid, fit: Fit, options: TableOptions, *, point_is_usual: bool
    ) -> None:
        self.name = name
        self.form = fit.form.name
        self.rows: Sequence[int] = grid.rows
        self._options = options
        self._point_is_usual = point_is_usual
        self._mark: tuple[str, Cell] | None = None
        self._units: dict[str, str | None] = {}
        places = {column: found[0] for column, found in fit.places.items()}
        self._wanted = set(places)
        others = self._other_places(grid, fit)
        self.others = tuple(others)
        self._columns = {key: (grid.headers[i], grid.columns[i]) for key, i in (others | places).items()}

    def _other_places(self, grid: Grid, fit: Fit) -> dict[str, int]:
        taken = {found[0] for found in fit.places.values()}
        names = {column.name for column in fit.form.columns}
        others: dict[str, int] = {}
        for place, header in enumerate(grid.headers):
            if place not in taken and header.text and header.text not in names:
                others.setdefault(header.text, place)
        return others

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self._wanted

    def place(self, index: int) -> str:
        """`data.csv, row 7`, for the value at `index` of a column."""
        return f"{self.name}, row {self.rows[index]}"

    def error(self, index: int, message: str, *, key: str | None = None) -> AcceptanceError:
        """An error about the row at `index`."""
        return AcceptanceError(f"{self.place(index)}: {message}", key=key)

    def remark(self, text: str) -> None:
        """Tell the user of something that was assumed."""
        self._options.notify(f"{self.name}: {text}")

    def left_out(self, indices: Sequence[int], cause: str) -> None:
        """Tell the user of the rows at `indices`, if any, which the caller did not take."""
        if indices:
            self.remark(f"left out {rows_named([self.rows[index] for index in indices])}: {cause}.")

    def header(self, column: str) -> str:
        """The column's header as the file has it."""
        return self._column(column)[0].text

    def unit(self, column: str) -> str | None:
        """The unit that the header or the cells of a column of numbers state, by its usual name."""
        if column not in self._units:
            header, cells = self._column(column)
            self._units[column] = header.unit
            if header.unit is None:
                read = self._number_reader(column)
                for cell in cells:
                    if not isinstance(cell, float) and not text_of(cell).replace(".", "").isdigit():
                        with suppress(CellError):  # It is reported when the column is read.
                            read(cell)
                self._units[column] = read.unit
        return self._units[column]

    def require_unit(self, column: str, unit: str) -> None:
        """Refuse a column that states a unit other than `unit`."""
        stated = self.unit(column)
        if stated is not None and not same_unit(stated, unit):
            raise AcceptanceError(
                f"{self.name}: the column {shown(self.header(column))} is in {stated}, but {unit} is wanted. "
                f"Convert it to {unit}, and say so in its header."
            )

    def refuse_running_totals(self, *columns: str) -> None:
        """Refuse counts that the caller will add up, if their header says that they are added up already."""
        for header in (self.header(column) for column in columns if column in self):
            if _CUMULATIVE.search(header):
                raise AcceptanceError(
                    f"{self.name}: the column {shown(header)} holds running totals. "
                    "Give each row's own count, and say so in its header."
                )

    @overload
    def numbers(self, column: str) -> list[float]: ...
    @overload
    def numbers(
        self, column: str, *, blank: Blank, blank_words: Collection[str] = ()
    ) -> list[float | Blank]: ...
    def numbers(
        self, column: str, *, blank: Any = _Blank.REFUSED, blank_words: Collection[str] = ()
    ) -> list[Any]:
        """Finite numbers. `blank_words` are more ways to write an empty cell."""
        read = self._number_reader(column)
        values = self._read(column, read, blank, (*NOTHING, *blank_words))
        self._units[column] = read.unit
        if _ends_in_its_sum(values):
            doubt = f"its {self.header(column)} is the sum of those above"
            self.remark(f"read row {self.rows[-1]}, although {doubt}. If it is a total, delete it.")
        return values

    @overload
    def counts(self, column: str) -> list[int]: ...
    @overload
    def counts(self, column: str, *, blank: Blank) -> list[int | Blank]: ...
    def counts(self, column: str, *, blank: Any = _Blank.REFUSED) -> list[Any]:
        """Whole numbers, 0 or more."""
        header, cells = self._column(column)
        if _SCALED.search(header.remark):
            raise AcceptanceError(
                f"{self.name}: the column {shown(header.text)} is scaled. Give plain counts."
            )
        read = self._number_reader(column)

        @cache
        def count(cell: Cell) -> int:
            value = read(cell)
            if not value.is_integer() or not 0 <= value <= _LARGEST_COUNT:
                raise CellError("but it must be a whole number, 0 or more.")
            return int(value)

        # A dash among counts may well mean none, so it cannot stand for a default of 1.
        nothing = NOTHING if blank in (None, 0) else ("",)
        values = self._read(column, count, blank, nothing)
        if blank and column in self._columns and "" in cells:
            empty = [number for number, cell in zip(self.rows, cells, strict=True) if cell == ""]
            self.remark(f"{header.text} is empty in {rows_named(empty)}, and is read as {blank}.")
        return values

    @overload
    def words(self, column: str, vocabulary: Vocabulary) -> list[str]: ...
    @overload
    def words(self, column: str, vocabulary: Vocabulary, *, blank: Blank) -> list[str | Blank]: ...
    def words(self, column: str, vocabulary: Vocabulary, *, blank: Any = _Blank.REFUSED) -> list[Any]:
        """The meaning that each cell has in `vocabulary`."""
        header, cells = self._column(column)
        # With no header, a first row that says "passed" would be taken for one, and lost.
        is_guessed = self._wanted == {column} and column not in self._options.columns
        is_word = is_guessed and vocabulary.meaning(header.text)
        if is_word and (not cells or any(vocabulary.meaning(text_of(cell)) for cell in set(cells))):
            raise AcceptanceError(
                f"{self.name}: {shown(header.text)} may be the header or the first {column}. "
                f"Put the header {column} above the first row."
            )
        return self._read(
            column, cache(lambda cell: vocabulary.read(cell, header, self._options.one_means)), blank
        )

    @overload
    def texts(self, column: str) -> list[str]: ...
    @overload
    def texts(self, column: str, *, blank: Blank) -> list[str | Blank]: ...
    def texts(self, column: str, *, blank: Any = _Blank.REFUSED) -> list[Any]:
        """Text as it was written, without the spaces round it."""
        return self._read(column, text_of, blank)

    @overload
    def labels(self, column: str) -> list[str]: ...
    @overload
    def labels(self, column: str, *, blank: Blank) -> list[str | Blank]: ...
    def labels(self, column: str, *, blank: Any = _Blank.REFUSED) -> list[Any]:
        """Names by which rows are grouped. `Seal`, `seal` and `Seal.` are one name, spelt as it first was."""
        spellings: dict[str, str] = {}

        @cache
        def label(cell: Cell) -> str:
            key = " ".join(plain(text_of(cell)).casefold().split()).removesuffix(".")
            return spellings.setdefault(key, unicodedata.normalize("NFC", text_of(cell)))

        return self._read(column, label, blank)

    def holds_timestamps(self, column: str) -> bool:
        """Whether the column's first value is a date, and not a number."""
        header, cells = self._column(column)
        index, first = next(((index, cell) for index, cell in enumerate(cells) if cell != ""), (0, ""))
        if header.unit is None and may_be_date(first, header):
            remedy = f"Format it as a date, or else state its unit in the header, as in {header.text} (h)."
            raise self.error(
                index, f"{header.text} is {quoted(first)}, which may be a date as a number. {remedy}"
            )
        return is_timestamp(first)

    @overload
    def timestamps(self, column: str, *, timed: bool = True) -> list[datetime]: ...
    @overload
    def timestamps(self, column: str, *, blank: Blank, timed: bool = True) -> list[datetime | Blank]: ...
    def timestamps(self, column: str, *, blank: Any = _Blank.REFUSED, timed: bool = True) -> list[Any]:
        """Times with their offsets from UTC.

        A time with no zone is in that of the options or the header, or else in this computer's. If durations
        are `timed` from the column, that last is refused wherever the zone could alter one.
        """
        header, cells = self._column(column)
        zone = self._options.zone() or find_zone(header.remark)
        read = TimestampReader(cells, self._options.date_order, zone, strict=timed)
        values = self._read(column, read, blank, NOTHING)
        if timed and (doubt := read.doubt()):
            remedy = "Give the zone of the test, as in --time-zone Europe/Berlin or --time-zone UTC."
            raise AcceptanceError(
                f"{self.name}: in {shown(header.text)}, {doubt}.\n{remedy}", key="time_zone"
            )
        return values

    def _column(self, column: str) -> tuple[Header, Sequence[Cell]]:
        return self._columns.get(column) or (parse_header(column), [""] * len(self))

    def _number_reader(self, column: str) -> NumberReader:
        header, cells = self._column(column)
        # A column of whole thousands takes its decimal mark from a column that was read before it.
        self._mark = shown_mark(cells) or self._mark
        mark, witness = (self._options.decimal, None) if self._options.decimal else self._mark or (None, None)
        return NumberReader(
            header, mark, witness, point_is_usual=self._point_is_usual, durations=self._options.durations
        )

    def _read(
        self, column: str, convert: Callable[[Cell], object], blank: object, nothing: Collection[str] = ("",)
    ) -> list[Any]:
        if column not in self._columns and blank is not _Blank.REFUSED:
            return [blank] * len(self)
        header, cells = self._column(column)
        nothing = {word.casefold() for word in nothing}
        values: list[object] = []
        missing = []
        for cell in cells:
            if isinstance(cell, Unreadable):
                raise self.error(len(values), f"{header.text} {cell.cause}")
            if isinstance(cell, str) and not cell[:1].isdigit() and plain(cell).casefold() in nothing:
                if blank is _Blank.REFUSED:
                    state = quoted(cell) if cell else "empty"
                    raise self.error(len(values), f"{header.text} is {state}. Fill it in, or delete the row.")
                if cell.casefold() in MISSING:
                    missing.append(self.rows[len(values)])
                values.append(blank)
                continue
            try:
                values.append(convert(cell))
            except CellError as error:
                message = f"{header.text} is {quoted(cell)}, {error}"
                raise self.error(len(values), message, key=error.key) from None
        if missing:
            self.remark(
                f"read {header.text} as empty in {rows_named(missing)}, where it is marked as missing."
            )
        return values


def _ends_in_its_sum(values: Sequence[object]) -> bool:
    """Whether the last of five or more values may be a total without a label."""
    if len(values) < 5 or not isinstance(last := values[-1], float):
        return False
    parts = [value for value in values[:-1] if isinstance(value, float) and value]
    return len(parts) >= 4 and math.isclose(sum(parts), last)
