"""A solver process as its supervisor sees it: pickled messages over its standard streams."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from queue import SimpleQueue

from planner.search.findings import Task
from planner.search.messages import Message

# Not multiprocessing: its spawn would run the caller's script, or Streamlit's page, again.
COMMAND = (sys.executable, "-P", "-m", "planner.solving.child")


class SolverProcess:
    """Puts (self, message) on ``inbox`` for all that it says, then (self, None) as it ends."""

    def __init__(self, task: Task, inbox: "SimpleQueue[tuple[SolverProcess, Message | None]]"):
        self.task = task
        self._inbox = inbox
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self.send(task)
        self._process = subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=_environment(),
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        # Threads, so that a process that hangs never blocks the supervisor.
        self._threads = [threading.Thread(target=f, daemon=True) for f in (self._read, self._write)]
        for thread in self._threads:
            thread.start()

    def send(self, content: Task | Message) -> None:
        # Pickled here, not in the writing thread: a problem fills its caches as it is used.
        self._outbox.put(pickle.dumps(content))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)
        for thread in self._threads:
            thread.join()

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as stream, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._inbox.put((self, pickle.load(stream)))
        self._inbox.put((self, None))

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as stream:
            while (content := self._outbox.get()) is not None:
                stream.write(content)
                stream.flush()


def _environment() -> dict[str, str]:
    package_parent = str(Path(__file__).resolve().parents[2])
    path = os.pathsep.join(filter(None, (package_parent, os.environ.get("PYTHONPATH"))))
    return os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
