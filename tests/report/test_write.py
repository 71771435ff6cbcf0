"""Options, templates, logos and what rendering may not do."""

import io
import logging
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import pytest
from pikepdf import pdfa
from PIL import Image
from pypdf import PdfReader

from acceptance.errors import AcceptanceError
from acceptance.explain.charts.formula import formula
from acceptance.explain.charts.style import HALF, Drawing, short
from acceptance.explain.plan import charts as plans
from acceptance.files.plan_file import write_plan
from acceptance.plan.assess import assess
from acceptance.plan.boundary import Stage
from acceptance.report import render_report, write_report
from acceptance.report.render.pdf import typeset

pytestmark = pytest.mark.slow


def command(*arguments, before=""):
    program = f"{before}\nfrom acceptance.cli import main\nmain()"
    return subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)], capture_output=True, text=True
    )


def test_the_same_input_and_date_give_the_same_bytes_in_another_process(pump_plan, plan_pdf, tmp_path):
    write_plan(pump_plan, tmp_path / "plan.json")
    command("report", tmp_path / "plan.json", "-o", tmp_path / "plan.pdf", "--issued", "2026-03-31")
    assert (tmp_path / "plan.pdf").read_bytes() == plan_pdf


def test_without_pango_a_pdf_says_what_to_install_and_the_rest_works(pump_plan, plan_pdf, tmp_path):
    no_pango = (
        "import cffi\n"
        "def missing(self, name, *flags): raise OSError(f'cannot load library {name}')\n"
        "cffi.FFI.dlopen = missing"
    )
    write_plan(pump_plan, tmp_path / "plan.json")
    refusal = command("report", tmp_path / "plan.json", "-o", tmp_path / "plan.pdf", before=no_pango)
    assert (refusal.returncode, refusal.stdout) == (2, "")
    assert all(system in refusal.stderr for system in ("Linux", "macOS", "Windows"))
    assert not (tmp_path / "plan.pdf").exists()

    (tmp_path / "plan.pdf").write_bytes(plan_pdf)
    verifying = (
        f"{no_pango}\nimport acceptance\nassert acceptance.verify({str(tmp_path / 'plan.pdf')!r}).passed"
    )
    page = command("report", tmp_path / "plan.json", "-o", tmp_path / "plan.html", before=verifying)
    assert page.returncode == 0, page.stderr
    text = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "Насос НЦ-40" in text
    assert set(re.findall(r'(?:src="|href="|url\("?)(#|[a-z]*:?)', text)) == {"data:", "#"}


def test_a_letterhead_with_a_cmyk_logo_is_still_pdf_a(pump_plan, tmp_path, own_templates, pages_of, failed):
    Image.new("CMYK", (300, 100), (200, 100, 0, 0)).save(tmp_path / "logo.jpg")
    folder = own_templates(
        custom_css="h1 { color: maroon; font-size: 30pt }",
        plan_html='{% extends "stock/plan.html" %}{% block annex %}'
        "<p>House rules apply: {{ 0.25 | percent }} of {{ 1234.56 | figure }}.</p>"
        "{% endblock %}",
    )
    options = {"lab_name": "North Lab", "details": {"customer": "Rail Ltd", "item": "Another"}}
    with pytest.warns(UserWarning, match="keeps its subject's item"):
        write_report(
            pump_plan, tmp_path / "plan.pdf", logo=tmp_path / "logo.jpg", templates=folder, **options
        )
    data = (tmp_path / "plan.pdf").read_bytes()
    pages = pages_of(data)
    assert all(text in pages[0] for text in ("North Lab", "Rail Ltd", "Насос"))
    assert "House rules apply: 25% of 1,235." in pages[-1]
    assert len(PdfReader(io.BytesIO(data)).pages[0].images) == 1
    assert pdfa.validate_written(tmp_path / "plan.pdf", "3b").passed
    assert not failed(data)


@pytest.mark.parametrize(
    "markup",
    [
        '<img src="{url}">',
        '<img src="{path}">',
        '<link rel="stylesheet" href="{url}">',
        '<style>@import url("{url}");</style>',
        '<link rel="attachment" href="{url}">',
        '<svg width="9" height="9"><image href="{url}" width="9" height="9"/></svg>',
        '<img src="{{{{ logo }}}}">',
    ],
)
def test_rendering_reads_no_other_file(pump_trial, tmp_path, own_templates, markup):
    private = tmp_path / "private.png"
    Image.new("RGB", (9, 9)).save(private)
    (tmp_path / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
        f'<image href="{private.as_uri()}"/></svg>'
    )
    folder = own_templates(decision_html=markup.format(url=private.as_uri(), path=private.as_posix()))
    with pytest.raises(AcceptanceError, match="reads no file or URL"):
        render_report(pump_trial, templates=folder, logo=tmp_path / "logo.svg")


@pytest.mark.parametrize("silenced", [False, True])
@pytest.mark.parametrize(
    "picture",
    [
        '<img src="data:image/png;base64,AAAA">',
        '<svg width="9" height="9"><path d="M 0 0 A 1 1"/></svg>',
    ],
    ids=["not loaded", "not rendered"],
)
def test_a_picture_that_cannot_be_drawn_is_not_left_out_in_silence(
    pump_trial, own_templates, monkeypatch, picture, silenced
):
    """This fails if WeasyPrint rewords either of the messages that tell of it."""
    logger = logging.getLogger("weasyprint")
    if silenced:
        monkeypatch.setattr(logger, "disabled", True)
        monkeypatch.setattr(logger, "level", logging.CRITICAL)
    with pytest.raises(AcceptanceError, match="could not be drawn"):
        render_report(pump_trial, templates=own_templates(decision_html=picture))
    assert (logger.disabled, logger.level == logging.CRITICAL) == (silenced, silenced)


