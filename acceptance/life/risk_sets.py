"""Who was at risk, and who failed, in each interval or at each failure time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acceptance import parsing
from acceptance.errors import AcceptanceError
from acceptance.figures import exact
from acceptance.life.data import SAME_TIME, LifeData, check_usable, holds_failures
from acceptance.life.results import Array, freeze

MOST_INTERVALS = 10_000


@dataclass(frozen=True, eq=False)
class RiskSets:
    """One row for each interval (`start`, `end`], or, when not `grouped`, for each time of failure.

    `at_risk` is `entering` less half of those withdrawn inside the interval. With single times it is the
    number working just before the failure, and a unit suspended at that very time counts as at risk.
    """

    grouped: bool
    width: float | None
    start: Array
    end: Array
    entering: Array
    withdrawn: Array
    at_risk: Array
    failures: Array
    row_of_failure: NDArray[np.intp]  # For each record of the data that holds failures.

    def __post_init__(self) -> None:
        freeze(self)

    @property
    def reliability(self) -> Array:
        """At the end of each row: Π (1 − failures / at risk)."""
        return np.cumprod(1 - self.failures / self.at_risk, dtype=float)

    @property
    def reliability_at_start(self) -> Array:
        return np.concatenate([[1], self.reliability[:-1]])

    @property
    def greenwood(self) -> Array:
        """Each row's share of the variance of ln R; 0 for a last row in which all fail."""
        left = self.at_risk - self.failures
        return self.failures / (self.at_risk * np.where(left > 0, left, np.inf))

    def columns(self) -> dict[str, NDArray[np.generic]]:
        """The counts, by their names in JSON."""
        failures = self.failures.astype(int)
        if not self.grouped:
            return {"time": self.end, "at_risk": self.at_risk.astype(int), "failures": failures}
        return {
            "start": self.start,
            "end": self.end,
            "entering": self.entering.astype(int),
            "withdrawn": self.withdrawn.astype(int),
            "at_risk": self.at_risk,
            "failures": failures,
        }


def risk_sets(data: LifeData, width: float | None = None) -> RiskSets:
    """Group `data` in intervals of `width`, or else in its own intervals, if it has any."""
    check_usable(data)
    width = None if width is None else parsing.positive("width", width)
    grouped = width is not None or data.has_intervals
    end = _ends(data, width)
    end = end[: _row_of(end, np.array([data.last_time]), grouped)[0] + 1]  # No one enters the rest.
    start = np.concatenate([[0], end[:-1]])
    failed, suspended = holds_failures(data), ~data.failed & (data.lower > 0)
    row_of_failure = _row_of(end, data.upper[failed], grouped)
    _check_nesting(data.lower[failed], data.upper[failed], start[row_of_failure])
    failures = np.bincount(row_of_failure, data.count[failed], end.size).astype(float)

    times, counts = data.lower[suspended], data.count[suspended]
    rows = _row_of(end, times, grouped)
    early = times < np.append(end, 0)[rows] * (1 - SAME_TIME * grouped)
    inside, withdrawn = (
        np.bincount(rows, counts * which, end.size + 1)[:-1].astype(float)
        for which in (early, early | (rows < end.size - 1))  # Those that see the table out are survivors.
    )
    leaving = failures + withdrawn
    entering = failures.sum() + counts.sum() - leaving.cumsum() + leaving
    at_risk = entering - inside * (0.5 if grouped else 1)
    return RiskSets(grouped, width, start, end, entering, withdrawn, at_risk, failures, row_of_failure)


def _ends(data: LifeData, width: float | None) -> Array:
    if width is not None:
        intervals = data.last_time / width * (1 - SAME_TIME)
        if intervals > MOST_INTERVALS:
            message = f"width is {width:g}, which makes more than {MOST_INTERVALS:,} intervals. Widen it."
            raise AcceptanceError(message, key="width")
        return np.array([float(f"{width * (row + 1):.15g}") for row in range(math.ceil(intervals))])
    if not data.has_intervals:
        times = data.upper[holds_failures(data)]
        return np.unique(times) if times.size else np.array([data.last_time])
    spans = data.failed & ~data.exact
    ends = np.unique(
        np.concatenate([data.lower[spans], data.upper[spans], [0, data.upper[data.failed].max()]])
    )
    return np.extract(ends[1:] > ends[:-1] * (1 + SAME_TIME), ends[1:])


def _row_of(end: Array, times: Array, grouped: bool) -> NDArray[np.intp]:
    return np.searchsorted(end * (1 + SAME_TIME * grouped), times)


def _check_nesting(lower: Array, upper: Array, start: Array) -> None:
    straddles = lower < start * (1 - SAME_TIME)
    if straddles.any():
        first = int(straddles.argmax())
        raise AcceptanceError(
            f"a failure between {exact(lower[first])} and {exact(upper[first])} could be on either side of "
            f"{exact(start[first])}, where an interval ends.\n"
            "Give a --width whose intervals hold each failure whole, or use `acceptance fit`."
        )
