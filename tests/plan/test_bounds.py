from fractions import Fraction

import pytest
from scipy import stats

from acceptance import AcceptanceError, Requirement, design_plan, staged_plan
from acceptance.plan.boundary import Decision
from tests.oracle import chance_of_failing, every_path


def bounds(keys, stage, *decision):
    found = staged_plan(Requirement(**keys), [stage]).confidence_bounds(Decision(*decision), 0.9)
    return found.lower, found.upper


def test_a_fixed_test_gives_clopper_pearson():
    theirs = stats.binomtest(2, 45).proportion_ci(0.8)
    assert bounds({"p_bad": 0.2}, (45, 3), "accept", 45, 2) == pytest.approx(theirs)
    assert bounds({"reliability_bad": 0.8}, (45, 3), "accept", 45, 2) == pytest.approx(
        (1 - theirs[1], 1 - theirs[0])
    )


def test_a_stop_on_a_failure_gives_the_negative_binomial_bounds():
    lower, upper = bounds({"p_bad": 0.2}, (45, 3), "reject", 30, 4)
    assert (stats.nbinom.cdf(26, 4, lower), stats.nbinom.sf(25, 4, upper)) == pytest.approx((0.1, 0.1))


def test_timed_tests_give_the_chi_squared_bounds():
    chi2 = stats.chi2.ppf
    ended = bounds({"mtbf_bad": 100}, (800, 3), "accept", 800, 2)
    assert ended == pytest.approx((1600 / chi2(0.9, 6), 1600 / chi2(0.1, 4)))
    failed = bounds({"mtbf_bad": 100}, (800, 3), "reject", 500, 4)
    assert failed == pytest.approx((1000 / chi2(0.9, 8), 1000 / chi2(0.1, 8)))


def test_no_failure_leaves_the_mtbf_without_an_upper_bound():
    assert bounds({"mtbf_bad": 100}, (800, 3), "accept", 800, 0) == (pytest.approx(347.4356), None)


def test_an_undecided_trial_has_no_bounds():
    with pytest.raises(AcceptanceError, match="not decided"):
        bounds({"mtbf_bad": 100}, (800, 3), "continue", 10, 0)


@pytest.mark.slow
@pytest.mark.parametrize("lot", [None, 20])
@pytest.mark.parametrize("kind", ["single-stage", "two-stage", "wald", "optimal"])
def test_coverage_summed_over_every_stopping_point(kind, lot):
    plan = design_plan(Requirement(p_good=0.2, p_bad=0.55, alpha=0.2, beta=0.15, lot=lot), kind=kind)
    columns, found = (plan.boundary.accept_at, plan.boundary.reject_by), {}
    for defectives in range(21):
        p, above, below = Fraction(defectives, 20), 0, 0
        for ending, units, failed_at, weight in every_path(*columns, chance_of_failing(p, lot, defectives)):
            stop = Decision(ending, units, len(failed_at))
            if stop not in found:
                found[stop] = plan.confidence_bounds(stop)
            above += weight * (p > found[stop].upper + 1e-12)
            below += weight * (p < found[stop].lower - 1e-12)
        assert above <= 0.15 + 1e-12
        assert below <= 0.2 + 1e-12
    for stop, interval in found.items():
        assert interval.upper <= 0.55 if stop.decision == "accept" else interval.lower >= 0.2


def test_bounds_never_contradict_a_timed_plan_that_breaks_its_risks():
    plan = staged_plan(Requirement(mtbf_good=200, mtbf_bad=100, alpha=0.05, beta=0.05), [(800, 5)])
    assert plan.confidence_bounds(Decision("accept", 800, 5)).lower == pytest.approx(100)
    assert plan.confidence_bounds(Decision("reject", 800, 6)).upper == pytest.approx(200)
