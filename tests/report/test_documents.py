"""What the plan, the comparison and the decision record say."""

import html
import io
import json
import re
from dataclasses import replace

import pytest
from pikepdf import pdfa
from pypdf import PdfReader

from acceptance.design.comparison import compare_plans
from acceptance.design.kinds import design_plan
from acceptance.explain.facts import look_up
from acceptance.files.plan_file import parse_plan
from acceptance.plan.assess import assess
from acceptance.plan.boundary import Boundary, Stage
from acceptance.plan.plan import Details
from acceptance.plan.requirement import Requirement
from acceptance.report import render_report
from acceptance.report.kinds import comparison, decision, kind_of
from acceptance.trial.store import Trial
from tests.common import record_of

pytestmark = pytest.mark.slow

PASS_FAIL = Requirement(p_good=0.02, p_bad=0.2, alpha=0.1, beta=0.1)


def body_of(subject):
    page = render_report(subject, "html").decode()
    return re.sub(r"<svg.*?</svg>", "", page[page.index("<body>") :], flags=re.DOTALL)


def words_of(body):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", re.sub("</t[dh]>|<br>|</div>", " ", body))).split())


@pytest.fixture(scope="module")
def compared():
    return compare_plans(PASS_FAIL, title="Igniters", cost_per_unit=40, rigs=2)


@pytest.fixture(scope="module")
def comparison_pdf(compared):
    return render_report(compared)


@pytest.mark.parametrize("kind", ["plan", "comparison", "decision"])
def test_each_kind_is_pdf_a_3b_with_an_id_and_a_number_on_every_page(
    kind, request, tmp_path, pages_of, verified
):
    data = request.getfixturevalue(f"{kind}_pdf")
    (tmp_path / "report.pdf").write_bytes(data)
    validation = pdfa.validate_written(tmp_path / "report.pdf", "3b")
    assert validation.passed, validation.findings
    pages, result = pages_of(data), verified(data)
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert f"Report {result.report_id}" in page
        assert "INTERIM" not in page
    assert f"End of report {result.report_id}" in pages[-1]
    assert result.passed
    assert "Other figures" not in [check.name for check in result.checks]


def test_the_plan(plan_pdf, pump_plan, pages_of):
    first, *rest = pages_of(plan_pdf)
    # The risks are those that MIL-HDBK-781A prints for this plan.
    for text in ("accept after 2,800 h if nothing fails", "22.3%", "22.5%", "9,740 h", "Насос НЦ-40", "Łódź"):
        assert text in first
    assert "Customer" not in first
    assert "3 2,080 6,960" in " ".join(rest)
    assert "Test record sheet" in rest[-1]
    document = PdfReader(io.BytesIO(plan_pdf))
    assert parse_plan(document.attachments["plan.json"][0].decode()) == pump_plan
    sections = {mark.title for mark in document.outline[1] if not isinstance(mark, list)}
    assert {"Decision table", "Approval"} <= sections
    assert [round(side) for side in document.pages[0].mediabox[2:]] == [595, 842]


def test_the_decision_record(decision_pdf, pump_trial, pages_of):
    pages = pages_of(decision_pdf)
    for text in ("ACCEPT", "1 failure in 4,180 h", "22.5%", "from REJECT (2 failures in 600 h)"):
        assert text in pages[0]
    for text in (
        "Corrective action: Seal replaced",
        "Non-relevant: Rig fault",
        "Test engineer",
        "The rig's supply dropped out",
        "A running 2,090 B running 2,090 Total 4,180",
        "Approved by Quality manager",
        "hold for the items tested",
        pump_trial.head(),
    ):
        assert text in " ".join(pages)
    document = PdfReader(io.BytesIO(decision_pdf))
    assert document.attachments["record.jsonl"] == [pump_trial.read().to_bytes()]
    assert [round(side) for side in document.pages[0].mediabox[2:]] == [612, 792]


