"""`acceptance report`."""

from pathlib import Path

import click

from acceptance.cli.options import PATH
from acceptance.cli.report_options import ReportRequest, output_options
from acceptance.errors import AcceptanceError


@click.command(short_help="Write the report of a plan or a trial.")
@click.argument("source", type=PATH)
@output_options
def report(source: Path, pdf: ReportRequest) -> None:
    """Write the test plan of a plan file, or the decision record of a trial.

    \b
    Examples:
      acceptance report plan.json -o plan.pdf
      acceptance report pump.trial -o decision.pdf --paper Letter --logo logo.png
      acceptance report pump.trial -o decision.html
    """
    from acceptance.files.plan_file import read_plan
    from acceptance.trial.database import is_trial
    from acceptance.trial.store import Trial

    subject = Trial(source) if is_trial(source) else read_plan(source)
    if pdf.path and pdf.path.exists() and source.exists() and pdf.path.samefile(source):
        raise AcceptanceError(f"{source} would be overwritten by its own report. Give another name to -o.")
    pdf.write(subject)
