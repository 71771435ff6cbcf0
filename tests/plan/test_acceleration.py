import itertools
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import acceptance
from acceptance import AcceptanceError, Requirement, acceleration, demonstrate, design_plan
from acceptance.plan.evaluator import outcomes
from acceptance.plan.models import law_at
from acceptance.plan.sensitivity import risks_at
from acceptance.plan.weibull import shape_risks

OVEN = {"activation_energy": 0.7, "use_temperature": "55C", "test_temperature": "125C"}
VOLTS = {"exponent": 3, "use_stress": 10, "test_stress": 12}
MTBF = {"mtbf_good": 5e6, "mtbf_bad": 1e6, "alpha": 0.1, "beta": 0.1}
WEAR = {
    "reliability_good": 0.99,
    "reliability_bad": 0.92,
    "shape": 2,
    "mission": 1000,
    "alpha": 0.1,
    "beta": 0.1,
}
FOLDER = os.environ.get("ACCEPTANCE_REFERENCE")


@pytest.mark.parametrize("use", ["55C", "328.15K", "131F", "55 °C", "55c", "55 degC", "55℃", ["55C:100%"]])
def test_a_temperature_reads_the_same_on_every_scale(use):
    assert acceleration(**OVEN | {"use_temperature": use}).factor == pytest.approx(77.64538206, rel=1e-9)


@pytest.mark.skipif(not FOLDER, reason="needs the reference data")
def test_every_factor_of_the_reference():
    for case in json.loads(Path(FOLDER, "acceleration.json").read_text())["factors"]:
        keys = {key: case[key] for key in ("activation_energy", "exponent") if key in case}
        if "activation_energy" in case:
            use = (
                [f"{at}C:{hours}h" for at, hours in case["profile"]]
                if "profile" in case
                else f"{case['use']}C"
            )
            keys |= {"use_temperature": use, "test_temperature": f"{case['test']}C"}
        if "exponent" in case:
            keys |= {f"{side}_stress": case.get(f"{side}_humidity", case[side]) for side in ("use", "test")}
        found = acceleration(**keys, use_time=case.get("use_hours", case.get("use_cycles")))
        expected = case["factor"], case.get("test_hours", case.get("test_cycles")), case.get("equivalent_use")
        ours = found.factor, found.test_time or 0, found.equivalent_temperature or 0
        assert ours == pytest.approx([each or 0 for each in expected], rel=1e-8)


def test_two_profiles_go_together_and_one_mild_stress_is_allowed():
    both = acceleration(
        **OVEN | VOLTS | {"use_temperature": "55C:75%; 125C:25%", "use_stress": ["24:75%", "0:25%"]}
    )
    assert both.factor == pytest.approx(77.64538206 / 8 / 0.75)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"use_temperature": 55}, "no scale of temperature"),
        ({"use_temperature": "-300C"}, "absolute zero"),
        ({"test_temperature": "-460F"}, "absolute zero"),
        ({"test_temperature": "40C"}, "milder than use"),
        (VOLTS | {"use_stress": 60}, "milder than use"),
        ({"use_temperature": ["55C:60%", "85C:30%"]}, "add up to 90%"),
        ({"use_temperature": "55C:60%"}, "add up to 60%"),
        ({"use_temperature": ["55C", "85C"]}, "needs its share"),
        ({"test_temperature": None}, "test_temperature is missing"),
        ({"activation_energy": 67}, "kJ/mol"),
        ({"activation_energy_range": "0.8:0.6"}, "lower end first"),
        ({"activation_energy_range": "0.8:0.9"}, "outside its range"),
        ({"activation_energy_range": 0.8}, "two ends"),
        ({"acceleration_factor": 50}, "Keep one"),
        ({"use_temperature": "1K"}, "limit of 1e12"),
        (VOLTS | {"use_stress": "10V", "test_stress": "12kV"}, "differ in unit"),
        (VOLTS | {"use_stress": 0}, "always 0"),
        (
            VOLTS | {"use_stress": "1:50%; 2:50%", "use_temperature": "5C:10%; 9C:90%"},
            "which goes with which",
        ),
        ({"shape_range": "1:2"}, "belongs to the weibull"),
    ],
)
def test_bad_input_names_its_cause(keys, message):
    with pytest.raises(AcceptanceError, match=message):
        Requirement(**MTBF | OVEN | keys)


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.0005, 0.03), st.floats(130, 170), st.floats(6, 12))
def test_the_extreme_factors_enclose_a_grid_even_where_use_is_at_times_harsher(share, hot, volts):
    keys = {"use_temperature": [f"40C:{1 - share}", f"{hot}C:{share}"], "use_stress": volts}
    model = acceleration(**OVEN | VOLTS | keys, activation_energy_range=(0.2, 1), exponent_range=(2, 4)).model
    grid = [
        model.factor_with(activation_energy=energy, exponent=exponent)
        for energy, exponent in itertools.product(np.linspace(0.2, 1, 81), (2, 3, 4))
    ]
    assert model.extremes[0] == pytest.approx(min(grid), rel=1e-12)
    assert max(grid) * (1 - 1e-12) <= model.extremes[1] <= max(grid) * 1.001


