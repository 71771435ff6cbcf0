"""Questions that people ask of a plan: one quality only, a gap, parts per million, a lot or a process."""

import json
from fractions import Fraction
from math import comb
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from scipy import stats

from acceptance import AcceptanceError, Requirement, design_plan, parsing, staged_plan

LOT = ["--lot", 90, "--p-good", "1%", "--p-bad", "10%", "--alpha", "5%", "--beta", "10%"]
MTBF = ["--mtbf-good", 2000, "--mtbf-bad", 1000, "--alpha", "10%", "--beta", "10%"]


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_the_good_quality_alone_gives_the_producers_risk(run, run_json):
    result = run("evaluate", "--stage", "29,0", "--p-good", "1%", "-o", "plan.json")
    assert "True producer's risk 25.3% of rejecting 1%" in " ".join(result.stdout.split())
    assert "No rejectable quality was given" in result.stdout
    assert "Warning" not in result.stderr
    saved = run_json("evaluate", "plan.json")
    assert saved["true_alpha"] == pytest.approx(1 - 0.99**29)
    assert saved["requirement"]["p_bad"] == pytest.approx(1 - 0.1 ** (1 / 29), rel=1e-5)


@pytest.mark.parametrize(
    ("flags", "alpha"),
    [
        (["29,0", "--reliability-good", "99%", "--beta", "5%"], 1 - 0.99**29),
        (["29,0", "--p-good", "100ppm"], 1 - 0.9999**29),
        (["29,0", "--p-good", "20%"], 1 - 0.8**29),
        (["29,0", "--p-good", "1.9%", "--lot", 100], 0.29),
        (["29,0", "--reliability-good", "98.1%", "--lot", 100], 0.29),
        (["4000,2", "--mtbf-good", 2000], stats.poisson.sf(2, 2)),
        (["29,0", "--reliability-good", "99%", "--shape", 2, "--mission", 50], 1 - 0.99**29),
    ],
)
def test_the_good_quality_alone_in_every_model(run_json, flags, alpha):
    found = run_json("evaluate", "--stage", *flags)
    assert found["true_alpha"] == pytest.approx(alpha)
    assert 0.7 < found["true_beta"] / found["requirement"]["beta"] <= 1


def test_a_good_quality_that_breaks_its_risk_or_never_passes(run, refused):
    stage = ["evaluate", "--stage", "29,0"]
    assert "25.3%, above the stated 5%" in run(*stage, "--p-good", "1%", "--alpha", "5%").stderr
    assert "producer's risk is 99.85%" in refused(*stage, "--p-good", "20%", "--beta", "10%")
    assert "p_good" in refused(*stage, "--p-good", "0")


def test_a_last_stage_accepts_in_its_gap(run, run_json):
    assert "gap accepts" in run("evaluate", "--stage", "32,1,3", "-o", "plan.json").stdout
    (point,) = run_json("evaluate", "plan.json", "--at", "4%")["at"]
    assert point["accept_probability"] == pytest.approx(stats.binom.cdf(2, 32, 0.04))
    Path("log.csv").write_text("result,count\nfail,2\npass,30\n")
    assert run_json("decide", "plan.json", "log.csv")["decision"] == "accept"


def test_only_the_last_gap_accepts():
    plan = staged_plan(Requirement(p_bad=0.1), [(20, 0, 3), (20, 0, 4)])
    sample = stats.binom(20, 0.1)
    assert plan.true_beta == pytest.approx(
        sample.pmf(0) + sample.pmf(1) * sample.cdf(2) + sample.pmf(2) * sample.cdf(1)
    )
    assert "accept 0, reject 4" in plan.source


@given(st.integers(1, 999_999), st.sampled_from(["{}ppm", "{} ppm", " {} PPM "]))
def test_parts_per_million_are_a_fraction(parts, form):
    assert parsing.fraction("p", form.format(parts)) == float(Fraction(parts, 10**6))


@pytest.mark.parametrize("text", ["ppm", "0ppm", "-5ppm", "1000000ppm", "5%ppm", "nanppm"])
def test_parts_per_million_that_are_no_fraction(text):
    with pytest.raises(AcceptanceError, match="p_bad"):
        parsing.fraction("p_bad", text)


@pytest.mark.slow
def test_a_lot_plan_gives_the_risks_of_a_process_too(run, run_json):
    text = run("plan", *LOT, "--kind", "single-stage", "-o", "plan.json", "--pdf", "plan.pdf").stdout
    assert "0% of rejecting a lot with 0 defectives; stated 5%; 18.2% for a process at 1%" in " ".join(
        text.split()
    )
    found = run_json("evaluate", "plan.json")
    assert (found["process_alpha"], found["process_beta"]) == pytest.approx((1 - 0.99**20, 0.9**20))
    assert "18.2%" in pdf_text("plan.pdf")
    assert "not checked" not in run("verify", "plan.pdf").stdout
    assert "process_alpha" not in Path("plan.json").read_text()


def test_the_risk_of_a_process_is_the_mean_over_its_lots():
    plan = design_plan(Requirement(p_good=0.05, p_bad=0.25, alpha=0.1, beta=0.1, lot=40))
    lots = [(comb(40, k) * 0.05**k * 0.95 ** (40 - k), plan.accept_probability(k / 40)) for k in range(41)]
    assert plan.process_risks.alpha == pytest.approx(sum(share * (1 - accept) for share, accept in lots))
    assert staged_plan(Requirement(p_bad=0.1), [(22, 0)]).process_risks is None


def test_a_printed_lot_plan_opens_unless_it_was_edited(run, run_json, refused):
    printed = run_json("plan", *LOT)
    Path("plan.json").write_text(json.dumps(printed))
    run("evaluate", "plan.json")
    Path("plan.json").write_text(json.dumps(printed | {"process_alpha": 0.01}))
    assert "process_alpha is 0.01" in refused("evaluate", "plan.json")


@pytest.mark.slow
def test_the_textbook_says_why_a_handbook_differs(run, run_json):
    remark = "handbooks move his reject line"
    assert remark in run("plan", *MTBF, "--textbook", "-o", "plan.json", "--pdf", "plan.pdf").stdout
    assert remark in pdf_text("plan.pdf")
    assert remark not in run("plan", *MTBF, "--kind", "wald").stdout
    wald = run_json("evaluate", "plan.json")["boundary"][5]
    handbook = run_json("catalog", "III-D", "--mtbf-bad", 1000)["boundary"][5]
    assert handbook["accept_at"] == pytest.approx(wald["accept_at"], rel=0.002)
    assert handbook["reject_by"] > 1.3 * wald["reject_by"]
