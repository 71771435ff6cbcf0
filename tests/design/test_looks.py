"""Plans for batches and inspections, against sums that share no code with the product."""

import json
import math
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from acceptance import AcceptanceError, Requirement, compare_plans, design_plan, read_plan, staged_plan
from acceptance.design.kinds import DESIGNERS
from acceptance.explain import explain
from acceptance.files.plan_file import parse_plan
from tests.common import SAMPLES

UNITS = {"p_good": 0.01, "p_bad": 0.05, "alpha": 0.05, "beta": 0.1}
HOURS = {"mtbf_good": 2000, "mtbf_bad": 1000, "alpha": 0.1, "beta": 0.1}


def look_by_look(requirement, stages, quality):
    """P(accept) and the expected length in whole looks."""
    alive, accepted, length, run = {0: 1.0}, 0.0, 0.0, 0
    for size, accept, reject in stages:
        length += size * sum(alive.values())
        moved = np.zeros(reject)
        for failures, mass in alive.items():
            more = np.arange(reject - failures)
            if requirement.inspect_every:
                chances = stats.binom.pmf(
                    more, requirement.rigs, -math.expm1(-requirement.inspect_every / quality)
                )
            elif requirement.timed:
                chances = stats.poisson.pmf(more, size / quality)
            elif requirement.lot:
                chances = stats.hypergeom.pmf(
                    more, requirement.lot - run, requirement.defectives(quality) - failures, size
                )
            else:
                chances = stats.binom.pmf(more, size, quality)
            moved[failures:] += mass * chances
        passing, run = 0 if accept is None else accept + 1, run + size
        accepted += moved[:passing].sum()
        alive = {count: mass for count, mass in enumerate(moved) if count >= passing and mass > 0}
    return accepted, length


def check(plan):
    requirement = plan.requirement
    good, bad = (
        look_by_look(requirement, plan.stages, quality) for quality in (requirement.good, requirement.bad)
    )
    assert (plan.true_alpha, plan.true_beta) == pytest.approx((1 - good[0], bad[0]), abs=1e-9)
    assert plan.whole_stage_length[:2] == pytest.approx((good[1], bad[1]))
    assert plan.keeps_risks
    assert {stage.size for stage in plan.stages[:-1]} <= {requirement.look}
    assert parse_plan(json.dumps(plan.to_dict())) == plan


@pytest.mark.parametrize(
    ("keys", "looks", "limit", "best", "digits"),
    [
        (UNITS | {"batch": 20}, 9, 76.79, 79.34, 2),
        (UNITS | {"batch": 50}, 4, 85.40, 89.35, 2),
        (UNITS | {"p_good": 0.05, "p_bad": 0.15, "batch": 12}, 9, 41.25, 41.66, 2),
        (HOURS | {"batch": 1344}, 22, 10979, 10992, 0),
        (HOURS | {"batch": 5000}, 6, 11926, 12000, 0),
        (HOURS | {"rigs": 8, "inspect_every": 168}, 24, 11523, 11548, 0),
    ],
)
def test_the_optimal_plans_of_the_design_study(keys, looks, limit, best, digits):
    requirement = Requirement(**keys)
    plan = design_plan(requirement, max_length=requirement.look * (looks + 1) - 1)
    check(plan)
    assert (plan.length_cap, round(plan.limit, digits)) == (looks * requirement.look, limit)
    assert round(plan.whole_stage_length.average, digits) <= best


@pytest.mark.parametrize(
    ("keys", "looks"),
    [(UNITS | {"batch": 20}, 10), (UNITS | {"batch": 500}, 1), (HOURS | {"batch": 5000}, 7)],
)
def test_the_default_maximum_is_rounded_up(keys, looks):
    assert design_plan(Requirement(**keys)).length_cap == looks * keys["batch"]


def test_no_plan_of_three_looks_is_shorter():
    requirement = Requirement(p_good=0.1, p_bad=0.4, alpha=0.1, beta=0.1, batch=7)
    chances = [stats.binom.pmf(range(8), 7, p) for p in (0.1, 0.4)]
    lengths = []
    for accepts in combinations_with_replacement(range(8), 3):
        for rejects in combinations_with_replacement(range(1, accepts[-1] + 1), 2):
            figures = []
            for step in chances:
                alive, accepted, length = np.ones(1), 0, 0
                for accept, reject in zip(accepts, (*rejects, accepts[-1]), strict=True):
                    length, alive = length + 7 * alive.sum(), np.convolve(alive, step)
                    alive[reject:] = 0
                    accepted += alive[:accept].sum()
                    alive[:accept] = 0
                figures.append((accepted, length))
            if figures[0][0] >= 0.9 and figures[1][0] <= 0.1:
                lengths.append((figures[0][1] + figures[1][1]) / 2)
    plan = design_plan(requirement, max_length=21)
    assert plan.proven_best
    assert plan.limit < plan.expected_length.average == pytest.approx(min(lengths))


