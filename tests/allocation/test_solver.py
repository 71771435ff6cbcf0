"""The whole-number optimum, against brute force in fractions and against published optima."""

import json
import random
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance.allocation.exact import bounds, dynamic_program, solver, subsystem_mixes
from acceptance.allocation.exact.dominance import unbeaten
from acceptance.allocation.result import allocate
from acceptance.errors import AcceptanceError
from tests.common import FOUR_STAGES


def exactly(number):
    return Fraction(str(number))


def ways(subsystem):
    """Every (reliability, cost, weight) of a subsystem, from the states of its single units."""
    choices, needed = subsystem["choices"], subsystem.get("needed", 1)
    for mix in product(range(subsystem["max_count"] + 1), repeat=len(choices)):
        mixed = sum(count > 0 for count in mix) > 1
        if not subsystem.get("min_count", needed) <= sum(mix) <= subsystem["max_count"]:
            continue
        if mixed and not subsystem.get("mixing", True):
            continue
        units = [choice for choice, count in zip(choices, mix, strict=True) for _ in range(count)]
        chances = [exactly(unit["reliability"]) for unit in units]
        reliability = sum(
            prod(r if up else 1 - r for r, up in zip(chances, state, strict=True))
            for state in product((0, 1), repeat=len(units))
            if sum(state) >= needed
        )
        yield reliability, *(sum(exactly(unit[name]) for unit in units) for name in ("cost", "weight"))


def every_design(subsystems):
    designs = {(1, 0, 0)}
    for subsystem in subsystems:
        options = set(ways(subsystem))
        designs = {(r * s, c + d, w + x) for r, c, w in designs for s, d, x in options}
    return sorted(designs, key=lambda design: (*map(float, design), design))


def brute_force(designs, limits, target):
    """The (reliability, cost) of the optimum, or None."""
    cost, weight = (exactly(limits.get(name, 10**30)) for name in ("cost", "weight"))
    least = exactly(target or 0)
    fits = [(r, c) for r, c, w in designs if c <= cost and w <= weight and r >= least]
    return min(fits, key=lambda d: (d[1], -d[0]) if target else (-d[0], d[1]), default=None)


def solved(subsystems, limits, target):
    keys = {"subsystem": subsystems, "limits": limits} | ({"target_reliability": target} if target else {})
    try:
        design = allocate(keys).design
    except AcceptanceError as error:
        if "cannot be reached" in str(error) or "no design fits" in str(error):
            return None
        raise
    assert all(design.totals[name] <= exactly(most) for name, most in limits.items())
    return Fraction(design.reliability), Fraction(design.cost)


# Few distinct values, so that ties are common; and some that floats cannot add or tell apart.
RELIABILITIES = st.sampled_from([0.3, 0.5, 0.75, 0.9, 0.9000000000000001, 0.99, 0.999, 0.99999, 0.999999999])
AMOUNTS = st.sampled_from([0, 0.1, 0.2, 0.3, 1, 2, 3, 7.25, 1 / 3, 1000, 1e-9])
CHOICES = st.fixed_dictionaries({"reliability": RELIABILITIES, "cost": AMOUNTS, "weight": AMOUNTS})


@st.composite
def subsystems(draw):
    most = draw(st.integers(1, 4))
    needed = draw(st.integers(1, min(2, most)))
    return {
        "choices": draw(st.lists(CHOICES, min_size=1, max_size=3 if most < 3 else 2)),
        "mixing": draw(st.booleans()),
        "needed": needed,
        "min_count": draw(st.integers(needed, min(most, needed + 1))),
        "max_count": most,
    }


