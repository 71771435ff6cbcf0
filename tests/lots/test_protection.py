import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from acceptance import plan_lots
from acceptance.lots.history import Entry, Inspection
from acceptance.lots.switching import State
from acceptance.lots.tables import AQLS, KINDS, SEVERITIES


@pytest.mark.parametrize("defects", [False, True])
def test_a_single_plan_against_scipy(defects):
    found = plan_lots(lot=5000, aql=2.5, defects=defects)

    def accepting(rate):
        return stats.poisson.cdf(10, 200 * rate) if defects else stats.binom.cdf(10, 200, rate)

    rates = np.linspace(0, 0.1, 5001)
    assert found.producer_risk == pytest.approx(1 - accepting(0.025))
    assert accepting(found.limiting_quality) == pytest.approx(0.1)
    assert found.outgoing_quality_limit == pytest.approx(
        max(rates * accepting(rates)) * 4800 / 5000, rel=1e-6
    )


def test_a_double_plan_against_its_sum():
    found, rates = plan_lots(lot=4000, aql=1.5, kind="double"), np.linspace(0, 0.1, 5001)
    first = stats.binom.cdf(3, 125, rates)
    second = sum(
        stats.binom.pmf(count, 125, rates) * stats.binom.cdf(8 - count, 125, rates) for count in (4, 5, 6)
    )
    assert found.producer_risk == pytest.approx(1 - (first + second)[750])
    assert found.outgoing_quality_limit == pytest.approx(
        max(rates * (first * 3875 + second * 3750)) / 4000, rel=1e-6
    )
    assert found.average_sample(0.015) == pytest.approx(
        125 * (2 - first[750] - stats.binom.sf(6, 125, 0.015))
    )


def test_a_count_between_ac_and_re_is_accepted():
    found = plan_lots(lot=125, level="III", aql=1, severity="reduced")
    assert found.producer_risk == pytest.approx(stats.binom.sf(1, 20, 0.01))


def test_the_scheme_against_stephens_and_larson():
    found = plan_lots(lot=5000, aql=1.5)
    shares = [found.long_run(rate).accepted for rate in (0.015, 0.02, 0.03, 0.04)]
    assert shares == pytest.approx([0.988519, 0.938096, 0.469118, 0.185826], abs=5e-7)
    assert found.scheme_qualities == pytest.approx((0.019330, 0.045879), abs=5e-7)
    assert plan_lots(lot=5000, aql=1.5, defects=True).scheme_qualities == pytest.approx(
        (0.019192, 0.046374), abs=5e-7
    )
    normal, tightened = stats.binom.cdf([7, 5], 200, 0.025)
    on_normal = (2 - normal**4) / ((1 - normal) * (1 - normal**4))
    on_tightened = (1 - tightened**5) / ((1 - tightened) * tightened**5)
    assert found.long_run(0.025).tightened == pytest.approx(on_tightened / (on_normal + on_tightened))


@pytest.mark.parametrize(
    ("lot", "defectives", "size", "risk"), [(5000, 378, 30, 0.0939), (1000, 80, 28, 0.0936)]
)
def test_worked_zero_acceptance_plans(lot, defectives, size, risk):
    zero = plan_lots(lot=lot, aql=2.5 if lot == 5000 else 1.5).zero_acceptance
    assert (zero.limiting_defectives, zero.sample_size, round(zero.consumer_risk, 4)) == (
        defectives,
        size,
        risk,
    )


def test_what_zero_acceptance_costs_the_producer():
    zero = plan_lots(lot=5000, aql=2.5).zero_acceptance
    assert (round(zero.lot_accept_probability, 3), round(zero.table_lot_accept_probability, 3)) == (
        0.467,
        0.989,
    )
    assert zero.producer_risk == pytest.approx(1 - 0.975**30)


@settings(max_examples=40)
@given(st.integers(2, 400), st.sampled_from(AQLS[8:16]), st.sampled_from(SEVERITIES))
def test_zero_acceptance_against_exact_fractions(lot, aql, severity):
    found = plan_lots(lot=lot, aql=aql, severity=severity)
    ((size, _, reject),) = found.sampling.stages

    def protects(units, counts, bad):
        ways = sum(math.comb(bad, count) * math.comb(lot - bad, units - count) for count in range(counts))
        return Fraction(ways, math.comb(lot, units)) <= Fraction(1, 10)

    bad = next(count for count in range(lot + 1) if protects(size, reject, count))
    least = next(units for units in range(lot + 1) if protects(units, 1, bad))
    assert (found.zero_acceptance.limiting_defectives, found.zero_acceptance.sample_size) == (bad, least)


@pytest.mark.slow
@settings(max_examples=10)
@given(
    st.sampled_from([2, 7, 40, 300, 2000]),
    st.sampled_from(AQLS),
    st.sampled_from(KINDS),
    st.sampled_from(SEVERITIES),
)
def test_the_saved_and_the_optimal_plan_keep_the_table_s_risks(lot, aql, kind, severity):
    found = plan_lots(lot=lot, aql=aql, kind=kind, severity=severity)
    saved = found.plan()
    assert saved.keeps_risks
    assert (saved.true_alpha, saved.true_beta) == pytest.approx((found.producer_risk, 0.1), rel=1e-3)
    if best := found.optimal:
        assert best.true_alpha <= max(found.producer_risk * 1.001, 1e-6)
        assert best.true_beta <= 0.1
        assert best.max_length <= lot


@pytest.mark.slow
@pytest.mark.parametrize(
    ("terms", "rate"),
    [
        ({}, 0.025),
        ({"kind": "double", "severity": "reduced"}, 0.018),
        ({"defects": True, "kind": "multiple"}, 0.024),
    ],
)
def test_the_scheme_s_curve_against_a_simulation_of_lots_decide(terms, rate):
    found, random, lots = plan_lots(lot=5000, aql=1.5, **terms), np.random.default_rng(105), 20_000
    inspection = Inspection(found.scheme, State("normal"), terms.get("severity") == "reduced", 5000)
    for number in range(lots):
        resumed = inspection.state.severity == "discontinued"
        size = found.scheme.sampling(5000, "tightened" if resumed else inspection.state.severity).sample_size
        while len(inspection.lots) == number or inspection.lots[-1].verdict == "continue":
            count = random.poisson(size * rate) if found.scheme.defects else random.binomial(size, rate)
            inspection.take(Entry(str(number), None, size, count, resumed=resumed))
    assert all(lot.sample_as_due for lot in inspection.lots)
    shares = np.mean(
        [
            (lot.verdict == "accept", lot.plan.severity == "tightened", lot.plan.severity == "reduced")
            for lot in inspection.lots
        ],
        axis=0,
    )
    expected = found.long_run(rate)
    # Lots come in spells, so the standard errors are some three times those of independent lots.
    assert shares[0] == pytest.approx(expected.accepted, abs=0.012)
    assert shares[1:] == pytest.approx(expected[1:], abs=0.035)
    assert 0.15 < expected.tightened + expected.reduced < 0.85
