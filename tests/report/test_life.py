import json
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

from acceptance.life.competing import competing_risks
from acceptance.life.data import LifeData
from acceptance.life.fit import fit_life
from acceptance.life.named_laws import law
from acceptance.life.repair import Service, availability
from acceptance.life.stress_strength import stress_strength
from acceptance.life.table import life_table
from acceptance.report import render_report
from acceptance.resources import EXAMPLES

COMMANDS = [
    ("fit", EXAMPLES / "seal-inspections.csv", "--at", 365, "--b-life", "5%", "--confidence", "95%"),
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
    headline = run(*command, "--pdf", "report.pdf").stdout.splitlines()[0]
    document = PdfReader("report.pdf")
    pages = [" ".join(page.extract_text().split()) for page in document.pages]
    assert headline in pages[0]
    for name, (content,) in document.attachments.items():
        Path(name).write_bytes(content)
    printed = re.search(r"run: acceptance ([a-z-]+(?: data.csv)?(?: -- ?[a-z-]+ ?\S+)+)", " ".join(pages))[1]
    assert run_json(*printed.replace("-- ", "--").split()) == json.loads(Path("result.json").read_text())
    run("verify", "report.pdf")


AWKWARD = {
    "no failure": (lambda: fit_life(LifeData.from_times([], [100] * 9), shape=2), "no estimate exists"),
    "one failure": (lambda: fit_life(LifeData.from_times([500], [1000] * 999), "lognormal"), "Thin data"),
    "open bounds": (
        lambda: fit_life(LifeData.from_intervals([0, 1, 0, 2], [1, None, 2, None], [1, 9, 2, 8]), "gamma"),
        "unbounded",
    ),
    "a table with no failure": (lambda: life_table(LifeData.from_times([], [5]), width=1), "is 100%"),
    "a long table": (lambda: life_table(LifeData.from_times(range(1, 5001))), "100 of 5,000 rows"),
    "repairs alone": (lambda: availability([Service(downtime=5)]), "no MTBF"),
    "an item that never failed": (
        lambda: availability([Service(9, 0, item="A"), Service(9, 2, item="B")]),
        "arrow",
    ),
    "a density with no ceiling": (
        lambda: stress_strength(law("weibull", 0.5, 1), law("uniform", 5, 6)),
        "integration",
    ),
}


@pytest.mark.parametrize(("subject", "words"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_results_have_reports(subject, words):
    page = render_report(subject(), "html").decode()
    assert words in page
    assert not re.search(r"\b(nan|inf|None)\b", re.sub(r"base64,[^\"]*", "", page))


def test_a_cause_stays_text():
    page = render_report(
        competing_risks(LifeData.from_times([1, 2], cause=["<img src=x>", "$a$"])), "html"
    ).decode()
    assert "<img src=x>" not in page
    assert "&lt;img src=x&gt;" in page
