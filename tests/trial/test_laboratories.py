"""Whole laboratories, played through the trial interface: the risks and the bounds hold however they work."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations, cycle, product

import pytest

from acceptance import Requirement, Trial, design_plan
from acceptance.report.kinds.trial_checks import check_trial
from acceptance.trial.events import make_event
from acceptance.trial.replay import Totals
from acceptance.trial.status import Status
from acceptance.trial.tally import Tally

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("_unsynced")]

UNITS = {"p_good": 0.05, "p_bad": 0.25, "alpha": 0.1, "beta": 0.1}
HOURS = {"mtbf_good": 900, "mtbf_bad": 300, "alpha": 0.1, "beta": 0.1}
RIGS, WEEK = 4, 168


@cache
def plan_for(**looks):
    return design_plan(Requirement(**(HOURS if "rigs" in looks or looks.pop("timed", 0) else UNITS), **looks))


def chamber(style, sizes):
    """Each load's entries. A load that is not the plan's is entered as one result."""

    def laboratory(draw, p):
        while True:
            size = draw.choice(sizes)
            failed = sum(draw.random() < p for _ in range(size))
            results = [{"failed": 1}] * failed + [{"passed": 1}] * (size - failed)
            yield {"first": results, "last": results[::-1]}.get(
                style, [{"passed": size - failed, "failed": failed}]
            )

    return laboratory


def inspections(form, intervals):
    """Each inspection's entries. A failed unit lies idle until it is found."""

    def laboratory(draw, mtbf):
        clock = 0
        if form == "clock":
            yield [{"unit": unit, "event": "start", "clock": 0} for unit in range(RIGS)]
        while True:
            clock += (interval := draw.choice(intervals))
            failed = [unit for unit in range(RIGS) if draw.expovariate(1 / mtbf) < interval]
            if form == "clock":
                steps = product(failed, ("found", "start"))
                yield [{"unit": u, "event": e, "clock": clock} for u, e in steps] + [
                    {"event": "reading", "clock": clock}
                ]
            else:
                yield [
                    {
                        "exposure": RIGS * clock,
                        "failed": len(failed),
                        "event": "found" if failed else "reading",
                    }
                ]

    return laboratory


REGULAR, IRREGULAR = (WEEK,), (40, 120, 168, 190, 336)
INSPECTED = {"rigs": RIGS, "inspect_every": WEEK}
LABORATORIES = {
    "failures first": ({"batch": 8}, chamber("first", [8])),
    "failures last": ({"batch": 8}, chamber("last", [8])),
    "unordered": ({"batch": 8}, chamber("unordered", [8])),
    "short and long loads": ({"batch": 8}, chamber("unordered", [5, 8, 8, 11])),
    "unordered, one-at-a-time plan": ({}, chamber("unordered", [8])),
    "weekly, by total": (INSPECTED, inspections("total", REGULAR)),
    "weekly, by clock": (INSPECTED, inspections("clock", REGULAR)),
    "irregular, by total": (INSPECTED, inspections("total", IRREGULAR)),
    "irregular, by clock": (INSPECTED, inspections("clock", IRREGULAR)),
    "weekly, one-at-a-time plan": ({"timed": True}, inspections("clock", REGULAR)),
    "irregular, one-at-a-time plan": ({"timed": True}, inspections("clock", IRREGULAR)),
}


def play(plan, rounds):
    """The status at the end of the first round that settles the trial, and the events so far."""
    tally, events = Tally(plan), []
    for entries in rounds:
        for keys in entries:
            events.append(keys)
            tally.add(len(events), make_event(**keys))
        if tally.state.decided or tally.ends.opposed:
            break
    return Status.of(Totals(tally), ""), events


def misses(status, quality):
    bounds = status.bounds
    return bounds.lower > quality, bounds.upper is not None and bounds.upper < quality


def within(count, trials, chance):
    return count <= trials * chance + 3 * math.sqrt(trials * chance * (1 - chance))


