"""A seeded spread of questions that are answered by a search. Each is a function and its arguments."""

import math
import random
from functools import partial

import acceptance
from acceptance import AcceptanceError, Requirement
from acceptance.files.catalog import read_catalog

OBJECTIVES = ("average", "average", "good", "bad", "worst")


def risks(draw):
    """Round, and often equal, as people give them. That is what makes ties."""
    return {key: draw.choice([0.01, 0.05, 0.1, 0.1, 0.1, 0.2, 0.3]) for key in ("alpha", "beta")}


def units(draw):
    bad = draw.choice([0.002, 0.02, 0.05, 0.1, 0.15, 0.3, 0.5])
    return {"p_good": round(bad / draw.choice([2, 2.5, 3, 4, 5, 10]), 5), "p_bad": bad}


def mirrored(draw):
    """Passes and failures change places, so every path has a twin that is just as likely."""
    good, risk = draw.choice([0.1, 0.2, 0.25, 0.3, 0.4]), draw.choice([0.01, 0.05, 0.1, 0.125])
    batch = draw.choice([None, None, 2, 5])
    return {"p_good": good, "p_bad": round(1 - good, 2), "alpha": risk, "beta": risk, "batch": batch}


def lot(draw):
    bad, size = draw.choice([0.05, 0.1, 0.2, 0.4]), draw.choice([20, 50, 100, 200, 500, 2000])
    return {"p_good": bad / draw.choice([2, 4, 5]), "p_bad": bad, "lot": size}


def rare(draw):
    bad, size = draw.choice([(1e-6, None), (1e-4, None), (1e-3, 10**5)])
    return {"p_good": bad / draw.choice([2, 5]), "p_bad": bad, "lot": size}


def hours(draw):
    return {"mtbf_good": draw.choice([1500, 2000, 2000, 2500, 3000, 5000]), "mtbf_bad": 1000}


def weibull(draw):
    good, bad = draw.choice([(0.98, 0.9), (0.99, 0.8), (0.95, 0.85), (0.99, 0.95)])
    return {"reliability_good": good, "reliability_bad": bad, "shape": 2, "mission": 100}


def batches(draw):
    keys = units(draw)
    return keys | {"batch": math.ceil(draw.choice([0.5, 1, 2, 4]) / keys["p_bad"])}


