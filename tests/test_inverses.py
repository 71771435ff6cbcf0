import ast
import itertools
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, special, stats

import acceptance
from acceptance import inverses
from acceptance.life.data import LifeData

ROUND = [0.5, 1, 2, 3, 10, 100, 170, 171, 500, 999, 1000, 1001, 1024, 9091, 1e4, 33785, 1e5, 1e6, 1e9]
CHANCES = [1e-100, 1e-12, 1e-6, 0.001, 0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.999, 1 - 1e-9]
tails = pytest.mark.parametrize("upper", [False, True])


def sweep(*axes):
    """Every combination of the axes, and as many again at random within their ranges."""
    grid = np.array(list(itertools.product(*axes)), float).T
    spread = np.random.default_rng(1).uniform(0.5, 1, grid.shape)
    return np.hstack([grid, grid * spread])


def assert_inverts(roots, chances, upper, below, above, within=1e-9):
    """The smaller tail's chance lies between those of the floats just either side of each root."""
    assert not np.isnan(roots).any()
    step = 1e-13 * np.abs(roots) + 1e-300
    sides = np.array([roots - step, roots + step])
    reached = np.where((chances > 0.5) != upper, above(sides), below(sides))
    wanted = np.minimum(chances, 1 - chances)
    assert (reached.min(axis=0) <= wanted * (1 + within)).all()
    assert (reached.max(axis=0) >= wanted * (1 - within)).all()


@tails
def test_beta_sweep(upper):
    chances, a, b = sweep(CHANCES, ROUND, ROUND)
    roots, law = inverses.beta(chances, a, b, upper=upper), stats.beta(a, b)
    within = np.where(np.minimum(a, b) > 1e8, 1e-6, 1e-9)  # There scipy 1.15's forward function has 7 digits.
    assert_inverts(roots, chances, upper, law.cdf, lambda x: special.betaincc(a, b, x.clip(0, 1)), within)


@tails
@pytest.mark.parametrize(
    ("inverse", "family"),
    [(inverses.gamma, stats.gamma), (inverses.chi_squared, stats.chi2), (inverses.student_t, stats.t)],
)
def test_sweep_of_one_parameter(inverse, family, upper):
    chances, parameter = sweep(CHANCES[1:] if family is stats.t else CHANCES, ROUND)
    law = family(parameter)
    assert_inverts(inverse(chances, parameter, upper=upper), chances, upper, law.cdf, law.sf)


@tails
def test_normal_sweep(upper):
    (chances,) = sweep([1e-300, *CHANCES])
    below = np.vectorize(lambda z: math.erfc(-z / math.sqrt(2)) / 2)
    assert_inverts(inverses.normal(chances, upper=upper), chances, upper, below, lambda z: below(-z))


@pytest.mark.slow
@tails
def test_noncentral_t_sweep_against_quadrature(upper):
    """P(T ≤ t) = E[Φ(t·S − δ)], where S² is a chi-squared variable over its degrees of freedom."""
    chances, freedom, z = sweep(
        [1e-9, 0.001, 0.1, 0.5, 0.95], [2, 9, 100, 1000, 2000, 1e5], [-1, 0, 1.645, 4.75]
    )
    shift = z * np.sqrt(freedom + 1)
    roots = inverses.noncentral_t(chances, freedom, shift, upper=upper)
    depths = np.geomspace(1e-25, 0.5, 26)[:, None]
    edges = np.sqrt(
        np.vstack([stats.chi2.ppf(depths, freedom), stats.chi2.isf(depths[::-1] / 2, freedom)]) / freedom
    )

    def integrand(s, t, df, nc):
        return (
            special.ndtr((nc - t * s) if upper else (t * s - nc))
            * stats.chi2.pdf(df * s * s, df)
            * 2
            * df
            * s
        )

    panels = integrate.tanhsinh(integrand, edges[:-1], edges[1:], args=(roots, freedom, shift), maxlevel=4)
    assert panels.integral.sum(axis=0) == pytest.approx(chances, rel=1e-5, abs=0)