@pytest.mark.slow
@pytest.mark.parametrize("direction", ["budget", "target"])
@settings(max_examples=150)
@given(st.lists(subsystems(), min_size=1, max_size=4), st.data())
def test_the_optimum_is_that_of_brute_force(direction, system, data):
    designs = every_design(system)
    # Limits and targets come from real designs, so they fall on a boundary or a rounding error off it.
    reliability, cost, weight = (data.draw(st.sampled_from(designs))[column] for column in range(3))
    names = data.draw(st.sets(st.sampled_from(["cost", "weight"]), min_size=direction == "budget"))
    limits = {name: float(most) for name, most in [("cost", cost), ("weight", weight)] if name in names}
    target = min(float(reliability), 1 - 1e-15) if direction == "target" else None
    assert solved(system, limits, target) == brute_force(designs, limits, target)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_every_shortcut_keeps_the_optimum(monkeypatch, seed):
    """Thinning, tightening, branching and open mixes are for large systems: force them on small ones."""
    monkeypatch.setattr(dynamic_program, "_WORTH_THINNING", 0)
    monkeypatch.setattr(subsystem_mixes, "_WORTH_THINNING", 0)
    monkeypatch.setattr(bounds, "_WORTH_TIGHTENING", 4)
    monkeypatch.setattr(solver, "_FIRST_FLOOR", solver.Decimal("0.09"))
    draw = random.Random(seed)

    def choice():
        amounts = {name: draw.randint(1, 5) * draw.choice([1, 1, 10]) for name in ("cost", "weight")}
        return {"reliability": draw.choice([0.7, 0.8, 0.9, 0.9000000000000001, 0.96]), **amounts}

    system = [{"choices": [choice(), choice()], "max_count": 3} for _ in range(3)]
    system += [system[0], {"choices": [choice()], "max_count": 3}]
    designs = every_design(system)
    for reliability, cost, weight in draw.sample(designs, 3):
        for limits, target in [
            ({"cost": int(cost), "weight": int(weight)}, None),
            ({"weight": int(weight)}, float(reliability)),
        ]:
            best = brute_force(designs, limits, target)
            for crowd in (12, 100_000):
                monkeypatch.setattr(dynamic_program, "MAX_CROWD", crowd)
                assert solved(system, limits, target) == best


@pytest.mark.parametrize("seed", range(3))
def test_sixty_subsystems_against_a_plain_table_of_every_budget(seed):
    draw = random.Random(seed)
    units = [(draw.randint(70, 98) / 100, draw.randint(1, 4), draw.randint(1, 4)) for _ in range(60)]
    best = np.zeros((401, 381))
    for reliability, cost, weight in units:
        before, best = best, np.zeros_like(best) + np.inf
        for count in range(1, 6):
            c, w = count * cost, count * weight
            best[c:, w:] = np.minimum(
                best[c:, w:], before[:-c, :-w] - np.log1p(-((1 - reliability) ** count))
            )
    system = {
        "subsystem": [{"reliability": r, "cost": c, "weight": w} for r, c, w in units],
        "max_per_subsystem": 5,
    }
    found = allocate({**system, "limits": {"cost": 400, "weight": 380}})
    assert found.reliability == pytest.approx(np.exp(-best[400, 380]), rel=1e-12)
    target = round(float(np.exp(-best[350, 380])), 3)
    found = allocate({**system, "limits": {"weight": 380}, "target_reliability": target})
    assert found.cost == np.argmax(np.exp(-best[:, 380]) >= target)


def test_the_check_example():
    cheapest = allocate({"subsystem": FOUR_STAGES, "target_reliability": 0.99})
    assert (cheapest.counts, cheapest.cost, round(cheapest.reliability, 6)) == ((3, 4, 2, 5), 53, 0.992490)
    best = allocate({"subsystem": FOUR_STAGES, "limits": {"cost": 45}})
    assert (best.counts, best.cost, round(best.reliability, 6)) == ((2, 3, 2, 5), 45, 0.977244)


@pytest.mark.slow
def test_the_published_optima_of_fyffe_hines_and_lee(reference):
    fyffe = json.loads((reference / "fyffe.json").read_text())

    def reliability(weight, **more):
        system = [{"choices": choices} for choices in fyffe["subsystems"]]
        limits = {"cost": fyffe["cost_limit"], "weight": int(weight)}
        return allocate({"subsystem": system, "limits": limits, "max_per_subsystem": 8, **more}).reliability

    found = {str(weight): reliability(weight) for weight in range(159, 192)}
    assert list(found.values()) == sorted(set(found.values()))
    assert {weight: round(found[weight], 6) for weight in fyffe["published_mixed"]} == fyffe[
        "published_mixed"
    ]
    assert round(reliability(170, mixing=False), 4) == fyffe["published_unmixed"]["170"]


def test_decimal_costs_add_up_exactly():
    system = [{"reliability": 0.9, "cost": 0.1}, {"reliability": 0.9, "cost": 0.2}]
    assert allocate({"subsystem": system, "limits": {"cost": 0.3}}).cost == 0.3
    assert allocate({"subsystem": system, "limits": {"cost": 0.39999999999999}}).counts == (1, 1)
    assert allocate({"subsystem": system, "limits": {"cost": 0.4}}).counts == (2, 1)


@pytest.mark.parametrize(
    ("target", "count"), [(0.999999999, 9), (0.9999999990000001, 10), ("99.9999999%", 9)]
)
def test_a_target_met_exactly_is_met_and_one_missed_by_a_hair_is_missed(target, count):
    found = allocate({"subsystem": [{"reliability": 0.9, "cost": 1}], "target_reliability": target})
    assert (found.counts, found.unreliability) == ((count,), float(f"1e-{count}"))


