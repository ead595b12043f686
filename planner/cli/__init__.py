"""The command line. Answers go to standard output; progress and messages to standard error."""

import io
import logging
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from planner.cli.arguments import parsed
from planner.cli.terminal import BAD_INPUT, FAILED, tell
from planner.core.errors import InputError

_INTERRUPTED = 130

_log = logging.getLogger(__name__)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit the terminal's code page
            stream.reconfigure(errors="backslashreplace")
    asked = parsed(arguments)
    with _logging(getattr(asked, "verbose", False) or bool(os.environ.get("PLANNER_DEBUG"))):
        return _run(asked)


@contextmanager
def _logging(is_verbose: bool) -> Iterator[None]:
    """Only the planner's own records, not those of the libraries."""
    log, handler = logging.getLogger("planner"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    if is_verbose:
        log.addHandler(handler)
        log.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)


def _run(asked: Namespace) -> int:
    try:
        status: int = asked.run(asked)
        sys.stdout.flush()
        return status
    except InputError as error:
        for fault in error.faults:
            tell(f"Error: {fault}")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("Interrupted.")
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        _log.debug("The command failed.", exc_info=True)
        tell(f"The planner failed: {error!r}. For a bug report, run it with --verbose.")
        return FAILED
