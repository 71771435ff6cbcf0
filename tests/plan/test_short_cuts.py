"""What stands in for scipy, or for a second pass of the evaluator, gives what they give."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, stats

from acceptance import Requirement, design_plan
from acceptance.plan.assess import longest
from acceptance.plan.evaluator import outcomes
from acceptance.plan.models import Binomial, Poisson, law_at_rate

UNITS = {"p_good": 0.05, "p_bad": 0.15, "alpha": 0.05, "beta": 0.1}
HOURS = {"mtbf_good": 2000, "mtbf_bad": 1000, "alpha": 0.1, "beta": 0.1}
each_model = pytest.mark.parametrize(
    "keys",
    [UNITS, HOURS, UNITS | {"batch": 12}, UNITS | {"lot": 400}, HOURS | {"inspect_every": 168, "rigs": 8}],
)


@pytest.mark.slow
@each_model
def test_weighing_anew_is_a_second_pass(keys):
    requirement = Requirement(**keys)
    boundary, bad = design_plan(requirement, kind="wald").boundary, requirement.rate(requirement.bad)
    for first in (bad, 5 * bad, 1000 * bad):
        ends = outcomes(boundary, law_at_rate(requirement, first))
        for law in (law_at_rate(requirement, share * bad) for share in (0, 1e-6, 0.3, 1, 2)):
            for figure in ("accept", "reject", "length"):
                expected = getattr(outcomes(boundary, law), figure)
                assert getattr(ends.under(law), figure) == pytest.approx(expected, rel=1e-11, abs=1e-18)


@pytest.mark.parametrize("kind", ["single-stage", "two-stage", "wald"])
@pytest.mark.parametrize("keys", [UNITS, HOURS, HOURS | {"batch": 5000}])
def test_the_slowest_quality_is_the_one_that_scipy_finds(keys, kind):
    requirement = Requirement(**keys)
    boundary, bad = design_plan(requirement, kind=kind).boundary, requirement.rate(requirement.bad)
    found = optimize.minimize_scalar(
        lambda share: -outcomes(boundary, law_at_rate(requirement, share * bad)).length,
        bounds=(0, 2),
        options={"xatol": 1e-9},
    )
    assert longest(requirement, boundary)[1] == pytest.approx(-found.fun, rel=1e-7)


def test_the_laws_have_the_probabilities_of_scipy():
    counts = np.array([0, 1, 5, 64, 8190, 8191, 10_000])
    for mean in (0.0, 0.5, 3.0, 9000.0):
        assert Poisson(mean / 4).probability(4.0, counts) == pytest.approx(
            stats.poisson.pmf(counts, mean), rel=1e-9
        )
    for p in (0.0, 0.3, 0.9, 1.0):
        for units in (5, 10_000):
            expected = stats.binom.pmf(counts, units, p)
            assert Binomial(p).probability(units, counts) == pytest.approx(expected, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("quality", ["--mtbf-good 2000 --mtbf-bad 1000", "--p-good 0.05 --p-bad 0.15"])
def test_a_plan_from_flags_loads_no_slow_library(quality):
    words = f"-X importtime -m acceptance plan --alpha 0.1 --beta 0.1 {quality}".split()
    loaded = subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True).stderr
    assert "numpy" in loaded
    assert not [name for name in ("scipy.special", "scipy.optimize", "pydantic") if name in loaded]
