"""Figures in words, the same in the terminal, the reports and the console."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal


def _rounded(value: float, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    # Fifteen digits first, so that float dust cannot push a round figure up or down a step.
    return Context(prec=digits, rounding=rounding).create_decimal(f"{value:.15g}")


def round_up(value: float, digits: int) -> float:
    """The least figure of so many significant digits that is not below `value`."""
    return float(_rounded(value, digits, ROUND_CEILING))


def round_down(value: float, digits: int) -> float:
    """The greatest figure of so many significant digits that is not above `value`."""
    return float(_rounded(value, digits, ROUND_FLOOR))


def figure(value: float, digits: int = 4) -> str:
    """`20,129`, `71.67` or `5.128e-07`: so many significant digits, and never a whole digit lost."""
    if value and not 1e-5 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    return f"{_rounded(value, max(digits, len(str(int(abs(value)))))).normalize():,f}"


def exact(value: float) -> str:
    """A figure that someone gave or will act on, such as a corner of a staircase: every digit."""
    return figure(value, 12)


def percent(value: float, digits: int = 3) -> str:
    """`9.98%`. A probability short of 1 gets the digits that it needs not to read as 100%."""
    if 0.9 < value < 1:
        digits += max(0, -_rounded(1 - value, 3).adjusted() - 2)
    return f"{figure(100 * value, min(digits, 15))}%"


def risk(value: float, requested: float | None = None) -> str:
    """A true risk, with the digits that it takes to show which side of the request it is on."""
    digits = 3
    if requested is not None:
        while digits < 5 and float(_rounded(value, digits)) == requested:
            digits += 1
        while digits < 15 and (float(_rounded(value, digits)) > requested) != (value > requested):
            digits += 1
    return percent(value, digits)


def counted(count: float, noun: str) -> str:
    """`1 failure`, `2,500 units`."""
    return f"{figure(count)} {noun}{'' if count == 1 else 's'}"


def ordinal(count: int) -> str:
    """`1st`, `12th`, `23rd`."""
    ending = "th" if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
    return f"{count:,}{ending}"
