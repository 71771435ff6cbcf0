"""The frontier and the next step, against enumeration."""

from fractions import Fraction
from itertools import pairwise, product
from math import prod

from acceptance.allocation import frontier
from acceptance.allocation.result import allocate

UNITS = [("0.9", "5", 1), ("0.8", "3.25", 4), ("0.7", "2.1", 2)]
SYSTEM = [{"reliability": float(r), "cost": float(c), "weight": w} for r, c, w in UNITS]


def staircase(most_weight):
    designs = []
    for counts in product(range(1, 13), repeat=3):
        parts = list(zip(counts, UNITS, strict=True))
        if sum(k * w for k, (_, _, w) in parts) <= most_weight:
            cost = sum(k * Fraction(c) for k, (_, c, _) in parts)
            designs.append((cost, -prod(1 - (1 - Fraction(r)) ** k for k, (r, _, _) in parts), counts))
    steps = []
    for design in sorted(designs):
        if not steps or design[1] < steps[-1][1]:
            steps.append(design)
    return [counts for _, _, counts in steps]


def test_the_frontier_has_every_step_and_keeps_the_other_limits():
    found = allocate({"subsystem": SYSTEM, "limits": {"cost": 33, "weight": 28}})
    true, counts = staircase(28), [design.counts for design in found.frontier.designs]
    assert found.frontier.complete
    assert counts == true[: len(counts)]
    assert found.frontier.next_step.design.counts == true[true.index(found.counts) + 1]
    assert found.frontier.designs[-1].cost > 33


def test_a_long_frontier_is_sampled_and_says_so(monkeypatch):
    monkeypatch.setattr(frontier, "_MOST_POINTS", 5)
    found = allocate({"subsystem": SYSTEM, "target_reliability": 0.999})
    assert not found.frontier.complete
    assert found.design in found.frontier.designs
    assert {design.counts for design in found.frontier.designs} <= set(staircase(999))
    assert all(a.cost < b.cost and a.reliability < b.reliability for a, b in pairwise(found.frontier.designs))


def test_money_buys_nothing_when_weight_is_the_only_limit():
    found = allocate({"subsystem": SYSTEM, "limits": {"weight": 20}})
    assert (found.frontier.next_step, found.frontier.at_top) == (None, True)
    assert [design.counts for design in found.frontier.designs] == staircase(20)


def test_a_frontier_that_runs_out_of_effort_keeps_its_cheap_end(monkeypatch):
    monkeypatch.setattr(frontier, "_EFFORT", 20_000)
    found = allocate({"subsystem": SYSTEM * 4, "limits": {"cost": 131}})
    assert not found.frontier.complete
    assert found.frontier.designs[0].counts == (1,) * 12


def test_a_frontier_that_is_too_hard_claims_nothing(monkeypatch):
    monkeypatch.setattr(frontier, "_EFFORT", 0)
    found = allocate({"subsystem": SYSTEM * 4, "limits": {"cost": 131}})
    assert (found.frontier.next_step, found.frontier.at_top, found.frontier.complete) == (None, False, False)
    assert found.design in found.frontier.designs
