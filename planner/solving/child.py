"""The main program of a solver process."""

import logging
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Callable
from typing import BinaryIO

from planner.search.findings import Findings, Task
from planner.search.messages import Ended, Message, Remark
from planner.solving.roles import play

_OVERRUN_SECONDS = 5  # the last resort, should the supervisor be alive but frozen


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the supervisor's to handle
    # Solvers print to standard output, so the messages get a private copy of it.
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # On Windows a pending read of standard input would block the loading of libraries.
    incoming = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    lock = threading.Lock()

    def send(message: Message) -> None:
        with lock:
            pickle.dump(message, outgoing)
            outgoing.flush()

    logging.getLogger("planner").addHandler(_Forwarder(send))
    task: Task = pickle.load(incoming)
    logging.getLogger("planner").setLevel(task.log_level)
    findings = Findings(task, send)
    findings.offer(task.start)
    watchdog = threading.Timer(min(findings.seconds_left, 1e6) + _OVERRUN_SECONDS, os._exit, [1])
    watchdog.start()
    try:
        threading.Thread(target=_listen, args=(incoming, findings), daemon=True).start()
        play(findings)
        send(Ended())
    except Exception as error:
        send(Ended(f"{type(error).__name__}: {error}", traceback.format_exc()))
    finally:
        os._exit(0)


class _Forwarder(logging.Handler):
    def __init__(self, send: Callable[[Message], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send(Remark(record.levelno, record.getMessage()))


def _listen(incoming: BinaryIO, findings: Findings) -> None:
    """The stream ends when the supervisor dies, and then this process must not outlive it."""
    try:
        while True:
            findings.receive(pickle.load(incoming))
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
