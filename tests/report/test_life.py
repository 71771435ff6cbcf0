import html
import json
import re
from hashlib import sha256
from pathlib import Path

import pytest
from pikepdf import pdfa
from pypdf import PdfReader

from acceptance.explain.facts import look_up
from acceptance.life.competing import competing_risks
from acceptance.life.data import LifeData
from acceptance.life.distributions.by_name import law
from acceptance.life.fitting.fit import fit_life
from acceptance.life.repair import Service, availability
from acceptance.life.stress_strength import stress_strength
from acceptance.life.table import life_table
from acceptance.report import render_report
from acceptance.report.kinds import life
from acceptance.resources import EXAMPLES
from tests.common import SAMPLES

pytestmark = pytest.mark.slow

COMMANDS = [
    ("fit", EXAMPLES / "seal-inspections.csv", "--at", 365, "--b-life", "5%", "--confidence", "95%"),
    (
        "fit",
        EXAMPLES / "bearing-life.csv",
        "--method",
        "rank-regression",
        "--sides",
        1,
        "--stopped-by",
        "time",
    ),
    ("fit", EXAMPLES / "capacitor-oven.csv", "--relation", "arrhenius", "--use", "131F", "--at", 9000),
    ("life-table", EXAMPLES / "bearing-life.csv", "--width", 500),
    ("competing-risks", EXAMPLES / "pump-causes.csv"),
    ("availability", EXAMPLES / "compressor-service.csv"),
    (
        "stress-strength",
        "--stress",
        "gamma:9,30,weight=0.9",
        "--stress",
        "normal:400,9,weight=0.1",
        "--strength",
        "weibull:12,800",
    ),
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_report_answers_on_page_one_and_its_own_command_repeats_it(run, run_json, command):
    lines = run(*command, "--pdf", "report.pdf").stdout.splitlines()
    _, headline, *_ = (line for line in lines if not line.startswith("Read "))
    document = PdfReader("report.pdf")
    pages = [" ".join(page.extract_text().split()) for page in document.pages]
    assert headline in pages[0]
    for name, (content,) in document.attachments.items():
        Path(name).write_bytes(content)
    printed = re.search(r"run: acceptance ([a-z-]+(?: data.csv)?(?: -- ?[a-z-]+ ?\S+)+)", " ".join(pages))[1]
    again, attached = (
        run_json(*printed.replace("-- ", "--").split()),
        json.loads(Path("result.json").read_text()),
    )
    assert again.keys() - attached.keys() <= {"read_as", "warnings"}
    assert {key: again[key] for key in attached} == attached
    statuses = {check["name"]: check["status"] for check in run_json("verify", "report.pdf")["checks"]}
    assert (statuses["Results"], statuses["Printed figures"]) == ("pass", "pass")


@pytest.fixture(scope="module")
def table_pdf():
    """Reliability falls to 3/4 at 10 h, and to 3/8 at 30 h."""
    return render_report(life_table(LifeData.from_times([10, 30], [20, 40], unit="h")))


def test_it_is_pdf_a_with_every_figure_checked(table_pdf, tmp_path, verified):
    assert [check.name for check in verified(table_pdf).checks if check.status != "pass"] == ["Signature"]
    (tmp_path / "table.pdf").write_bytes(table_pdf)
    assert pdfa.validate_written(tmp_path / "table.pdf", "3b").passed


@pytest.mark.parametrize("key", ["rows/0/reliability", "rows/1/reliability"])
def test_a_changed_figure_fails_even_with_the_hashes_redone(table_pdf, editor, failed, key):
    assert f"'90%' for {key}" in failed(editor(table_pdf).reprint(key, "90%").resealed())["Printed figures"]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("data.csv", b"20,,1", b"20,,9"),
        ("result.json", b"0.375", b"0.376"),
        ("analysis.json", b"0.9", b"0.8"),
    ],
)
def test_a_changed_attachment_fails_even_with_its_hash_redone(table_pdf, editor, failed, name, old, new):
    forged = editor(table_pdf)
    forged.attach(name, changed := forged.file(name).replace(old, new))
    forged.manifest["issue"]["files"][name] = sha256(changed).hexdigest()
    assert "differs from that in result.json" in failed(forged.resealed())["Results"]


