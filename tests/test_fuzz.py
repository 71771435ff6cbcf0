"""Damaged plans, specs, systems and reports give a result or a clear error, and never a traceback."""

import copy
import io
import json
import math
import os
import random
import tomllib
from datetime import date
from hashlib import sha256

import pikepdf
import pytest

from acceptance.design.kinds import design_plan
from acceptance.errors import AcceptanceError
from acceptance.files.lot_history import decide_lots
from acceptance.files.plan_file import read_plan
from acceptance.files.spec import read_spec
from acceptance.files.system import allocate_file
from acceptance.files.text import json_text
from acceptance.plan.printed import printed
from acceptance.plan.requirement import Requirement
from acceptance.report.verify.verification import verify
from acceptance.resources import EXAMPLES
from tests.common import SAMPLES

pytestmark = pytest.mark.slow

# For a longer search, multiply the number of cases.
ROUNDS = int(os.environ.get("ACCEPTANCE_FUZZ_ROUNDS", "1"))
NUMBERS = [0, 1, -1, 2, 0.5, -0.0, 1 - 1e-16, 1e-9, 5e-324, 1e-300, 1e18, 1e308, 2**63, 10**300, 10**400]
VALUES = [
    *NUMBERS,
    *(math.nan, math.inf, -math.inf, True, False, None, date(2026, 1, 1)),
    *("", " ", "10%", "1e999", "nan", "٣", "\0", "\x1b[2J", "\ud800", "{0}%s", "x" * 5000),
    *([], [1], [[]], [{}], {}, {"a": 1}),
]
PIECES = [*(bytes([byte]) for byte in b"\"'[]{}()<>/=,.:#\\\n\0\xff-e90 "), b"", b"[" * 2000, b".a" * 2000]


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list) and (isinstance(node, dict) or key < 3):
            yield from places(node[key])


def edited(document, chance, keys=()):
    """With a value or two replaced, dropped, copied or added."""
    document = copy.deepcopy(document)
    for _ in range(chance.choice((1, 1, 2))):
        if not (found := list(places(document))):
            break
        (node, key), (other, name) = chance.choices(found, k=2)
        value = chance.choice(
            [chance.choice(VALUES), chance.choice(NUMBERS), chance.choice(VALUES), other[name]]
        )
        action = chance.random()
        if action < 0.1:
            del node[key]
        elif action < 0.35 and isinstance(node, dict):
            node[chance.choice([*keys, str(name)])] = copy.deepcopy(value)
        elif action < 0.55 and type(node[key]) in (int, float) and abs(node[key]) < 1e300:
            node[key] *= chance.choice((0.5, 1 + 1e-9, 2, 10, 10**6))
        else:
            node[key] = copy.deepcopy(value)
    return document


def damaged(data, chance):
    """With a few bytes changed, or cut short."""
    if chance.random() < 0.1:
        return data[: chance.randrange(len(data))]
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data))
        data = data[:at] + chance.choice(PIECES) + data[at + chance.choice((0, 1, 1, 8)) :]
    return data


def as_json(document):
    return json.dumps(document, default=str)


def as_toml(document, between="\n"):
    def written(value):
        if isinstance(value, dict):
            return f"{{{as_toml(value, ', ')}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(written, value))}]"
        return str(value) if isinstance(value, float | date) else json.dumps(value)

    return between.join(
        f"{json.dumps(key)} = {written(value)}" for key, value in document.items() if value is not None
    )


def spoilt(sample, chance, keys=()):
    if chance.random() < 0.2:
        return damaged(sample.read_bytes(), chance)
    parse, write = (json.loads, as_json) if sample.suffix == ".json" else (tomllib.loads, as_toml)
    return write(edited(parse(sample.read_text(encoding="utf-8")), chance, keys)).encode()


@pytest.fixture
def outcomes(tmp_path):
    """Read each of so many seeded files. A result must be one that can be saved as JSON."""

    def count(cases, make, read):
        found = set()
        for seed in range(cases * ROUNDS):
            (tmp_path / "case").write_bytes(make(random.Random(seed)))
            try:
                json_text(read(tmp_path / "case")).encode()
                found.add("result")
            except AcceptanceError:
                found.add("error")
            except Exception as error:
                error.add_note(f"Seed {seed}")
                raise
        return found

    return count