@st.composite
def requirements(draw):
    risks = {key: draw(st.sampled_from([0.02, 0.1, 0.25])) for key in ("alpha", "beta")}
    ratio = draw(st.sampled_from([2.5, 4, 10]))
    if draw(st.booleans()):
        lot = draw(st.sampled_from([None, 70, 400]))
        return Requirement(p_good=0.2 / ratio, p_bad=0.2, lot=lot, batch=draw(st.integers(1, 45)), **risks)
    interval = draw(st.sampled_from([0.07, 0.3, 1.1]))
    looks = draw(st.sampled_from([{"batch": 3 * interval}, {"inspect_every": interval, "rigs": 3}]))
    return Requirement(mtbf_good=ratio, mtbf_bad=1, **looks, **risks)


@pytest.mark.slow
@settings(max_examples=12, derandomize=True, deadline=None)
@given(requirements(), st.sampled_from(["average", "good", "bad", "worst"]))
def test_every_kind_keeps_its_risks_and_none_beats_the_optimal(requirement, objective):
    plans = [design_plan(requirement, kind=kind, objective=objective) for kind in DESIGNERS]
    for plan in plans:
        check(plan)
    lengths = [plan.whole_stage_length.of(objective) for plan in plans]
    assert plans[-1].limit <= lengths[-1] <= min(lengths) * (1 + 1e-6)


def test_the_end_of_a_lot_is_a_look():
    plan = design_plan(Requirement(p_good=0.01, p_bad=0.02, alpha=0.05, beta=0.05, lot=100, batch=30))
    check(plan)
    assert [stage.size for stage in plan.stages] == [30, 30, 30, 10]


def test_a_plan_that_is_run_in_batches_is_read_at_the_looks():
    plan = staged_plan(Requirement(**UNITS, batch=50), [(132, 3)])
    assert plan.stages == ((50, None, 4), (50, None, 4), (50, 3, 4))
    assert plan.true_alpha == pytest.approx(stats.binom.sf(3, 150, 0.01))
    assert "above the stated 5%" in explain(plan).plain_warnings[0]


@pytest.mark.parametrize(
    ("keys", "max_length", "key", "words"),
    [
        (UNITS | {"batch": 101, "lot": 100}, None, "batch", "the lot has 100"),
        (UNITS | {"batch": 2.5}, None, "batch", "whole number"),
        (UNITS | {"batch": 200}, 150, "batch", "maximum length is 150 units"),
        (UNITS | {"batch": 10**9}, None, "batch", "smaller batch"),
        (UNITS | {"batch": 100}, 199, "max_length", "needs 200 units"),
        (UNITS | {"inspect_every": 5, "rigs": 3}, None, "inspect_every", "exponential model"),
        (HOURS | {"inspect_every": 168}, None, "rigs", "needs rigs"),
        (HOURS | {"inspect_every": 168, "rigs": 8, "batch": 5}, None, "batch", "both set the looks"),
        (HOURS | {"inspect_every": 20000, "rigs": 8}, None, "inspect_every", "Nearly every unit fails"),
        (HOURS | {"batch": 1}, None, "batch", "the limit is 1,000"),
    ],
)
def test_bad_looks_name_the_key(keys, max_length, key, words):
    with pytest.raises(AcceptanceError, match=words) as raised:
        design_plan(Requirement(**keys), max_length=max_length)
    assert raised.value.key == key


def test_a_rare_inspection_is_warned_of():
    plan = design_plan(Requirement(**HOURS, inspect_every=3000, rigs=8), kind="single-stage")
    assert "Nearly every unit fails between looks: 95%" in explain(plan).plain_warnings[0]


def test_an_edited_limit_is_refused():
    document = read_plan(SAMPLES / "plan-format-2-inspected.json").to_dict()
    assert document["format"] == 2
    with pytest.raises(AcceptanceError, match="multipliers prove"):
        parse_plan(json.dumps(document | {"limit": document["limit"] * 1.001}))


def test_a_comparison_counts_whole_rounds_and_every_unit_started():
    found = compare_plans(Requirement(**UNITS), rigs=100, hours_per_unit=24, cost_per_unit=10)
    for one in found.alternatives:
        started = sum(look_by_look(one.plan.requirement, one.plan.stages, p)[1] for p in (0.01, 0.05)) / 2
        assert (one.expected_calendar_time, one.expected_cost) == pytest.approx(
            (started / 100 * 24, started * 10)
        )
        assert one.max_calendar_time == 48
    half, double = found.other_looks
    assert (half.plan.requirement.batch, double.expected_calendar_time) == (50, pytest.approx(24))
    assert half.expected_cost < found.alternatives[-1].expected_cost < double.expected_cost


def test_a_comparison_shows_what_more_frequent_inspection_saves():
    found = compare_plans(Requirement(**HOURS | {"mtbf_good": 4000}, inspect_every=168, rigs=8))
    often, seldom = found.other_looks
    assert (often.plan.requirement.inspect_every, seldom.plan.requirement.inspect_every) == (84, 336)
    assert often.expected_calendar_time == pytest.approx(often.expected / 8)
    assert often.expected < found.alternatives[-1].expected < seldom.expected
