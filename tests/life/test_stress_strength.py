import math

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from acceptance.errors import AcceptanceError
from acceptance.life.distributions.by_name import law
from acceptance.life.distributions.distribution import mixture
from acceptance.life.stress_strength import stress_strength


def close(value):
    return pytest.approx(value, rel=1e-11, abs=0)


def test_normal_and_lognormal_pairs_have_closed_forms():
    normal = stress_strength(law("normal", 300, 40), law("normal", 500, 30))
    assert (normal.failure_probability, normal.reliability_index) == close((3.167124183311998e-05, 4))
    assert normal.safety_factor == close(5 / 3)
    lognormal = stress_strength(law("lognormal", 5, 0.04), law("lognormal", 5.4, 0.03))
    assert lognormal.failure_probability == close(6.220960574271784e-16)
    assert normal.closed_form
    assert lognormal.closed_form


EXACT = {
    "exponential": (law("exponential", 1), law("exponential", 1e12), 1 / (1 + 1e12)),
    "weibull": (law("weibull", 20, 1), law("weibull", 20, 5), 1 / (1 + 5.0**20)),
    "weibull, unbounded density": (law("weibull", 0.3, 1), law("weibull", 0.3, 1e40), 1 / (1 + 1e12)),
    "gamma": (law("gamma", 9, 1), law("gamma", 50, 3), special.betainc(50, 9, 1 / 4)),
    "gamma, far tail": (law("gamma", 0.5, 1), law("gamma", 400, 1), special.betainc(400, 0.5, 1 / 2)),
    "narrow strength": (law("exponential", 10), law("normal", 280, 0.001), math.exp(-28 + 0.5e-8)),
    "narrow stress": (law("normal", 1, 1e-6), law("weibull", 2, 1e6), -math.expm1(-(1 + 1e-12) * 1e-12)),
    "uniform corners": (law("uniform", 0, 1), law("uniform", 1 - 2**-10, 2 - 2**-10), 2**-21),
    "no overlap": (law("uniform", 0, 1), law("uniform", 2, 3), 0),
    "truncated": (law("truncated-normal", 300, 4), law("normal", 340, 3), special.ndtr(-8)),
}


@pytest.mark.slow
@pytest.mark.parametrize(("stress", "strength", "chance"), EXACT.values(), ids=EXACT)
def test_integration_matches_exact_tails_both_ways_round(stress, strength, chance):
    result = stress_strength(stress, strength)
    assert not result.closed_form
    assert result.failure_probability == close(chance)
    assert stress_strength(strength, stress).reliability == close(chance)


def test_a_pair_with_no_closed_form_matches_mpmath():
    def integrand(x):
        return mpmath.npdf(mpmath.log(x), 5, 0.1) / x * -mpmath.expm1(-((x / 700) ** 20))

    with mpmath.workdps(30):
        chance = float(mpmath.quad(integrand, mpmath.linspace(40, 800, 20)))
    assert 1e-13 < chance < 1e-12
    assert stress_strength(law("lognormal", 5, 0.1), law("weibull", 20, 700)).failure_probability == close(
        chance
    )


def test_a_mixture_is_the_weighted_sum():
    stress = mixture([(0.99, law("exponential", 1)), (0.01, law("exponential", 50))])
    assert stress_strength(stress, law("exponential", 950)).failure_probability == close(
        0.99 / 951 + 0.01 / 20
    )


@pytest.mark.slow
@settings(max_examples=20)
@given(st.floats(0.2, 300), st.floats(0.2, 300), st.floats(-3, 3))
def test_any_two_gamma_laws(first, second, power):
    chance = special.betainc(second, first, 1 / (1 + 10**power))
    found = stress_strength(law("gamma", first, 1), law("gamma", second, 10**power)).failure_probability
    assert found == pytest.approx(chance, rel=1e-10, abs=1e-280)


def test_what_cannot_be_integrated_is_refused():
    with pytest.raises(AcceptanceError, match="too extreme"):
        stress_strength(law("gamma", 0.001, 1), law("gamma", 0.001, 2))
    with pytest.raises(AcceptanceError, match="continuous"):
        stress_strength(law("poisson", 2), law("normal", 5, 1))
