"""The running totals of a trial: events go in, and the plan's decision rule says where it stands."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple, Self

from acceptance.errors import AcceptanceError
from acceptance.figures import counted, exact
from acceptance.plan import wording
from acceptance.plan.boundary import Decision
from acceptance.plan.plan import Plan
from acceptance.trial.bench import Bench, UnitTime, tick_of
from acceptance.trial.events import PASS_FAIL, TOTAL_TIME, UNIT_CLOCK, Clock, Event

_NEEDS = {
    PASS_FAIL: "units that passed or failed",
    TOTAL_TIME: "the total exposure so far",
    UNIT_CLOCK: "each unit's start, stop and failure with its clock",
}


class BackwardsError(AcceptanceError):
    """An event that is earlier than the one before it."""


class Misfit(NamedTuple):
    """An entry that an amendment has left at odds with its unit's state."""

    entry: int
    unit: str
    cause: str


@dataclass
class Tally:
    """`state` stops at the verdict. `exposure` and `failures` go on, through the `late` events after it."""

    plan: Plan
    state: Decision = Decision()  # noqa: RUF009 (it is frozen)
    form: str | None = None
    exposure: float = 0
    failures: int = 0
    failure_times: tuple[float, ...] = ()
    non_relevant: int = 0
    unordered: int = 0
    late: int = 0
    decided_by: int | None = None
    decided_clock: Clock | None = None
    short_units: int = 0
    misfits: tuple[Misfit, ...] = ()
    bench: Bench | None = None
    units_at_verdict: tuple[UnitTime, ...] = ()

    def copy(self) -> Self:
        """A tally that later events on this one leave alone."""
        return replace(self, bench=self.bench and self.bench.copy())

    def unit_times(self) -> tuple[UnitTime, ...]:
        """The time by unit, up to the verdict if there is one."""
        return self.units_at_verdict or (self.bench.unit_times(self.bench.tick) if self.bench else ())

    def add(self, entry: int, event: Event, *, strict: bool = True) -> None:
        """Take in the next event.

        A replay is not `strict` about the states of units: a missed stop and restart take two amendments.
        """
        if event.form != self.form:
            self._set_form(event.form)
        before = self.state
        if event.kind == "result":
            self._add_results(event)
        elif event.exposure is not None:
            self._add_total_time(event, event.exposure)
        else:
            self._add_clock(entry, event, strict)
        if event.non_relevant:
            self.non_relevant += event.failed
        else:
            self.failures += event.failed
        if self.state is before:
            self.late += 1
        elif self.state.decided or before.decided:
            self.decided_by = entry if self.state.decided else None
            self.late = 0

    def _set_form(self, form: str) -> None:
        model = self.plan.model
        allowed = {"weibull": [UNIT_CLOCK], "exponential": [TOTAL_TIME, UNIT_CLOCK]}.get(model, [PASS_FAIL])
        if form not in allowed:
            kind = {"weibull": "a Weibull", "exponential": "a timed"}.get(model, "a pass/fail")
            wanted = ", or ".join(_NEEDS[name] for name in allowed)
            raise AcceptanceError(f"This is {kind} trial: give {wanted}, not {_NEEDS[form]}.")
        if self.form is not None:
            raise AcceptanceError(f"This trial is kept by {self.form}, so give {_NEEDS[self.form]}.")
        self.form = form

    def _walk(self, failure_times: Iterable[float], end: float) -> tuple[Decision, tuple[float, ...]]:
        """The state and the counted failures after these failures and no more up to `end`."""
        advance, state, times = self.plan.boundary.advance, self.state, self.failure_times
        for time in failure_times:
            state = advance(state, time, failed=True)
            if state.failures == len(times):
                break
            times = (*times, time)
        return advance(state, end), times

    def _add_results(self, event: Event) -> None:
        start, failed = int(self.exposure), event.relevant_failures
        end = start + event.passed + failed
        places = event.failed_at if failed and event.failed_at else range(1, failed + 1)
        state, times = self._walk((start + place for place in places), end)
        if event.unordered and not self.state.decided:
            # Every other order lies between that of the failures first and that of the failures last.
            best, _ = self._walk(range(end - failed + 1, end + 1), end)
            if best.decision != state.decision:
                raise AcceptanceError(
                    f"The order matters in this batch of {counted(end - start, 'unit')}: {state.decision} "
                    f"if the failures came first, {best.decision} if last.\nGive their places in the "
                    "batch (--failed-at, or a failed_at column), or give the results one by one.",
                    key="failed_at",
                )
            self.unordered += 1
        self.state, self.failure_times, self.exposure = state, times, end

    def _add_total_time(self, event: Event, exposure: float) -> None:
        if exposure < self.exposure:
            now, before = (wording.exposure(self.plan.requirement, at) for at in (exposure, self.exposure))
            raise BackwardsError(
                f"The exposure runs backwards, from {before} to {now}. Give the total time on test so far.",
                key="exposure",
            )
        self._reach(event, exposure)

    def _reach(self, event: Event, exposure: float) -> None:
        failures = (exposure for _ in range(event.relevant_failures))
        self.state, self.failure_times = self._walk(failures, exposure)
        self.exposure = exposure

    def _add_clock(self, entry: int, event: Event, strict: bool) -> None:
        clock = event.clock
        if clock is None:
            raise AcceptanceError(f"The {event.kind} has no clock. Give its time.", key="clock")
        tick = tick_of(clock)
        bench = self.bench = self.bench or Bench(self.plan.requirement, clock, tick)
        self._check_clock(bench, clock, tick)
        if cause := bench.misfit(event):
            if strict:
                remedy = "stop or failure" if event.kind == "start" else "start"
                raise AcceptanceError(
                    f"Unit {event.unit} {cause}. Check its name, or give its {remedy} first.", key="unit"
                )
            self.misfits += (Misfit(entry, event.unit, cause),)
        before = self.state
        self._reach(
            event, self.exposure if tick == bench.tick else max(bench.exposure_at(tick), self.exposure)
        )
        if self.state is not before and (self.state.decided or before.decided):
            self._apply_at_verdict(bench, event, clock, tick)
        else:
            bench.apply(event, clock, tick)

    def _check_clock(self, bench: Bench, clock: Clock, tick: int) -> None:
        if isinstance(clock, datetime) != isinstance(bench.clock, datetime):
            kind = "a timestamp" if isinstance(bench.clock, datetime) else "the time elapsed, as a number"
            raise AcceptanceError(f"This trial's clock is {kind}. Give the clock in that way.", key="clock")
        if tick < bench.tick:
            before, now = (
                at.isoformat(" ") if isinstance(at, datetime) else exact(at) for at in (bench.clock, clock)
            )
            raise BackwardsError(
                f"The clock runs backwards, from {before} to {now}. Give events in the order of time.",
                key="clock",
            )

    def _apply_at_verdict(self, bench: Bench, event: Event, clock: Clock, tick: int) -> None:
        """Note the clock and the units' times at the crossing, which may lie before the event."""
        if self.exposure > self.state.exposure:
            crossing = bench.tick_at(self.state.exposure)
            rounded = bench.clock_at(crossing)
            self.decided_clock = rounded if tick_of(rounded) < tick else clock
            self.units_at_verdict = bench.unit_times(crossing)
            bench.apply(event, clock, tick)
        else:
            bench.apply(event, clock, tick)
            self.decided_clock = clock if self.state.decided else None
            self.units_at_verdict = bench.unit_times(tick) if self.state.decided else ()
        least = self.plan.requirement.min_unit_time or 0
        self.short_units = sum(unit.time < least and unit.state != "failed" for unit in self.units_at_verdict)
