import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import acceptance
from acceptance import AcceptanceError, Requirement, TableOptions, Trial
from acceptance.files.log_sheet import blank_log
from acceptance.plan.sample import Sample, spread_p_value
from acceptance.report.kinds.trial_checks import check_trial
from tests.common import record_of, tamper

KEYS = {"p_good": 0.02, "p_bad": 0.25, "alpha": 0.1, "beta": 0.1, "lower_limit": 40, "unit": "N"}
PASSING = [52.1, 49.3, 55.0, 47.8, 51.4, 50.2, 53.9, 48.8, 52.7, 46.5, 51.1, 54.2]


@cache
def plan(**more):
    return acceptance.design_plan(Requirement(**KEYS | {"min_units": 6} | more))


def status_of(values, **more):
    return record_of(plan(**more), *({"value": value} for value in values)).status


def log(*rows, name="log.csv"):
    Path(name).write_text("\n".join(map(str, rows)) + "\n")
    return name


@pytest.fixture
def trial(run):
    return Trial.start("crimp.trial", plan())


@settings(max_examples=40)
@given(
    st.lists(st.integers(3500, 6000), max_size=14, unique=True),
    st.sampled_from([{}, {"sigma": 4}, {"upper_limit": 65}]),
)
def test_a_trial_decides_as_its_plan_does(steps, more):
    values = [step / 100 for step in steps]
    status, decision = status_of(values, **more), plan(**more).decide(values=values)
    fields = ("decision", "exposure", "failures", "k")
    assert [getattr(status, key) for key in fields] == [getattr(decision, key) for key in fields]
    assert status.late == len(values) - decision.exposure


def test_values_are_recorded_one_by_one_up_to_a_verdict(trial, run_json):
    answers = [run_json("trial", "record", "crimp.trial", "--value", value) for value in PASSING[:7]]
    assert [answer["decision"] for answer in answers] == ["continue"] * 5 + ["accept"] * 2
    last = answers[-1]
    assert (answers[0]["k"], last["exposure"], last["late_events"]) == (None, 6, 1)
    assert last["k"] == pytest.approx((np.mean(PASSING[:6]) - 40) / np.std(PASSING[:6], ddof=1))
    assert last["bounds"]["upper"] < 0.25
    assert last["normality"]["p_value"] > 0.05
    assert check_trial("crimp.trial").passed


@pytest.mark.slow
def test_an_amendment_replays_the_decision(trial, run):
    for value in PASSING[:6]:
        trial.record(value=value)
    changed = run("trial", "amend", "crimp.trial", 3, "--value", 25, "--reason", "Misread", "--by", "Bench")
    assert "from ACCEPT (6 units measured) to REJECT" in changed.stdout
    assert trial.amend(3, "Another wire", void=True, by="Bench").decision == "continue"
    assert trial.amend(1, "Missed", insert=True, value=50.5, by="Bench").values[0] == 50.5
    assert trial.status().k == trial.read().status.k
    run("report", "crimp.trial", "-o", "record.pdf")
    assert "VERIFIED" in run("verify", "record.pdf").stdout
    run("trial", "export", "crimp.trial", "-o", "export.csv")
    assert acceptance.decide_log(plan(), "export.csv").status.k == trial.status().k


def test_an_edited_value_breaks_the_chain(trial):
    trial.record(value=41.5)
    tamper(trial.path, "UPDATE entries SET text = replace(text, '41.5', '51.5') WHERE entry = 1")
    assert not check_trial(trial.path).passed


def test_a_growing_log_adds_only_its_new_rows(trial):
    assert acceptance.import_log(trial, log("value", *PASSING[:3])).added == 3
    receipt = acceptance.import_log(trial, log("value", *PASSING[:6]))
    assert (receipt.added, receipt.repeated, receipt.decision) == (3, 3, "accept")


def test_the_order_within_a_batch_does_not_matter():
    one, other = (status_of(values, batch=6) for values in (PASSING[:6], PASSING[5::-1]))
    assert (one.decision, one.k) == ("accept", other.k)


