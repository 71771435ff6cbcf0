"""Looking ahead may refuse or shorten a search, and must never change its answer."""

import math
import random

import pytest

from acceptance import AcceptanceError, allocate
from acceptance.allocation.exact import dynamic_program, forecast, knapsack
from acceptance.allocation.exact.work_limit import MAX_EFFORT, Effort

RESOURCES = ("cost", "weight", "volume", "power")


def close_choices(size, seed, target=None):
    """Hard, since each choice buys about as much reliability for its resources as any other."""
    draw = random.Random(seed)

    def choice():
        reliability, shares = round(draw.uniform(0.8, 0.99), 3), [draw.uniform(1, 3) for _ in RESOURCES]
        amounts = (round(-8 * math.log(1 - reliability) * share / sum(shares), 2) for share in shares)
        return {"reliability": reliability, **dict(zip(RESOURCES, amounts, strict=True))}

    keys = {
        "subsystem": [{"choices": [choice() for _ in range(3)]} for _ in range(size)],
        "max_per_subsystem": 8,
    }
    if target:
        return keys | {"target_reliability": target, "limits": dict.fromkeys(RESOURCES[1:], 11 * size)}
    return keys | {"limits": dict.fromkeys(RESOURCES, 11 * size)}


@pytest.fixture
def beams(monkeypatch):
    """The outlook of every beam that is run."""
    seen, outlook = [], forecast.Beam.outlook
    monkeypatch.setattr(forecast.Beam, "outlook", lambda *a, **k: seen.append(outlook(*a, **k)) or seen[-1])
    return seen


def in_miniature(monkeypatch, hopeless):
    monkeypatch.setattr(knapsack, "_SLOW", 500)
    monkeypatch.setattr(forecast, "_HOPELESS", dict.fromkeys((12, 40), hopeless))
    for module in (forecast, knapsack):
        monkeypatch.setattr(module, "WIDTHS", (12, 40))


@pytest.mark.slow
@pytest.mark.parametrize("target", [None, 0.9])
@pytest.mark.parametrize("seed", range(1, 4))
def test_a_search_in_parts_under_a_forecast_ceiling_finds_the_same_optimum(monkeypatch, beams, seed, target):
    system = close_choices(12, seed, target)
    monkeypatch.setattr(knapsack, "_SLOW", math.inf)
    plain = allocate(system)
    assert not beams
    in_miniature(monkeypatch, math.inf)
    monkeypatch.setattr(dynamic_program, "MAX_CROWD", 200)
    ahead = allocate(system)
    assert (ahead.design.reliability, ahead.cost) == (plain.design.reliability, plain.cost)
    assert "in reach" in beams


def test_patience_overrules_the_forecast(monkeypatch, beams):
    system = close_choices(14, 1)
    plain = allocate(system)
    in_miniature(monkeypatch, 1)
    with pytest.raises(AcceptanceError, match="--patient"):
        allocate(system)
    assert allocate(system, patient=True).design == plain.design
    assert beams.count("hopeless") == 2


@pytest.mark.slow
def test_a_hopeless_system_is_refused_on_a_small_share_of_the_work(monkeypatch):
    work, spend = [], Effort.spend
    monkeypatch.setattr(Effort, "spend", lambda self, amount: work.append(amount) or spend(self, amount))
    with pytest.raises(AcceptanceError, match="That is a forecast"):
        allocate(close_choices(120, 3))
    assert sum(work) < MAX_EFFORT / 5
