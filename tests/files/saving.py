"""One table, saved in the ways that people and programs save it."""

import csv
import io
import re
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl

NUMBER = re.compile(r"\d+(\.\d+)?")
TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?")


def text(rows, delimiter=",", ending="\n", quoting=csv.QUOTE_MINIMAL):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(rows)
    return buffer.getvalue()


def packed(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def edited(data, part, pattern, replacement):
    """A workbook with `pattern` replaced in the XML of one part."""
    buffer = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as old, ZipFile(buffer, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name).decode()
            new.writestr(name, re.sub(pattern, replacement, content) if name == part else content)
    return buffer.getvalue()


def _typed(cell):
    if NUMBER.fullmatch(cell):
        return float(cell)
    if TIMESTAMP.fullmatch(cell) and not datetime.fromisoformat(cell).tzinfo:
        return datetime.fromisoformat(cell)
    return cell or None


def xlsx(rows):
    return packed(workbook([[_typed(cell) for cell in row] for row in rows]))


def each_cell(rows, pattern, change):
    """The rows, with every data cell that matches `pattern` changed."""
    return [
        rows[0],
        *([change(cell) if re.fullmatch(pattern, cell) else cell for cell in row] for row in rows[1:]),
    ]


def numbers(rows, thousands, mark):
    def spelled(cell):
        whole, point, fraction = cell.partition(".")
        return f"{int(whole):,}".replace(",", thousands) + (mark if point else "") + fraction

    return each_cell(rows, NUMBER, spelled)


def dates(rows, spelling):
    return each_cell(rows, TIMESTAMP, lambda cell: datetime.fromisoformat(cell).strftime(spelling).strip())


def words(rows, **spellings):
    return each_cell(rows, "|".join(spellings), spellings.get)


def headed(rows, change):
    return [[change(header) for header in rows[0]], *rows[1:]]


def titled(rows, title):
    return [[title], [], ["Exported by:", "Bench 2 operator"], [], *rows]


def spaced(rows):
    """With an empty column on each side, and empty rows within and below."""
    wide = [["", *row, ""] for row in rows]
    empty = [""] * len(wide[0])
    return [empty, *wide[:2], empty, [], *wide[2:], empty, empty]


def _utf8(rows, *arguments, **options):
    return text(rows, *arguments, **options).encode()


# Each way is the flags that it needs, and a function from rows of text to the file's bytes.
WAYS = {
    "utf-8 with a mark": ((), lambda rows: text(rows).encode("utf-8-sig")),
    "utf-16": ((), lambda rows: text(rows, ending="\r\n").encode("utf-16")),
    "utf-16 with no mark": ((), lambda rows: text(rows).encode("utf-16-be")),
    "windows-1252": (
        (),
        lambda rows: text(titled(rows, "Prüfstand für Größe 2")).encode("cp1252", "replace"),
    ),
    "windows-1251": ((), lambda rows: text(titled(rows, "Испытания насоса")).encode("cp1251", "replace")),
    "windows line ends": ((), lambda rows: _utf8(rows, ending="\r\n")),
    "mac line ends": ((), lambda rows: _utf8(rows, ending="\r")),
    "no last line end": ((), lambda rows: _utf8(rows).rstrip()),
    "all quoted": ((), lambda rows: _utf8(rows, quoting=csv.QUOTE_ALL)),
    "tabs": (("--decimal", "point"), lambda rows: _utf8(rows, "\t")),
    "sep line": (("--decimal", "point"), lambda rows: b"sep=;\r\n" + _utf8(rows, ";")),
    "decimal commas": (("--decimal", "comma"), lambda rows: _utf8(numbers(rows, "", ","), ";")),
    "thousands commas": (("--decimal", "point"), lambda rows: _utf8(numbers(rows, ",", "."))),
    "thousands points": (("--decimal", "comma"), lambda rows: _utf8(numbers(rows, ".", ","), ";")),
    "thousands spaces": (("--decimal", "comma"), lambda rows: _utf8(numbers(rows, "\u202f", ","), ";")),
    "title rows": ((), lambda rows: _utf8(titled(rows, 'The "long" run, second part'))),
    "empty rows and columns": ((), lambda rows: _utf8(spaced(rows))),
    "extra column": (
        (),
        lambda rows: _utf8([[*rows[0], "Checked by"], *([*row, "Shift A, days"] for row in rows[1:])]),
    ),
    "capital headers": (
        (),
        lambda rows: _utf8(headed(rows, lambda name: f" {name.upper().replace('_', ' ')} ")),
    ),
    "ok and ng": (
        (),
        lambda rows: _utf8(words(rows, **{"pass": "OK", "fail": "NG", "suspension": "Censored"})),
    ),
    "initials": (
        (),
        lambda rows: _utf8(words(rows, **{"pass": "P", "fail": "F", "failure": "F", "suspension": "S"})),
    ),
    "day first": (("--date-order", "dmy"), lambda rows: _utf8(dates(rows, "%d.%m.%Y %H:%M:%S %z"))),
    "month first": (("--date-order", "mdy"), lambda rows: _utf8(dates(rows, "%m/%d/%y %I:%M:%S %p %z"))),
    "month names": ((), lambda rows: _utf8(dates(rows, "%d %b %Y %H:%M:%S %z"))),
    "xlsx": ((), xlsx),
    "xlsx with titles": ((), lambda rows: xlsx(titled(spaced(rows), "Pump trial"))),
}
