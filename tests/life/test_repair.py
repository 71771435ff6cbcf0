"""The numbered examples are from Akhmetov and others (2018)."""

import numpy as np
import pytest

from acceptance.errors import AcceptanceError
from acceptance.life.repair import Service, availability


def test_example_1_4_one_item():
    assert availability([Service(1233 - 258, 15)]).pooled.mtbf.value == pytest.approx(65)


def test_example_1_5_pooled():
    records = [Service(181, 6, item="1"), Service(329, 11, item="2"), Service(245, 8, item="3")]
    assert availability(records).pooled.mtbf.value == pytest.approx(30.2)


def test_example_1_6_in_series():
    series = availability(
        [Service(952, 34, item="a"), Service(960, 24, item="b"), Service(210, 15, item="c")]
    ).series
    assert series.failure_rate == pytest.approx(0.132143, abs=5e-7)
    assert series.mtbf.value == pytest.approx(7.5676, abs=5e-5)


def test_example_1_7_mean_repair_time():
    result = availability(Service(downtime=minutes) for minutes in (12, 23, 15, 9, 17, 28, 25, 31))
    assert result.pooled.mean_repair_time == pytest.approx(20)
    assert (result.pooled.mtbf, result.pooled.availability, result.series, result.groups) == (
        None,
        None,
        None,
        (),
    )


def test_example_1_8_availability():
    assert availability([Service(65, 1, 1.25)]).pooled.availability.value == pytest.approx(0.98113, abs=5e-6)


def test_example_1_10_repair_by_groups():
    groups = [
        "80 59 110 91 45 43 99 73",
        "61 73 91 58 44 112 82 54 91 94",
        "102 98 124 128",
        "60 64 56 36 65 44 42 33 32 23 86 75 61 23",
        "125 133 115 107",
    ]
    result = availability(
        Service(downtime=int(time), group=group) for group in groups for time in group.split()
    )
    assert [group.mean_repair_time for group in result.groups] == pytest.approx([75, 76, 113, 50, 120])
    assert [group.share for group in result.groups] == pytest.approx([0.2, 0.25, 0.1, 0.35, 0.1])
    assert result.pooled.mean_repair_time == pytest.approx(74.8)


def test_mtbf_bounds_are_those_of_nist_8_4_5_1():
    mtbf = availability([Service(800, 2)]).pooled.mtbf
    assert (mtbf.lower, mtbf.upper) == pytest.approx((127.07, 2251.23), abs=0.005)


@pytest.mark.parametrize(("confidence", "least"), [(0.6, 1_091_357), (0.9, 434_294)])
def test_no_failure_gives_a_one_sided_bound_and_no_estimate(confidence, least):
    mtbf = availability([Service(1e6, 0)], confidence=confidence).pooled.mtbf
    assert (mtbf.value, mtbf.lower, mtbf.upper) == (None, pytest.approx(least, abs=0.5), None)


def test_a_series_weights_each_repair_time_by_its_failure_rate():
    series = availability(
        [Service(1000, 10, 20, "a"), Service(100, 3, 18, "b"), Service(50, 0, item="c")]
    ).series
    assert series.mean_repair_time == pytest.approx((0.01 * 2 + 0.03 * 6) / 0.04)
    assert series.availability.value == pytest.approx(25 / (25 + 5))


@pytest.mark.slow
def test_bounds_keep_their_confidence():
    random, covered = np.random.default_rng(6), []
    for _ in range(1000):
        first, second = random.poisson([12, 6])
        records = [
            Service(1200, first, random.gamma(first, 5), "a"),
            Service(300, second, random.gamma(second, 5), "b"),
        ]
        result = availability(records)
        ready, mtbf = result.items[0].availability, result.series.mtbf
        covered.append([ready.lower < 100 / 105 < ready.upper, mtbf.lower < 1 / 0.03 < mtbf.upper])
    assert np.mean(covered, axis=0) == pytest.approx([0.93, 0.93], abs=0.03)


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (lambda: [Service(-1)], "uptime is -1"),
        (lambda: [Service(10, 1.5)], "whole number"),
        (lambda: [Service(10, 0, 2)], "downtime but no failure"),
        (lambda: [Service(0, 1)], "uptime of the item is 0"),
        (lambda: [Service(10, 1, 2), Service(10, 1)], "only some records give the downtime"),
        (lambda: [Service(10, 1, 2), Service(downtime=1)], "only some records give the uptime"),
        (list, "no times"),
    ],
)
def test_bad_records_are_refused(records, message):
    with pytest.raises(AcceptanceError, match=message):
        availability(records())
