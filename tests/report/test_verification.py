import io
import json
import shutil
from dataclasses import replace
from hashlib import sha256

import pikepdf
import pytest
from pypdf import PdfWriter
from pypdf.annotations import FreeText

from acceptance.errors import AcceptanceError
from acceptance.report import render_report
from acceptance.report.verify.verification import verify
from acceptance.trial.store import Trial
from tests.common import SAMPLES, tamper

BARE = """<h1>{{ facts.decision }}</h1><p>{{ facts.failures }} in {{ facts.exposure }};
{{ facts.true_alpha }} and {{ facts.true_beta }}</p>"""


def test_an_untouched_record_passes_every_check(decision_pdf, verified):
    result = verified(decision_pdf)
    assert result.passed
    assert result.kind == "decision"
    assert [(check.name, check.status) for check in result.checks] == [
        *((name, "pass") for name in ("Attachments", "Pages", "Plan", "Hash chain", "Replay")),
        *((name, "pass") for name in ("Printed verdict", "Printed figures")),
        ("Signature", "note"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plan", "comparison", "decision", "allocation", "life"])
def test_a_format_1_report_still_verifies(kind):
    result = verify(SAMPLES / f"report-{kind}-format-1.pdf")
    assert result.passed, result.checks
    assert result.kind == kind
    assert "Printed figures" in [check.name for check in result.checks]


def test_saving_with_another_program_changes_nothing(decision_pdf, editor, failed):
    assert not failed(
        editor(decision_pdf).saved(linearize=True, compress_streams=False, normalize_content=False)
    )
    saved = io.BytesIO()
    PdfWriter(clone_from=io.BytesIO(decision_pdf)).write(saved)
    assert not failed(saved.getvalue())


def with_defaults_written_out(copy):
    for page in copy.pdf.pages:
        page.Rotate, page.UserUnit, page.CropBox = 0, 1, page.MediaBox
    return copy


def test_pruned_resources_and_defaults_written_out_change_nothing(decision_pdf, editor, failed):
    copy = with_defaults_written_out(editor(decision_pdf))
    copy.pdf.remove_unreferenced_resources()
    assert len(copy.pdf.pages[0].Resources.XObject) > len(copy.pdf.pages[-1].Resources.XObject)
    assert not failed(copy.saved())
    del copy.pdf.pages[0].Resources.XObject[min(copy.pdf.pages[0].Resources.XObject.keys())]
    copy.pdf.pages[1].Rotate = 180
    copy.pdf.pages[2].CropBox = [0, 0, 612, 790]
    assert failed(copy.saved())["Pages"] == "Changed or written on since the issue: page 1, 2, 3."


def test_a_save_that_cannot_be_told_from_a_change_is_named_as_a_cause(plan_pdf, editor, failed):
    earlier = with_defaults_written_out(editor((SAMPLES / "report-plan-format-1.pdf").read_bytes()))
    assert not failed(earlier.saved())
    earlier.pdf.remove_unreferenced_resources()
    rewritten = editor(plan_pdf)
    for page in rewritten.pdf.pages:
        page.Contents.write(pikepdf.unparse_content_stream(pikepdf.parse_content_stream(page)))
    for copy in (earlier, rewritten):
        faults = failed(copy.saved())
        assert list(faults) == ["Pages"]
        assert "prunes, optimises or rewrites" in faults["Pages"]


@pytest.mark.slow
@pytest.mark.parametrize("where", ["information", "metadata", "both"])
@pytest.mark.parametrize("recorded", [True, False])
def test_a_changed_title_fails(decision_pdf, editor, failed, where, recorded):
    forged = editor(decision_pdf if recorded else (SAMPLES / "report-decision-format-1.pdf").read_bytes())
    if where == "information":
        forged.pdf.docinfo.Title = "REJECT"
    else:
        with forged.pdf.open_metadata(update_docinfo=where == "both") as metadata:
            metadata["dc:title"] = "REJECT"
    faults = failed(forged.saved())
    assert list(faults) == ["Properties"]
    assert "'REJECT'" in faults["Properties"]


def test_a_title_that_the_manifest_does_not_give_is_noted_if_it_is_not_the_reports_own(editor, verified):
    copy = editor((SAMPLES / "report-plan-format-1.pdf").read_bytes())
    assert "Properties" not in [check.name for check in verified(copy.saved()).checks]
    with copy.pdf.open_metadata() as metadata:
        metadata["dc:title"] = "Test plan: Another product"
    assert ("Properties", "note") in [check[:2] for check in verified(copy.saved()).checks]


def test_the_other_properties(plan_pdf, editor, verified, failed):
    copy = editor(plan_pdf)
    del copy.pdf.docinfo.Title
    copy.pdf.docinfo.Keywords = "Filed under pumps"
    copy.pdf.Root.Outlines.First.Title = "Withdrawn"
    result = verified(copy.saved())
    assert result.passed
    assert [check.message for check in result.checks if check.name == "Properties"] == [
        "Put in the PDF's keywords since the issue, and not checked: 'Filed under pumps'.",
        "Put in the PDF's bookmarks since the issue, and not checked: 'Withdrawn'.",
    ]
    copy.pdf.docinfo.Author = "Another laboratory"
    assert "author was changed to 'Another laboratory'" in failed(copy.saved())["Properties"]


def test_a_changed_verdict_fails_even_with_the_hashes_redone(decision_pdf, editor, failed):
    forged = editor(decision_pdf).reprint("decision", "REJECT")
    assert failed(forged.saved()).keys() == {"Pages", "Printed verdict"}
    assert failed(forged.resealed()) == {
        "Printed verdict": "Page 1 prints 'REJECT' for decision, but the attachments give 'accept'."
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("true_beta", "22.4%"),
        ("true_alpha", "22%"),
        ("exposure", "4,181"),
        ("requirement/bad", "2,000"),
        ("bounds/lower", "2,000"),
        ("boundary/3/reject_by", "2,081"),
        ("events/2/event/note", "Seal"),
        ("events/2/event/clock", "2026-01-05"),
        ("amendments/0/before/decision", "ACCEPT"),
        ("units/0/time", "2,091"),
        ("details/item", "40"),
    ],
)
def test_any_changed_figure_fails_even_with_the_hashes_redone(decision_pdf, editor, failed, key, text):
    faults = failed(editor(decision_pdf).reprint(key, text).resealed())
    assert list(faults) == ["Printed figures"]
    assert f"prints {text!r} for {key}," in faults["Printed figures"]


def test_a_right_figure_elsewhere_does_not_excuse_a_wrong_one(plan_pdf, editor, failed):
    on_the_sheet = editor(plan_pdf).reprint("boundary/1/accept_at", "2,800", occurrence=-1)
    assert "'2,800' for boundary/1/accept_at" in failed(on_the_sheet.resealed())["Printed figures"]


def test_a_row_cannot_be_dropped_from_the_checks(plan_pdf, editor, failed):
    forged = editor(plan_pdf).reprint("boundary/4/accept_at", "2,800")
    forged.manifest["marks"] = [
        mark for mark in forged.manifest["marks"] if mark[0] != "boundary/4/accept_at"
    ]
    assert failed(forged.resealed()) == {"Printed figures": "The pages do not print boundary/4/accept_at."}


def test_pages_that_are_painted_over_annotated_moved_or_dropped(plan_pdf, editor, failed):
    painted = editor(plan_pdf)
    painted.pdf.pages[1].contents_add(b"1 g 50 500 200 20 re f")
    assert failed(painted.saved()) == {"Pages": "Changed or written on since the issue: page 2."}

    writer, saved = PdfWriter(clone_from=io.BytesIO(plan_pdf)), io.BytesIO()
    writer.add_annotation(0, FreeText(text="1%", rect=(50, 600, 100, 620)))
    writer.write(saved)
    assert failed(saved.getvalue()) == {"Pages": "Changed or written on since the issue: page 1."}

    moved = editor(plan_pdf)
    moved.pdf.pages.reverse()
    assert "Pages" in failed(moved.saved())
    del moved.pdf.pages[0]
    assert "were issued" in failed(moved.saved())["Pages"]


def test_a_changed_font_changes_every_page(plan_pdf, editor, failed):
    forged = editor(plan_pdf)
    for font in forged.pdf.pages[0].Resources.Font.values():
        font.DescendantFonts[0].CIDToGIDMap = pikepdf.Stream(forged.pdf, bytes(4000))
    assert "page 1, 2, 3" in failed(forged.saved())["Pages"]


@pytest.mark.parametrize(
    ("name", "old", "new", "check", "message"),
    [
        ("plan.json", b'"accept_at": 2800', b'"accept_at": 2000', "Plan", "it was edited"),
        ("plan.json", b"Pump demonstration", b"Fan demonstration", "Plan", "not the one that the trial ran"),
        ("record.jsonl", b"Seal leak", b"No defect", "Hash chain", "Entry 3 was edited"),
    ],
)
def test_a_changed_attachment(decision_pdf, editor, failed, name, old, new, check, message):
    forged = editor(decision_pdf)
    forged.attach(name, changed := forged.file(name).replace(old, new))
    assert failed(forged.saved())["Attachments"] == f"{name!r} was changed."
    forged.manifest["issue"]["files"][name] = sha256(changed).hexdigest()
    assert message in failed(forged.resealed())[check]


def test_a_record_cut_short_no_longer_gives_the_printed_verdict(decision_pdf, editor, failed):
    forged = editor(decision_pdf)
    forged.attach("record.jsonl", shorter := b"".join(forged.file("record.jsonl").splitlines(True)[:-2]))
    forged.manifest["issue"]["files"]["record.jsonl"] = sha256(shorter).hexdigest()
    assert (
        "'ACCEPT' for decision, but the attachments give 'reject'"
        in failed(forged.resealed())["Printed verdict"]
    )


def test_attachments_that_are_added_removed_or_damaged(plan_pdf, editor, failed):
    forged = editor(plan_pdf)
    forged.attach("erratum.txt", b"Ignore page 1")
    del forged.pdf.attachments["plan.json"]
    assert failed(forged.saved())["Attachments"] == "'erratum.txt' was added. 'plan.json' was removed."
    for manifest in (b"", b"[]", b'{"format": 1}', json.dumps({**forged.manifest, "pages": 3}).encode()):
        forged.attach("report.json", manifest)
        assert "cannot be read" in failed(forged.saved())["Evidence"]
    del forged.pdf.attachments["report.json"]
    assert "no report.json attached" in failed(forged.saved())["Evidence"]
    assert "Evidence" in failed(plan_pdf[: len(plan_pdf) // 2])


def test_the_issue_is_tied_to_the_pages(decision_pdf, editor, failed):
    forged = editor(decision_pdf)
    forged.manifest["issue"]["approved_by"] = "Someone else"
    assert "for report/id" in failed(forged.resealed())["Printed figures"]


def test_a_later_format_asks_for_an_upgrade(plan_pdf, editor, verified):
    later = editor(plan_pdf)
    later.manifest["format"] = 2
    with pytest.raises(AcceptanceError, match=r"format 2, not 1\. Upgrade"):
        verified(later.resealed())


@pytest.mark.slow
def test_a_title_that_imitates_a_verdict_neither_fails_nor_covers_for_one(
    pump_plan, tmp_path, editor, failed
):
    trial = Trial.start(tmp_path / "t.trial", replace(pump_plan, title="ACCEPT 1%", source="REJECT"))
    trial.record(exposure=10, failed=2)
    data = render_report(trial)
    assert not failed(data)
    assert "Printed verdict" in failed(editor(data).reprint("decision", "ACCEPT").resealed())


def test_other_wording_and_layout_verify(pump_trial, own_templates, verified):
    folder = own_templates(
        decision_html=f"<p>Prüflabor, Hauptstraße 12</p><div style='width: 9em'>{BARE}</div>"
    )
    result = verified(render_report(pump_trial, templates=folder, notify=pytest.fail))
    assert result.passed
    assert "Hauptstraße 12" in {check.name: check.message for check in result.checks}["Other figures"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "message"),
    [
        (BARE.replace("{{ facts.decision }}", "Accept"), "do not print the verdict"),
        (BARE.replace("{{ facts.true_beta }}", "22.5%"), "do not print true_beta"),
        (BARE + "<p>REJECT</p>", "also prints 'REJECT'"),
        (BARE + "<p style='font-size: 40pt'>{{ 'Rejected' | furniture }}</p>", "also prints 'Rejected'"),
        (BARE + "<style>h1 { color: transparent }</style>", "prints nothing for decision"),
        (BARE + "<style>h1 { opacity: 0.01 }</style>", "prints nothing for decision"),
        (BARE + "<style>h1 { font-size: 1pt }</style>", "prints nothing for decision"),
        (BARE + "<style>h1 { margin-left: -500pt }</style>", "prints nothing for decision"),
        (BARE.replace("true_beta", "true_beta | string | replace('22', '12')"), "'12.5%' for true_beta"),
    ],
)
def test_a_template_that_misleads_is_warned_of_and_fails(
    pump_trial, own_templates, failed, template, message
):
    warnings = []
    data = render_report(pump_trial, templates=own_templates(decision_html=template), notify=warnings.append)
    assert message in " ".join(failed(data).values())
    assert message in " ".join(warnings)


def test_a_known_head(decision_pdf, plan_pdf, pump_trial, failed):
    assert not failed(decision_pdf, head=pump_trial.head())
    assert list(failed(decision_pdf, head="0" * 64)) == ["Known head"]
    assert list(failed(plan_pdf, head=pump_trial.head())) == ["Known head"]
    with pytest.raises(AcceptanceError, match="hexadecimal"):
        failed(decision_pdf, head="xyz")


def test_a_trial_file(pump_plan, tmp_path):
    trial = Trial.start(tmp_path / "t.trial", pump_plan)
    trial.record(exposure=1000, failed=1)
    assert verify(tmp_path / "t.trial", head=trial.head()).passed
    edited = shutil.copy(tmp_path / "t.trial", tmp_path / "edited.trial")
    tamper(edited, "UPDATE entries SET text = replace(text, '1000', '2000') WHERE entry = 1")
    assert [check.message[:18] for check in verify(edited).checks if check.status == "fail"] == [
        "Entry 1 was edited"
    ]


def test_a_trial_under_a_plan_with_false_risks(pump_plan, tmp_path):
    trial = Trial.start(tmp_path / "t.trial", replace(pump_plan, true_beta=0.01))
    assert [check.name for check in verify(tmp_path / "t.trial").checks if check.status == "fail"] == ["Plan"]
    with pytest.raises(AcceptanceError, match=r"true_beta is 0\.01"):
        render_report(trial, "html")
