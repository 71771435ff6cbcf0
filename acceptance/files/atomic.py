"""Writing a file whole or not at all."""

import os
from pathlib import Path

from acceptance.errors import AcceptanceError
from acceptance.trial.database import is_trial


def check_writable(path: str | os.PathLike[str]) -> Path:
    """Refuse an output path that cannot work, before any time is spent on what goes in it."""
    target = Path(path)
    if os.fspath(path) == "-":
        raise AcceptanceError("- is no file to write. Give a name, or leave it out to print the result.")
    if is_trial(target):
        raise AcceptanceError(f"{target} is a trial, which is never written over. Choose another name.")
    if _is_signed(target):
        raise AcceptanceError(f"{target} is signed, and is never written over. Choose another name.")
    if target.is_dir():
        raise AcceptanceError(f"{target} is a folder. Give the name of a file to write.")
    if not target.parent.is_dir():
        raise AcceptanceError(f"{target}: the folder {target.parent} does not exist. Create it first.")
    return target


def _is_signed(path: Path) -> bool:
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return file.read(4) == b"%PDF" and b"/ByteRange" in file.read()


def write_atomic(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Replace `path` in one step, so that a failure leaves what was there before."""
    target = check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    draft = target.resolve().with_name(f".acceptance-{os.urandom(6).hex()}.tmp")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A pipe or a device is written to, never replaced.
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Close it if it is open, or choose another place."
        raise AcceptanceError(f"{target} could not be written: {error.strerror}. {remedy}") from None
