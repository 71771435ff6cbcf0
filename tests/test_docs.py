"""The examples in the README and the docs, run page by page in a folder that holds a copy of plans/."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import acceptance
from acceptance.cli import COMMANDS
from acceptance.resources import EXAMPLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def folded(text):
    return " ".join(text.split())


def run_session(run, block):
    """Each line shown under a command must be in its output, where … stands for anything."""
    for step in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        program, *arguments = shlex.split(command, comments="  #" in command or "# exit" in command)
        assert program == "acceptance"
        status = re.search(r"# exit (\d+)", command)
        output = folded(run(*arguments, status=int(status[1]) if status else 0).output)
        for line in shown:
            assert re.search(".*?".join(map(re.escape, folded(line).split("…"))), output), (
                command,
                line,
                output,
            )


@pytest.mark.slow
@each_page
def test_the_examples_run_as_shown(page, run):
    shutil.copytree(EXAMPLES, "plans")
    namespace = {}
    for language, block in re.findall(
        r"^```(console|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        if language == "console":
            run_session(run, block)
        elif ">>>" in block:
            test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            namespace = test.globs
        else:
            exec(block, namespace)


@each_page
def test_every_link_leads_somewhere(page):
    for target in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', page.read_text("utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_an_example_and_a_page(command, run):
    assert re.search(rf"^ +acceptance {command}\b", run(command, "--help").stdout, re.M)
    assert any(f"acceptance {command}" in page.read_text("utf-8") for page in PAGES)


@pytest.mark.parametrize("group", [[], ["trial"]])
def test_no_summary_of_a_command_is_cut_short(group, run):
    assert "..." not in run(*group, "--help").stdout.partition("Options:")[2]


def test_every_public_name_is_on_the_library_page():
    page = (ROOT / "docs" / "library.md").read_text("utf-8")
    assert [name for name in acceptance.__all__ if f"`{name}`" not in page] == []


@pytest.mark.slow
def test_the_validation_page_is_what_validate_prints(run):
    printed = run("validate", "--markdown").stdout
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert page[page.index("## ") :] == printed
