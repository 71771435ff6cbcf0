"""The two staircases that fence a trial in, and the decision rule."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Self

from acceptance.errors import AcceptanceError

MAX_FAILURES = 5000


@dataclass(frozen=True)
class Decision:
    """Where a trial stands. Once decided, the exposure and failures are those at the moment of decision."""

    decision: Literal["accept", "reject", "continue"] = "continue"
    exposure: float = 0
    failures: int = 0

    @property
    def decided(self) -> bool:
        """Whether the trial has reached a verdict."""
        return self.decision != "continue"


class Row(NamedTuple):
    """With `failures`, accept on reaching `accept_at`; reject if that failure comes by `reject_by`."""

    failures: int
    accept_at: float | None
    reject_by: float | None


class Stage(NamedTuple):
    """Test `size` more, then accept up to `accept` failures in all (None: never) and reject from `reject`."""

    size: float
    accept: int | None
    reject: int


class Corner(NamedTuple):
    """On the way to `exposure`, failure number `fatal` rejects; there, fewer than `accepted` accept."""

    exposure: float
    fatal: int
    accepted: int


@dataclass(frozen=True)
class Boundary:
    """A plan's rows, as two columns indexed by the number of failures. None means never."""

    accept_at: tuple[float | None, ...]
    reject_by: tuple[float | None, ...]

    def __post_init__(self) -> None:
        accept, reject = self.accept_at, self.reject_by
        check_failures(len(accept) - 1)
        if len(accept) < 2 or accept[-1] is not None or None in accept[:-1]:
            raise AcceptanceError("Give every row an accept_at but the last, which must have none.")
        if reject[0] is not None:
            raise AcceptanceError("The row for 0 failures cannot reject. Leave its reject_by empty.")
        if accept[0] == 0:
            raise AcceptanceError("accept_at for 0 failures is 0, which is no test. Make it above 0.")
        for name, column in (("accept_at", accept[:-1]), ("reject_by", reject)):
            for failures, (before, value) in enumerate(pairwise((None, *column))):
                if value is not None and not 0 <= value < math.inf:
                    raise AcceptanceError(f"{name} for {failures} failures is {value}; it must be 0 or more.")
                if before is not None and (value is None or value < before):
                    fall = (
                        f"{name} falls from {before:.12g} to {'never' if value is None else f'{value:.12g}'}"
                    )
                    raise AcceptanceError(f"{fall} at {failures} failures. Neither column may fall.")
        if reject[-1] != accept[-2]:
            remedy = f"Make it {accept[-2]:.12g}, the last accept_at, so that every trial ends."
            raise AcceptanceError(f"The last reject_by must be the maximum length. {remedy}")

    @classmethod
    def of(cls, accept_at: Sequence[float], reject_by: Sequence[float]) -> Self:
        """From a designer's corners for 0, 1, … failures. The closing row is added, and 0 means never."""
        # No trial gets past a row whose failure always rejects.
        rows = next((k for k in range(1, len(accept_at)) if reject_by[k] >= accept_at[k - 1]), len(accept_at))
        early = (by if by > 0 else None for by in reject_by[1:rows])
        return cls((*accept_at[:rows], None), (None, *early, accept_at[rows - 1]))

    @classmethod
    def of_stages(cls, stages: Sequence[Stage]) -> Self:
        """The staircase of a staged plan, which rejects as soon as a stage's reject number is reached."""
        _check_stages(stages)
        ends = stage_ends(stages)
        last = stages[-1].reject
        accept: list[float | None] = [None] * (last + 1)
        reject: list[float | None] = [None] * (last + 1)
        for stage, end in zip(stages, ends, strict=True):
            reject[stage.reject :] = [end] * (last + 1 - stage.reject)
        for stage, end in zip(stages[::-1], ends[::-1], strict=True):
            if stage.accept is not None:
                accept[: stage.accept + 1] = [end] * (stage.accept + 1)
        return cls(tuple(accept), tuple(reject))

    def __iter__(self) -> Iterator[Row]:
        return map(Row, range(len(self)), self.accept_at, self.reject_by)

    def __len__(self) -> int:
        return len(self.accept_at)

    @property
    def max_length(self) -> float:
        """The exposure by which every trial has ended."""
        length = self.reject_by[-1]
        assert length is not None
        return length

    @cached_property
    def corners(self) -> list[Corner]:
        """Every exposure at which either staircase turns, in order."""
        accept = [at for at in self.accept_at if at is not None]
        reject = [by or 0 for by in self.reject_by]
        turns = sorted({*accept, *reject} - {0})
        return [Corner(at, bisect_left(reject, at), bisect_right(accept, at)) for at in turns]

    def advance(self, state: Decision, exposure: float, *, failed: bool = False) -> Decision:
        """The decision rule: go on from `state` to `exposure`, where a failure may fall.

        The first crossing is final, but a failure exactly on an accept point counts first.
        """
        on_the_point = failed and state.decision == "accept" and exposure == state.exposure
        if state.decided and not on_the_point:
            return state
        failures = state.failures
        accept_at = self.accept_at[failures]
        if failed and accept_at is not None and exposure <= accept_at:
            failures += 1
            accept_at, reject_by = self.accept_at[failures], self.reject_by[failures]
            if reject_by is not None and exposure <= reject_by:
                return Decision("reject", exposure, failures)
        if accept_at is not None and exposure >= accept_at:
            return Decision("accept", accept_at, failures)
        return Decision("continue", exposure, failures)


def check_failures(failures: int) -> None:
    """Refuse a plan with more rows than the limit."""
    if failures > MAX_FAILURES:
        raise AcceptanceError(f"The plan runs to {failures:,} failures; the limit is {MAX_FAILURES:,}.")


def stage_ends(stages: Sequence[Stage]) -> list[float]:
    """The exposure at the end of each stage."""
    ends: list[float] = [0]
    for stage in stages:
        end = ends[-1] + stage.size
        ends.append(end if isinstance(end, int) else float(f"{end:.15g}"))  # 0.1 + 0.2 is 0.3.
    return ends[1:]


def _check_stages(stages: Sequence[Stage]) -> None:
    accepted, rejected = -1, 1
    for number, (size, accept, reject) in enumerate(stages, 1):
        accept = -1 if accept is None else accept
        check_failures(reject)
        if not size > 0 or reject <= max(accept, 0):
            raise AcceptanceError(
                f"Stage {number} needs a size above 0 and a reject number above its accept."
            )
        if accept < accepted or reject < rejected:
            remedy = "They count all failures so far, so they cannot fall."
            raise AcceptanceError(f"Stage {number} has a lower accept or reject number. {remedy}")
        accepted, rejected = accept, reject
    if rejected != accepted + 1:
        raise AcceptanceError("The last stage must decide: give it an accept number, and reject at one more.")
