"""A trial in plain sentences, the same in the terminal, the reports and the console."""

from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from acceptance.figures import counted, exact, figure, ordinal, percent, round_down, round_up
from acceptance.plan import wording
from acceptance.plan.boundary import Decision
from acceptance.plan.plan import Plan
from acceptance.prose import article
from acceptance.trial.chain import Entry
from acceptance.trial.events import TOTAL_TIME, Clock, Event
from acceptance.trial.replay import Amendment, Reversal

if TYPE_CHECKING:
    from acceptance.plan.bounds import ConfidenceBounds
    from acceptance.trial.status import Receipt, Status

_CHANGES = {"correct": "corrects entry", "void": "voids entry", "insert": "inserts before entry"}


def amount(plan: Plan, exposure: float) -> str:
    """An exposure, to seven digits, or to as many as show that it is not yet on a corner of the staircase."""
    corners = {*plan.boundary.accept_at, *plan.boundary.reject_by}
    digits = 12 if exposure in corners or float(f"{exposure:.7g}") in corners else 7
    return wording.exposure(plan.requirement, exposure, digits)


def clock(plan: Plan, time: Clock) -> str:
    """`2026-03-04 14:30 +01:00`, or `1,250 h`."""
    return moment(time) if isinstance(time, datetime) else f"{exact(time)} {plan.requirement.unit}"


def moment(time: datetime) -> str:
    """`2026-03-04 14:30 +01:00`, with the seconds if it has any."""
    local = time.replace(tzinfo=None)
    offset = time.isoformat().removeprefix(local.isoformat())
    return f"{local.isoformat(' ', 'auto' if time.second or time.microsecond else 'minutes')} {offset}"


def position(plan: Plan, state: Decision) -> str:
    """`2 failures in 5,200 h`."""
    return f"{counted(state.failures, 'failure')} in {amount(plan, state.exposure)}"


def standing(plan: Plan, state: Decision) -> str:
    """`ACCEPT (2 failures in 7,480 h)`."""
    return f"{state.decision.upper()} ({position(plan, state)})"


def explanation(status: "Status") -> list[str]:
    """Why the trial is decided, or how far it has to go and what the next failure would do."""
    return _verdict(status) if status.decided else _way_ahead(status)


def _verdict(status: "Status") -> list[str]:
    plan, failures = status.plan, status.failures
    if status.decision == "accept":
        rule = f"The plan accepts with {counted(failures, 'failure')} at {amount(plan, status.exposure)}."
    else:
        by = amount(plan, plan.boundary.reject_by[failures] or 0)
        rule = f"The plan rejects when the {ordinal(failures)} failure comes at or before {by}."
    if status.decided_clock is None:
        return [rule]
    return [rule, f"That was at {_on_the_clock(plan, status.decided_clock)}."]


def _way_ahead(status: "Status") -> list[str]:
    plan, count = status.plan, status.failures + 1
    following = f"{article(count).capitalize()} {ordinal(count)} failure"
    assert status.accept_at is not None
    assert status.to_go is not None
    to_go = wording.exposure(plan.requirement, status.to_go, 7)
    sentences = [f"Accept at {amount(plan, status.accept_at)} if nothing else fails: {to_go} to go."]
    if status.accept_clock is not None:
        time = _on_the_clock(plan, _local(status.accept_clock, status.clock))
        sentences.append(f"With {counted(len(status.running), 'unit')} running, that is at {time}.")
    elif status.clock is not None and not status.running:
        sentences.append("No unit is running.")
    if status.reject_by is None:
        return [*sentences, f"{following} would not reject."]
    if status.reject_by >= status.accept_at:
        return [*sentences, f"{following} would reject."]
    return [*sentences, f"{following} would reject if it came at or before {amount(plan, status.reject_by)}."]


def _on_the_clock(plan: Plan, time: Clock) -> str:
    return moment(time) if isinstance(time, datetime) else f"{clock(plan, time)} on the clock"


def _local(forecast: Clock, latest: Clock | None) -> Clock:
    """A forecast as this computer's clock will show it, if the trial keeps the same time as this computer."""
    if isinstance(forecast, datetime) and isinstance(latest, datetime):
        return forecast.astimezone() if latest.astimezone().utcoffset() == latest.utcoffset() else forecast
    return forecast


