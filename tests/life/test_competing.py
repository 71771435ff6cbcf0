import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from acceptance.errors import AcceptanceError
from acceptance.life import competing_proof as proof
from acceptance.life.competing import competing_risks
from acceptance.life.data import LifeData


def by_interval(counts, survivors, withdrawn=0):
    """Causes A and B in unit intervals. The withdrawn leave at the end of the first."""
    records = [
        (i, i + 1, d, cause) for i, row in enumerate(counts) for d, cause in zip(row, "AB", strict=True)
    ]
    lower, upper, count, cause = zip(
        *records, (1, None, withdrawn, ""), (len(counts), None, survivors, ""), strict=True
    )
    return competing_risks(LifeData.from_intervals(lower, upper, count, cause=cause))


def test_sympy_bears_out_every_claim():
    assert list(proof.derive().claims().values()) == [True] * 5


def test_the_papers_equation_18_lacks_a_factor_q():
    derived, q = proof.derive(), proof.Q
    printed = q / proof.n * (1 / (proof.P + q) - 1)
    assert ((derived.variance - derived.cramer_rao_others_known) / printed).cancel() == q


def test_a_wrong_formula_is_not_borne_out():
    right = proof.derive()
    wrong = proof.Derivation(right.mean, right.variance, right.cramer_rao_others_known, right.cramer_rao)
    assert list(wrong.claims().values()) == [True, True, False, False, False]


def test_the_figures_are_the_derived_formulas():
    cause, derived = by_interval([(10, 5), (17, 9)], 59).causes[0], proof.derive()
    point = {proof.n: 85, proof.Q: Fraction(17, 85), proof.others: Fraction(9, 85)}
    assert cause.probability == pytest.approx([0.1, 0.2])
    for name in ("variance", "cramer_rao", "cramer_rao_others_known"):
        assert getattr(cause, name)[1] == pytest.approx(float(getattr(derived, name).subs(point)))


def test_the_true_variance_in_a_later_interval_by_enumeration():
    """It is Q(1 − Q)·E[1/n], above the bound at the mean n, and the estimate is still unbiased."""
    units, survival, q = 8, 0.9, 0.2
    outcomes = [(n, d) for n, d in itertools.product(range(1, units + 1), range(units + 1)) if d <= n]
    weights = [stats.binom.pmf(n, units, survival) * stats.binom.pmf(d, n, q) for n, d in outcomes]
    estimates = []
    for n, d in outcomes:
        causes = by_interval([(0, units - n), (d, 0)], n - d).causes if d else ()
        estimates.append(sum(cause.probability[1] for cause in causes if cause.name == "A"))
    variance = np.average((np.array(estimates) - q) ** 2, weights=weights)
    assert np.average(estimates, weights=weights) == pytest.approx(q)
    assert variance == pytest.approx(q * (1 - q) * np.average([1 / n for n, _ in outcomes], weights=weights))
    assert variance > q * (1 - q) / (units * survival)


def test_with_no_withdrawals_incidence_is_a_binomial_share():
    cause = by_interval([(10, 5), (17, 9), (30, 29)], 0).causes[0]
    shares = np.array([0.1, 0.27, 0.57])
    assert cause.incidence == pytest.approx(shares)
    assert cause.standard_error == pytest.approx(np.sqrt(shares * (1 - shares) / 100))
    assert (cause.lower[1], cause.upper[1]) == pytest.approx(stats.binomtest(27, 100).proportion_ci(0.9))


def test_incidences_and_reliability_add_up_to_one():
    risks = by_interval([(10, 5), (12, 9)], 39, withdrawn=25)
    assert risks.causes[0].incidence == pytest.approx([0.1, 0.1 + 0.85 * 12 / 60])
    assert sum(cause.incidence for cause in risks.causes) + risks.reliability == pytest.approx([1, 1])


@pytest.mark.slow
def test_single_times_agree_with_a_simulation_of_two_constant_rates():
    random, found = np.random.default_rng(5), []
    for _ in range(400):
        a, b, seen = (
            random.exponential(1, 80),
            random.exponential(2, 80),
            np.minimum(random.uniform(0, 2, 80), 1),
        )
        life, failed = np.minimum(a, b), np.minimum(a, b) < seen
        data = LifeData.from_times(life[failed], seen[~failed], cause=np.where(a < b, "A", "B")[failed])
        (cause,) = (each for each in competing_risks(data).causes if each.name == "A")
        found.append((cause.incidence[-1], cause.standard_error[-1]))
    incidence, error = np.transpose(found)
    assert incidence.mean() == pytest.approx(2 / 3 * (1 - np.exp(-1.5)), abs=0.01)
    assert error.mean() == pytest.approx(incidence.std(), rel=0.1)


def test_case_and_spacing_make_no_new_cause():
    risks = competing_risks(LifeData.from_times([1, 2, 3], cause=["Oil seal", " oil  SEAL", "Shaft"]))
    assert [(cause.name, cause.failures.sum()) for cause in risks.causes] == [("Oil seal", 2), ("Shaft", 1)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (LifeData.from_times([1, 2]), "no causes"),
        (LifeData.from_times([1, 2], cause=["A", " "]), "record 2: this failure has no cause"),
        (LifeData.from_times([], [5], cause=[]), "nothing failed"),
        (LifeData.from_times(range(1, 52), cause=map(str, range(51))), "limit is 50"),
    ],
)
def test_data_without_usable_causes_are_refused(data, message):
    with pytest.raises(AcceptanceError, match=message):
        competing_risks(data)