def test_a_model_gives_the_plan_of_its_factor_and_shows_a_wrong_constant(run_json):
    flags = [part for key, value in (MTBF | OVEN).items() for part in (f"--{key.replace('_', '-')}", value)]
    printed = run_json("plan", *flags, "--kind", "single-stage")
    plain = design_plan(Requirement(**MTBF, acceleration_factor=77.64538206), kind="single-stage")
    assert (printed["format"], plain.to_dict()["format"], printed["max_length"]) == (2, 1, plain.max_length)
    low = printed["sensitivity"][0]
    mean = plain.max_length * acceleration(**OVEN | {"activation_energy": 0.6}).factor / 1e6
    passing = sum(math.exp(-mean) * mean**k / math.factorial(k) for k in range(plain.stages[0].reject))
    assert (low["value"], low["true_beta"]) == (0.6, pytest.approx(passing))


RANGES = {
    "optimal": MTBF | OVEN | {"activation_energy_range": (0.66, 0.74)},
    "wald": MTBF | OVEN | VOLTS | {"activation_energy_range": (0.68, 0.74), "exponent_range": (2.5, 4)},
    "two-stage": WEAR | {"acceleration_factor_range": (4, 5)},
    "single-stage": MTBF | {"acceleration_factor_range": (50, 90), "inspect_every": 168, "rigs": 40},
}


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "keys"), RANGES.items())
def test_a_plan_for_a_range_keeps_both_risks_on_a_fine_grid_and_wastes_none(kind, keys, tmp_path):
    requirement = Requirement(**keys)
    acceptance.write_plan(design_plan(requirement, kind=kind), path := tmp_path / "plan.json")
    plan, ranges = acceptance.read_plan(path), requirement.ranges
    known = {key: value for key, value in keys.items() if not key.endswith("_range")}
    risks = []
    for values in itertools.product(
        *(np.linspace(*ends, 101 if len(ranges) == 1 else 11) for ends in ranges.values())
    ):
        true = Requirement(**known | dict(zip(ranges, values, strict=True)))
        good, bad = (outcomes(plan.boundary, law_at(true, quality)) for quality in (true.good, true.bad))
        risks.append((good.reject, bad.accept))
    assert np.max(risks, axis=0) == pytest.approx((plan.true_alpha, plan.true_beta), rel=1e-7)
    assert plan.keeps_risks


def test_an_accept_over_a_range_has_bounds_that_hold_at_both_ends():
    plan = design_plan(Requirement(**MTBF, acceleration_factor_range=(50, 90)), kind="single-stage")
    bounds = plan.confidence_bounds(plan.decide(exposure=plan.max_length))
    assert bounds.lower == pytest.approx(50 * plan.max_length / math.log(10), rel=1e-6)


def test_a_range_that_is_too_wide_says_how_narrow_it_must_be():
    with pytest.raises(AcceptanceError, match="No plan keeps both risks") as refusal:
        design_plan(Requirement(**MTBF | OVEN, activation_energy_range=(0.5, 0.9)))
    widest, affordable = (text.split()[0].rstrip(".") for text in str(refusal.value).split("_range ")[2:])
    # The factors at its ends are almost as far apart as the two MTBFs.
    least, most = Requirement(**MTBF | OVEN, activation_energy_range=widest).factors
    assert 4.7 < most / least < 5
    known, ranged = (
        design_plan(Requirement(**MTBF | OVEN, activation_energy_range=ends), kind="single-stage").max_length
        for ends in (None, affordable)
    )
    assert 3 < ranged / known <= 4


@pytest.fixture(scope="module")
def shape_plan():
    return design_plan(Requirement(**WEAR, shape_range=(1.5, 2.5), acceleration_factor=2), kind="wald")


def test_a_plan_for_a_range_of_shapes_keeps_both_risks_on_a_fine_grid(shape_plan):
    plan = shape_plan
    for shape in np.linspace(1.5, 2.5, 101):
        bound, alike = (
            risks_at(plan.requirement, plan.boundary, 2, shape),
            shape_risks(plan, plan.requirement.rigs, shape),
        )
        assert alike.alpha <= bound.alpha * (1 + 1e-9) <= plan.true_alpha * (1 + 2e-9) <= 0.1
        assert alike.beta <= bound.beta * (1 + 1e-9) <= plan.true_beta * (1 + 2e-9) <= 0.1


