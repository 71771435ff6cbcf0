"""The keys of a system, and what is said about wrong ones."""

import pytest

from acceptance.allocation.spec import parse_system
from acceptance.errors import AcceptanceError

PUMP = {"name": "Pump", "reliability": 0.9, "cost": 1}
CHOICE = {"reliability": 0.9, "cost": 1}


def system(*subsystems, **keys):
    return {"subsystem": list(subsystems), "target_reliability": 0.99, **keys}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"subsystem": [PUMP]}, "nothing to aim for"),
        (system(), r"start each with \[\[subsystem\]\]"),
        (system(subsystem=PUMP), r"start each with \[\[subsystem\]\]"),
        (system(PUMP, subsystems=[]), "Did you mean subsystem"),
        (system(PUMP, budget=40), "Did you mean limits.cost"),
        (system(PUMP, target=0.9), "Did you mean target_reliability"),
        (system({**PUMP, "spares": 2}), "Did you mean max_count"),
        (system(PUMP, format=2), "Upgrade"),
        (system(PUMP, target_reliability=99), "Write 99% or 0.99"),
        (system(PUMP, target_reliability=1), "below 1"),
        (system(PUMP, limits=130), "limits must be a table"),
        (system(PUMP, limits={"cots": 1}), "limits.cots: .* Did you mean cost"),
        (system(PUMP, limits={"cost": -1}), "limits.cost is -1"),
        (system(PUMP, limits={"max_per_subsystem": 3}), "Move it to the top"),
        (system(PUMP, limits={"title": "Skid"}), "Move it to the top"),
        (system(PUMP, limits=dict.fromkeys("abcde", 1)), "at most 4"),
        (system(*[PUMP] * 501), "the most is 500"),
        (system({**PUMP, **dict.fromkeys("abcdefgh", 1)}), "9 resources"),
        (system({"choices": [CHOICE] * 13}), "the most is 12"),
        (system(PUMP, max_per_subsystem=10**9), "at most 500 units"),
        (system({**PUMP, "cost": float("nan")}), r"subsystem 1 \(Pump\): cost is nan"),
        (system({**PUMP, "cost": True}), "cost is True"),
        (system({**PUMP, "cost": "$5"}), "not a number"),
        (system({**PUMP, "reliability": 1e-9}), "all but never survives"),
        (system({**PUMP, "mtbf": 100}), "reliability and mtbf"),
        (system({"cost": 1}), "no reliability"),
        (system({"reliability": 0.9}), "no cost"),
        (system({"mtbf": 100, "cost": 1}), "needs a mission time"),
        (system({"failure_rate": 100, "cost": 1}, mission=10), "unit of time"),
        (system({"relaibility": 0.9, "cost": 1}), "Did you mean reliability"),
        (system({**PUMP, "max_cuont": 3}), "Did you mean max_count"),
        (system({**PUMP, "max": 3}), "Did you mean max_count"),
        (system({**PUMP, "k": 2}), "Did you mean needed"),
        (system({**PUMP, "switch": 0.9}), "Did you mean switch_reliability"),
        (system({**PUMP, "type": "standby"}), "a resource is a number"),
        (system({**PUMP, "target_reliability": 0.9}), "Move it to the top"),
        (
            system({**PUMP, "weight": 2}, {**CHOICE, "wieght": 2}),
            "has no wieght, a resource that Subsystem 2 names",
        ),
        (system({**PUMP, "needed": 3, "min_count": 2}), "3 units are needed"),
        (system({**PUMP, "needed": 3}, max_per_subsystem=2), "at least 3 units and at most 2"),
        (system({**PUMP, "switch_reliability": 0.9}), "Add standby = true"),
        (system({**PUMP, "standby": "yes"}), "true or false"),
        (system({**PUMP, "choices": [CHOICE]}), "inside each choice"),
        (
            system({"choices": [CHOICE, {**CHOICE, "max_count": 2}]}),
            "choice 2: max_count is in the wrong place",
        ),
        (system({"choices": [CHOICE] * 2, "standby": True, "needed": 2}), "Add mixing = false"),
        (system({**PUMP, " ": 7}), "name of a resource must be text"),
        (system({**PUMP, "name": 7}), "name must be text"),
    ],
)
def test_a_fault_is_named_with_its_remedy(keys, message):
    with pytest.raises(AcceptanceError, match=message):
        parse_system(keys)


def test_a_subsystem_overrides_what_the_system_sets():
    timed = {"choices": [{"mtbf": 100, "cost": 1}] * 2}
    own = {**timed, "mission": 50, "max_count": 9, "mixing": True}
    first, second = parse_system(system(timed, own, mission=10, max_per_subsystem=3, mixing=False)).subsystems
    assert (float(first.choices[0].hazard), first.max_count, first.mixing) == (0.1, 3, False)
    assert (float(second.choices[0].hazard), second.max_count, second.mixing) == (0.5, 9, True)


@pytest.mark.parametrize(
    "name", ["mass", "volume", "power", "weight", "cooling", "slots", "emissions", "units"]
)
def test_a_limited_resource_may_have_any_name(name):
    assert parse_system(system({**PUMP, name: 1}, limits={name: 9})).resources == ("cost", name)