@pytest.mark.parametrize("name", LABORATORIES)
def test_both_risks_and_the_bounds_hold(name, tmp_path):
    looks, laboratory = LABORATORIES[name]
    plan, draw, trials = plan_for(**looks), random.Random(name), 1000
    requirement = plan.requirement
    for quality, wrong, true in (
        (requirement.good, "reject", plan.true_alpha),
        (requirement.bad, "accept", plan.true_beta),
    ):
        played = [play(plan, laboratory(draw, quality)) for _ in range(trials)]
        verdicts = Counter(status.decision for status, _ in played)
        assert within(verdicts[wrong], trials, true)
        if looks.keys() - {"timed"} and "irregular" not in name and "loads" not in name:
            assert within(trials - verdicts[wrong], trials, 1 - true)  # On its looks the plan is exact.
            assert not verdicts["continue"]
    # The file, which goes on from its running totals, agrees with the tally at every kind of ending.
    for verdict, (status, events) in {status.decision: (status, events) for status, events in played}.items():
        trial = Trial.start(tmp_path / f"{verdict}.trial", plan)
        answer = [trial.record(**keys) for keys in events][-1]
        assert (
            answer.to_dict().items()
            >= (status.to_dict() | {"entries": answer.entries, "head": answer.head}).items()
        )
        assert trial.status().to_dict() == trial.read().status.to_dict()
        assert check_trial(trial.path).passed
    between, trials = math.sqrt(requirement.good * requirement.bad), 200
    ended = (play(plan, laboratory(draw, between))[0] for _ in range(trials))
    missed = [misses(status, between) for status in ended if status.decided]
    assert all(within(sum(side), trials, 0.1) for side in zip(*missed, strict=True))


def exact_verdicts(plan, intervals, mtbf):
    """The chance of each ending when inspections come at these intervals, over and over."""
    rigs, alive, ended, clock = plan.requirement.rigs, [(1.0, Tally(plan))], Counter(), 0
    for interval in cycle(intervals):
        clock, failing, moved = clock + interval, -math.expm1(-interval / mtbf), {}
        for (chance, before), failed in product(alive, range(rigs + 1)):
            tally = before.copy()
            tally.add(1, make_event(exposure=rigs * clock, failed=failed))
            weight = chance * math.comb(rigs, failed) * failing**failed * (1 - failing) ** (rigs - failed)
            if tally.state.decided or tally.ends.opposed:
                ended[tally.state.decision] += weight
            elif weight > 1e-12:
                key = (
                    tally.ends.earliest.state.decided,
                    tally.ends.latest.state.decided,
                    tally.failures,
                    tally.lost,
                    tally.gained,
                )
                moved[key] = moved.get(key, (0,))[0] + weight, tally
        if not (alive := list(moved.values())):
            return ended
    raise AssertionError


@pytest.mark.parametrize("intervals", [[168], [42], [150], [167, 169], [185], [252], [504], [100, 236]])
@pytest.mark.parametrize("rigs", [1, RIGS])
def test_inspections_off_their_schedule_keep_both_risks_exactly(rigs, intervals):
    plan = plan_for(rigs=rigs, inspect_every=WEEK)
    good, bad = (exact_verdicts(plan, intervals, mtbf) for mtbf in (900, 300))
    assert good.total() == pytest.approx(1, abs=1e-6)
    assert good["reject"] <= plan.true_alpha + 1e-9
    assert bad["accept"] <= plan.true_beta + 1e-9
    if intervals == [WEEK]:
        assert (good["reject"], bad["accept"]) == pytest.approx((plan.true_alpha, plan.true_beta))


def every_laboratory(plan, sizes, style, events=()):
    """(ways, tested, failed, status) of every way in which a trial in loads of these sizes can end."""
    size, *later = sizes
    for failed in range(size + 1):
        first = [{"failed": 1}] * failed + [{"passed": 1}] * (size - failed)
        load = first if style == "first" else [{"passed": size - failed, "failed": failed}]
        tally = Tally(plan)
        for number, keys in enumerate((*events, *load), 1):
            tally.add(number, make_event(**keys))
        if tally.state.decided or tally.ends.opposed:
            rest = [(1, tally.exposure, tally.failures, Status.of(Totals(tally), ""))]
        else:
            rest = every_laboratory(plan, later, style, (*events, *load))
        yield from ((math.comb(size, failed) * ways, *ending) for ways, *ending in rest)


SMALL = {"p_good": 0.1, "p_bad": 0.5, "alpha": 0.1, "beta": 0.15}