def bound_figures(plan: Plan, bounds: "ConfidenceBounds") -> tuple[str | None, str | None, str | None]:
    """The estimate, and the lower and upper bound rounded outwards. None stands for an MTBF without bound."""
    requirement = plan.requirement
    marks = [quality for quality in (requirement.good, requirement.bad) if quality is not None]

    def shown(found: float | None, rounded: Callable[[float, int], float]) -> str | None:
        if found is None:
            return None
        value, digits = float(f"{found:.11g}"), 4  # The search for a bound leaves dust after that.
        if requirement.measure != "mtbf" and 0.9 < value < 1:
            digits -= Decimal(1 - value).adjusted() + 2  # The digits of a reliability start after its nines.
        # Rounding must not carry a bound past good or bad quality, against the verdict.
        while any(_across(mark, value, rounded(value, digits)) for mark in marks) and digits < 12:
            digits += 1
        return wording.quality(requirement, rounded(value, digits), digits)

    return shown(bounds.estimate, _nearest), shown(bounds.lower, round_down), shown(bounds.upper, round_up)


def _across(mark: float, value: float, rounded: float) -> bool:
    return rounded != mark and min(value, rounded) <= mark <= max(value, rounded)


def _nearest(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def confidence(plan: Plan, bounds: "ConfidenceBounds") -> list[str]:
    """The estimate and each bound that says anything."""
    name = wording.measure(plan.requirement)
    estimate, lower, upper = bound_figures(plan, bounds)
    sides = []
    if bounds.lower:
        sides.append(f"at least {lower} ({percent(bounds.lower_confidence)} confidence)")
    if bounds.upper is not None and (bounds.measure == "mtbf" or bounds.upper < 1):
        sides.append(f"at most {upper} ({percent(bounds.upper_confidence)} confidence)")
    first = (
        f"With no failure, the {name} has no estimate."
        if estimate is None
        else f"Estimated {name}: {estimate}."
    )
    return [first, f"One-sided, allowing for the stopping rule: {'; '.join(sides)}."] if sides else [first]


def outlook(status: "Status") -> list[tuple[str, str, str]]:
    """For each quality: its name, the chance of ending in accept, and the expected remaining length."""
    requirement, rows = status.plan.requirement, []
    for name, rest in status.outlook.items():
        quality = f"{name.capitalize()} ({wording.quality(requirement, getattr(requirement, name))})"
        if rest is None:
            rows.append((quality, "ruled out by the results", ""))
        else:
            remaining = wording.exposure(requirement, rest.remaining_length, 4)
            rows.append((quality, percent(rest.accept_probability), remaining))
    return rows


def notes(status: "Status") -> list[str]:
    """What was left out of the decision, or assumed for it."""
    sentences = []
    if status.non_relevant:
        sentences.append(f"Not counted: {counted(status.non_relevant, 'non-relevant failure')}.")
    if status.unordered:
        batches = "1 batch" if status.unordered == 1 else f"{figure(status.unordered)} batches"
        sentences.append(
            f"The order within {batches} is unknown. Every order gives the same decision; "
            "the least favourable, failures first, is used."
        )
    if status.late:
        verbs = "is kept and changes" if status.late == 1 else "are kept and change"
        sentences.append(f"{counted(status.late, 'event')} after the verdict {verbs} nothing.")
    return sentences


def reversal(plan: Plan, change: Reversal) -> str:
    """An entry that changed the verdict."""
    cause = (
        "an amendment"
        if change.cause == "amendment"
        else "a failure exactly on the accept point, which counts first"
    )
    before, after = standing(plan, change.before), standing(plan, change.after)
    return f"Entry {change.entry}, {cause}, changed the verdict from {before} to {after}."


def warnings(status: "Status") -> list[str]:
    """What a reader of a decision must not miss."""
    return [reversal(status.plan, change) for change in status.reversals] + deviations(status)


def deviations(status: "Status") -> list[str]:
    """Where the trial departs from its plan, or its events from each other."""
    requirement = status.plan.requirement
    sentences = [
        f"As amended, entry {entry} does not fit: unit {unit} {cause}."
        for entry, unit, cause in status.misfits
    ]
    if status.decision == "accept" and status.late_failures:
        sentences.append(
            f"{counted(status.late_failures, 'failure')} came after the accept, which stands if the events "
            "are in their true order."
        )
    if status.decision == "accept" and requirement.min_unit_time is not None:
        least = f"the minimum of {exact(requirement.min_unit_time)} {requirement.unit}"
        if status.short_units:
            sentences.append(
                f"{counted(status.short_units, 'unit')} ran less than {least} before the accept."
            )
        elif status.form == TOTAL_TIME:
            sentences.append(
                f"Total time does not show whether each unit ran for {least}. Check that it did."
            )
    return sentences


def staleness(status: "Status") -> list[str]:
    """That running units have gone on since the last event, and may have reached the accept point."""
    if status.decided or not status.running or status.clock is None:
        return []
    sentences = [f"Time is counted up to the last event, at {_on_the_clock(status.plan, status.clock)}."]
    if isinstance(status.accept_clock, datetime) and status.accept_clock <= datetime.now().astimezone():
        sentences.append("The time of accept has passed. If nothing failed or stopped, record a reading.")
    return sentences


def cautions(status: "Status") -> list[str]:
    """What today's date has to say about the trial's clock. A report leaves it out."""
    now = datetime.now().astimezone()
    if isinstance(status.clock, datetime) and status.clock > now + timedelta(minutes=10):
        return [f"The latest clock, {moment(status.clock)}, is in the future. Check its date and zone."]
    return []


def event(plan: Plan, happened: Event) -> str:
    """`19 passed, 1 failed`, `failure at 1,210 h` or `unit A: start at 2026-03-04 14:30 +01:00`."""
    if happened.kind == "result":
        counts = ((happened.passed, "passed"), (happened.failed, "failed"))
        words = ", ".join(f"{figure(count)} {verb}" for count, verb in counts if count)
        if happened.failed_at:
            more = ", …" if happened.failed > 10 else ""
            words += f" ({', '.join(map(ordinal, happened.failed_at[:10]))}{more})"
    else:
        words = counted(happened.failed, "failure") if happened.failed > 1 else happened.kind
        time = happened.clock if happened.exposure is None else happened.exposure
        words += "" if time is None else f" at {clock(plan, time)}"
    return f"unit {happened.unit}: {words}" if happened.unit else words


def remarks(happened: Event) -> str:
    """An event's class, corrective action and note."""
    parts = (("Non-relevant: ", happened.non_relevant), ("Action: ", happened.action), ("", happened.note))
    return "; ".join(label + words for label, words in parts if words)


def entry(plan: Plan, written: Entry) -> str:
    """An event, or an amendment: `corrects entry 3: 1 failed`."""
    parts = [f"{_CHANGES[written.change]} {written.amends}"] if written.change else []
    if written.event:
        parts.append(event(plan, written.event) + (", non-relevant" if written.event.non_relevant else ""))
    return ": ".join(parts)


def amendment(plan: Plan, made: Amendment) -> str:
    """What an amendment changed, who made it, when and why."""
    old, new = (happened and _in_full(plan, happened) for happened in (made.original, made.event))
    if made.change == "insert":
        change = f"inserts “{new}” before entry {made.amends}"
    elif made.change == "void":
        change = f"voids entry {made.amends}, “{old}”"
    else:
        change = f"corrects entry {made.amends} from {f'“{old}”' if old else 'void'} to “{new}”"
    when = f", {moment(made.recorded)}" if made.recorded else ""
    return f"Entry {made.number} {change}. By {made.by}{when}: {made.reason.removesuffix('.')}."


def imported(receipt: "Receipt", log: str = "") -> str:
    """`Imported 3 new rows of log.csv; 20 already in the trial.`"""
    source = f" of {log}" if log else ""
    held = f"; {receipt.repeated:,} already in the trial" if receipt.repeated else ""
    return f"Imported {counted(receipt.added, 'new row')}{source}{held}."


def _in_full(plan: Plan, happened: Event) -> str:
    when = moment(happened.when) if happened.when else ""
    return "; ".join(filter(None, (event(plan, happened), when, remarks(happened))))
