"""The form that all findings take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acceptance.figures import counted, exact, figure, percent
from acceptance.life.data import LifeData
from acceptance.life.results import Estimate

MOST_ROWS = 100
NO_FIGURE = "–"


@dataclass(frozen=True)
class Sheet:
    """A table of text. Its first `labels` columns hold words, and the rest figures."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 0
    note: str = ""


@dataclass(frozen=True)
class Findings:
    """The answer in a sentence, what it rests on, the tables, and what to doubt."""

    headline: str
    basis: str
    sheets: Sequence[Sheet]
    warnings: Sequence[str] = ()


def amount(value: float | None, unit: str | None = None) -> str:
    """`1,250 h`, or a dash."""
    if value is None:
        return NO_FIGURE
    return " ".join(filter(None, [f"{value:.4g}" if abs(value) >= 1e12 else figure(value), unit]))


def share(value: float | None) -> str:
    return NO_FIGURE if value is None else percent(value, 4)


def rate(value: float) -> str:
    """`5.128e-04`, so that a column of rates lines up."""
    return f"{value:.3e}" if value else "0"


def with_unit(label: str, unit: str | None, *, per: bool = False) -> str:
    return f"{label} ({'per ' if per else ''}{unit})" if unit else label


def bound_headers(confidence: float) -> tuple[str, str]:
    return f"Lower {percent(confidence, 6)}", f"Upper {percent(confidence, 6)}"


def amounts(estimate: Estimate) -> tuple[str, str, str]:
    """An estimate and its bounds. An estimate with no bound on one side says so."""
    bounds = (estimate.lower, estimate.upper)
    lower, upper = (
        "unbounded" if bound is None and estimate.value is not None else amount(bound) for bound in bounds
    )
    return amount(estimate.value), lower, upper


def shares(estimate: Estimate) -> tuple[str, str, str]:
    return share(estimate.value), share(estimate.lower), share(estimate.upper)


def sample(data: LifeData) -> str:
    """`70 units: 12 failures and 58 suspensions.`"""
    suspensions = counted(data.units - data.failures, "suspension")
    return f"{counted(data.units, 'unit')}: {counted(data.failures, 'failure')} and {suspensions}."


def span(start: float, end: float) -> str:
    return f"{exact(start)}–{exact(end)}"


def thinned(rows: int, most: int = MOST_ROWS) -> tuple[list[int], str]:
    """Which of so many rows to show, the first and last among them, and a note if that is not all."""
    if rows <= most:
        return list(range(rows)), ""
    shown = np.linspace(0, rows - 1, most).round().astype(int).tolist()
    return shown, f"{most} of {rows:,} rows are shown; --json gives all."


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
