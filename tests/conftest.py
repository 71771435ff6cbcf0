import gc
import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from acceptance.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever modules are loaded. So a seeded test would get other
# examples after any edit, and after any other test. It has no setting for that.
providers._get_local_constants = lambda: providers._local_constants
# As the command does: walking the many objects of the libraries takes a fifth of the time.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """The browser tests are the longest. At the end, one of them would keep a core waiting."""
    items.sort(key=lambda item: item.path.parent.name != "web")


def pytest_collection_finish():
    gc.freeze()  # The libraries are loaded by now, and none of their objects is garbage.


def pytest_sessionfinish():
    gc.freeze()  # Or else pytest walks every library's objects five times before it exits.


@pytest.fixture
def reference():
    """The folder of outside figures and data, which is no part of the project."""
    folder = os.environ.get("ACCEPTANCE_REFERENCE")
    if not folder:
        pytest.skip("ACCEPTANCE_REFERENCE is not set")
    return Path(folder)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command in an empty folder, and insist on its exit status."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke


@pytest.fixture
def run_json(run):
    """Run the command with --json, and parse what it prints."""
    return lambda *arguments, **options: json.loads(run(*arguments, "--json", **options).stdout)


@pytest.fixture
def refused(run):
    """Run a command that must refuse its input in a line or two, and return the message."""

    def invoke(*arguments, **options):
        result = run(*arguments, status=2, **options)
        assert result.stdout == ""
        assert 1 <= len(result.stderr.splitlines()) <= 2, result.stderr
        return result.stderr

    return invoke
