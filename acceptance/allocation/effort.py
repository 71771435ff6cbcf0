"""A cap on the work of one proof. It is a count and not a clock, so a busy machine refuses no more."""

from acceptance.errors import AcceptanceError

# In part-built designs tried, of which a core does one or two million a second.
MAX_EFFORT = 25_000_000
# What other steps cost, in the same measure.
PER_MIX = 15
PER_COMPARISON = 50
PER_STAGE = 300
PER_BRANCH = 5000

TOO_CLOSE = (
    "too many designs come close to the best for it to be proved. "
    "Round the resources to fewer digits, drop a limit or some choices, or set max_per_subsystem."
)


class TooLarge(AcceptanceError):
    """The proof would take more time or memory than is allowed."""


class Effort:
    """The work done so far."""

    def __init__(self, allowed: int) -> None:
        self.allowed = allowed
        self.spent = 0

    def spend(self, work: int) -> None:
        self.spent += work
        if self.spent > self.allowed:
            raise TooLarge(TOO_CLOSE)
