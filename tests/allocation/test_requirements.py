"""What the components must demonstrate."""

import math

import pytest
from scipy import stats

from acceptance.allocation.result import allocate


@pytest.mark.parametrize("target", [0.5, 0.95, 0.9999, 0.999999999])
def test_components_that_just_pass_keep_the_target_with_little_to_spare(target):
    system = [{"reliability": 0.9, "cost": 5}, {"mtbf": 800, "cost": 2, "standby": True}]
    found = allocate({"subsystem": system, "mission": 100, "target_reliability": target})
    valve, pump = found.requirements
    first, second = (1 - valve.bad) ** found.counts[0], stats.poisson.sf(found.counts[1] - 1, 100 / pump.bad)
    assert 0.9 * (1 - target) < first + second - first * second <= (1 - target) * (1 + 1e-6)
    assert valve.bad <= 0.9 <= valve.good
    assert pump.bad <= 800 <= pump.good
    assert pump.good >= 2 * pump.bad
    assert math.log(valve.bad) / math.log(valve.good) > 1.95


def test_without_a_target_each_component_in_use_must_show_what_was_assumed():
    choices = [{"name": "plain", "reliability": 0.912345, "cost": 1}, {"reliability": 0.5, "cost": 9}]
    (only,) = allocate(
        {"subsystem": [{"name": "Valve", "choices": choices}], "limits": {"cost": 3}}
    ).requirements
    assert (only.title, only.bad) == ("Valve: plain", 0.912345)
