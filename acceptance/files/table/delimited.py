"""The rows of a CSV or TSV file."""

import csv
import re
from collections.abc import Iterator

from acceptance.errors import AcceptanceError
from acceptance.files.table.cells import MAX_ROWS, Record, check_extent
from acceptance.files.text import check_is_text, decode, marked_encoding

# In order of preference: a header with tabs or semicolons may well hold a comma too, as in "Time, h".
DELIMITERS = ("\t", ";", "|", ",")
# Text holds no zero character, so this keeps each line whole.
NO_DELIMITER = "\0"

_CODE_PAGE_REMEDY = "Save the file as UTF-8, or name its encoding, as in --encoding windows-1252."
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_SAMPLE = 1_000_000


def _code_page(data: bytes) -> str | None:
    """Windows-1251 if whole words are outside ASCII, and Windows-1252 if only single letters are."""
    first = re.search(rb"[\x80-\xff]", data)
    sample = data[max(0, first.start() - 1) :][:_SAMPLE] if first else b""
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f]", as_utf8)) >= 2 * as_utf8.count("\ufffd"):
        return None  # Mostly sound UTF-8, and so damaged, or joined from two files.
    words = [word for word in re.findall(rb"[A-Za-z\xc0-\xff]{2,}", sample) if not word.isascii()]
    cyrillic = sum(min(word) >= 0xC0 for word in words)
    return "windows-1251" if 2 * cyrillic > len(words) else "windows-1252"


def table_text(data: bytes, stated: str | None) -> tuple[str, str | None]:
    """The text of a table, and its code page if that had to be inferred."""
    check_is_text(data)
    if encoding := marked_encoding(data) or stated:
        return decode(data, encoding, _CODE_PAGE_REMEDY), None
    try:
        return decode(data, "utf-8", _CODE_PAGE_REMEDY), None
    except AcceptanceError as error:
        error.key = "encoding"
        if b"\0" in data or (encoding := _code_page(data)) is None:
            raise
    return decode(data, encoding, _CODE_PAGE_REMEDY), encoding


def stated_delimiter(text: str) -> tuple[str, str | None]:
    """The text with its `sep=` line emptied, and the delimiter that the line gives."""
    match = _SEP_LINE.match(text)
    return (text[match.end() :], match[1]) if match and match[1] != '"' else (text, None)


def _lines(text: str) -> Iterator[str]:
    # StringIO would hold a second copy at four bytes a character.
    for match in re.finditer(r".*\n|.+", text):
        line = match[0]
        # A comment is free text, in which a quote opens nothing.
        yield line.replace('"', "”") if line.startswith("# ") and line.count('"') % 2 else line


def records(text: str, delimiter: str) -> Iterator[Record]:
    """Each row that is not empty, numbered by the line on which it starts."""
    check_extent(text.count("\n") - MAX_ROWS // 2, 1)
    # Strict, since otherwise a quote that is never closed takes every later row into one cell.
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise AcceptanceError(
            f'row {line} has a quote (") that is not closed at the end of its cell, or a cell over '
            f"{csv.field_size_limit():,} characters. Correct it; a quote within quotes is written twice."
        ) from None