def batches_of_a_lot(draw):
    keys = lot(draw)
    return keys | {"batch": keys["lot"] // draw.choice([4, 10, 20])}


def timed_looks(draw):
    return hours(draw) | {"batch": draw.choice([500, 672, 1000, 1344, 2000, 5000])}


def inspections(draw):
    return hours(draw) | {"rigs": draw.choice([4, 8, 12, 20]), "inspect_every": draw.choice([72, 168, 336])}


def range_of_factors(draw):
    return hours(draw) | {"acceleration_factor": 10, "acceleration_factor_range": (9.5, 10.5)}


def range_of_shapes(draw):
    return weibull(draw) | {"shape_range": draw.choice([(1.8, 2.2), (1.5, 2.5)])}


def measured(draw):
    bad = draw.choice([0.1, 0.2, 0.3])
    keys = {"p_good": bad / draw.choice([5, 10, 20]), "p_bad": bad, "lower_limit": 40}
    return keys | draw.choice([{}, {"sigma": 2}, {"sigma": 2, "batch": 2}, {"upper_limit": 60}, {"batch": 5}])


COUNTED = (units, mirrored, lot, rare, hours, weibull, batches, batches_of_a_lot, timed_looks, inspections)
RANGES = (range_of_factors, range_of_shapes)


def any_counted(draw):
    return draw.choice(COUNTED + RANGES)(draw)


def extreme_risks(draw):
    return draw.choice(COUNTED)(draw) | {key: draw.choice([1e-6, 1e-3, 0.5]) for key in ("alpha", "beta")}


def design(*, kind="optimal", objective="average", max_length=None, textbook=False, **keys):
    options = {"kind": kind, "objective": objective, "max_length": max_length, "textbook": textbook}
    return acceptance.design_plan(Requirement(**keys), **options)


def plan(keys_of, draw, **options):
    return design, risks(draw) | keys_of(draw) | {"objective": draw.choice(OBJECTIVES)} | options


def plan_of_a_given_length(draw):
    """Some are too short, and the refusal names the shortest that works."""
    keys = risks(draw) | draw.choice(COUNTED)(draw)
    fixed = design(kind="single-stage", **keys).max_length
    return design, keys | {"max_length": math.ceil(fixed * draw.choice([0.9, 1, 1.2, 3]))}


def handbook(draw):
    name = draw.choice(read_catalog()).name
    return acceptance.handbook_plans, {"name": name, "mtbf_bad": draw.choice([1, 500, 1000, 8760])}


def lots(draw):
    keys = {"lot": draw.choice([8, 50, 500, 5000]), "aql": draw.choice([0.65, 2.5, 6.5, 10, 15, 100])}
    return acceptance.plan_lots, keys | {"kind": draw.choice(["single", "double", "multiple"])}


def one_risk(draw):
    life = {"reliability": 0.9, "mission": 1000, "shape": 2}
    goals = [
        {"reliability": 0.95},
        {"reliability": 0.5},
        {"reliability": 0.9, "lot": 100},
        {"reliability": 0.9, "second_chance": True},
        {"mtbf": 1000},
        life | {"time": 1500},
        life | {"units": 12, "shape_range": (1.5, 2.5)},
        {"mtbf": 1000, "shape": 2, "units": 12, "shape_range": (0.8, 3)},
    ]
    keys = {"confidence": draw.choice([0.5, 0.75, 0.9, 0.95]), "failures": draw.randint(0, 3)}
    return acceptance.demonstrate, draw.choice(goals) | keys


def tolerance(draw):
    keys = {key: draw.choice([0.9, 0.95, 0.99]) for key in ("reliability", "confidence")}
    return acceptance.tolerance, keys | {"margin": draw.choice([3, 4]), "sides": draw.choice([1, 2])}


def system(draw):
    """Of a few subsystems, each several times, so that many designs are equally good."""

    def choice():
        amounts = {name: draw.randint(1, 4) for name in ("cost", "weight")}
        return {"reliability": draw.choice([0.7, 0.8, 0.9, 0.95, 0.99]), **amounts}

    unlike = [{"choices": [choice() for _ in range(draw.randint(1, 3))]} for _ in range(3)]
    subsystems = draw.choices(unlike, k=draw.choice([4, 8, 12]))
    cost, weight = (len(subsystems) * draw.randint(5, 8) + draw.randint(0, 3) for _ in range(2))
    goals = [
        {"target_reliability": 0.95},
        {"target_reliability": 0.7, "limits": {"weight": weight}},
        {"limits": {"cost": cost}},
        {"limits": {"weight": weight}},
        {"limits": {"cost": cost, "weight": weight}},
    ]
    keys = {"subsystem": subsystems, "max_per_subsystem": 6, **draw.choice(goals)}
    return allocate, keys


def allocate(**system):
    """The optimum and the frontier, without the derivation, which is slow and has no search."""
    found = acceptance.allocate(system)
    return {"mixes": [design.mixes for design in (found.design, *found.frontier.designs)]}


FAMILIES = [
    *(partial(plan, keys_of) for keys_of in (*COUNTED, *RANGES, measured, extreme_risks)),
    *(partial(plan, any_counted, kind=kind) for kind in ("single-stage", "two-stage", "wald")),
    partial(plan, any_counted, kind="wald", textbook=True),
    partial(plan, measured, kind="single-stage"),
    *(handbook, lots, plan_of_a_given_length, one_risk, tolerance, system),
]


HOURS = {"mtbf_good": 2000, "mtbf_bad": 1000, "alpha": 0.1, "beta": 0.1}
TWINS = {
    "choices": [{"reliability": 0.9, "cost": 1, "weight": 2}, {"reliability": 0.95, "cost": 2, "weight": 1}]
}
# Each has a tie of its own kind, which a small spread might miss.
TIES = [
    (design, HOURS | {"batch": 1344, "max_length": 22 * 1344}),
    (design, HOURS | {"rigs": 8, "inspect_every": 168}),
    (design, HOURS | {"mtbf_good": 5215, "alpha": 1e-6, "beta": 1e-3, "objective": "bad"}),
    (design, {"p_good": 0.1, "p_bad": 0.5, "alpha": 1e-6, "beta": 1e-6, "batch": 4, "objective": "worst"}),
    (
        design,
        {
            "p_good": 0.01,
            "p_bad": 0.05,
            "alpha": 0.1,
            "beta": 0.01,
            "lot": 100,
            "batch": 25,
            "kind": "two-stage",
        },
    ),
    (design, {"p_good": 0.25, "p_bad": 0.75, "alpha": 0.1, "beta": 0.1, "kind": "wald", "textbook": True}),
    (acceptance.plan_lots, {"lot": 8, "aql": 10}),
    (allocate, {"subsystem": [TWINS] * 6, "limits": {"cost": 21, "weight": 22}}),
]


def questions(count):
    return [*TIES, *map(case, range(count))]


def case(number):
    return FAMILIES[number % len(FAMILIES)](random.Random(number))


def answer(call, keys):
    try:
        result = call(**keys)
    except AcceptanceError as error:
        return {"refused": str(error)}
    return result if isinstance(result, dict) else result.to_dict()
