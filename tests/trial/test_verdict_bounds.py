"""The bounds at a trial's verdict, against sums over every stopping point and the classic forms."""

from collections import Counter
from functools import cache
from math import comb

import numpy as np
import pytest
from scipy import special

from acceptance import Requirement, design_plan
from acceptance.plan.assess import assess
from acceptance.plan.boundary import Stage
from tests.common import record_of

KINDS = ["single-stage", "two-stage", "wald", "optimal"]
LOT = 40


def decided(plan, *events):
    return record_of(plan, *events).status


@cache
def endings(kind, lot=None):
    """Every stopping point of a small plan: how many orders of results lead to it, and the status there."""
    plan = design_plan(Requirement(p_good=0.1, p_bad=0.4, alpha=0.1, beta=0.15, lot=lot), kind=kind)
    ends, ways, example = [], Counter({0: 1}), {0: ()}
    for tested in range(1, plan.max_length + 1):
        reached, examples = Counter(), {}
        for failures, count in ways.items():
            for failed in (0, 1):
                reached[failures + failed] += count
                examples[failures + failed] = example[failures] + (tested,) * failed
        ways, example = Counter(), examples
        for failures, count in reached.items():
            status = decided(plan, {"passed": tested - failures, "failed_at": example[failures]})
            if status.decided:
                ends.append((count, status))
            else:
                ways[failures] = count
    return ends


def coverage(ends, chance, p):
    weights = [(count * chance(end.exposure, end.failures), end.bounds) for count, end in ends]
    assert sum(weight for weight, _ in weights) == pytest.approx(1, abs=1e-12)
    return sum(w for w, b in weights if b.lower <= p), sum(w for w, b in weights if p <= b.upper)


@pytest.mark.parametrize("kind", KINDS)
def test_binomial_coverage_is_kept_and_attained(kind):
    ends = endings(kind)
    # Coverage is least just outside a bound.
    edges = [p for _, end in ends for p in (end.bounds.lower - 1e-9, end.bounds.upper + 1e-9) if 0 < p < 1]
    found = [
        coverage(ends, lambda n, k, p=p: p**k * (1 - p) ** (n - k), p)
        for p in (*edges, *np.linspace(0.01, 0.99, 50))
    ]
    assert np.min(found, axis=0) == pytest.approx([0.9, 0.85], abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_coverage_at_every_number_of_defectives_in_a_lot(kind):
    for bad in range(LOT + 1):

        def chance(n, k, bad=bad):
            return comb(LOT - n, bad - k) / comb(LOT, bad) if k <= bad else 0

        lower, upper = coverage(endings(kind, LOT), chance, bad / LOT)
        assert lower >= 0.9 - 1e-9
        assert upper >= 0.85 - 1e-9


@pytest.mark.parametrize("lot", [None, LOT])
@pytest.mark.parametrize("kind", KINDS)
def test_the_bounds_never_contradict_the_verdict(kind, lot):
    for _, end in endings(kind, lot):
        assert end.bounds.upper <= 0.4 if end.decision == "accept" else end.bounds.lower >= 0.1


def test_a_fixed_pass_fail_test_gives_clopper_pearson_or_negative_binomial_bounds():
    plan = assess(Requirement(p_good=0.01, p_bad=0.05, alpha=0.05, beta=0.1), [Stage(132, 3, 4)], "staged")
    ran = decided(plan, {"passed": 130, "failed": 2}).bounds
    assert (ran.lower, ran.upper) == pytest.approx(special.betaincinv([2, 3], [131, 130], [0.05, 0.9]))
    stopped = decided(plan, {"passed": 56, "failed_at": [5, 9, 30, 60]}).bounds
    assert (stopped.lower, stopped.upper) == pytest.approx(special.betaincinv([4, 4], [57, 56], [0.05, 0.9]))


def test_a_fixed_timed_test_gives_time_or_failure_terminated_chi_squared_bounds():
    plan = assess(
        Requirement(mtbf_good=3000, mtbf_bad=1000, alpha=0.1, beta=0.1), [Stage(9300, 5, 6)], "staged"
    )
    ran = decided(plan, {"exposure": 700, "failed": 2}, {"exposure": 9999}).bounds
    assert (ran.lower, ran.upper) == pytest.approx(2 * 9300 / special.chdtri([6, 4], [0.1, 0.9]))
    stopped = decided(plan, {"exposure": 4000, "failed": 6}).bounds
    assert (stopped.lower, stopped.upper) == pytest.approx(2 * 4000 / special.chdtri([12, 12], [0.1, 0.9]))
