"""Recording, importing and checking a trial, as whole processes. Arguments give other numbers of events."""

import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from acceptance import Requirement, design_plan, write_plan
from benchmarks.measure import ACCEPTANCE, SCIPY_STATS, Usage, duration, process, table

TRIAL = [ACCEPTANCE, "trial"]
RUNNING = 20
SIZES = {"pass/fail": (10, 100_000, 1_000_000), "unit clock": (10, 100_000)}


def _pass_fail(row: int) -> str:
    return "pass" if row % 200_000 else "fail"


def _unit_clock(row: int) -> str:
    """Twenty units run at once, and each gives way to a new one."""
    turn, starts = divmod(row - RUNNING - 1, 2)
    if row <= RUNNING:
        return f"0,U{row - 1},start"
    return f"{turn / 4},U{turn + RUNNING * starts},{'start' if starts else 'stop'}"


# Qualities so high that a million events leave the trial undecided.
FORMS: dict[str, tuple[Requirement, str, Callable[[int], str], list[str]]] = {
    "pass/fail": (
        Requirement(p_good=1e-6, p_bad=2e-6, alpha=0.1, beta=0.1),
        "result",
        _pass_fail,
        ["--pass"],
    ),
    "unit clock": (
        Requirement(mtbf_good=2e7, mtbf_bad=1e7, alpha=0.1, beta=0.1),
        "clock,unit,event",
        _unit_clock,
        ["--event", "reading", "--clock", "200000"],
    ),
}


def _filled(folder: Path, form: str, events: int) -> tuple[Path, Usage]:
    """A trial of so many events, and what their import took."""
    requirement, header, row, _ = FORMS[form]
    plan, log, trial = folder / "plan.json", folder / "log.csv", folder / f"{header}-{events}.trial"
    write_plan(design_plan(requirement, kind="single-stage"), plan)
    log.write_text("\n".join([header, *map(row, range(1, events + 1))]))
    process([*TRIAL, "start", trial, "--plan", plan])
    return trial, process([*TRIAL, "import", trial, log])


def _against_scipy(name: str, command: list[object]) -> list[str]:
    """The two take turns, so that a busy moment of the machine slows both."""
    pairs = [(process(command).seconds, process(SCIPY_STATS).seconds) for _ in range(5)]
    ours, theirs = (median(times) for times in zip(*pairs, strict=True))
    return [name, duration(ours), duration(theirs), f"{ours / theirs:.2f}"]


def main(sizes: Sequence[int] = ()) -> None:
    quick = [_against_scipy("`--help`", [ACCEPTANCE, "--help"])]
    long = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for form, (*_, flags) in FORMS.items():
            for events in sizes or SIZES[form]:
                trial, imported = _filled(folder, form, events)
                others = (
                    [ACCEPTANCE, "verify", trial],
                    [*TRIAL, "status", trial],
                    [ACCEPTANCE, "decide", folder / "plan.json", folder / "log.csv"],
                )
                cells = imported, *map(process, others)
                long.append([form, f"{events:,}", *cells, f"{trial.stat().st_size / 1e6:.2f} MB"])
                record = [*TRIAL, "record", trial, *flags]
                quick.append(_against_scipy(f"`trial record`, {form}, {events:,} events", record))
    table("Commands that must answer at once", ["command", "time", "`import scipy.stats`", "ratio"], quick)
    table("Whole records", ["log", "events", "import", "verify", "status", "decide", "file"], long)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]])
