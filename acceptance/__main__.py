"""The `acceptance` command as a process of its own, and `python -m acceptance`."""

import atexit
import gc
import io
import sys
from typing import Any, TextIO

from acceptance.cli import main


class _Pipe(io.FileIO):
    """Output whose reader may leave, as `head` does. The command goes on to its own exit status."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)


def _patient(stream: TextIO) -> TextIO:
    if stream is None or stream.isatty():
        return stream
    return io.TextIOWrapper(_Pipe(stream.fileno(), "w", closefd=False), stream.encoding, write_through=True)


def run() -> None:
    """Set the process up, and run the command."""
    # Libraries and long records are many objects and little garbage, and the exit frees them all anyway.
    # Holding the collector back saves a fifth of a report's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.stdout, sys.stderr = _patient(sys.stdout), _patient(sys.stderr)
    main(prog_name="acceptance")


if __name__ == "__main__":
    run()