def test_the_comparison(comparison_pdf, compared, pages_of):
    text = " ".join(pages_of(comparison_pdf))
    assert "Optimal sequential plan: the shortest" in text
    # The fixed test is n = 18, c = 1: its consumer's risk is 0.8^18 + 18 × 0.2 × 0.8^17.
    first_column = ("risk 4.95%", "risk 9.91%", "size 18 units", "at worst 18 units", "Maximum cost 720")
    assert "Single-stage Two-stage" in text
    assert [cell for cell in first_column if f"{cell} " not in text] == []


def test_a_false_saving_fails_the_audit(compared):
    document = compared.to_dict()
    document["plans"][-1]["saving"] += 0.01
    checks = comparison.audit({"comparison.json": json.dumps(document).encode()}, None).checks
    assert [check.name for check in checks if check.status == "fail"] == ["Savings"]


def test_an_undecided_trial_is_interim_on_every_page(pump_plan, pages_of, failed):
    data = render_report(record_of(pump_plan, {"exposure": 500.5, "failed": 1}), replaces="AB-12")
    pages = pages_of(data)
    assert all("INTERIM" in page for page in pages)
    assert "3,679.5 h to go" in pages[0]
    assert "Replaces report AB-12" in pages[0]
    assert not failed(data)


def test_an_eighth_failure_takes_an():
    record = record_of(assess(PASS_FAIL, [Stage(100, 9, 10)], "staged"), {"failed": 7})
    assert "An 8th failure would not reject." in words_of(body_of(record))


def test_users_text_stays_text(pages_of, failed):
    text = "$x$ <b>b</b> {{ 1+1 }} &amp; REJECT"
    odd = "1\u20e3 e\u0301\u0323 \u202eשלום 12 \U0010ffff\x00 µ ∆Δ"
    requirement = Requirement(mtbf_good=2e9, mtbf_bad=1e9, unit="$m3$ <i>long one</i>")
    plan = assess(requirement, [Stage(123456789012, 1, 2)], "staged", title=text, details=Details(item=odd))
    warnings = []
    record = record_of(plan, {"exposure": 123456789012, "failed": 1, "note": text + "W" * 1000, "unit": odd})
    data = render_report(record, notify=warnings.append)
    assert text in pages_of(data)[0]
    assert "Total test time ($m3$ <i>long one</i>)" in pages_of(data)[0]
    assert not failed(data)
    assert len(warnings) == 1
    assert "No installed font has" in warnings[0]


def test_a_risk_that_misses_is_never_rounded_to_meet():
    # 0.9^22 = 0.098477…, which three digits would print as the 9.8477% asked for, or less.
    words = words_of(body_of(assess(Requirement(p_bad=0.1, beta=0.098477), [Stage(22, 0, 1)], "staged")))
    assert "above the stated 9.8477%" in words
    plan = assess(Requirement(p_good=0.10001, p_bad=0.89999, alpha=0.1, beta=0.1), [Stage(1, 0, 1)], "staged")
    words = words_of(body_of(plan))
    assert "Acceptable 10.001% 89.9% " in words
    assert "Rejectable 89.999% 10.001% " in words
    assert "Warning. The true consumer’s risk is 10.001%, above the stated 10%." in words


WEIBULL = {"reliability_good": 0.98, "reliability_bad": 0.8, "mission": 500, "alpha": 0.2, "beta": 0.2}
SUBJECTS = {
    "lot": lambda: design_plan(replace(PASS_FAIL, lot=60, model=""), kind="two-stage"),
    "wald": lambda: design_plan(PASS_FAIL, kind="wald"),
    "weibull": lambda: design_plan(Requirement(**WEIBULL, cv=0.5, acceleration_factor=2, min_unit_time=100)),
    "one risk": lambda: assess(Requirement(mtbf_bad=100), [Stage(230.3, 0, 1)], "staged"),
    "many stages": lambda: assess(
        PASS_FAIL, [Stage(5, None, 2), *(Stage(5, k, 3) for k in range(3))], "staged"
    ),
    "no event": lambda: record_of(SUBJECTS["lot"]()),
    "no failure": lambda: record_of(
        SUBJECTS["one risk"](), {"exposure": 300}, {"exposure": 310, "failed": 1}
    ),
    "one-risk reject": lambda: record_of(SUBJECTS["one risk"](), {"exposure": 0, "failed": 1}),
    "batches": lambda: record_of(
        assess(PASS_FAIL, [Stage(30, 2, 3)], "staged"),
        {"passed": 3, "failed": 1},
        {"passed": 2, "failed_at": [1, 3]},
    ),
    "short units": lambda: record_of(
        SUBJECTS["weibull"](),
        {"unit": "A", "event": "start", "clock": 0},
        {"unit": "B", "event": "start", "clock": 0},
        {"unit": "B", "event": "stop", "clock": 1},
        {"event": "reading", "clock": 5000},
    ),
}


