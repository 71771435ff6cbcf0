"""`acceptance demonstrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from acceptance.cli.options import json_option
from acceptance.cli.output import say, show_json
from acceptance.cli.plan_output import plan_file_option, save_plan
from acceptance.cli.report_options import ReportRequest, pdf_options
from acceptance.figures import counted, exact, figure, percent, round_down, round_up

if TYPE_CHECKING:
    from acceptance.design.demonstration import Demonstration


@click.command(short_help="Size a one-risk test, or find what a test shows.")
@click.option("--reliability", metavar="R", help="The reliability to show: 0.95 or 95%.")
@click.option("--mtbf", metavar="TIME", help="The MTBF to show.")
@click.option("--confidence", metavar="C", help="The confidence: 0.9 or 90%.")
@click.option("--units", metavar="N", help="The number of units.")
@click.option("--time", metavar="TIME", help="The test time of each unit; without units, the total.")
@click.option("--failures", metavar="F", help="The failures allowed; 0 unless it is the only one left out.")
@click.option("--shape", metavar="B", help="The Weibull shape, to trade units for time.")
@click.option("--mission", metavar="TIME", help="The time at which the reliability holds.")
@click.option("--good", metavar="VALUE", help="The reliability or MTBF that you expect the product to have.")
@click.option("--unit", default="h", metavar="WORD", help="The unit of time; h by default.")
@plan_file_option
@json_option
@pdf_options
def demonstrate(output: Path | None, as_json: bool, pdf: ReportRequest, **given: Any) -> None:
    """Give all but one of reliability (or MTBF), confidence, units, time and failures, and get the last.

    \b
    Examples:
      acceptance demonstrate --reliability 95% --confidence 95%
      acceptance demonstrate --mtbf 200 --confidence 90% --failures 4
      acceptance demonstrate --units 45 --failures 2 --confidence 95%
    """
    from acceptance.design import demonstration

    test = demonstration.demonstrate(**given)
    if output or pdf:
        plan = test.plan(with_good=given["good"] is not None)
        pdf.write(plan)
        save_plan(plan, output)
    if as_json:
        show_json(test.to_dict())
        return
    say(_answer(test), bold=True)
    name = "an MTBF" if test.mtbf else "a reliability"
    good, chance = _quality(test, test.good, 12), percent(test.pass_probability)
    say(f"A product with {name} of {good} passes this test {chance} of the time.")
    say(f"To pass nine times in ten, it needs {_quality(test, test.design_target, 4)}.")
    if test.shape:
        say(f"This takes life as Weibull with shape {exact(test.shape)}, and failed units as not replaced.")
    elif test.time:
        say("This takes the failure rate as constant, and failed units as repaired or replaced.")


def _quality(test: "Demonstration", value: float, digits: int) -> str:
    return f"{figure(value, digits)} {test.unit}" if test.mtbf else percent(value, digits)


def _answer(test: "Demonstration") -> str:
    """The whole test in a sentence. What was solved for is rounded to the safe side."""
    from acceptance.design.demonstration import run_time

    quality, confidence = test.mtbf or test.reliability or 0, test.confidence
    if test.solved_for in ("mtbf", "reliability"):
        quality = round_down(quality, 7) if test.mtbf else 1 - round_up(1 - quality, 4)
    if test.solved_for == "confidence":
        confidence = 1 - round_up(1 - confidence, 4)
    time = (running := run_time(test)) and f"{exact(running)} {test.unit}"
    units = test.units and counted(test.units, "unit")
    size = f"{units} for {time} each" if units and time else units or f"for {time} in all"
    allowed = f"at most {counted(test.failures, 'failure')}" if test.failures else "no failure"
    shown = (
        f"an MTBF of {_quality(test, quality, 12)}"
        if test.mtbf
        else f"a reliability of {percent(quality, 12)}"
    )
    mission = f" at {exact(test.mission)} {test.unit}" if test.mission else ""
    return f"Testing {size} with {allowed} shows {shown}{mission}, at {percent(confidence, 12)} confidence."
