"""The subject of a report, from a plan file, a trial file or an earlier report."""

from pathlib import Path

from acceptance.errors import AcceptanceError, located
from acceptance.files.plan_file import parse_plan, read_plan
from acceptance.plan.plan import Plan
from acceptance.trial.database import is_trial
from acceptance.trial.record import Record
from acceptance.trial.store import Trial


def read_subject(path: Path) -> Plan | Record:
    """The plan or the trial that a file holds, checked."""
    if is_trial(path):
        return Trial(path).read()
    if path.suffix.lower() != ".pdf":
        return read_plan(path)
    from pypdf import PdfReader

    from acceptance.report.decision import RECORD_FILE
    from acceptance.report.evidence import attached_files
    from acceptance.report.plan_facts import PLAN_FILE
    from acceptance.report.verification import verify

    result = verify(path)
    with located(path):
        if not result.passed:
            raise AcceptanceError("This report does not verify. See 'acceptance verify' for the reason.")
        if result.kind not in ("plan", "decision"):
            raise AcceptanceError(
                "Only a test plan or a decision record can be set afresh. Give one of those."
            )
        files = attached_files(PdfReader(path))
        if result.kind == "decision":
            return Record.from_bytes(files[RECORD_FILE])
        return parse_plan(files[PLAN_FILE].decode())
