"""The main program of a solver process."""

import os
import pickle
import signal
import sys
import threading
import traceback
from typing import BinaryIO

from planner.engines import engine_for
from planner.search.findings import Findings, Task
from planner.search.messages import (
    Ended,
    Message,
)
from planner.solving.roles import play

_OVERRUN_SECONDS = 5  # the last resort, should the supervisor be alive but frozen


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the supervisor's to handle
    # Solvers print to standard output, so the messages get a private copy of it.
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    lock = threading.Lock()

    def send(message: Message) -> None:
        with lock:
            pickle.dump(message, outgoing)
            outgoing.flush()

    task: Task = pickle.load(sys.stdin.buffer)
    findings = Findings(task, send)
    findings.offer(task.start)
    watchdog = threading.Timer(min(findings.seconds_left, 1e6) + _OVERRUN_SECONDS, os._exit, [1])
    watchdog.start()
    try:
        engine = engine_for(task.options.chosen_solver)
        # Only now: on Windows a pending read of standard input blocks the loading of libraries.
        threading.Thread(target=_listen, args=(sys.stdin.buffer, findings), daemon=True).start()
        play(findings, engine)
        send(Ended())
    except Exception as error:
        send(Ended(f"{type(error).__name__}: {error}", traceback.format_exc()))
    finally:
        os._exit(0)


def _listen(incoming: BinaryIO, findings: Findings) -> None:
    """The stream ends when the supervisor dies, and then this process must not outlive it."""
    try:
        while True:
            findings.receive(pickle.load(incoming))
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
