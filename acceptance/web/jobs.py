"""The slow work that the console gives to its workshops. Each job imports what it needs, in the worker."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from markupsafe import Markup

from acceptance.errors import AcceptanceError
from acceptance.files.text import Upload
from acceptance.plan.plan import Plan
from acceptance.plan.requirement import Requirement
from acceptance.trial.store import Trial

if TYPE_CHECKING:
    from acceptance.design.comparison import Comparison
    from acceptance.report.verification import Verification

_STAIRCASE, _CURVES = (2.9, 2.2), (5.6, 2.6)


class Charts(NamedTuple):
    """Each plan's staircase, and the operating characteristics and expected lengths of all."""

    staircases: list[Markup]
    protection: Markup
    length: Markup


def design(requirement: Requirement, **settings: Any) -> tuple["Comparison", Charts]:
    """Every kind of plan for a requirement."""
    from acceptance.design.comparison import compare_plans
    from acceptance.report.charts import plans as charts

    comparison = compare_plans(requirement, **settings)
    plans: Sequence[Plan] = [alternative.plan for alternative in comparison.alternatives]
    staircases = [charts.staircase_chart(plan, size=_STAIRCASE, beside=plans) for plan in plans]
    return comparison, Charts(
        staircases, charts.protection_chart(plans, _CURVES), charts.comparison_chart(plans, _CURVES)
    )


def open_plan(path: Path) -> Plan:
    """A plan file, checked against its staircase."""
    from acceptance.files.plan_file import read_plan

    return read_plan(path)


def draw(plan: Plan) -> Charts:
    """The charts of one plan."""
    from acceptance.report.charts import plans as charts

    half = (3.25, 2.2)
    return Charts(
        [charts.staircase_chart(plan)], charts.acceptance_chart(plan, half), charts.length_chart(plan, half)
    )


def report(subject: object, options: Mapping[str, Any]) -> bytes:
    """The PDF of a plan or a comparison, or of the trial at a path."""
    from acceptance.report import render_report

    return render_report(Trial(subject).read() if isinstance(subject, Path) else subject, "pdf", **options)


def export(path: Path) -> bytes:
    """A trial's events as CSV."""
    from acceptance.files import log_export

    return log_export.export_file(Trial(path).read())


def verify(upload: Upload) -> "Verification":
    """The checks of an uploaded report or trial."""
    from acceptance.report import verification

    with TemporaryDirectory() as scratch:
        path = Path(scratch, "upload.trial" if upload.name.endswith(".trial") else "upload")
        path.write_bytes(upload.data)
        try:
            return verification.verify(path)
        except AcceptanceError as error:
            raise AcceptanceError(str(error).replace(str(path), upload.name), key="file") from None
