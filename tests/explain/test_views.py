"""Every kind of result, in every view: the same key figures and warnings in each."""

import html
import re
from functools import cache

import click
import pytest
from click.testing import CliRunner

import acceptance
from acceptance import Requirement
from acceptance.cli.explanation import answer
from acceptance.design.evaluation import evaluate_plan
from acceptance.design.handbook import Catalog, Match
from acceptance.explain import _explainers, explain
from acceptance.explain.charts.style import Drawing
from acceptance.explain.marks import plain
from acceptance.files.catalog import read_catalog
from acceptance.life.fitting.ranking import summarise_fit
from acceptance.report import render_report
from acceptance.report.content import Content
from acceptance.report.issue import issue_of
from acceptance.report.options import ReportOptions
from acceptance.report.render.page import render_page
from acceptance.web.templating import explained
from tests.common import record_of

UNITS = {"p_good": 0.02, "p_bad": 0.2, "alpha": 0.1, "beta": 0.1}
WEAR = {
    "reliability_good": 0.98,
    "reliability_bad": 0.8,
    "shape": 2,
    "mission": 100,
    "alpha": 0.2,
    "beta": 0.2,
}


@cache
def risky():
    """A plan that breaks its stated risks, and so has warnings."""
    return acceptance.staged_plan(Requirement(**UNITS, lot=200), [(5, 0, 2), (5, 1)])


LIVES = acceptance.LifeData.from_times([10, 30, 45, 70], [20, 80], cause="abab", unit="h")
RESULTS = {
    "fit": lambda: acceptance.fit_life(LIVES),
    "ranking": lambda: acceptance.rank_fits(LIVES),
    "acceleration factor": lambda: acceptance.acceleration(
        exponent=3, use_stress=["5V:90%", "9V:10%"], test_stress=12
    ),
    "plan for a range": lambda: acceptance.design_plan(
        Requirement(**WEAR, acceleration_factor_range=(4, 5)), kind="single-stage"
    ),
    "life–stress fit": lambda: acceptance.fit_life_stress(LIVES, [3, 2, 3, 2, 2, 2], relation="power", use=1),
    "accelerated claim": lambda: acceptance.demonstrate(
        fit=50, units=231, confidence=0.6, acceleration_factor=78
    ),
    "prior evidence": lambda: acceptance.demonstrate(reliability=0.9, confidence=0.9, prior="test:30,0,50%"),
    "ranked fits": lambda: summarise_fit(LIVES, times=[50]),
    "life table": lambda: acceptance.life_table(LIVES, width=20),
    "competing risks": lambda: acceptance.competing_risks(LIVES),
    "availability": lambda: acceptance.availability([acceptance.Service(900, 2, 7, item) for item in "AB"]),
    "stress and strength": lambda: acceptance.stress_strength(
        *(acceptance.law("normal", mu, 1) for mu in (1, 9))
    ),
    "tolerance": lambda: acceptance.tolerance(
        [5, 5, 5, 6, 6], reliability=0.9, confidence=0.9, lower_limit=1
    ),
    "lot plan": lambda: acceptance.plan_lots(lot=500, aql=2.5, kind="multiple"),
    "supplier record": lambda: acceptance.decide_lots(
        b"lot_size,n,defectives\n50,8,2\n50,5,0\n50,8,3", aql=6.5
    ),
    "allocation": lambda: acceptance.allocate(
        {"subsystem": [{"name": "Relay", "reliability": 0.7, "cost": 2}], "target_reliability": 0.99}
    ),
    "measured plan": lambda: acceptance.measured_plan(Requirement(**UNITS, lower_limit=1), 4, 1.2),
    "measured trial": lambda: record_of(RESULTS["measured plan"](), *({"value": x} for x in (5, 6, 8, 7))),
    "plan": risky,
    "plan for looks": lambda: acceptance.design_plan(
        Requirement(mtbf_good=3, mtbf_bad=1, alpha=0.1, beta=0.1, inspect_every=3, rigs=6)
    ),
    "Weibull plan": lambda: acceptance.design_plan(Requirement(**WEAR, min_unit_time=500)),
    "comparison": lambda: acceptance.compare_plans(Requirement(**UNITS), rigs=5, cost_per_unit=3),
    "evaluation": lambda: evaluate_plan(risky()),
    "handbook plan": lambda: Match.of(read_catalog()[2], 1000),
    "catalog": lambda: Catalog(tuple(Match.of(entry, 1000) for entry in read_catalog()[6:])),
    "accepted trial": lambda: record_of(risky(), {"passed": 5}, {"failed": 1}),
    "undecidable trial": lambda: record_of(risky(), {"passed": 8, "failed": 2}),
    "status": lambda: record_of(risky(), {"failed": 2}).status,
}


def words(text):
    return " ".join(text.replace("’", "'").split())


def text_of(page):
    return words(
        html.unescape(
            re.sub(r"<style.*?</style>|<svg.*?</svg>|<[^>]*>", "", page.replace("<sup>", "^"), flags=re.S)
        )
    )


def terminal(result):
    return words(CliRunner().invoke(click.command()(lambda: answer(explain(result)))).output)


def report(result):
    try:
        return text_of(render_report(result, "html").decode())
    except acceptance.AcceptanceError:  # It is no report of its own, but any explanation can be laid out.
        content, options = Content.of(explain(result), "base.html", []), ReportOptions()
        return text_of(render_page(content, issue_of("plan", content, options), options, fonts={}, pdf=False))


def console(result):
    return text_of(explained(explain(result)))


@pytest.fixture
def _each_chart_drawn_once(monkeypatch):
    """The report and the console show the same charts, and drawing is most of the work of each."""
    drawn, draw = {}, Drawing.svg.func

    def svg(drawing):
        if drawing.description not in drawn:
            drawn[drawing.description] = draw(drawing)
        return drawn[drawing.description]

    monkeypatch.setattr(Drawing, "svg", property(svg))


@pytest.mark.slow
@pytest.mark.usefixtures("_each_chart_drawn_once")
@pytest.mark.parametrize("name", RESULTS)
def test_every_view_has_the_headline_the_key_figures_and_the_warnings(name):
    result = RESULTS[name]()
    explanation = explain(result)
    phrases = [explanation.headline, *explanation.lead, *explanation.warnings, *explanation.assumptions]
    phrases += [text for figure in explanation.figures for text in figure]
    for view in (terminal, report, console):
        shown = view(result)
        assert [phrase for phrase in map(plain, phrases) if words(phrase) not in shown] == [], view.__name__
        assert not re.search("[\x02\x03\x1e\x1f]", shown)
    if isinstance(warnings := getattr(result, "to_dict", dict)().get("warnings"), list):
        assert warnings == explanation.plain_warnings


def test_no_kind_of_result_is_left_out():
    kinds = {kind for explainers in _explainers() for kind in explainers}
    results = [make() for make in RESULTS.values()]
    assert [kind for kind in kinds if not any(isinstance(result, kind) for result in results)] == []
    assert sum(bool(explain(result).warnings) for result in results) > len(results) / 3
