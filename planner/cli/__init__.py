"""The command line. Answers go to standard output; progress and messages to standard error."""

import io
import os
import sys
import traceback
from collections.abc import Sequence

from planner.cli.arguments import parser
from planner.cli.terminal import BAD_INPUT, FAILED, tell
from planner.core.errors import InputError

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit the terminal's code page
            stream.reconfigure(errors="backslashreplace")
    asked = parser().parse_args(arguments)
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
        if os.environ.get("PLANNER_DEBUG"):
            traceback.print_exc()
        tell(f"The planner failed: {error!r}. For a bug report, run it with PLANNER_DEBUG=1.")
        return FAILED
