"""Writing the files that a command is asked for."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import gettempdir

from planner.cli.terminal import tell
from planner.core.errors import Fault, InputError

_WORKBOOK = {".xlsx": "an Excel workbook"}


def refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError([Fault(file=str(path), message=message, remedy=remedy)])


def require_output(
    path: Path, inputs: Sequence[Path] = (), kinds: Mapping[str, str] = _WORKBOOK
) -> None:
    """Called before a solve, so that a slip in the name does not waste it."""
    if path.suffix.lower() not in kinds or path.is_dir():
        endings = ", ".join(f"{ending} for {kind}" for ending, kind in kinds.items())
        raise refusal(path, "This kind of file cannot be written.", f"End the name in {endings}.")
    if not path.parent.is_dir():
        raise refusal(path, "Its folder does not exist.", "Create it, or choose another.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise refusal(path, "It may not be written.", "Choose another name or folder.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise refusal(path, "The output would replace an input.", "Choose another name.")


def write_results(files: Iterable[tuple[Path, bytes]]) -> None:
    """What took a solve to make. One that cannot have its name gets another, and is an error
    all the same: a program would otherwise go on to read the old file.
    """
    faults = []
    for path, content in files:
        try:
            write_file(path, content)
        except InputError as error:
            (fault,) = error.faults
            if other := _write_elsewhere(path, content):
                fault = replace(fault, message=f"{fault.message} Wrote {other} instead.", remedy="")
            faults.append(fault)
    if faults:
        raise InputError(faults)


def write_file(path: Path, content: bytes) -> None:
    try:
        _write_whole(path, content)
    except OSError as error:
        is_held = isinstance(error, PermissionError) and path.exists()
        message = f"It cannot be written ({error.strerror})." + " Is it open in Excel?" * is_held
        remedy = (
            "Close it, or choose another name." if is_held else "Choose another name or folder."
        )
        raise refusal(path, message, remedy) from error
    tell(f"Wrote {path}")


def _write_elsewhere(path: Path, content: bytes) -> Path | None:
    """Under the first free name such as "plan (2).xlsx": beside it, or in the temporary folder."""
    for folder in (path.parent, gettempdir()):
        with suppress(OSError):
            names = (Path(folder, f"{path.stem} ({n}){path.suffix}") for n in count(2))
            other = next(name for name in names if not os.path.lexists(name))
            _write_whole(other, content)
            return other
    return None


def _write_whole(path: Path, content: bytes) -> None:
    """All or nothing: a full disk leaves the file that was there."""
    target = path.resolve()
    partial = target.with_name(f".{os.getpid()}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()