@pytest.mark.parametrize(
    ("batch", "sizes", "style"),
    [
        (4, [4] * 9, "first"),
        (4, [4] * 9, "unordered"),
        (4, [3, 6] * 5, "unordered"),
        (None, [5] * 9, "unordered"),
        (None, [14], "unordered"),
    ],
)
def test_risks_and_coverage_exactly(batch, sizes, style):
    plan = design_plan(Requirement(**SMALL, batch=batch))
    endings = list(every_laboratory(plan, sizes, style))

    def chance(p, holds):
        return sum(ways * p**k * (1 - p) ** (n - k) for ways, n, k, status in endings if holds(status))

    assert chance(0.3, lambda status: True) == pytest.approx(1)
    assert chance(0.1, lambda status: status.decision == "reject") <= plan.true_alpha + 1e-12
    assert chance(0.5, lambda status: status.decision == "accept") <= plan.true_beta + 1e-12
    bounds = [status.bounds for *_, status in endings if status.decided]
    for p in {p for found in bounds for p in (found.lower - 1e-9, found.upper + 1e-9) if 0 < p < 1}:
        assert chance(p, lambda status, p=p: status.decided and status.bounds.lower > p) <= 0.1 + 1e-7
        assert chance(p, lambda status, p=p: status.decided and status.bounds.upper < p) <= 0.15 + 1e-7
    assert all(
        status.bounds.estimate == k / n
        for _, n, k, status in endings
        if status.decision == "reject" and sizes[0] == batch
    )


@pytest.mark.parametrize("batch", [None, 4])
def test_a_verdict_is_given_exactly_when_every_order_gives_it(batch):
    plan, sizes, seen = design_plan(Requirement(**SMALL, batch=batch)), (3, 5, 4, 4), Counter()
    for counts in product(*(range(min(size, 3) + 1) for size in sizes)):
        tally, start, places = Tally(plan), 0, []
        for number, (size, failed) in enumerate(zip(sizes, counts, strict=True), 1):
            tally.add(number, make_event(passed=size - failed, failed=failed))
            places.append(list(combinations(range(start + 1, start + size + 1), failed)))
            start += size
            orders = (sum(order, ()) for order in product(*places))
            verdicts = {plan.decide(failure_times=order, exposure=start).decision for order in orders}
            assert tally.ends.opposed == ({"accept", "reject"} <= verdicts)
            assert tally.state.decision == (min(verdicts) if len(verdicts) == 1 else "continue")
            seen[tally.state.decision, tally.ends.opposed] += 1
    assert len(seen) == 4


@pytest.mark.parametrize("shape", [None, 2.5])
def test_a_verdict_on_found_failures_is_that_of_the_true_times(shape):
    """Units are looked at one by one or together, at odd times, and are stopped and restarted."""
    keys = (
        {"reliability_good": 0.9, "reliability_bad": 0.7, "shape": shape, "mission": 100} if shape else HOURS
    )
    plan = design_plan(Requirement(**keys | {"alpha": 0.1, "beta": 0.1}))
    draw, verdicts = random.Random(7), Counter()
    for _ in range(120):
        scale, told, true, clock = draw.choice([160, 240] if shape else [300, 900]), [], [], 0
        dies = {}
        while clock < 2500:
            looked_at = draw.sample(range(3), draw.randint(1, 3))
            for unit in looked_at:
                event = {"unit": unit, "clock": clock}
                if dies.get(unit, math.inf) < clock:
                    true.append(event | {"event": "failure", "clock": dies.pop(unit)})
                    told.append(event | {"event": "found"})
                if unit in dies:
                    told.append(event | {"event": "reading"})
                else:
                    dies[unit] = clock + draw.weibullvariate(scale, shape or 1)
                    told.append(event | {"event": "start"})
                    true.append(told[-1])
            clock += draw.uniform(1, 60)
        true += [{"unit": unit, "event": "failure", "clock": time} for unit, time in dies.items()]
        known, truth = (Tally(plan), Tally(plan))
        for tally, events in ((known, told), (truth, sorted(true, key=lambda keys: keys["clock"]))):
            for number, event in enumerate(events, 1):
                tally.add(number, make_event(**event))
        assert known.state.decision in ("continue", truth.state.decision)
        count = min(truth.state.failures, len(known.ends.latest.times), 2)
        for early, time, late in zip(
            *(end.times[:count] for end in (known.ends.earliest, truth.ends.latest, known.ends.latest)),
            strict=True,
        ):
            assert early <= time * (1 + 1e-9) <= late * (1 + 2e-9)
        verdicts[known.state.decision] += 1
    assert min(verdicts["accept"], verdicts["reject"]) > 20
