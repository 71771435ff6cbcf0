"""What verification reports, of a trial file and of a report alike."""

from typing import Literal, NamedTuple


class Check(NamedTuple):
    """One line of a verification. A note is something to know, which neither passes nor fails."""

    name: str
    status: Literal["pass", "fail", "note"]
    message: str
