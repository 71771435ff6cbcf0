import itertools

import pytest

from acceptance.plan.assess import assess
from acceptance.plan.boundary import Boundary, Stage
from acceptance.plan.requirement import Requirement
from acceptance.trial import database
from acceptance.trial.store import Trial

STAIRS = Boundary.of([4400, 5790, 7180, 8560], [0, 0, 0, 700])
MTBF = {"mtbf_good": 2000, "mtbf_bad": 1000}
PLANS = {
    "units": ({"p_good": 0.02, "p_bad": 0.2}, Boundary.of([10, 20, 30], [0, 0, 5])),
    "endless": ({"p_good": 1e-7, "p_bad": 1e-6}, [Stage(10**7, 3000, 3001)]),
    "hours": (MTBF, STAIRS),
    "minimum": (MTBF | {"min_unit_time": 1000}, STAIRS),
    "cycles": (MTBF | {"unit": "cycles"}, STAIRS),
    "tenths": ({"mtbf_good": 2, "mtbf_bad": 0.5}, Boundary.of([0.3, 0.9], [0, 0])),
    "early": ({"reliability_bad": 0.99, "shape": 0.1, "mission": 100}, [Stage(230, 0, 1)]),
    "steep": ({"reliability_bad": 0.99, "shape": 20, "mission": 1e-6}, [Stage(230, 0, 1)]),
    "weibull": (
        {"reliability_good": 0.98, "reliability_bad": 0.9, "shape": 2, "mission": 100},
        Boundary.of([22.5, 40], [0, 0]),
    ),
}


@pytest.fixture(scope="module")
def _unsynced():
    """For tests of many writes that no crash interrupts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(database, "_DURABLE", "PRAGMA synchronous = OFF")
        yield


@pytest.fixture(scope="session")
def plans():
    return {name: assess(Requirement(**keys), rule, "table") for name, (keys, rule) in PLANS.items()}


@pytest.fixture
def start(tmp_path, plans):
    """Start a trial on one of `PLANS`."""
    numbers = itertools.count()
    return lambda name, **identity: Trial.start(tmp_path / f"{next(numbers)}.trial", plans[name], **identity)