def test_values_near_a_billion_give_the_same_k():
    large = status_of(
        [float(f"1000000000.0{round(10 * value)}") for value in PASSING], lower_limit=1000000000.04
    )
    assert large.k == pytest.approx(status_of(PASSING).k, rel=1e-11)


@pytest.mark.parametrize(
    ("values", "more", "warning"),
    [
        ([39.9, *PASSING], {"sigma": 4}, "1 unit is beyond the limit: the 1st (39.9)"),
        (PASSING[:4], {"sigma": 0.5}, "contradicts the plan's σ of 0.5"),
        ([50, 50, 50, 50, 50, 50, 50], {}, "All 7 values are equal"),
        ([50, 50, 51, 50, 51, 50], {}, "steps of 1"),
        ([50.1, 50.3, 50.2, 50.0, 50.4, 57.3], {}, "do not look normal"),
        ([*PASSING, 12], {}, "After the accept, 1 unit measured beyond the limit"),
    ],
)
def test_what_casts_doubt_is_warned_of(values, more, warning):
    assert any(warning in each for each in status_of(values, **more).warnings)
    assert status_of(PASSING, sigma=3).warnings == []


@given(st.integers(2, 3000), st.floats(0.2, 3))
def test_the_test_of_sigma_is_chi_squared(units, ratio):
    squares = (units - 1) * ratio**2
    true = 2 * min(stats.chi2.cdf(squares, units - 1), stats.chi2.sf(squares, units - 1))
    assert spread_p_value(Sample(units=units, squares=squares), 1) == pytest.approx(true, abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"passed": 1}, "This is a measured trial: give each unit's measured value"),
        ({"value": 5, "failed": 1}, "whole result"),
        ({"value": ">500"}, "not a number"),
        ({"value": 5, "non_relevant": "Slipped"}, "Void its entry"),
    ],
)
def test_an_event_that_is_no_value_is_refused(trial, keys, cause):
    with pytest.raises(AcceptanceError, match=cause):
        trial.record(**keys)
    assert trial.status().entries == 0


def test_a_counted_trial_takes_no_value():
    with pytest.raises(AcceptanceError, match="This is a pass/fail trial"):
        record_of(acceptance.staged_plan(Requirement(p_bad=0.1), [(22, 0)]), {"value": 5})


@pytest.mark.parametrize(
    ("rows", "more", "cause"),
    [
        (("unit,result", "A,pass", "B,fail"), {}, "holds passes and failures"),
        (("value", 50, ">500"), {}, "row 3: 'value' is '>500'"),
        (("value", 50, 0), {"model": "lognormal"}, "row 3: value is 0, but a lognormal"),
        (("value (kN)", 0.05, 0.06), {}, "is in kN, but the plan's limits are in N"),
        (("value", *[50] * 30), {}, r"row \d+: All \d+ values are equal"),
        (("when,value", "2026-03-03,50", "2026-03-02,51"), {}, "newest row is first"),
    ],
)
def test_a_log_that_cannot_serve_is_refused(run, rows, more, cause):
    with pytest.raises(AcceptanceError, match=cause):
        acceptance.decide_log(plan(**more), log(*rows))


def test_sorted_values_and_a_repeated_unit_are_remarked_on(run):
    remarks = []
    rows = (f"W{min(place, 10)},{value}" for place, value in enumerate(sorted(PASSING)))
    acceptance.decide_log(plan(), log("Serial,Pull strength", *rows), TableOptions(notify=remarks.append))
    assert ["sorted by size" in remarks[0], "'W10' has more than one row" in remarks[1]] == [True, True]


def test_the_blank_log_reads_back():
    assert acceptance.decide_log(plan(), blank_log(plan())).status.exposure == 0


@pytest.mark.slow
@pytest.mark.parametrize("more", [{"sigma": 4}, {"upper_limit": 65}])
def test_an_undecided_value_loads_no_numpy(run, more):
    trial = Trial.start("light.trial", plan(**more))
    for value in PASSING[:4]:
        trial.record(value=value)
    script = (
        "import sys; from acceptance.cli import main\n"
        "main(['trial', 'record', 'light.trial', '--value', '50', '--json'], standalone_mode=False)\n"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
    assert trial.status().entries == 5
