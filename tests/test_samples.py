"""Every stored sample still opens, whole."""

import json
import shutil

import pytest

import acceptance
from tests.common import SAMPLES


def each(pattern):
    return pytest.mark.parametrize("path", sorted(SAMPLES.glob(pattern)), ids=lambda path: path.name)


@each("plan-*.json")
def test_a_plan_opens_as_it_was_written(path):
    written = json.loads(path.read_text("utf-8"))
    assert acceptance.read_plan(path).to_dict() == written


@each("trial-*.trial")
def test_a_trial_opens_and_verifies(path, tmp_path):
    copy = shutil.copy(path, tmp_path)
    assert acceptance.Trial(copy).status().exposure > 0
    assert acceptance.verify(copy).passed


@pytest.mark.slow
@each("report-*.pdf")
def test_a_report_verifies_with_its_printed_figures(path):
    checks = acceptance.verify(path).checks
    assert [check for check in checks if check.status == "fail"] == []
    assert "Printed figures" in [check.name for check in checks]
