"""Print the answers to the known ties and to a spread of questions, as a process of its own.

python -m tests.processors.answers COUNT [--jitter]
"""

import json
import sys

import numpy as np


def jittered(function):
    """With its last digit wrong, as another library might have it, but the same for the same argument."""

    def call(argument):
        result = np.asarray(function(argument), float)
        scrambled = np.multiply(result.view(np.uint64), np.uint64(0x9E3779B97F4A7C15))
        error = 1e-15 * (scrambled / 2**63 - 1)
        return np.where(result == 1, result, result * (1 + error))[()]

    return call


def main(count, *flags):
    if "--jitter" in flags:
        np.exp, np.log = jittered(np.exp), jittered(np.log)
    from tests.processors import spread  # Only now, since some functions keep numpy's as their defaults.

    print(json.dumps([spread.answer(*question) for question in spread.questions(int(count))]))


if __name__ == "__main__":
    main(*sys.argv[1:])
