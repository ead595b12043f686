"""Reading the files that a command is given, and writing those it is asked for."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from planner import workbook
from planner.cli.terminal import tell
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem


def read_problem(paths: Sequence[Path]) -> Problem:
    """Tells of every guess that the reader made."""
    reading = workbook.load(paths)
    for notice in reading.notices:
        tell(f"Notice: {notice}")
    if reading.problem is None:
        raise InputError(reading.faults)
    return reading.problem


def refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError([Fault(file=str(path), message=message, remedy=remedy)])


def require_workbook_path(path: Path, inputs: Sequence[Path] = ()) -> None:
    """Called before a solve, so that a slip in the name does not waste it."""
    if path.suffix.lower() != ".xlsx" or path.is_dir():
        raise refusal(path, "The output is an Excel workbook.", "Give a file name ending in .xlsx.")
    if not path.parent.is_dir():
        raise refusal(path, "Its folder does not exist.", "Create it, or choose another.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise refusal(path, "It may not be written.", "Choose another name or folder.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise refusal(path, "The output would replace an input.", "Choose another name.")


def write_file(path: Path, content: bytes) -> None:
    """All or nothing: a full disk leaves the file that was there."""
    target = path.resolve()
    partial = target.with_name(f".{os.getpid()}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(target)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        remedy = "Close it if it is open in Excel, or choose another name or folder."
        raise refusal(path, f"It cannot be written ({error.strerror}).", remedy) from error
    tell(f"Wrote {path}")
