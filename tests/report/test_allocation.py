import json
import tomllib
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

import acceptance
from acceptance.allocation.result import allocate, solve
from acceptance.allocation.spec import parse_system
from acceptance.allocation.symbolic import derivation
from acceptance.explain import explain
from acceptance.explain.allocation.formulas import latex
from acceptance.explain.marks import plain
from acceptance.report import render_report
from acceptance.report.kinds.allocation import audit, compose
from acceptance.resources import EXAMPLES

pytestmark = pytest.mark.slow

# True figures of a design of the four stages, which a cheaper one beats.
SECOND_BEST = {
    "mixes": [[1], [2], [1], [1]],
    "counts": [1, 2, 1, 1],
    "cost": 21,
    "totals": {"cost": 21},
    "reliability": 0.57456,
    "unreliability": 0.42544,
}


@pytest.fixture(scope="module")
def four():
    return allocate(tomllib.loads((EXAMPLES / "four-stage-system.toml").read_text()))


@pytest.fixture(scope="module")
def files(four):
    return {each.name: each.data for each in compose(four).attachments}


def test_the_report_answers_on_page_one_and_verifies(run):
    # A name with nowhere to break must not push the figures off the page.
    system = (EXAMPLES / "cooling-system.toml").read_text().replace("industrial", "X" * 100)
    Path("cooling.toml").write_text(system)
    run("allocate", "cooling.toml", "--pdf", "cooling.pdf")
    first, *rest = (
        page.extract_text() for page in PdfReader(BytesIO(Path("cooling.pdf").read_bytes())).pages
    )
    assert "0.998758" in first
    assert "20,893" in first
    assert all(words in "".join(rest) for words in ("Derivation", "problem is convex", "must demonstrate"))
    verified = run("verify", "cooling.pdf").stdout
    assert "the system has no better design" in verified
    assert "not checked" not in verified


def test_the_formulas_are_the_derived_ones(four):
    page = render_report(four, "html").decode()
    assert page.count('class="formula"') == 12
    assert latex(derivation.derive(derivation.LEAST_COST_EXACT).stationary) in page


def test_a_logarithm_ends_its_product():
    gradient = latex(derivation.derive(derivation.LEAST_COST).gradient)
    assert r"y {q}_{j}^{{k}_{j}} \,\ln {q}_{j}" in gradient


def test_eight_resources_are_all_printed_in_tables_that_fit_a_page():
    uses = {f"resource {letter}": 1000.25 + at for at, letter in enumerate("abcdefg")}
    found = allocate({"subsystem": [{"reliability": 0.9, "cost": 1, **uses}], "target_reliability": 0.99})
    page = render_report(found, "html").decode()
    assert max(row.count("<td") for row in page.split("<tr")) == 7
    assert all(f">{count * amount:,}<" in page for amount in uses.values() for count in (1, 2))


def test_a_subsystem_shows_its_own_mission():
    subsystems = [{"mtbf": 800, "cost": 1}, {"failure_rate": 0.002, "cost": 1, "mission": 7}]
    found = allocate({"subsystem": subsystems, "mission": 10, "limits": {"cost": 2}})
    (table,) = explain(found).details()[0].parts
    assert [plain(row[2]) for row in table.rows] == ["MTBF 800 h", "MTBF 500 h, run for 7 h"]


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
        (lambda result: result.update(mixes=[[3], [4], [2], [6]]), ["Optimum"]),
        (lambda result: result.update(mixes=[[3], [4], [2], [4]]), ["Optimum"]),
        (lambda result: result.update(mixes=[[3], [4], [2], [10**9]]), ["Optimum"]),
        (lambda result: result.update(reliability=0.9925), ["Figures"]),
        (lambda result: result["frontier"][4].update(reliability=0.7), ["Figures"]),
        (lambda result: result["frontier"][4].update(counts=[1, 1, 1, 1]), ["Figures"]),
        (lambda result: result["frontier"].insert(2, SECOND_BEST), ["Figures"]),
        (lambda result: result.update(next_step=None), ["Figures"]),
        (lambda result: result["next_step"].update(extra_cost=1), ["Figures"]),
        (lambda result: result["next_step"].update(mixes=[[3], [4], [3], [5]]), ["Figures"]),
        (lambda result: result["frontier"].pop(4), ["Figures"]),
        (lambda result: result["requirements"][0]["requirement"].update(reliability_bad=0.8), ["Figures"]),
    ],
)
def test_the_audit_finds_a_result_that_the_system_does_not_give(files, forge, failed):
    result = json.loads(files["allocation.json"])
    forge(result)
    checks = audit(files | {"allocation.json": json.dumps(result).encode()}).checks
    assert [check.name for check in checks if check.status == "fail"] == failed


def test_the_audit_of_a_given_design():
    given = allocate({"subsystem": [{"reliability": 0.9, "needed": 3, "count": 4}]})
    files = {each.name: each.data for each in compose(given).attachments}
    assert [check.status for check in audit(files).checks] == ["pass"]
    forged = json.dumps(given.to_dict() | {"reliability": 0.99}).encode()
    assert [check.status for check in audit(files | {"allocation.json": forged}).checks] == ["fail"]


def test_a_released_report_that_took_mttr_for_a_resource_still_verifies():
    keys = {"subsystem": [{"reliability": 0.9, "cost": 1, "mttr": 4}], "target_reliability": 0.99}
    files = {each.name: each.data for each in compose(solve(parse_system(keys))).attachments}
    assert {check.status for check in audit(files).checks} == {"pass"}


@pytest.mark.parametrize(
    "system",
    [
        {"target_reliability": "0.999999999999999", "subsystem": [{"reliability": 0.97, "cost": 0.1}] * 2},
        {"limits": {"cost": 3, "CO2": 9}, "subsystem": [{"reliability": 0.15, "cost": 1, "CO2": 2}] * 3},
    ],
    ids=["fifteen nines", "hopeless"],
)
def test_every_figure_is_verified_at_the_extremes(system, tmp_path):
    acceptance.write_report(allocate(system), tmp_path / "report.pdf")
    checks = acceptance.verify(tmp_path / "report.pdf").checks
    assert not [check for check in checks if check.status == "fail" or check.name == "Other figures"]
