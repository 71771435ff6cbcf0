import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from acceptance.cli.table_options import table_options
from acceptance.errors import AcceptanceError
from acceptance.files.table import read_table
from tests.files.reading import FORMS


@click.command()
@table_options
def show(table_options):
    click.echo(read_table("-", FORMS, table_options).numbers("time"))
    sys.exit(10)


def test_the_flags_reach_the_reader_and_remarks_reach_standard_error():
    flags = ["--decimal", "comma", "--column", "time=Run", "--column", "note=Pump"]
    result = CliRunner().invoke(show, flags, input="Pump;Run\nA;1,250\nTotal;1,250\n")
    assert (result.exit_code, result.stdout) == (10, "[1.25]\n")
    assert result.stderr == "Warning: standard input: left out row 3: totals.\n"


def test_an_error_stands_alone():
    result = CliRunner().invoke(show, input="note;time\nA;1,250\nTotal;1,250\n")
    assert isinstance(result.exception, AcceptanceError)
    assert result.stderr == ""


@pytest.mark.parametrize("flags", [["--column", "time"], ["--column", "time=a", "--column", "Time=b"]])
def test_a_column_is_given_once_with_its_header(flags):
    assert "as in --column time=Age" in str(CliRunner().invoke(show, flags).exception)


def test_the_flags_do_not_load_the_reader():
    script = "import sys, acceptance.cli.table_options; print('acceptance.files.table' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
