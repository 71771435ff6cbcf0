"""What the commands on life data share: their options, and how they show their findings."""

import shutil
import sys
import textwrap
from typing import TYPE_CHECKING

import click

from acceptance.cli.options import FRACTION, POSITIVE, WHOLE
from acceptance.cli.output import say, show_table, warn

if TYPE_CHECKING:
    from acceptance.life.findings.form import Findings

confidence_option = click.option(
    "--confidence", type=FRACTION, default="90%", show_default=True, help="Of the two-sided bounds."
)
units_option = click.option(
    "--units", type=WHOLE, help="The number put on test, for a table of counts of failures."
)
width_option = click.option("--width", type=POSITIVE, help="Group the times into intervals of this length.")


def paragraph(text: str) -> None:
    """Print sentences, broken between words if a person is reading."""
    say(textwrap.fill(text, min(shutil.get_terminal_size().columns, 110)) if sys.stdout.isatty() else text)


def show_findings(findings: "Findings") -> None:
    """Print the answer, then each table, then any warnings."""
    say(findings.headline, bold=True)
    paragraph(findings.basis)
    for sheet in findings.sheets:
        say()
        say(sheet.title, bold=True)
        show_table(sheet.headers, sheet.rows, left=range(sheet.labels))
        if sheet.note:
            paragraph(sheet.note)
    for warning in findings.warnings:
        warn(warning)
