"""The one exception that the command and the console turn into a message."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class AcceptanceError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    `key` is the input at fault, when there is one, so that a form can show the message beside it.
    """

    def __init__(self, message: str, *, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file or row in front of any error raised inside."""
    try:
        yield
    except AcceptanceError as error:
        error.args = (f"{place}: {error}",)
        raise


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    from difflib import get_close_matches

    known = list(choices)
    nearest = get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Use one of: {', '.join(known)}."
