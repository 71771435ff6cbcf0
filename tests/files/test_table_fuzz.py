"""Damaged files give a result or a clear error, and no row goes missing without a word."""

import math
import random
import re
from collections import Counter

import pytest

from acceptance.errors import AcceptanceError
from acceptance.files.table import LIFE_STATUS, PASS_FAIL
from acceptance.files.text import Upload, read_toml
from tests.files.reading import read
from tests.files.saving import WAYS, edited, xlsx

pytestmark = pytest.mark.slow

TABLES = [
    [["Time (h)", "status", "count"], ["1250.5", "failure", "1"], ["30", "suspension", "2000"]],
    [["lower", "upper"], ["", "5"], ["5", "1200.25"], ["7", ""]],
    [["result", "note"], ["pass", ""], ["fail", "Seal, worn"]],
    [["clock", "event"], ["2026-01-14 08:00", "start"], ["2026-01-15 09:30", "stop"]],
]
PIECES = [
    *"\",;\t|\r\n\0#.:-+ 019eE/()='\ufeff\xa0²٣ч",
    *(
        "Total",
        "time",
        "sep=",
        "# ",
        "1e999",
        "9" * 400,
        "nan",
        " h",
        "12:30",
        "PM",
        "Z",
        "\n\n",
        '""',
        "0001",
    ),
]
XML_PIECES = [
    "",
    "0",
    "-1",
    "1e999",
    "99999999999",
    "NaN",
    "A1",
    "XFD9",
    "e",
    "s",
    "b",
    "d",
    "str",
    "2958470",
]
OPTIONS = [
    {},
    {},
    {"decimal": "comma", "date_order": "ymd"},
    {"durations": "h:mm", "one_means": "fail", "time_zone": "Europe/Berlin"},
    {"encoding": "cp1251", "columns": {"time": "1"}},
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [rng.choice(PIECES).encode()] * 4 + [rng.randbytes(1), b"", data[rng.randrange(99) :]]
        )
        data[start : start + rng.choice([0, 0, 1, 5])] = piece
    return bytes(data)


def damaged_within(data, rng):
    def change(match):
        return rng.choice(XML_PIECES) if rng.random() < 0.04 else match[0]

    part = rng.choice(["xl/worksheets/sheet1.xml"] * 4 + ["xl/workbook.xml", "xl/styles.xml"])
    return edited(data, part, r'(?<==")[^"]*|(?<=<v>)[^<]*', change)


def read_every_column(data, options):
    table = read(data, [], **options)
    columns = [table.counts("count", blank=1), table.texts("note", blank="")]
    for name in ("time", "lower", "upper"):
        table.unit(name)
        columns.append(table.numbers(name, blank=0.0))
        assert all(map(math.isfinite, columns[-1]))
    columns += [table.words("status", LIFE_STATUS, blank=""), table.words("result", PASS_FAIL, blank="")]
    columns.append(
        table.timestamps("clock") if table.holds_timestamps("clock") else table.numbers("clock", blank=0)
    )
    assert {len(column) for column in columns} == {len(table)}


def outcome(action, *arguments):
    try:
        action(*arguments)
    except AcceptanceError as error:
        message = str(error)
    else:
        return "result"
    assert message.startswith("data."), message
    assert message.partition(" Choose one:\n")[0].count("\n") <= 1, message
    assert len(message) < 900, message
    return "error"


@pytest.mark.parametrize("seed", range(2))
def test_damaged_tables(seed):
    rng = random.Random(seed)
    files = [save(rows) for rows in TABLES for _, save in WAYS.values()]
    outcomes = Counter(
        outcome(read_every_column, damaged(rng.choice(files), rng), rng.choice(OPTIONS)) for _ in range(1000)
    )
    assert min(outcomes["result"], outcomes["error"]) > 50


def test_workbooks_damaged_within():
    rng = random.Random(0)
    files = [xlsx(rows) for rows in TABLES]
    outcomes = Counter(
        outcome(read_every_column, damaged_within(rng.choice(files), rng), {}) for _ in range(300)
    )
    assert min(outcomes["result"], outcomes["error"]) > 20


def test_damaged_toml():
    rng = random.Random(0)
    spec = b'title = "Pump"\nwhen = 2026-01-14\n[requirement]\nalpha = 0.1\nstages = [{ size = 50 }]\n'
    outcomes = Counter(outcome(read_toml, Upload("data.toml", damaged(spec, rng))) for _ in range(1000))
    assert min(outcomes["result"], outcomes["error"]) > 20


def test_a_row_is_never_lost_in_silence():
    rng = random.Random(0)
    checked = 0
    for _ in range(1000):
        lines = ["time,note", *(f"{10 * row},worn" for row in range(1, 6))]
        for row in rng.sample(range(1, 6), 2):
            place = rng.choice([0, 3, 7, rng.randrange(8)])
            lines[row] = (
                lines[row][:place] + rng.choice(['"', '"', *PIECES]).strip("\r\n") + lines[row][place:]
            )
        remarks = []
        try:
            table = read("\n".join(lines), remarks)
            table.numbers("time")
        except AcceptanceError:
            continue
        checked += 1
        assert len(table) == 5 or any(re.search(r"rows? \d", remark) for remark in remarks), lines
    assert checked > 100
