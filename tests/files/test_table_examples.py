"""Every example in plans/, saved again in each way, gives the answer that it gives as it is."""

import csv
import json
from functools import cache

import pytest
from click.testing import CliRunner

from acceptance.cli import main
from acceptance.files import plan_file
from acceptance.resources import EXAMPLES
from tests.files.saving import WAYS

# The command for each table, which stands for FILE. A spec stands for the plan that it gives.
TABLES = {
    "bearing-life.csv": "fit FILE --distribution weibull --bounds likelihood-ratio",
    "capacitor-oven.csv": "fit FILE --relation arrhenius --use 55C --distribution exponential --b-life 10%",
    "capacitor-accept.csv": "decide capacitor.toml FILE",
    "seal-inspections.csv": "fit FILE --distribution weibull --bounds likelihood-ratio",
    "grouped-failures.csv": "life-table FILE",
    "pump-causes.csv": "competing-risks FILE",
    "compressor-service.csv": "availability FILE",
    "customer-table.csv": "evaluate FILE --mtbf-good 2000 --mtbf-bad 1000",
    "pump-accept.csv": "decide pump.toml FILE",
    "pump-reject.csv": "decide pump.toml FILE",
    "igniter-accept.csv": "decide igniter.toml FILE",
    "igniter-reject.csv": "decide igniter.toml FILE",
    "chamber-accept.csv": "decide chamber.toml FILE",
    "weekly-accept.csv": "decide weekly.toml FILE",
    "bracket-lots.csv": "lots decide FILE --aql 1.5",
    "crimp-accept.csv": "decide crimp.toml FILE",
    "crimp-pulls.csv": "tolerance FILE --reliability 95% --confidence 95% --lower-limit 40",
    "hinge-accept.csv": "decide hinge.toml FILE",
}
SPECS = {
    "pump.toml": "plan FILE --kind single-stage",
    "igniter.toml": "plan FILE --kind single-stage",
    "capacitor.toml": "plan FILE --kind single-stage",
    "crimp.toml": "plan FILE --kind single-stage",
    "hinge.toml": "plan FILE --kind single-stage",
    "chamber.toml": "plan FILE --kind single-stage",
    "weekly.toml": "plan FILE --kind single-stage",
    "connector-lot.toml": "plan FILE --kind single-stage",
    "cooling-system.toml": "allocate FILE",
    "four-stage-system.toml": "allocate FILE",
}


def answer(*arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    document = json.loads(result.stdout)
    document.pop("head", None)  # The hash of a log's record covers the row numbers and the time of reading.
    for key in ("read_as", "warnings"):  # These name the file and its headers.
        document.pop(key, None)
    return document


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    """The arguments that read a file with one of the commands above."""
    folder = tmp_path_factory.mktemp("plans")

    @cache
    def plan(spec):
        answer("plan", EXAMPLES / spec, "-o", folder / f"{spec}.json")
        return folder / f"{spec}.json"

    def arguments(line, file):
        return [file if word == "FILE" else plan(word) if word in SPECS else word for word in line.split()]

    return arguments


def test_every_example_is_listed():
    # The fan hours are untidy already, and the docs read them. A plan file is written by the program.
    others = {"catalog.toml", "fan-hours.csv", "igniter-plan.json"}
    assert {path.name for path in EXAMPLES.glob("*.*") if path.suffix} == {*TABLES, *SPECS, *others}


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_a_table_saved_in_each_way(name, command, tmp_path, monkeypatch):
    monkeypatch.setattr(plan_file, "parse_plan", cache(plan_file.parse_plan))  # Its proof is slow to check.
    lines = (EXAMPLES / name).read_text(encoding="utf-8").splitlines()
    rows = list(csv.reader(line for line in lines if not line.startswith("# ")))
    expected = answer(*command(TABLES[name], EXAMPLES / name))
    # Several ways leave a table that has no dates, or no such words, as it is.
    copies = {(save(rows), flags): way for way, (flags, save) in WAYS.items()}
    for (data, flags), way in copies.items():
        copy = (tmp_path / name).with_suffix(".xlsx" if "xlsx" in way else ".csv")
        copy.write_bytes(data)
        assert answer(*command(TABLES[name], copy), *flags) == expected, way


@pytest.mark.slow
@pytest.mark.parametrize("name", SPECS)
def test_a_spec_saved_in_each_way(name, command, tmp_path):
    expected = answer(*command(SPECS[name], EXAMPLES / name))
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / name).write_text((EXAMPLES / name).read_text(encoding="utf-8"), encoding, newline="\r\n")
        assert answer(*command(SPECS[name], tmp_path / name)) == expected, encoding


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_file_saved_on_windows(encoding, command, tmp_path):
    _, plan, log = command(TABLES["pump-accept.csv"], EXAMPLES / "pump-accept.csv")
    (tmp_path / plan.name).write_text(plan.read_text(encoding="utf-8"), encoding, newline="\r\n")
    assert answer("decide", tmp_path / plan.name, log) == answer("decide", plan, log)
