"""What a C library writes to standard output, which Python's own redirection does not catch."""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_STANDARD_OUTPUT = 1


@contextmanager
def captured_output() -> Iterator[list[str]]:
    """The list has the text once the block has ended.

    CBC's Windows library is built with MinGW, on msvcrt. Python is on ucrtbase, whose buffers
    and file numbers are its own, so neither ``os.dup2`` nor its flush would reach CBC.
    """
    is_windows = sys.platform == "win32"
    runtime = ctypes.CDLL("msvcrt" if is_windows else None)
    dup, dup2, close = (
        getattr(runtime, "_" * is_windows + name) for name in ("dup", "dup2", "close")
    )
    captured: list[str] = []
    sys.stdout.flush()
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        log.touch()
        file = runtime._wopen(str(log), os.O_WRONLY) if is_windows else os.open(log, os.O_WRONLY)
        original = dup(_STANDARD_OUTPUT)
        dup2(file, _STANDARD_OUTPUT)
        close(file)
        try:
            yield captured
        finally:
            runtime.fflush(None)
            dup2(original, _STANDARD_OUTPUT)
            close(original)
            if original < 0:  # there was no standard output, and the file must not stay open
                close(_STANDARD_OUTPUT)
            captured.append(log.read_text(encoding="utf-8", errors="replace"))
