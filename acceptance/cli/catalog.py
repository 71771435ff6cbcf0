"""`acceptance catalog`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from acceptance.cli.options import POSITIVE, json_option
from acceptance.cli.output import progress, say, show_json, show_table
from acceptance.cli.plan_output import plan_file_option, save_plan, show_plan, warn_of
from acceptance.cli.report_options import ReportRequest, pdf_options
from acceptance.errors import AcceptanceError
from acceptance.figures import exact, figure, percent, risk, round_down

if TYPE_CHECKING:
    from acceptance.design.handbook import Match

_MULTIPLES = "× bad MTBF"


@click.command(short_help="Show the handbook plans, and what beats them.")
@click.argument("name", required=False)
@click.option("--mtbf-bad", type=POSITIVE, help="The MTBF to reject, to which the plans are scaled.")
@click.option("--unit", default="h", metavar="WORD", help="Its unit of time; h by default.")
@plan_file_option
@json_option
@pdf_options
def catalog(
    name: str | None,
    mtbf_bad: float | None,
    unit: str,
    output: Path | None,
    as_json: bool,
    pdf: ReportRequest,
) -> None:
    """Show the eight handbook sequential MTBF plans with their true risks, each beside the optimal plan.

    \b
    Examples:
      acceptance catalog
      acceptance catalog gjb899a-3 --mtbf-bad 1000 -o plan.json
    """
    from acceptance.design.handbook import Match
    from acceptance.files.catalog import find_handbook_plan, read_catalog

    if (output or pdf) and not (name and mtbf_bad):
        raise AcceptanceError(
            "To save a plan, name it and scale it: acceptance catalog gjb899a-3 --mtbf-bad 1000."
        )
    entries = [find_handbook_plan(name)] if name else read_catalog()
    with progress("Designing"):
        matches = [Match.of(entry, mtbf_bad or 1, unit if mtbf_bad else _MULTIPLES) for entry in entries]
    pdf.write(matches[0].plan)
    save_plan(matches[0].plan, output)
    if as_json:
        show_json(matches[0].to_dict() if name else {"plans": [match.to_dict() for match in matches]})
    elif name:
        _show_one(matches[0])
    else:
        _show_all(matches)
    if name:
        warn_of(matches[0].plan)


def _show_all(matches: list["Match"]) -> None:
    show_table(
        [
            "Name",
            "781A",
            "Ratio",
            "Nominal\nrisks",
            "True\nα",
            "True\nβ",
            "Maximum\nlength",
            "Expected\nlength",
            "Optimal\nplan",
            "Saving",
        ],
        (
            [
                match.entry.name,
                match.entry.counterpart.split()[-1],
                exact(match.entry.ratio),
                percent(match.entry.alpha),
                risk(match.plan.true_alpha or 0, match.entry.alpha),
                risk(match.plan.true_beta, match.entry.beta),
                exact(match.plan.max_length),
                figure(match.plan.expected_length.average),
                figure(match.optimal.expected_length.average),
                percent(match.saving, 2),
            ]
            for match in matches
        ),
        left=[0, 1],
    )
    say()
    unit = matches[0].plan.requirement.unit
    scale = "multiples of the bad MTBF" if unit == _MULTIPLES else unit
    say(f"Lengths are in {scale}, and expected ones are averaged over good and bad.")
    say("The optimal plan has the same true risks and maximum length as the handbook's.")
    say(matches[0].entry.source)


def _show_one(match: "Match") -> None:
    from acceptance.plan.wording import exposure

    plan, requirement = match.plan, match.optimal.requirement
    saving = percent(match.saving, 2)
    show_plan(plan)
    say()
    theirs, ours = (exposure(requirement, one.expected_length.average, 4) for one in (plan, match.optimal))
    say(f"On average it takes {theirs}.")
    say(f"With the same true risks and maximum length, the optimal plan takes {ours}, or {saving} less:")
    alpha, beta = (round_down(true or 0, 5) for true in (plan.true_alpha, plan.true_beta))
    say(
        f"  acceptance plan --mtbf-good {requirement.good:.12g} --mtbf-bad {requirement.bad:.12g} "
        f"--alpha {alpha} --beta {beta} --max-length {plan.max_length:.12g}"
    )
