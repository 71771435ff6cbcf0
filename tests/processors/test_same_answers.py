"""One requirement gives one table, whatever the last digits of the processor's arithmetic."""

import json
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from acceptance.report.kinds.agreement import differences
from tests.processors import spread

pytestmark = pytest.mark.slow

COUNT = int(os.environ.get("ACCEPTANCE_SPREAD", len(spread.FAMILIES)))
SIMD = np.show_config(mode="dicts")["SIMD Extensions"]
# OpenBLAS, numpy and the C library choose their code by the processor. Each is told that it is an old one.
OLD_PROCESSOR = {
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": " ".join(SIMD.get("found", []) + SIMD.get("not found", [])),
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-AVX512F",
}


def answers(processor, *flags):
    environment = {name: value for name, value in os.environ.items() if name not in OLD_PROCESSOR} | processor
    command = [sys.executable, "-m", "tests.processors.answers", str(COUNT), *flags]
    return json.loads(subprocess.check_output(command, env=environment, cwd=Path(__file__).parents[2]))


def agree(one, other, key):
    """A table is the same to the last digit. The figures that follow from it have rounding errors."""
    if {"boundary", "stages"} & set(key.split("/")):
        return one == other
    return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-13)


def test_an_old_processor_gives_the_same_tables():
    with ThreadPoolExecutor() as pool:
        running = pool.submit(answers, {}), pool.submit(answers, OLD_PROCESSOR, "--jitter")
    ours, theirs = (each.result() for each in running)
    assert ours != theirs, "The two did not differ even in their last digits."
    unlike = [
        (keys, differing[:3])
        for (_, keys), one, other in zip(spread.questions(COUNT), ours, theirs, strict=True)
        if (differing := [*differences(one, other, agree), *differences(other, one, agree)])
    ]
    assert unlike == []
    assert sum("refused" in answer for answer in ours) < len(ours) / 10