def test_the_noncentral_t_has_a_chance_in_its_far_tails():
    freedom, shift, t = sweep([1, 10, 1000], [-40, 8, 40], [-1e300, -1e4, -30, -1, 1, 30, 1e4, 1e300])
    chances = inverses.noncentral_t_cdf(freedom, shift, t)
    assert ((chances >= 0) & (chances <= 1)).all()
    assert (chances[(shift > 20) & (t < 0)] < 1e-13).all()
    assert (chances[(shift < -20) & (t > 0)] > 1 - 1e-13).all()


@tails
@pytest.mark.parametrize("wrong", [math.nan, math.inf, 0.0, -3.0, 6.7])
def test_a_wrong_guess_is_repaired(monkeypatch, wrong, upper):
    for name in ("gammaincinv", "gammainccinv", "stdtrit"):
        monkeypatch.setattr(special, name, lambda _, chance: np.full_like(chance, wrong))
    below = 0.9 if upper else 0.1
    assert inverses.gamma(0.1, 1, upper=upper) == pytest.approx(-math.log1p(-below), rel=1e-14)
    assert inverses.student_t(0.1, 1, upper=upper) == pytest.approx(
        math.tan(math.pi * (below - 0.5)), rel=1e-13
    )


def test_the_poisson_mean_is_the_gamma_quantile():
    for chance, count in itertools.product([1e-6, 0.01, 0.1, 0.5, 0.9, 0.99], [0, 1, 2, 14, 170, 999, 3000]):
        expected = inverses.gamma(chance, count + 1, upper=True)
        assert inverses.poisson_mean(chance, count) == pytest.approx(
            expected, rel=1e-13 if chance <= 0.5 else 1e-11
        )


def test_a_frozen_distribution_is_checked_too():
    life, counts = stats.expon(scale=100), stats.binom(10, 0.5)
    life.ppf = life.isf = counts.ppf = np.ones_like
    assert inverses.quantile(life, 0.1, upper=True) == pytest.approx(100 * math.log(10), rel=1e-14)
    assert list(inverses.quantile(counts, [0.5 / 1024, 55 / 1024, 57 / 1024])) == [0, 2, 3]


def test_ends_shapes_and_impossible_arguments():
    assert list(inverses.beta([0, 1], 2, 3)) == [0, 1]
    assert list(inverses.gamma([0, 1], 2, upper=True)) == [math.inf, 0]
    assert type(inverses.normal(0.3)) is float
    assert inverses.beta([[0.1], [0.9]], [1, 2, 3], 4).shape == (2, 3)
    assert np.isnan([inverses.beta(0.1, -1, 2), inverses.normal(1.5), inverses.gamma(math.nan, 2)]).all()


def test_999_failures_claim_no_more_than_their_neighbours():
    shown = [
        acceptance.demonstrate(units=units, failures=999, confidence=0.9).reliability
        for units in (34783, 34784)
    ]
    assert shown == pytest.approx([0.97009, 0.97009], abs=1e-5)
    assert stats.binom.cdf(999, 34784, 1 - shown[1]) == pytest.approx(0.1, abs=1e-3)


def test_a_life_table_of_999_failures_has_the_binomial_bounds():
    table = acceptance.life_table(LifeData.from_intervals([0, 10], [10, None], [999, 9091]))
    lower = table.to_dict()["rows"][0]["lower"]
    assert lower == pytest.approx(0.896, abs=5e-4)
    assert stats.binom.cdf(999, 10090, 1 - lower) == pytest.approx(0.05, rel=1e-6)


@pytest.mark.slow
def test_no_other_module_calls_an_inverse_of_scipy():
    inverse = re.compile(
        r"ppf|isf|i(log)?c?cdf|inv_cdf|(beta|gamma)incc?inv|erfc?inv|ndtri_exp|[a-z]*dtri[a-z]*"
    )
    package = Path(acceptance.__file__).parent
    # A mirrored distribution's ppf is installed there as an isf, which `inverses.quantile` then checks.
    exempt = {package / "inverses.py", package / "life" / "distributions" / "by_name.py"}
    found = [
        f"{path.relative_to(package)}:{node.lineno}"
        for path in set(package.rglob("*.py")) - exempt
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute | ast.alias)
        and inverse.fullmatch(node.attr if isinstance(node, ast.Attribute) else node.name)
    ]
    assert not found, "Use acceptance.inverses."
