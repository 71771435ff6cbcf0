"""Where the table is among the rows of a file: its header, its data, and the rows that are neither."""

import re
import sys
from array import array
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice, pairwise

from acceptance.errors import AcceptanceError
from acceptance.figures import counted
from acceptance.files.table.cells import MAX_TITLE_ROWS, Cell, Record, check_extent, key_of, text_of
from acceptance.files.table.dates import TIME_OF_DAY, is_timestamp
from acceptance.files.table.forms import Fit, Form, best_fit
from acceptance.files.table.headers import Header, parse_header
from acceptance.files.table.units import known_unit

_MAX_COLUMNS = 16_384
_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|sum|average|mean|summe|gesamt|mittelwert|итого|всего|сумма|среднее):?",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+]?\d[\d.,' %]*")
_DATE_KEYS = {"date", "day", "datum", "дата"}
_TIME_KEYS = {"time", "timeofday", "clock", "zeit", "uhrzeit", "время"}


@dataclass(frozen=True)
class HeaderRow:
    """A row that may be the header, and the form that it comes nearest to."""

    number: int
    headers: Sequence[Header]
    fit: Fit

    @property
    def rank(self) -> tuple[int, ...]:
        # Among rows that name no column, the widest is the likeliest header to show in the error.
        is_comment = self.headers[0].text.startswith("# ")
        width = 0 if self.fit.places else sum(bool(header.text) for header in self.headers)
        return not self.fit.missing, not is_comment, *self.fit.rank[1:-1], width


@dataclass
class Grid:
    """The data under a header, by column, with the number that each row has in the file."""

    headers: list[Header]
    columns: list[list[Cell]]
    rows: "array[int]" = field(default_factory=lambda: array("l"))
    remarks: list[str] = field(default_factory=list)


def find_header(
    records: Iterable[Record], forms: Sequence[Form], chosen: Mapping[str, str]
) -> HeaderRow | None:
    """The first of the rows near the top that name the most columns."""
    candidates = []
    with suppress(AcceptanceError):  # With the right delimiter the fault is met again, among the data.
        for number, cells in islice(records, MAX_TITLE_ROWS + 1):
            headers = [parse_header(text_of(cell)) for cell in cells[:_MAX_COLUMNS]]
            candidates.append(HeaderRow(number, headers, best_fit(forms, headers, chosen)))
    return max(candidates, key=lambda row: row.rank, default=None)


def rows_named(numbers: Sequence[int]) -> str:
    """`row 7`, or `rows 7, 9, 12 and 40 more`."""
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:3]))}{more}"


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_FIGURE.fullmatch(cell)))


def _is_total(cells: Sequence[Cell]) -> bool:
    label, *rest = (cell for cell in cells if cell != "")
    labelled = isinstance(label, str) and bool(_TOTAL.fullmatch(label))
    return labelled and all(not isinstance(cell, str) or _is_figure(cell) for cell in rest)


def _is_comment(cells: Sequence[Cell]) -> bool:
    first = text_of(cells[0])
    # "#3" and "# 3" name a unit, and "#N/A" is a spreadsheet's error.
    return bool(re.match(r"#+ +[^\d ]", first)) or (first == "#" and not any(cells[1:]) and len(cells) == 1)


