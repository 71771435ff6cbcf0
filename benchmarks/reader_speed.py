"""The table reader: time and memory as a file grows, beside a bare pass of Python's csv module."""

import sys
import tempfile
from pathlib import Path

import openpyxl

from benchmarks import measure

SIZES = (100_000, 1_000_000)
READ = """
import sys
from acceptance.files.table import LIFE_STATUS, Column, Form, read_table
table = read_table(sys.argv[1], [Form("times", (Column("time"), Column("status")))])
table.numbers("time"), table.words("status", LIFE_STATUS)
"""
BARE = "import csv, sys; rows = [(float(t), s) for t, s in list(csv.reader(open(sys.argv[1])))[1:]]"


def _write(folder: Path, size: int) -> dict[str, Path]:
    rows = [("time", "status"), *((round(1.37 * row, 2), "FSS"[row % 3]) for row in range(1, size + 1))]
    files = {
        "CSV": folder / "plain.csv",
        "CSV, decimal commas": folder / "commas.csv",
        "xlsx": folder / "a.xlsx",
    }
    text = "".join(f"{time},{status}\n" for time, status in rows)
    files["CSV"].write_text(text)
    files["CSV, decimal commas"].write_text(text.replace(",", ";").replace(".", ","))
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(files["xlsx"])
    return files


def main() -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            files = _write(Path(folder), size)
            bare = measure.process([sys.executable, "-c", BARE, files["CSV"]])
            for kind, path in files.items():
                usage = measure.process([sys.executable, "-c", READ, path])
                ratio = f"{usage.seconds / bare.seconds:.1f}×"
                results.append(
                    (kind, f"{size:,}", measure.duration(usage.seconds), ratio, f"{usage.megabytes:.0f} MB")
                )
    measure.table("Reading a table", ["file", "rows", "time", "of bare csv", "peak memory"], results)


if __name__ == "__main__":
    main()