def test_plans(outcomes):
    samples, keys = sorted(SAMPLES.glob("plan-format-*.json")), ("lot", "shape", "mission", "limit", "stages")
    found = outcomes(
        500,
        lambda chance: spoilt(chance.choice(samples), chance, keys),
        lambda path: printed(read_plan(path)),
    )
    assert found == {"result", "error"}


@pytest.mark.parametrize("digits", [19, 300, 400, 5000])
@pytest.mark.parametrize("key", ["accept_at", "true_beta", "beta"])
def test_a_whole_number_too_long_to_compute_with(tmp_path, key, digits):
    text = (SAMPLES / "plan-format-1-optimal.json").read_text(encoding="utf-8")
    start, _, rest = text.rpartition(f'"{key}": ')
    (tmp_path / "plan.json").write_text(f'{start}"{key}": {"9" * digits},{rest.partition(",")[2]}', "utf-8")
    with pytest.raises(AcceptanceError, match=r"plan\.json: (?!The JSON)"):
        read_plan(tmp_path / "plan.json")


def test_specs(outcomes):
    samples = [EXAMPLES / f"{name}.toml" for name in ("pump", "hinge", "igniter", "connector-lot")]
    keys = (*Requirement.__dataclass_fields__, "kind", "objective", "max_length")

    def read(path):
        spec = read_spec(path)
        settings = {"objective": spec.objective, "max_length": spec.max_length, "title": spec.title}
        return printed(design_plan(Requirement.from_dict(spec.requirement), kind="single-stage", **settings))

    assert outcomes(500, lambda chance: spoilt(chance.choice(samples), chance, keys), read) == {
        "result",
        "error",
    }


def test_systems(outcomes):
    samples = [SAMPLES / "system-1.toml", EXAMPLES / "four-stage-system.toml"]
    found = outcomes(
        300, lambda chance: spoilt(chance.choice(samples), chance), lambda path: allocate_file(path).to_dict()
    )
    assert found == {"result", "error"}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_lot_histories(outcomes):
    history = (EXAMPLES / "bracket-lots.csv").read_bytes()
    found = outcomes(
        150, lambda chance: damaged(history, chance), lambda path: str(decide_lots(path, aql=2.5))
    )
    assert found == {"result", "error"}


def forged(sample, chance):
    """With one attachment edited, and its hash brought up to date so that the audit has to read it."""
    with pikepdf.open(sample) as pdf:
        files = {name: file.get_file().read_bytes() for name, file in pdf.attachments.items()}
        name = chance.choice(sorted(files))
        data = files[name]
        files[name] = (
            as_json(edited(json.loads(data), chance)).encode()
            if name.endswith(".json")
            else damaged(data, chance)
        )
        if name != "report.json":
            hashes = (sha256(each).hexdigest().encode() for each in (data, files[name]))
            files["report.json"] = files["report.json"].replace(*hashes)
        for each, content in files.items():
            pdf.attachments[each] = pikepdf.AttachedFileSpec(pdf, content, filename=each)
        pdf.save(saved := io.BytesIO())
    return saved.getvalue(), name != "report.json" and files[name] != data


def test_reports(outcomes):
    samples, must_fail, passed = sorted(SAMPLES.glob("report-*.pdf")), [], []

    def make(chance):
        sample = chance.choice(samples)
        data, changed = (
            forged(sample, chance) if chance.random() < 0.6 else (damaged(sample.read_bytes(), chance), False)
        )
        must_fail.append(changed)
        return data

    def read(path):
        result = verify(path)
        passed.append(result.passed)
        assert not (result.passed and must_fail[-1])
        assert all(len(check.message) < 1500 for check in result.checks)
        return result.to_dict()

    assert outcomes(25, make, read) - {"error"} == {"result"}
    assert set(passed) == {True, False}
