import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from acceptance.errors import AcceptanceError
from acceptance.life.data import LifeData
from acceptance.life.fitting.plotting_positions import plotting_positions
from acceptance.life.table import life_table

# Akhmetov and others (2018), example 1.3: failures in each 100 h, of 1000 items.
FAILURES = [50, 40, 32, 25, 20, 17, 16, 16, 15, 14, 15, 14, 14, 13, 14]
FAILURES += [13, 13, 13, 14, 12, 12, 13, 12, 13, 14, 16, 20, 25, 30, 40]


def grouped(ends, failures, units):
    return LifeData.from_intervals([0, *ends], [*ends, None], [*failures, units - sum(failures)])


def test_akhmetov_examples_1_1_and_1_2():
    table = life_table(grouped([3000, 4000], [80, 50], 1000))
    assert table.reliability[0] == pytest.approx(0.92)
    assert table.density[1] == pytest.approx(5e-5)
    assert table.hazard[1] == pytest.approx(5.587e-5, abs=5e-9)


def test_akhmetov_example_1_3():
    table = life_table(grouped(range(100, 3001, 100), FAILURES, 1000))
    assert table.reliability[-1] == pytest.approx(0.425)
    assert table.hazard[[0, -1]] == pytest.approx([5.128e-4, 8.989e-4], abs=5e-8)
    assert table.density == pytest.approx(np.array(FAILURES) / 1000 / 100)
    assert table.mean_life_of_failed == pytest.approx(1397.13, abs=0.005)
    assert "understates" in table.warnings[0]
    assert table.median_life == pytest.approx(2700 + 100 * 20 / 25)


def test_with_no_withdrawals_the_bounds_are_clopper_pearson():
    table = life_table(grouped([1, 2, 3, 4], [0, 3, 10, 7], 20), confidence=0.95)
    for row, left in enumerate([20, 17, 7, 0]):
        assert (table.lower[row], table.upper[row]) == pytest.approx(
            stats.binomtest(left, 20).proportion_ci(0.95)
        )
    most = stats.binomtest(3, 20).proportion_ci(0.95).high
    assert table.hazard_upper[1] == pytest.approx(20 * most / (20 - 20 * most / 2))
    assert table.warnings == ()


def test_a_unit_withdrawn_inside_an_interval_counts_half_and_at_its_end_whole():
    data = LifeData.from_intervals([0, 4, 10, 10, 20], [10, None, None, 20, None], [5, 10, 15, 7, 63])
    table = life_table(data)
    assert table.counts.entering.tolist() == [100, 70]
    assert table.counts.withdrawn.tolist() == [25, 0]
    assert table.reliability == pytest.approx([90 / 95, 90 / 95 * 63 / 70])
    assert table.hazard == pytest.approx([5 / 92.5 / 10, 7 / 66.5 / 10])


@given(st.lists(st.integers(1, 12), min_size=1, max_size=20), st.lists(st.integers(0, 14), max_size=20))
def test_kaplan_meier_is_scipys(failures, suspensions):
    table = life_table(LifeData.from_times(failures, suspensions))
    theirs = stats.ecdf(stats.CensoredData(uncensored=failures, right=suspensions)).sf
    assert table.reliability == pytest.approx(theirs.evaluate(table.counts.end))
    assert np.all((table.lower <= table.reliability) & (table.reliability <= table.upper))


def test_standard_errors_are_greenwoods():
    table = life_table(LifeData.from_times([6, 6, 6, 7, 10], [6, 9, *[20] * 14]))
    sums = np.cumsum([3 / (21 * 18), 1 / (17 * 16), 1 / (15 * 14)])
    assert table.standard_error == pytest.approx(table.reliability * np.sqrt(sums))


@pytest.mark.slow
def test_bounds_keep_their_confidence_under_censoring():
    random, covered = np.random.default_rng(4), []
    for _ in range(600):
        life, seen = random.exponential(1, 30), random.uniform(0, 2, 30)
        table = life_table(LifeData.from_times(life[life < seen], seen[life >= seen]))
        row = np.searchsorted(table.counts.end, 0.8) - 1
        covered.append(table.lower[row] < np.exp(-0.8) < table.upper[row])
    assert 0.9 <= np.mean(covered) < 0.97


def test_a_width_groups_single_times_despite_rounding():
    table = life_table(LifeData.from_times([0.1, 0.25, 0.1 + 0.2, 0.7], [0.7]), width=0.1)
    assert table.counts.end.tolist() == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    assert table.counts.failures.tolist() == [1, 0, 2, 0, 0, 0, 1]
    assert table.reliability[-1] == pytest.approx(0.2)


def test_no_failure_gives_the_binomial_lower_bound():
    table = life_table(LifeData.from_times([], [100] * 59))
    assert (table.reliability[0], table.lower[0]) == pytest.approx((1, 0.05 ** (1 / 59)))
    assert (table.median_life, table.mean_life_of_failed) == (None, None)


def test_intervals_that_no_unit_enters_are_left_out():
    assert life_table(grouped([1, 2, 3], [4, 6, 0], 10)).counts.end.tolist() == [1, 2]


def test_overlapping_intervals_are_refused_unless_a_width_holds_them():
    data = LifeData.from_intervals([0, 50, 200], [100, 150, None])
    with pytest.raises(AcceptanceError, match="either side of 50"):
        life_table(data)
    assert life_table(data, width=200).reliability == pytest.approx([1 / 3])
    with pytest.raises(AcceptanceError, match="10,000 intervals"):
        life_table(data, width=1e-3)


def test_plotting_positions_of_a_complete_sample():
    ages, failed = plotting_positions(LifeData.from_times([30, 10, 20, 40]))
    assert ages.tolist() == [10, 20, 30, 40]
    assert failed == pytest.approx([1 / 8, 3 / 8, 5 / 8, 7 / 8])


def test_plotting_positions_of_single_inspections_are_the_isotonic_shares():
    # Found failed: 1, 5, 3 and 8 of 10 at ages 1 to 4. The two out of order are pooled.
    data = LifeData.from_intervals(
        [0, 0, 0, 0, 1, 2, 3, 4], [1, 2, 3, 4, *[None] * 4], [1, 5, 3, 8, 9, 5, 7, 2]
    )
    ages, failed = plotting_positions(data)
    assert ages.tolist() == [1, 2, 4]
    assert failed == pytest.approx([0.1, 0.4, 0.8], abs=1e-5)
