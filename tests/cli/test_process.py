"""The command as a process: all of its output arrives, or it ends with status 2."""

import errno
import os
import select
import signal
import subprocess
import sys

import pytest

from acceptance import __main__
from acceptance.files.log import import_log
from acceptance.files.log_export import export as exported
from acceptance.plan.assess import assess
from acceptance.plan.boundary import Stage
from acceptance.plan.requirement import Requirement
from acceptance.trial.store import Trial

COMMAND = [sys.executable, "-m", "acceptance"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell, signals and /dev/full")


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    """The arguments of an export that is several times the size of a pipe, and its bytes."""
    plan = assess(Requirement(p_good=0.001, p_bad=0.01), [Stage(500, 1, 2)], "table")
    trial = Trial.start(tmp_path_factory.mktemp("process") / "big.trial", plan)
    import_log(trial, b"result,note\n" + (b"pass," + b"x" * 1000 + b"\n") * 300)
    return ["trial", "export", trial.path], exported(trial.read(), "csv")


def in_shell(line, arguments, folder):
    command = ["sh", "-c", line, "sh", *COMMAND, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


# Python would keep compiled files that the limit cut short, and no later test could import them.
LIMITED = 'ulimit -f 2; PYTHONDONTWRITEBYTECODE=1 "$@" > cut.csv'


@pytest.mark.slow
@linux
@pytest.mark.parametrize("line", [LIMITED, '"$@" > /dev/full', '"$@" >&-'])
def test_output_that_does_not_fit_is_an_error(export, tmp_path, line):
    ended = in_shell(line, export[0], tmp_path)
    assert ended.returncode == 2
    assert ended.stderr.startswith("Error: The output is incomplete: ")
    assert len(ended.stderr.splitlines()) == 1


@linux
@pytest.mark.parametrize(
    ("line", "status"),
    [('"$@" --help > /dev/full', 2), ('"$@" verify absent 2> /dev/full', 2), ('"$@" --version 2>&-', 0)],
)
def test_help_and_errors_with_nowhere_to_go(tmp_path, line, status):
    ended = in_shell(line, [], tmp_path)
    assert ended.returncode == status
    assert "Traceback" not in ended.stderr


@linux
@pytest.mark.parametrize("blocking", [True, False])
def test_a_full_pipe_loses_nothing_when_the_command_is_stopped_and_resumed(export, blocking):
    reader, writer = os.pipe()
    os.set_blocking(writer, blocking)
    with subprocess.Popen([*COMMAND, *export[0]], stdout=writer) as process, os.fdopen(reader, "rb") as pipe:
        os.close(writer)
        select.select([reader], [], [])
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        process.send_signal(signal.SIGCONT)
        assert pipe.read() == export[1]
    assert process.returncode == 0


@pytest.mark.parametrize(("platform", "left"), [("win32", True), ("linux", False)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, platform, left):
    monkeypatch.setattr(sys, "platform", platform)
    assert __main__._reader_left(OSError(errno.EINVAL, "Invalid argument")) == left