@pytest.mark.parametrize(
    "page", ["{}", "<p style='opacity: 0.5'>{}</p>", "<svg><text y='20'>{}</text></svg>"]
)
def test_the_characters_that_no_font_has_are_read_from_the_pdf(page):
    warnings = []
    data = typeset(page.format("a\u0378b\U0010fffd"), lambda pdf, marks: None, warnings.append)
    assert PdfReader(io.BytesIO(data)).pages[0].extract_text().strip() == "a?b?"
    assert warnings[0].startswith("No installed font has \u0378 \U0010fffd, so")


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("\n{{ facts.true_alfa }}", r"decision\.html, line 2: .*true_alfa"),
        ("{{ plan.__class__.__mro__ }}", "unsafe"),
        ("{{ facts._node }}", "unsafe"),
        ("{% if %}", r"decision\.html, line 1"),
        ('{% include "../private.txt" %}', "there is no template"),
        ('{% extends "decision.html" %}', "includes itself"),
        ("{{ 1 / 0 }}", "division by zero"),
    ],
)
def test_a_faulty_template_is_named_and_the_old_report_stays(
    pump_trial, tmp_path, own_templates, template, message
):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "report.html").write_text("earlier")
    with pytest.raises(AcceptanceError, match=message):
        write_report(pump_trial, tmp_path / "report.html", templates=own_templates(decision_html=template))
    assert (tmp_path / "report.html").read_text() == "earlier"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("plan.docx", {}, r"End its name in \.pdf or \.html"),
        ("missing/plan.pdf", {}, "does not exist"),
        ("plan.pdf", {"paper": "A3"}, "Use A4 or Letter"),
        ("plan.pdf", {"issued": "31/03/2026"}, "such as 2026-03-31"),
        ("plan.pdf", {"prepared": "Me"}, "Did you mean prepared_by"),
        ("plan.pdf", {"details": {"costumer": "Rail"}}, "Did you mean customer"),
        ("plan.pdf", {"lab_name": "x" * 201}, "at most 200"),
        ("plan.pdf", {"templates": "nowhere"}, "is not a folder"),
        ("plan.pdf", {"logo": "nowhere.png"}, "could not be read"),
        ("plan.pdf", {"logo": __file__}, "PNG, JPEG or SVG"),
        ("plan.html", {"sign": "key.p12"}, "Only a PDF can be signed"),
    ],
)
def test_bad_options(pump_plan, tmp_path, name, options, message):
    with pytest.raises(AcceptanceError, match=message):
        write_report(pump_plan, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_what_has_no_report(pump_plan):
    for subject in ("plan.json", pump_plan.requirement):
        with pytest.raises(AcceptanceError, match="There is no report for a"):
            render_report(subject, "html")


def test_charts_are_the_same_from_threads_and_whatever_the_users_settings(pump_plan):
    drawings = [plans.staircase_chart, plans.acceptance_chart, plans.length_chart]
    alone = [draw(pump_plan).svg for draw in drawings]
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda draw: draw(pump_plan).svg, drawings * 2)) == alone * 2
        assert matplotlib.rcParams["font.size"] == 30
    ids = re.findall(' id="([^"]*)"', "".join(alone))
    assert len(ids) == len(set(ids))
    assert "style" not in "".join(alone)


def test_the_staircase_draws_the_path_onto_its_corner(pump_plan):
    svg = ElementTree.fromstring(
        plans.staircase_chart(pump_plan, [(0, 0), (200, 0), (200, 1), (4180, 1)]).svg
    )

    def corners(color):
        (line,) = (path for path in svg.iterfind(".//{*}path") if path.get("stroke") == color)
        return re.findall(r"[ML] (\S+ \S+)", line.get("d"))

    assert corners("#1b2430")[-1] == corners("#1d6b45")[3]


def test_staircases_beside_each_other_share_a_scale(pump_plan):
    short_plan = assess(pump_plan.requirement, [Stage(1000, 0, 1)], "staged")

    def labels(plan, **options):
        svg = ElementTree.fromstring(plans.staircase_chart(plan, size=HALF, **options).svg)
        return [(text.text, text.get("x"), text.get("y")) for text in svg.iterfind(".//{*}text")]

    assert labels(short_plan, beside=[pump_plan]) == labels(pump_plan)


def test_a_label_stays_text():
    def paint(axes):
        axes.plot([0, 1], label=short("_$x$ <b>\x00 {{ 1+1 }}"))
        axes.legend()

    svg = ElementTree.fromstring(Drawing(paint, 'A "chart"').svg)
    assert "\u200b_$x$ <b> {{ 1+1 }}" in [text.text for text in svg.iterfind(".//{*}text")]
    assert svg.get("aria-label") == 'A "chart"'


def test_a_fraction_is_typeset():
    def height(latex):
        return float(ElementTree.fromstring(formula(latex)).get("height").removesuffix("pt"))

    assert height(r"\dfrac{a}{b}") > height("a") + height("b") > height("ab")