@pytest.mark.parametrize("name", SUBJECTS)
def test_every_figure_of_every_model_is_one_that_verification_derives(name):
    subject = SUBJECTS[name]()
    module, body = kind_of(subject), body_of(subject)
    audit = module.audit({file.name: file.data for file in module.compose(subject).attachments}, None)
    mark = re.compile('<a data-fact="([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)
    marks = [(key, text) for key, text in mark.findall(body) if not key.startswith(("report/", "furniture"))]
    assert [key for key, text in marks if not look_up(audit.facts, key).agrees(html.unescape(text))] == []
    assert set(audit.required) <= dict(marks).keys()
    assert re.findall(r".{0,30}\d.{0,30}", words_of(mark.sub("", body))) == []


def test_a_raised_figure_reads_back(failed):
    assert not failed(render_report(record_of(SUBJECTS["weibull"]())))


@pytest.mark.parametrize(
    ("exposure", "printed"),
    [(2092 / 3, "697.33 h"), (1210.125, "1,210.125 h"), (2799.99999, "2,799.99999 h")],
    ids=["worked out", "typed", "just short of a corner"],
)
def test_an_exposure_has_the_digits_that_it_needs(pump_plan, exposure, printed):
    words = words_of(body_of(record_of(pump_plan, {"exposure": exposure})))
    assert f"0 failures in {printed} Accept at" in words


def test_a_long_decision_table_has_every_row():
    accept = [1000 + 100 * k for k in range(75)]
    plan = assess(Requirement(mtbf_good=200, mtbf_bad=50), Boundary.of(accept, [0] * 75), "table")
    table = body_of(plan).partition("Test record sheet")[0]
    assert {int(k) for k in re.findall(r"boundary/(\d+)/accept_at", table)} == set(range(76))


def test_passes_in_a_row_share_a_line():
    plan = assess(PASS_FAIL, [Stage(18, 1, 2)], "staged")
    words = words_of(body_of(record_of(plan, *[{"passed": 1}] * 9, {"failed": 1}, *[{"passed": 1}] * 10)))
    assert (
        "1–9 9 passed 9 0 10 1 failed 10 1 11–18 8 passed 18 1 Decides the trial 19–20 2 passed 20 1 late"
        in words
    )


def test_a_long_record_is_summarised_round_what_matters(tmp_path, monkeypatch):
    for table in ("failures", "amendments", "events"):
        monkeypatch.setitem(decision.MOST, table, 2)
    trial = Trial.start(tmp_path / "t.trial", assess(PASS_FAIL, [Stage(50, 4, 5)], "staged"))
    for number in range(1, 8):
        trial.record(failed=1, note=f"Fault {number}.")
    for entry, reason in ((7, "First"), (6, "Second"), (5, "Decisive")):
        trial.amend(entry, reason, void=True)
    trial.record(failed=1, note="Fault 8.")
    trial.record(failed=1, note="Fault 9.")
    words = words_of(body_of(trial))
    failures = words[
        words.index("Of 9 entries with failures, 2 are printed") : words.index("Of 3 amendments")
    ]
    assert re.findall(r"Fault (\d)", failures) == ["1", "8"]
    assert [reason in words for reason in ("First", "Second", "Decisive")] == [True, False, True]
