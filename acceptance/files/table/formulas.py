"""Text that a spreadsheet would run as a formula, which is written after an apostrophe and read without."""

import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*\s*[-=+@＝＋－＠]")


def guarded(text: str) -> str:
    """`text` as a cell that stays text."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cells: Iterable[str]) -> list[str]:
    """Texts as they were before they were guarded."""
    return [cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell for cell in cells]
