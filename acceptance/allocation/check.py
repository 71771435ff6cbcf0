"""A claim about a result that was put to the test."""

from typing import NamedTuple


class Check(NamedTuple):
    """`name` is for scripts and stays as it is; `claim` says in words what was found, if it `passed`."""

    name: str
    claim: str
    passed: bool