def test_nine_nines_with_no_cap_on_the_counts():
    found = allocate({"subsystem": FOUR_STAGES, "target_reliability": 0.999999999})
    designs = [
        (sum(k * unit["cost"] for k, unit in zip(counts, FOUR_STAGES, strict=True)), counts)
        for counts in product(range(9, 13), range(13, 18), range(7, 11), range(18, 24))
        if prod(
            1 - (1 - exactly(unit["reliability"])) ** k for k, unit in zip(counts, FOUR_STAGES, strict=True)
        )
        >= exactly(0.999999999)
    ]
    assert (found.cost, found.counts) in designs
    assert found.cost == min(designs)[0]


def test_a_gain_far_below_a_floats_precision_is_still_taken():
    dear, cheap = {"reliability": 0.5, "cost": 1000}, {"reliability": 0.9, "cost": 1}
    assert allocate({"subsystem": [dear, dear, cheap, cheap], "limits": {"cost": 3050}}).counts[2:] == (
        25,
        25,
    )


def test_an_ample_budget_is_not_spent_on_nothing():
    assert allocate({"subsystem": [{"reliability": 0.999, "cost": 1}], "limits": {"cost": 1e9}}).counts == (
        11,
    )


def test_an_impossible_target_gives_the_best_that_can_be_reached():
    with pytest.raises(
        AcceptanceError, match=r"best is reliability 0\.97724\d .* cost of 45\.\n.* allow cost 53"
    ):
        allocate({"subsystem": FOUR_STAGES, "target_reliability": 0.99, "limits": {"cost": 45}})
    with pytest.raises(AcceptanceError, match=r"best is reliability 0\.862702 \(counts 2, 2, 2, 2\)"):
        allocate({"subsystem": FOUR_STAGES, "target_reliability": 0.99, "max_per_subsystem": 2})


def test_no_number_of_spares_makes_up_for_a_poor_switch():
    spares = {"reliability": 0.81, "cost": 1, "standby": True, "switch_reliability": 0.5}
    with pytest.raises(AcceptanceError, match=r"best is reliability 0\.(899999|900000)"):  # r^(1 − s)
        allocate({"subsystem": [spares], "target_reliability": 0.95})


def test_impossible_limits_give_the_least_that_would_do():
    with pytest.raises(
        AcceptanceError, match=r"cost limit of 17\. The least cost is 18, with reliability 0\.4788"
    ):
        allocate({"subsystem": FOUR_STAGES, "limits": {"cost": 17}})
    either = [{"reliability": 0.9, "cost": 1, "weight": 9}, {"reliability": 0.9, "cost": 9, "weight": 1}]
    with pytest.raises(AcceptanceError, match="least weight within the cost limit is 9"):
        allocate({"subsystem": [{"choices": either}], "limits": {"cost": 6, "weight": 6}})


def test_a_search_that_would_not_finish_is_refused(monkeypatch):
    monkeypatch.setattr(solver, "MAX_EFFORT", 3000)
    with pytest.raises(AcceptanceError, match="too many designs"):
        allocate({"subsystem": FOUR_STAGES * 5, "limits": {"cost": 251}})


def test_too_many_mixes_are_refused_before_any_is_listed():
    choices = [{"reliability": 0.9 + cost / 100, "cost": cost} for cost in range(1, 9)]
    with pytest.raises(AcceptanceError, match="Cells can be mixed in more than"):
        allocate(
            {"subsystem": [{"name": "Cells", "needed": 60, "choices": choices}], "limits": {"cost": 500}}
        )


@given(st.integers(0, 3), st.sampled_from([3, 1000]), st.integers(0, 100))
def test_only_beaten_rows_are_dropped(resources, amounts, seed):
    draw = np.random.default_rng(seed)
    uses, loss = draw.integers(amounts, size=(200, resources)), draw.integers(50, size=200).astype(float)
    beaten = ((uses[:, None] >= uses).all(axis=2) & (loss[:, None] > loss)).any(axis=1)
    dropped = ~unbeaten(uses, loss)
    assert not (dropped & ~beaten).any()
    assert dropped.sum() >= (1 if amounts == 3 or resources < 2 else 0.5) * beaten.sum()


def test_the_solver_loads_no_heavy_library():
    script = (
        "import sys; from acceptance.allocation.result import allocate;"
        f"allocate({{'subsystem': {FOUR_STAGES}, 'target_reliability': 0.99}}).frontier;"
        "print({'sympy', 'scipy.stats', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