@pytest.mark.parametrize("shape", [1.5, 2.5])
def test_simulated_units_of_another_shape_keep_the_risks(shape_plan, shape):
    plan, trials = shape_plan, 20_000
    units, most = plan.requirement.rigs, len(plan.boundary) - 1
    accept_at, reject_by = (
        np.array(plan.boundary.accept_at[:-1]),
        np.array([at or 0 for at in plan.boundary.reject_by[1:]]),
    )
    bounds = risks_at(plan.requirement, plan.boundary, 2, shape)
    for reliability, wrong, bound in ((0.99, False, bounds.alpha), (0.92, True, bounds.beta)):
        lives = (
            np.random.default_rng(1).weibull(shape, (trials, units))
            / (-math.log(reliability)) ** (1 / shape)
            / 2
        )
        first = np.sort(lives)[:, :most] ** 2
        exposure = first.cumsum(1) + first * (units - 1 - np.arange(most))
        accepts, rejects = exposure > accept_at, exposure <= reject_by
        accepted = accepts[np.arange(trials), (accepts | rejects).argmax(1)]
        assert 0.7 * bound < np.mean(accepted == wrong) < bound + 3 * math.sqrt(bound / trials)


def test_too_few_rigs_for_a_range_of_shapes_are_refused():
    with pytest.raises(AcceptanceError, match="Give more rigs"):
        design_plan(Requirement(**WEAR, shape_range=(1.9, 2.1), rigs=1))


@pytest.mark.slow
def test_a_comparison_over_a_range_verifies(tmp_path):
    comparison = acceptance.compare_plans(
        Requirement(**MTBF | {"mtbf_good": 1e7}, acceleration_factor_range=(50, 70))
    )
    assert [one.plan.keeps_risks for one in comparison.alternatives] == [True] * 4
    acceptance.write_report(comparison, tmp_path / "all.pdf")
    assert {check.status for check in acceptance.verify(tmp_path / "all.pdf").checks[:-1]} == {"pass"}


def test_a_flag_for_the_factor_replaces_the_stresses_of_a_spec(run_json):
    Path("spec.toml").write_text(
        "kind = 'single-stage'\n[requirement]\n" + "".join(f"{k} = {v!r}\n" for k, v in (MTBF | OVEN).items())
    )
    assert run_json("plan", "spec.toml")["requirement"]["acceleration_factor"] == 77.64538206
    assert "activation_energy" not in run_json("plan", "spec.toml", "--acceleration-factor", 9)["requirement"]


# By R: qchisq(confidence, 2 * failures + 2) / (2 * units * hours * factor) * 1e9.
@pytest.mark.parametrize(
    ("units", "hours", "failures", "factor", "confidence", "fit"),
    [
        (231, 1000, 0, 77.66, 0.6, 51.07682906),
        (231, 1000, 0, 77.66, 0.9, 128.3530883),
        (231, 1000, 1, 77.66, 0.6, 112.729884),
        (3000, 500, 3, 20, 0.9, 222.6927689),
    ],
)
def test_a_rate_in_fit_is_given_and_taken(units, hours, failures, factor, confidence, fit):
    keys = {"failures": failures, "acceleration_factor": factor, "confidence": confidence, "units": units}
    test = demonstrate(**keys, time=hours)
    assert test.fit == pytest.approx(fit, rel=1e-8)
    assert demonstrate(**keys, fit=fit).time == pytest.approx(hours, rel=1e-8)
    assert test.plan().true_beta == pytest.approx(1 - confidence, rel=1e-5)


def test_a_claim_shows_a_lower_and_a_higher_constant_and_holds_over_a_range():
    keys = {"units": 231, "time": 1000, "confidence": 0.6, **OVEN}
    assert [round(claim.fit) for claim in demonstrate(**keys).sensitivity] == [95, 27]
    assert round(demonstrate(**keys, activation_energy_range="0.6:0.8").fit) == 95
    longer = demonstrate(fit=50, units=231, confidence=0.6, **OVEN, activation_energy_range="0.6:0.8")
    assert longer.total_time / longer.known_total_time == pytest.approx(95.13 / 51.09, rel=1e-3)


@pytest.mark.parametrize(
    "goal", [{"life": 900}, {"mtbf": 900}, {"reliability": 0.9, "mission": 900}], ids=str
)
@pytest.mark.parametrize(("units", "failures"), [(3, 0), (4, 0), (60, 1)])
def test_a_claim_over_a_range_of_shapes_is_that_of_the_worst(goal, units, failures):
    keys = goal | {"units": units, "failures": failures, "confidence": 0.9, "acceleration_factor": 3}
    test = demonstrate(**keys, shape_range=(0.8, 6))
    longest = max(demonstrate(**keys, shape=shape).time for shape in np.linspace(0.8, 6, 53))
    assert longest * (1 - 1e-9) <= test.time <= longest * 1.001
    assert test.plan().true_beta == pytest.approx(0.1, rel=1e-4)
