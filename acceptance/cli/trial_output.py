"""Showing a decision, for `decide` and the `trial` commands."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from acceptance.cli.output import say, show_json, show_table, warn

if TYPE_CHECKING:
    from acceptance.trial.record import Line, Record
    from acceptance.trial.status import Receipt, Status

_COLORS = {"accept": "green", "reject": "red", "continue": None}
_EXIT_STATUS = {"accept": 10, "reject": 11, "continue": 0}
_MOST_UNITS = 20

exit_code_option = click.option(
    "--exit-code", is_flag=True, help="Exit with 10 on accept, 11 on reject and 0 on continue."
)


def finish(status: "Status", exit_code: bool) -> None:
    """With --exit-code, end with the status that tells a script the decision."""
    if exit_code:
        raise click.exceptions.Exit(_EXIT_STATUS[status.decision])


def show_decision(status: "Status") -> None:
    """The decision, why, and at a verdict the estimate and its bounds."""
    from acceptance.trial import wording

    plan = status.plan
    say(
        f"{status.decision.upper()}   {wording.position(plan, status)}",
        bold=True,
        color=_COLORS[status.decision],
    )
    bounds = wording.confidence(plan, status.bounds) if status.bounds else []
    for sentence in (*wording.explanation(status), *bounds, *wording.notes(status)):
        say(sentence)


def show_receipt(receipt: "Receipt", written: str, as_json: bool) -> None:
    """The answer to a write. A change of verdict comes first, and cannot be missed."""
    from acceptance.trial import wording

    change = wording.reversal(receipt.plan, receipt.reversals[-1]) if receipt.changed_verdict else ""
    if as_json:
        show_json(receipt.to_dict())
        if change:
            warn(f"VERDICT CHANGED. {change}")
    else:
        if change:
            say(f"*** VERDICT CHANGED ***\n{change}\n", bold=True, color="yellow")
        show_decision(receipt)
        say(f"{written}\nHead {receipt.head}")
    for sentence in (*wording.deviations(receipt), *wording.cautions(receipt)):
        warn(sentence)


def show_warnings(status: "Status") -> None:
    """Every change of verdict and deviation, on standard error."""
    from acceptance.trial import wording

    for sentence in (*status.warnings, *wording.cautions(status)):
        warn(sentence)


def summary(record: "Record") -> dict[str, Any]:
    """The JSON of a decision, with the time by unit."""
    return record.status.to_dict() | {"units": [unit._asdict() for unit in record.units]}


def show_units(record: "Record", *, every: bool = False) -> None:
    """The time by unit, if the trial is kept by unit clock."""
    from acceptance.figures import counted, figure

    if not record.units:
        return
    requirement = record.plan.requirement
    columns = 4 if requirement.model == "weibull" else 3
    state = "At the verdict" if record.status.decided else "State"
    units = record.units
    if not every and len(units) > _MOST_UNITS:
        units = tuple(sorted(units, key=lambda unit: unit.state != "running"))[:_MOST_UNITS]
    say()
    show_table(
        ("Unit", state, f"Time ({requirement.unit})", "Missions")[:columns],
        (
            (name, state, figure(time, 7), figure(exposure, 7))[:columns]
            for name, state, time, exposure in units
        ),
        left=(0, 1),
    )
    if len(units) < len(record.units):
        say(f"… and {counted(len(record.units) - len(units), 'more unit')}.")


def show_lines(record: "Record", lines: Sequence["Line"]) -> None:
    """Events with their entry numbers, as amended."""
    from acceptance.trial import wording

    def remarks(line: "Line") -> str:
        amended = f"Amended by entry {', '.join(map(str, line.amended_by))}" if line.amended_by else ""
        return "; ".join(filter(None, (amended, wording.remarks(line.event))))

    rows = (
        (str(line.entry.number), wording.event(record.plan, line.event), line.standing, remarks(line))
        for line in lines
    )
    say()
    show_table(("Entry", "Event", "Standing", "Remarks"), rows, left=(1, 2, 3))