class _Collector:
    """Sorts the rows under a header into data and the rest."""

    def __init__(self, header: HeaderRow, delimiter: str | None) -> None:
        self._header = header
        self._delimiter = delimiter
        self._width = len(header.headers)
        self._names = [key_of(header.text) for header in header.headers]
        self._first = next(place for place, name in enumerate(self._names) if name)
        self._last_read = max(max(places) for places in header.fit.places.values())
        self._noticed: dict[str, list[int]] = {}
        self._rival: tuple[int, int] | None = None
        self.grid = Grid(list(header.headers), [[] for _ in header.headers])

    def collect(self, records: Iterator[Record], total_rows: Collection[int]) -> Grid:
        rows, appends = self.grid.rows, [column.append for column in self.grid.columns]
        first, heading = self._first, self._header.headers[self._first].text.casefold()
        for number, cells in self._under_units(self._under_titles(records)):
            lead = cells[first] if first < len(cells) else ""
            if isinstance(lead, str) and not lead[:1].isdigit():
                if lead.lstrip("\ufeff").casefold() == heading and self._repeats_header(cells):
                    self._notice("left out {rows}: the header again", number)
                    continue
                if text_of(cells[0]).startswith("#") and _is_comment(cells):
                    self._notice("left out {rows}: a comment", number)
                    continue
            if len(cells) != self._width:
                cells = self._squared(number, cells)
            rows.append(number)
            for append, cell in zip(appends, cells, strict=True):
                append(sys.intern(cell) if isinstance(cell, str) and cell.isalpha() else cell)
            if not len(rows) % 256:
                check_extent(len(rows), self._width)
        check_extent(len(rows), self._width)
        self._drop_totals(total_rows)
        self._check_line_breaks()
        self.grid.remarks += [
            f"{text.format(rows=rows_named(rows))}." for text, rows in self._noticed.items()
        ]
        return self.grid

    def _notice(self, text: str, number: int) -> None:
        self._noticed.setdefault(text, []).append(number)

    def _under_titles(self, records: Iterator[Record]) -> Iterator[Record]:
        places = [found[0] for found in self._header.fit.places.values()]
        for number, cells in records:
            if number == self._header.number:
                break
            filled = [cells[place] for place in places if place < len(cells) and cells[place] != ""]
            if len(filled) == len(places) or any(map(_is_figure, filled)):
                self._notice_title(number, cells, filled)
        return records

    def _notice_title(self, number: int, cells: Sequence[Cell], filled: Sequence[Cell]) -> None:
        """Remark on a row above the header unless it is plainly a title."""
        is_prose = any(
            " " in text_of(cell) and not _is_figure(cell) and not is_timestamp(cell) for cell in filled
        )
        if not is_prose and not text_of(cells[0]).startswith("#"):
            self._notice(f"left out {{rows}}: above the header in row {self._header.number}", number)

    def _under_units(self, records: Iterator[Record]) -> Iterator[Record]:
        """Take a row of units, straight under the header, into the header."""
        first = next(records, None)
        if first is None:
            return records
        units = [text_of(cell).strip("()[]") for cell in first[1]]
        # Not "s" or "d" alone, which may be a status.
        if not (all(known_unit(unit) or unit in ("", "-") for unit in units) and _names_unit(units)):
            return chain([first], records)
        for place, unit in enumerate(units[: self._width]):
            if known_unit(unit):
                self.grid.headers[place] = parse_header(f"{self.grid.headers[place].text} ({unit})")
        return records

    def _repeats_header(self, cells: Sequence[Cell]) -> bool:
        return [key for cell in cells if (key := key_of(text_of(cell)))] == [
            key for key in self._names if key
        ]

    def _squared(self, number: int, cells: Sequence[Cell]) -> Sequence[Cell]:
        """A row of the header's width."""
        if len(cells) < self._width:
            if self._delimiter and len(cells) <= self._last_read:
                self._notice(
                    "fewer cells than the header in {rows}; the missing ones are read as empty", number
                )
            return [*cells, *[""] * (self._width - len(cells))]
        if self._delimiter and (any(cells[self._width :]) or self._may_be_split(cells)):
            remedy = "Put quotes round any cell that holds the separator, or give every column a header."
            has = counted(len(cells), "cell")
            raise AcceptanceError(f"row {number} has {has}, but the header has {self._width}. {remedy}")
        return cells[: self._width]

    def _may_be_split(self, cells: Sequence[Cell]) -> bool:
        """Whether 12,5 may have become two cells, and pushed an empty last cell past the header."""
        texts = list(map(text_of, cells))
        pairs = [
            i for i, (a, b) in enumerate(pairwise(texts)) if a.isdigit() and re.fullmatch(r"\d[\d.]*", b)
        ]
        if self._delimiter != "," or not pairs:
            return False
        # A program that ends every row with a comma does so from the first row on.
        if not self.grid.rows:
            self._rival = (len(cells), pairs[0])
        return self._rival is None or self._rival[0] != len(cells)

    def _drop_totals(self, total_rows: Collection[int]) -> None:
        rows, columns = self.grid.rows, self.grid.columns
        totals = []
        while rows and (rows[-1] in total_rows or _is_total([column[-1] for column in columns] + ["0"])):
            totals.append(rows.pop())
            for column in columns:
                column.pop()
        for number in reversed(totals):
            self._notice("left out {rows}: totals", number)
        inner = [number for number in rows if number in total_rows] if total_rows else []
        for column in columns[: self._first + 1] if columns else ():
            labels = {cell for cell in set(column) if isinstance(cell, str) and _TOTAL.fullmatch(cell)}
            places = (i for i, cell in enumerate(column) if cell in labels) if labels else ()
            inner += [rows[i] for i in places if _is_total([column[i] for column in columns])]
        if inner:
            raise AcceptanceError(
                f"row {min(inner)} holds totals, in the middle of the data. Delete that row."
            )

    def _check_line_breaks(self) -> None:
        """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
        if self._delimiter is None:
            return
        for column in self.grid.columns:
            for number, cell in zip(self.grid.rows, column, strict=True):
                if isinstance(cell, str) and "\n" in cell:
                    lines = cell.split("\n")[1:]
                    if any(line.count(self._delimiter) >= max(1, self._last_read) for line in lines):
                        self._notice(
                            "a quoted cell in {rows} holds lines that look like rows; they are text", number
                        )


def _names_unit(units: Sequence[str]) -> bool:
    return any(known_unit(unit) and unit.casefold() not in ("s", "d", "y", "с") for unit in units)


def read_grid(
    records: Iterator[Record], header: HeaderRow, delimiter: str | None, total_rows: Collection[int]
) -> Grid:
    """The data under `header`. `delimiter` is None for a sheet, and `total_rows` are known by their formulas."""
    return _Collector(header, delimiter).collect(records, total_rows)


def join_date_and_time(grid: Grid) -> None:
    """Make one column of a Date and a Time column, since either alone would be misread."""
    dates, times = (
        [place for place, header in enumerate(grid.headers) if header.keys & keys]
        for keys in (_DATE_KEYS, _TIME_KEYS)
    )
    times = [
        place
        for place in times
        if TIME_OF_DAY.fullmatch(
            next((cell for cell in grid.columns[place] if isinstance(cell, str) and cell), "")
        )
    ]
    if len(dates) != 1 or len(times) != 1:
        return
    (date,), (time,) = dates, times
    grid.columns[date] = list(map(_joined, grid.columns[date], grid.columns[time]))
    grid.columns[time] = [""] * len(grid.rows)
    keys = grid.headers[date].keys | grid.headers[time].keys | {"datetime", "timestamp"}
    text = f"{grid.headers[date].text} + {grid.headers[time].text}"
    grid.headers[date], grid.headers[time] = (
        replace(grid.headers[time], text=text, keys=keys),
        parse_header(""),
    )


def _joined(date: Cell, time: Cell) -> Cell:
    if not isinstance(date, str) or not isinstance(time, str):
        return time if isinstance(date, str) else date
    # A date whose time is missing must not pass for midnight.
    return f"{date} {time or '(no time)'}".strip() if date or time else ""
