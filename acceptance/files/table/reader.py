"""From a file to a table: which kind of file it is, which sheet or delimiter, and which form."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from acceptance.errors import AcceptanceError, located
from acceptance.files.table import delimited
from acceptance.files.table.cells import MAX_BYTES, key_of
from acceptance.files.table.forms import Fit, Form, check_choices, listed, no_header, settle
from acceptance.files.table.layout import (
    Grid,
    HeaderRow,
    find_header,
    join_date_and_time,
    read_grid,
    rows_named,
)
from acceptance.files.table.options import TableOptions
from acceptance.files.table.table import Table
from acceptance.files.table.units import known_unit
from acceptance.files.text import Source, read_bytes, shown, source_name

_EMPTY = "there is no table in it. It needs a header row, with data under it."


def read_table(
    source: Source, forms: Sequence[Form], options: TableOptions | None = None, *, allow_empty: bool = False
) -> Table:
    """Read a CSV, TSV or xlsx file, known by its content, as one of `forms`."""
    options = options or TableOptions()
    check_choices(forms, options.columns)
    name, data = source_name(source), read_bytes(source, MAX_BYTES)
    with located(name):
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise AcceptanceError(
                "this is an old .xls workbook, or one with a password. Save it as xlsx or CSV, with no password."
            )
        if data.startswith(b"PK\x03\x04"):
            grid, delimiter = _read_workbook(data, forms, options), None
        else:
            grid, delimiter = _read_text(data, forms, options)
        if options.durations is None:
            join_date_and_time(grid)
        fit = settle(forms, grid.headers, options.columns)
        if not grid.rows and not allow_empty:
            raise AcceptanceError("there are no rows under the header. Add the data.")
    for remark in (*grid.remarks, *_unread_columns(grid, fit, options)):
        options.notify(f"{name}: {remark}")
    return Table(name, grid, fit, options, point_is_usual=delimiter == ",")


def _checked(header: HeaderRow | None, forms: Sequence[Form]) -> HeaderRow:
    if header is None:
        raise AcceptanceError(_EMPTY)
    if header.fit.missing:
        raise no_header(forms, header.headers, header.fit)
    return header


def _read_text(data: bytes, forms: Sequence[Form], options: TableOptions) -> tuple[Grid, str]:
    text, code_page = delimited.table_text(data, options.encoding)
    text, stated = delimited.stated_delimiter(text)
    delimiters = [stated] if stated else [delimited.NO_DELIMITER, *delimited.DELIMITERS]
    found = {
        delimiter: header
        for delimiter in delimiters
        if (header := find_header(delimited.records(text, delimiter), forms, options.columns))
        and _splits_cleanly(header, delimiter, stated=bool(stated))
    }
    if not found:
        next(delimited.records(text, stated or ","), None)  # A fault in the first row is the better message.
        raise AcceptanceError(_EMPTY)
    delimiter = max(found, key=lambda delimiter: found[delimiter].rank)
    grid = read_grid(delimited.records(text, delimiter), _checked(found[delimiter], forms), delimiter, ())
    if code_page:
        grid.remarks.append(f"not UTF-8, so read as {code_page}. If its letters look wrong, give --encoding.")
    return grid, delimiter


def _splits_cleanly(header: HeaderRow, delimiter: str, *, stated: bool) -> bool:
    """Whether a header found with `delimiter` speaks for it. "Time, h" is one column, and "a,b" is not."""
    texts = [part.text for part in header.headers]
    if stated or header.fit.missing:
        return True
    if delimiter == delimited.NO_DELIMITER:
        (only,) = header.headers
        return not any(mark in only.stem for mark in delimited.DELIMITERS)
    return len(texts) > 1 and not (len(texts) == 2 and delimiter == "," and _is_unit_after(texts))


def _is_unit_after(texts: Sequence[str]) -> bool:
    return any(known_unit(second) and len(second) <= 3 for _, second in pairwise(texts))


def _read_workbook(data: bytes, forms: Sequence[Form], options: TableOptions) -> Grid:
    from acceptance.files.table.workbook import Workbook

    book = Workbook(data)
    names = _sheets_to_try(book.sheets, options.sheet)
    best = None
    fitting, filled = [], []
    for name in names:
        sheet = book.sheet(name)
        if header := find_header(sheet.records(), forms, options.columns):
            filled.append(name)
            fitting += [] if header.fit.missing else [name]
            if best is None or header.rank > best[2].rank:
                best = name, sheet, header
    if len(fitting) > 1:
        raise AcceptanceError(
            f"the sheets {_sheet_list(fitting)} each hold such a table. Choose one with --sheet.", key="sheet"
        )
    hidden = [name for name, visible in book.sheets.items() if not visible and options.sheet is None]
    if hidden and not fitting:
        raise AcceptanceError(
            f"no visible sheet holds such a table. To read a hidden one ({_sheet_list(hidden)}), give --sheet.",
            key="sheet",
        )
    if best is None:
        raise AcceptanceError(_EMPTY)
    name, sheet, header = best
    grid = read_grid(sheet.records(), _checked(header, forms), None, sheet.survey.total_rows)
    if others := [other for other in filled + hidden if other != name]:
        grid.remarks.append(f"read the sheet {shown(name)} and not {_sheet_list(others)}; --sheet chooses.")
    if unseen := [number for number in sheet.survey.hidden_rows if _holds(grid.rows, number)]:
        grid.remarks.append(
            f"read {rows_named(unseen)}, although hidden. Delete any row that must not count."
        )
    return grid


def _holds(rows: Sequence[int], number: int) -> bool:
    place = bisect_left(rows, number)
    return place < len(rows) and rows[place] == number


def _sheet_list(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:8])) + (", …" if len(names) > 8 else "")


def _sheets_to_try(sheets: dict[str, bool], wanted: str | None) -> list[str]:
    if wanted is None:
        return [name for name, visible in sheets.items() if visible]
    names = (
        [name for name in sheets if name == wanted]
        or [name for name in sheets if key_of(name) == key_of(wanted)]
        or [name for number, name in enumerate(sheets, 1) if str(number) == wanted]
    )
    if not names:
        message = f"there is no sheet {shown(wanted)}. The sheets are {_sheet_list(list(sheets))}."
        raise AcceptanceError(message, key="sheet")
    return names


def _unread_columns(grid: Grid, fit: Fit, options: TableOptions) -> list[str]:
    """A remark on columns that are not read, if one of them could be a wanted column by another name."""
    read = {places[0] for places in fit.places.values()}
    absent = [
        column.name for column in fit.form.optional if column.name not in {*fit.places, *options.columns}
    ]
    unread = [place for place, column in enumerate(grid.columns) if place not in read and any(column)]
    remarks = []
    if nameless := [str(place + 1) for place in unread if not grid.headers[place].text]:
        remarks.append(f"did not read column {', '.join(nameless[:8])}, which has no header.")
    named = [grid.headers[place] for place in unread if grid.headers[place].text]
    if named and absent and not fit.form.open_ended:
        remedy = f"If one is {' or '.join(absent)}, say so, as in --column {absent[0]}=HEADER."
        remarks.append(f"did not read the column{'s' * (len(named) > 1)} {listed(named)}. {remedy}")
    return remarks
