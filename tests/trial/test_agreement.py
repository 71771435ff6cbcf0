"""Recording one by one, importing and deciding a log agree, with each other and with sums made here."""

import random
import tempfile
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance import Requirement, design_plan
from acceptance.files.log import decide_log, import_log
from acceptance.files.log_export import export
from acceptance.report.kinds.trial_checks import check_trial
from acceptance.trial.store import Trial

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("_unsynced")]

REQUIREMENTS = {
    "binomial": {"p_good": 0.05, "p_bad": 0.25},
    "hypergeometric": {"p_good": 0.05, "p_bad": 0.25, "lot": 60},
    "exponential": {"mtbf_good": 300, "mtbf_bad": 100},
    "weibull": {"reliability_good": 0.9, "reliability_bad": 0.7, "shape": 2, "mission": 50},
}
FORMS = [
    ("binomial", "results"),
    ("hypergeometric", "results"),
    ("exponential", "total"),
    ("exponential", "clock"),
    ("weibull", "clock"),
]


@cache
def planned(model, kind):
    return design_plan(Requirement(**REQUIREMENTS[model], alpha=0.1, beta=0.1), kind=kind)


def results(plan, draw):
    """A path gives its header, then for each row its cells, keys, failure times and exposure."""
    yield "result,count"
    tested, chance = 0, draw.uniform(0.05, 0.7)
    for _ in range(draw.randint(1, 16)):
        failed = draw.random() < chance
        count = draw.randint(1, 2 if failed else 7)
        times, tested = range(tested + 1, tested + count + 1) if failed else (), tested + count
        yield ("fail" if failed else "pass", count), {"failed" if failed else "passed": count}, times, tested


def total(plan, draw):
    yield "exposure,event"
    time, chance = 0, draw.uniform(0.1, 0.9)
    corners = [corner.exposure for corner in plan.boundary.corners]
    for _ in range(draw.randint(1, 16)):
        corner = next((at for at in corners if at >= time), time)
        time = corner if draw.random() < 0.3 else time + draw.randint(0, 600) / 4
        event = "failure" if draw.random() < chance else "reading"
        yield (time, event), {"exposure": time, "event": event}, [time] * (event == "failure"), time


def clock(plan, draw):
    yield "clock,unit,event"
    shape, mission = int(plan.requirement.shape or 1), int(plan.requirement.mission or 1)
    now, ages, running, lives, pace = (
        Fraction(),
        dict.fromkeys("ABC", 0),
        set(),
        [],
        draw.choice([100, 600, 1200]),
    )
    for _ in range(draw.randint(1, 22)):
        step, unit = Fraction(draw.randint(0, pace), 10), draw.choice("ABC")
        now, ages = now + step, {name: age + step * (name in running) for name, age in ages.items()}
        exposure = float(sum(Fraction(age, mission) ** shape for age in (*lives, *ages.values())))
        event = draw.choice(["stop", "failure", "failure", "reading"]) if unit in running else "start"
        running = running | {unit} if event in ("start", "reading") else running - {unit}
        if event == "failure":
            lives, ages[unit] = [*lives, ages[unit]], 0
        keys = {"clock": float(now), "unit": unit, "event": event}
        yield keys.values(), keys, [exposure] * (event == "failure"), exposure


@pytest.mark.parametrize("kind", ["single-stage", "two-stage", "wald", "optimal"])
@pytest.mark.parametrize(("model", "form"), FORMS)
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32))
def test_every_way_in_gives_one_decision(model, form, kind, seed):
    plan, draw = planned(model, kind), random.Random(seed)
    header, *rows = globals()[form](plan, draw)
    lines = [header, *(",".join(map(str, cells)) for cells, *_ in rows)]
    with tempfile.TemporaryDirectory() as folder:
        live, imported = (Trial.start(Path(folder, name), plan) for name in ("live", "imported"))
        failure_times = []
        for _, keys, times, exposure in rows:
            failure_times += times
            expected = plan.decide(failure_times=failure_times, exposure=exposure)
            answer = live.record(**keys)
            assert (answer.decision, answer.failures) == (expected.decision, expected.failures)
            assert answer.exposure == pytest.approx(expected.exposure, rel=1e-11)
        for end in (draw.randint(1, len(lines)), len(lines)):
            import_log(imported, "\n".join(lines[:end]).encode(), name="log")
        assert all(check_trial(trial.path).passed for trial in (live, imported))
        records = [live.read(), imported.read()]
    records += [decide_log(plan, "\n".join(lines).encode()), decide_log(plan, export(records[0]))]
    for record in records:
        status = record.status
        assert (status.decision, status.exposure) == (answer.decision, answer.exposure)
        assert (status.failure_times, status.accept_clock) == (answer.failure_times, answer.accept_clock)
        assert [line[1:] for line in record.lines] == [line[1:] for line in records[0].lines]
        assert record.units == records[0].units