def test_a_result_too_long_to_attach_still_has_its_printed_figures_checked(monkeypatch, editor, failed):
    monkeypatch.setattr(life, "MOST_ATTACHED_ROWS", 1)
    forged = editor(render_report(life_table(LifeData.from_times([1, 2]))))
    assert "result.json" not in forged.manifest["issue"]["files"]
    assert list(failed(forged.reprint("rows/0/reliability", "90%").resealed())) == ["Printed figures"]


AWKWARD = {
    "no failure": (lambda: fit_life(LifeData.from_times([], [100] * 9), shape=2), "no estimate exists"),
    "one failure": (lambda: fit_life(LifeData.from_times([500], [1000] * 999), "lognormal"), "Thin data"),
    "open bounds": (
        lambda: fit_life(LifeData.from_intervals([0, 1, 0, 2], [1, None, 2, None], [1, 9, 2, 8]), "gamma"),
        "unbounded",
    ),
    "a few weak units": (lambda: fit_life(LifeData.from_times([12, 25, 31, 48], [9000] * 99)), "withheld"),
    "stopped at a failure": (lambda: fit_life(LifeData.from_times([4, 7, 9], [9] * 5)), "conditional"),
    "a table with no failure": (lambda: life_table(LifeData.from_times([], [5]), width=1), "is 100%"),
    "a long table": (lambda: life_table(LifeData.from_times(range(1, 5001))), "100 of 5,000 rows"),
    "repairs alone": (lambda: availability([Service(downtime=5)]), "no MTBF"),
    "an item that never failed": (
        lambda: availability([Service(9, 0, item="A"), Service(9, 2, item="B")]),
        "arrow",
    ),
    "names that a reader of tables would tidy": (
        lambda: competing_risks(
            LifeData.from_times([1, 2, 3, 4], cause=["a", "A ", "=1", "2\n3"], unit="m (3)")
        ),
        "Aalen",
    ),
    "a density with no ceiling": (
        lambda: stress_strength(law("weibull", 0.5, 1), law("uniform", 5, 6)),
        "integration",
    ),
}


@pytest.mark.parametrize(("subject", "words"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_results_have_reports_that_verify(subject, words):
    content = life.KIND.compose(result := subject())
    page = render_report(result, "html").decode()
    audit = life.KIND.audit({file.name: file.data for file in content.attachments}, None)
    assert [check.status for check in audit.checks] == ["pass"]
    marks = re.findall('<a data-fact="(?!report/|furniture)([^"]*)"[^>]*>(.*?)</a>', page, re.DOTALL)
    assert [key for key, text in marks if not look_up(audit.facts, key).agrees(html.unescape(text))] == []
    assert set(audit.required) <= dict(marks).keys()
    assert words in re.sub("</?a[^>]*>", "", page)
    assert not re.search(r"\b(nan|inf|None)\b", re.sub(r"base64,[^\"]*", "", page))


@pytest.mark.parametrize("name", ["ranked", "few-weak", "no-failure", "hardly-varying"])
def test_the_fits_of_the_first_release_still_come_out_the_same(name):
    """The attachments of reports that it wrote, on made-up data."""
    files = json.loads((SAMPLES / "life-attachments-format-1.json").read_text())[name]
    (check,) = life.KIND.audit({key: text.encode() for key, text in files.items()}, None).checks
    assert check.status == "pass"


def test_a_cause_stays_text():
    page = render_report(
        competing_risks(LifeData.from_times([1, 2], cause=["<img src=x>", "$a$"])), "html"
    ).decode()
    assert "<img src=x>" not in page
    assert "&lt;img src=x&gt;" in page
