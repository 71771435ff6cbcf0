"""`acceptance demo`."""

import shlex
from pathlib import Path

import click

from acceptance.cli.options import PATH
from acceptance.cli.output import say
from acceptance.errors import AcceptanceError
from acceptance.files.atomic import write_atomic
from acceptance.resources import EXAMPLES

_NAMES = ("pump.toml", "pump-plan.json", "pump-plan.pdf", "pump-decision.pdf")


@click.command(short_help="Run the main job on an example.")
@click.argument("folder", type=PATH, default="demo", metavar="[DIR]")
@click.pass_context
def demo(ctx: click.Context, folder: Path) -> None:
    """Design a plan, decide a log and write both PDFs, in DIR (demo by default).

    The other examples are copied there too. One that you have edited is kept.

    \b
    Example:
      acceptance demo
    """
    if folder.exists() and not folder.is_dir():
        raise AcceptanceError(f"{folder} is a file. Name a folder for the demonstration.")
    theirs = [name for name in _NAMES if (folder / name).exists()]
    if theirs and not (folder / "pump-accept.csv").exists():
        raise AcceptanceError(f"{folder} has a {theirs[0]} of its own. Name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for example in EXAMPLES.iterdir():
        if example.name != "catalog.toml" and not (folder / example.name).exists():
            write_atomic(folder / example.name, example.read_bytes())
    plan = folder / "pump-plan.json"
    _run(ctx, "plan", folder / "pump.toml", "-o", plan, "--pdf", folder / "pump-plan.pdf")
    _run(ctx, "decide", plan, folder / "pump-accept.csv", "--pdf", folder / "pump-decision.pdf")
    say(f"Open {folder / 'pump-plan.pdf'} and {folder / 'pump-decision.pdf'}. Anyone can check them:")
    say(f"  acceptance verify {shlex.quote(str(folder / 'pump-decision.pdf'))}")


def _run(ctx: click.Context, name: str, *given: str | Path) -> None:
    """Show a command as it would be typed, and run it."""
    root, arguments = ctx.find_root(), list(map(str, given))
    say(f"$ acceptance {name} {shlex.join(arguments)}", color="cyan")
    assert isinstance(root.command, click.Group)
    command = root.command.get_command(root, name)
    assert command is not None
    with command.make_context(name, arguments, parent=root) as inner:
        command.invoke(inner)
    say()
