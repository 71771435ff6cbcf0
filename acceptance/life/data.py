"""Life data: for each unit, the two times between which its life is known to end."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acceptance.errors import AcceptanceError
from acceptance.life.results import Array, freeze

Mask = NDArray[np.bool_]

SHORTEST, LONGEST = 1e-30, 1e30
MOST_UNITS = 10**10
# Ends closer than this share of their size differ by a spreadsheet's rounding, not by an inspection.
SAME_TIME = 1e-9


class RecordError(AcceptanceError):
    """A fault in one record. A reader of files turns `index` into the number of the row."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(f"record {index + 1}: {problem}")
        self.index = index
        self.problem = problem


@dataclass(frozen=True, eq=False)
class LifeData:
    """Failures and suspensions. Build it with `from_times` or `from_intervals`.

    `count` units failed after `lower` and by `upper`. Equal ends are a failure at a known time, an infinite
    `upper` is a unit still working at `lower`, and a `lower` of 0 is a failure at some time before `upper`.
    `unit`, that of time, is only a label.
    """

    lower: Array
    upper: Array
    count: Array
    cause: tuple[str, ...] | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        freeze(self)

    @classmethod
    def from_times(
        cls,
        failures: ArrayLike,
        suspensions: ArrayLike = (),
        *,
        cause: Iterable[str] | None = None,
        unit: str | None = None,
    ) -> "LifeData":
        """Units that failed at known times, each of its `cause`, and units last seen working."""
        failed, working = _numbers("failures", failures), _numbers("suspensions", suspensions)
        lower = np.concatenate([failed, working])
        refuse_first(np.isnan(lower), "the time is missing. Give every unit a time.")
        upper = np.concatenate([failed, np.full(working.size, np.inf)])
        causes = None if cause is None else [*cause, *[""] * working.size]
        return cls.from_intervals(lower, upper, cause=causes, unit=unit)

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike | Sequence[float | None],
        upper: ArrayLike | Sequence[float | None],
        count: ArrayLike | None = None,
        *,
        cause: Iterable[str] | None = None,
        unit: str | None = None,
    ) -> "LifeData":
        """Any censored or grouped data. No `upper` (None): still working. No `lower`: failed before."""
        after, by = _numbers("lower", lower), _numbers("upper", upper)
        counts = np.ones(after.size) if count is None else _numbers("count", count)
        causes = None if cause is None else tuple(str(name or "") for name in cause)
        if len({after.size, by.size, counts.size, after.size if causes is None else len(causes)}) > 1:
            raise AcceptanceError("the lists differ in length. Give one entry in each for every record.")
        refuse_first(np.isnan(after) & np.isnan(by), "there is no time. Give lower, upper or both.")
        after[np.isnan(after)] = 0
        by[np.isnan(by)] = np.inf
        _check_times(after, by)
        _check_counts(counts)
        return cls(np.where(after >= by * (1 - SAME_TIME), by, after), by, counts, causes, unit)

    @property
    def failed(self) -> Mask:
        return self.upper < np.inf

    @property
    def exact(self) -> Mask:
        return np.equal(self.lower, self.upper)

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def has_intervals(self) -> bool:
        """Whether some failure is known only to lie between two times."""
        return bool((self.failed & ~self.exact).any())

    @property
    def last_time(self) -> float:
        """The greatest age at which anything was seen."""
        return float(np.where(self.failed, self.upper, self.lower)[self.count > 0].max())

    def to_dict(self) -> dict[str, int | str | None]:
        return {
            "unit": self.unit,
            "units": self.units,
            "failures": self.failures,
            "suspensions": self.units - self.failures,
        }


def check_usable(data: object) -> None:
    """Refuse what no analysis can use."""
    if not isinstance(data, LifeData):
        raise AcceptanceError("data must be LifeData, as in LifeData.from_times(failures, suspensions).")
    if not data.last_time:
        raise AcceptanceError("every time is 0, so the data hold nothing. Give each unit's age.")


def holds_failures(data: LifeData) -> Mask:
    """The records in which some unit failed. One with a count of 0 only marks an inspection."""
    return data.failed & (data.count > 0)


def refuse_first(faulty: Mask, problem: str, *values: Array) -> None:
    """Refuse the first faulty record. `problem` is formatted with that record's `values`."""
    if faulty.any():
        index = int(faulty.argmax())
        raise RecordError(index, problem.format(*(f"{column[index]:.12g}" for column in values)))


def _numbers(key: str, values: object) -> Array:
    try:
        numbers = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError, OverflowError):
        raise AcceptanceError(f"{key} must be a list of numbers.", key=key) from None
    if numbers.ndim > 1:
        raise AcceptanceError(f"{key} must be a flat list of numbers.", key=key)
    return numbers


def _check_times(lower: Array, upper: Array) -> None:
    for times in (lower, np.where(upper < np.inf, upper, 1)):
        refuse_first(times < 0, "the time is {}; a time cannot be negative. Give the unit's age.", times)
        refuse_first(
            (times > LONGEST) | ((times < SHORTEST) & (times > 0)),
            f"the time is {{}}; it must lie between {SHORTEST:g} and {LONGEST:g}. Use another unit.",
            times,
        )
    refuse_first(
        lower > upper * (1 + SAME_TIME), "lower is {}, which is after upper, {}. Correct one.", lower, upper
    )
    refuse_first(
        upper == 0,
        "a failure at time 0 has no life to measure. Give the time by which it was found, "
        "or leave out units that never worked.",
    )


def _check_counts(count: Array) -> None:
    whole = (count >= 0) & (count == np.floor(count))
    refuse_first(~whole, "the count is {}; it must be a whole number, 0 or more.", count)
    refuse_first(
        count.cumsum() > MOST_UNITS, f"the counts pass the limit of {MOST_UNITS:,} units. Check them."
    )
    if not count.any():
        raise AcceptanceError("there are no units. Give at least one failure or suspension.")
