import json
import tomllib
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

from acceptance.allocation import derivation
from acceptance.allocation.result import allocate
from acceptance.report import render_report
from acceptance.report.allocation import audit, compose
from acceptance.report.allocation_mathematics import latex
from acceptance.resources import EXAMPLES


@pytest.fixture(scope="module")
def four():
    return allocate(tomllib.loads((EXAMPLES / "four-stage-system.toml").read_text()))


def test_the_report_answers_on_page_one_and_verifies(run):
    run("allocate", EXAMPLES / "cooling-system.toml", "--pdf", "cooling.pdf")
    first, *rest = (
        page.extract_text() for page in PdfReader(BytesIO(Path("cooling.pdf").read_bytes())).pages
    )
    assert "0.998758" in first
    assert "20,893" in first
    assert all(words in "".join(rest) for words in ("Derivation", "linearised.convexity", "must demonstrate"))
    assert "the system has no better design" in run("verify", "cooling.pdf").stdout


def test_the_formulas_are_the_derived_ones(four):
    page = render_report(four, "html").decode()
    assert page.count('class="formula"') == 12
    assert latex(derivation.derive(derivation.LEAST_COST_EXACT).stationary) in page


def test_a_logarithm_ends_its_product():
    gradient = latex(derivation.derive(derivation.LEAST_COST).gradient)
    assert r"y {q}_{j}^{{k}_{j}} \,\ln {q}_{j}" in gradient


def test_names_stay_text():
    subsystem = {"name": "<script>$x$", "reliability": 0.9, "cost": 1, "<b>/kg": 2, "standby": True}
    page = render_report(allocate({"subsystem": [subsystem], "limits": {"<b>/kg": 5}}), "html").decode()
    assert "&lt;script&gt;$x$" in page
    assert "<script>" not in page
    assert "<b>/kg" not in page


@pytest.mark.parametrize(
    ("forge", "failed"),
    [
        (lambda result: None, []),
        (lambda result: result["subsystems"][3].update(mix=[6]), ["Optimum"]),
        (lambda result: result["subsystems"][3].update(mix=[4]), ["Optimum"]),
        (lambda result: result["subsystems"][3].update(mix=[10**9]), ["Optimum"]),
        (lambda result: result.update(reliability=0.9925), ["Figures"]),
        (lambda result: result["frontier"][4].update(reliability=0.7), ["Figures"]),
        (lambda result: result["frontier"].pop(4), ["Figures"]),
        (lambda result: result["requirements"][0]["requirement"].update(reliability_bad=0.8), ["Figures"]),
    ],
)
def test_the_audit_finds_a_result_that_the_system_does_not_give(four, forge, failed):
    files = {each.name: each.data for each in compose(four).attachments}
    result = json.loads(files["allocation.json"])
    forge(result)
    checks = audit(files | {"allocation.json": json.dumps(result).encode()}).checks
    assert [check.name for check in checks if check.status == "fail"] == failed
