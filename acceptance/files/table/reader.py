"""From a file to a table: which kind of file it is, which sheet or delimiter, and which form."""

import re
from collections.abc import Sequence

from acceptance.errors import AcceptanceError, located
from acceptance.files.table import delimited
from acceptance.files.table.cells import MAX_BYTES, listed
from acceptance.files.table.forms import Fit, Form, check_choices, settle
from acceptance.files.table.grid import Grid, join_date_and_time, read_grid
from acceptance.files.table.header_row import HeaderRow, complete, find_header
from acceptance.files.table.options import TableOptions
from acceptance.files.table.table import Table
from acceptance.files.table.units import SECONDS, known_unit
from acceptance.files.text import Source, read_bytes, source_name
from acceptance.prose import plural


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
                "this is an old .xls workbook, or has a password. Save it as xlsx or CSV, with no password."
            )
        if data.startswith(b"PK\x03\x04"):
            from acceptance.files.table.sheets import read_workbook

            grid, delimiter = read_workbook(data, forms, options), None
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


def _read_text(data: bytes, forms: Sequence[Form], options: TableOptions) -> tuple[Grid, str]:
    text, code_page = delimited.table_text(data, options.encoding)
    delimited.check_length(text)
    text, stated = delimited.stated_delimiter(text)
    delimiters = [stated] if stated else [delimited.NO_DELIMITER, *delimited.DELIMITERS]
    found = {
        delimiter: header
        for delimiter in delimiters
        if (header := find_header(delimited.records(text, delimiter), forms, options.columns))
        and (stated or _speaks_for(header, delimiter))
    }
    delimiter = max(found, key=lambda delimiter: found[delimiter].rank, default=",")
    grid = read_grid(delimited.records(text, delimiter), complete(found.get(delimiter), forms), delimiter)
    if code_page:
        grid.remarks.append(f"not UTF-8, so read as {code_page}. If its letters look wrong, give --encoding.")
    return grid, delimiter


def _speaks_for(header: HeaderRow, delimiter: str) -> bool:
    """Whether a header found with `delimiter` shows it to be the file's, and not a mark within a cell."""
    if header.fit.missing:
        return True
    line = re.sub(r"\(.*?\)", "", " ".join(part.text for part in header.headers))
    if delimiter != delimited.NO_DELIMITER:
        return len(header.headers) > 1 and not (delimiter == "," and re.search(r"\t|;\S", line))
    # "Time, cycles" and "Time,h" are one column with its unit, and 12,5 under them is one number.
    name, _, last = line.rpartition(",")
    is_unit = known_unit(last) and (last.startswith(" ") or (known_unit(last) in SECONDS and len(last) <= 3))
    return not any(mark in (name if is_unit else line) for mark in delimited.DELIMITERS)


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
    named = [grid.headers[place].text for place in unread if grid.headers[place].text]
    if named and absent:
        remedy = f"If one is {' or '.join(absent)}, say so, as in --column {absent[0]}=HEADER."
        remarks.append(f"did not read the {plural('column', len(named))} {listed(named)}. {remedy}")
    return remarks
